/**
 * Work in single precision, at twice the pace. A pair is two complex numbers in the room of one: a signal at a whole
 * sample, and half a sample later. So an array of pairs is also that signal at twice the rate.
 */
import { addressOf, countOf, type HeapArray, kernels } from './heap'

/** It is counted, cleared and copied as a complex array is, and an FFT transforms both signals at once. */
export type Pairs = HeapArray & { readonly ofPairs: true }

/** Returns (x, x ⊙ factors), in the room of x. */
export function pairUp(x: HeapArray, factors: HeapArray): Pairs {
  const width = countOf(factors)
  for (let first = 0; first < countOf(x); first += width)
    kernels().pairUp(addressOf(x, first), addressOf(x, first), factors.byteOffset, width)
  return x as Pairs
}

/** Multiplies both numbers of each pair by its factor. */
export function multiplyPairs(pairs: Pairs, factors: HeapArray): void {
  kernels().multiplyPairs(pairs.byteOffset, factors.byteOffset, countOf(pairs))
}

/** The real and imaginary parts of all the numbers in turn. */
export function singlesOf({ buffer, byteOffset, length }: Pairs): Float32Array {
  return new Float32Array(buffer, byteOffset, 2 * length)
}

/** Adds the power of the whole samples, from pair `first` on, to a real array. */
export function addWholePower(out: HeapArray, x: Pairs, first: number): void {
  kernels().addPairEnergy(out.byteOffset, addressOf(x, first), out.length)
}

/** Adds `width` pairs of each line of x, from its half sample `firstHalf` on, to the line of `out` that `lines` names. */
export function addLines(
  out: Pairs,
  outPitch: number,
  lines: HeapArray,
  x: Pairs,
  { firstHalf, width, pitch }: { firstHalf: number; width: number; pitch: number },
): void {
  const from = addressOf(x, firstHalf / 2)
  kernels().addPairLines(out.byteOffset, lines.byteOffset, from, pitch, outPitch, width, lines.length)
}

/** Writes or adds the power of every number, times the gain of its pair's column, and returns the highest result. */
export function weightedPower(out: HeapArray, x: Pairs, gains: HeapArray, accumulate: boolean): number {
  const height = countOf(x) / gains.length
  return kernels().pairPower(
    out.byteOffset,
    x.byteOffset,
    gains.byteOffset,
    gains.length,
    height,
    +accumulate,
  )
}

/**
 * Work in single precision, at twice the pace. A pair is two complex numbers in the room of one: of two signals, or of
 * one at a whole sample and half a sample later. Such an array is also that signal at twice the rate.
 */
import type { Complex } from '../numeric/complex'
import {
  addressOf,
  complexes,
  countOf,
  type HeapArray,
  kernels,
  upload,
  uploadValues,
  withScratch,
  zeros,
} from './heap'
import { at } from './vector'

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

/** out = x ⊙ factors*, for both numbers of each pair. */
export function matchPairs(out: Pairs, x: Pairs, factors: Pairs): void {
  kernels().matchPairs(out.byteOffset, x.byteOffset, factors.byteOffset, countOf(out))
}

/** The real and imaginary parts of all the numbers in turn. */
export function singlesOf({ buffer, byteOffset, length }: Pairs): Float32Array {
  return new Float32Array(buffer, byteOffset, 2 * length)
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

export function joinPairs(out: HeapArray, first: HeapArray, second: HeapArray): Pairs {
  kernels().joinPairs(out.byteOffset, first.byteOffset, second.byteOffset, countOf(out))
  return out as Pairs
}

/** With (a, b) = x ⊙ sent*, writes two lines: a times both factors of each pair, and then b. */
export function splitProducts(out: HeapArray, x: Pairs, sent: Pairs, factors: Pairs): void {
  kernels().splitProducts(out.byteOffset, x.byteOffset, sent.byteOffset, factors.byteOffset, countOf(factors))
}

/** Makes each two samples a pair, in `out`. */
export function toSingles(out: HeapArray, x: HeapArray): Pairs {
  kernels().toSingles(out.byteOffset, x.byteOffset, countOf(x))
  return out as Pairs
}

/** out[i] += Σ amplitudes[k] · x[first + i − delays[k]], where each pair of x is two samples. */
export function addDelayed(
  out: HeapArray,
  x: Pairs,
  first: number,
  delays: number[],
  amplitudes: Complex[],
): void {
  withScratch(() => {
    const lists = [upload(Float64Array.from(delays)), uploadValues(amplitudes)].map((list) => list.byteOffset)
    kernels().addDelayed(out.byteOffset, addressOf(x, first / 2), countOf(out), ...lists, delays.length)
  })
}

/** The inner products of some samples with each of those echoes. */
export function projectDelayed(samples: HeapArray, x: Pairs, first: number, delays: number[]): Complex[] {
  return withScratch(() => {
    const [out, list] = [zeros(delays.length + 1), upload(Float64Array.from(delays))]
    kernels().projectDelayed(
      out.byteOffset,
      addressOf(x, first / 2),
      samples.byteOffset,
      countOf(samples),
      list.byteOffset,
      delays.length,
    )
    return delays.map((_, echo) => at(out, echo))
  })
}

/** Adds number 0 or 1 of each pair, from pair `first` on, to `out`. */
export function addOfPairs(out: HeapArray, pairs: Pairs, first: number, which: number): void {
  kernels().addOfPairs(out.byteOffset, addressOf(pairs, first), countOf(out), which)
}

/** The blocks of a group, which has a line of pairs for every two. It has as many weights for each shape. */
export const BLOCKS = 8
/** The lines of a group, and those of its shapes, lie this much further apart than their length: on different cache sets. */
export const SPARE = 4

function onGroup(
  kernel: 'correlatePairs' | 'filterPairs',
  out: HeapArray,
  x: Pairs,
  sent: Pairs,
  weights: number[],
): void {
  const twice = complexes(weights.length / 2) as Pairs
  const singles = singlesOf(twice)
  weights.forEach((weight, index) => (singles[2 * index] = singles[2 * index + 1] = weight))
  const [pitch, shapes] = [(2 * countOf(sent)) / BLOCKS, weights.length / BLOCKS]
  kernels()[kernel](
    out.byteOffset,
    x.byteOffset,
    sent.byteOffset,
    twice.byteOffset,
    pitch - SPARE,
    pitch,
    shapes,
  )
}

/** sums[shape] += Σ weights[shape, block] · blocks[block] ⊙ sent[block]*. It overwrites the blocks. */
export function correlateBlocks(sums: HeapArray, blocks: Pairs, sent: Pairs, weights: number[]): void {
  onGroup('correlatePairs', sums, blocks, sent, weights)
}

/** Returns the group of sent[block] ⊙ Σ weights[shape, block] · responses[shape]. A response is paired with itself. */
export function filterBlocks(responses: Pairs, sent: Pairs, weights: number[]): Pairs {
  const out = complexes(countOf(sent))
  onGroup('filterPairs', out, responses, sent, weights)
  return out as Pairs
}

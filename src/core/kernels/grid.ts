/** Typed wrappers of the kernels on two-dimensional arrays, which are stored a line at a time. */
import {
  complexes,
  countOf,
  type HeapArray,
  kernels,
  part,
  realZeros,
  reals,
  withScratch,
  zeros,
} from './heap'

/** Copies `height` lines of `width` numbers between arrays whose lines are `outPitch` and `pitch` apart. */
export function copyBlock(
  out: HeapArray,
  outPitch: number,
  x: HeapArray,
  pitch: number,
  width: number,
  height: number,
): void {
  kernels().copyBlock(out.byteOffset, outPitch, x.byteOffset, pitch, width, height)
}

export interface OuterOptions {
  /** Add to `out` instead of overwriting it. */
  accumulate?: boolean
  /** Distances between lines, where they are not the length of `across`. */
  outPitch?: number
  pitch?: number
}

/** out[m, n] = x[m, n] · across[n] · down[m] */
export function multiplyOuter(
  out: HeapArray,
  x: HeapArray,
  across: HeapArray,
  down: HeapArray,
  { accumulate = false, outPitch = countOf(across), pitch = countOf(across) }: OuterOptions = {},
): void {
  const [width, height] = [countOf(across), countOf(down)]
  const factors = [across.byteOffset, down.byteOffset]
  kernels().multiplyOuter(
    out.byteOffset,
    outPitch,
    x.byteOffset,
    pitch,
    ...factors,
    width,
    height,
    +accumulate,
  )
}

/** out[m, n] += across[n] · down[m] */
export function addOuter(out: HeapArray, across: HeapArray, down: HeapArray): void {
  kernels().addOuter(out.byteOffset, across.byteOffset, down.byteOffset, countOf(across), countOf(down))
}

/** Returns y[k, m] = Σ_n conj(probes[k, n]) · x[m, n], for three probes. */
export function projectLines(x: HeapArray, probes: HeapArray): HeapArray {
  const width = countOf(probes) / 3
  const height = countOf(x) / width
  const out = complexes(3 * height + 3)
  kernels().projectLines(out.byteOffset, probes.byteOffset, x.byteOffset, width, height)
  return part(out, 0, 3 * height)
}

/** Returns G[q, p] = x_pᴴ x_q for p ≤ q, where x holds lines of `width` in groups of three. */
export function gram(x: HeapArray, width: number): HeapArray {
  const height = countOf(x) / width
  const out = zeros(height * height + 3)
  kernels().addGram(out.byteOffset, x.byteOffset, width, height)
  return out
}

/** Returns Σ_m |x[m, n]|² for each n. */
export function columnEnergy(x: HeapArray, width: number): HeapArray {
  const out = realZeros(width)
  kernels().addColumnEnergy(out.byteOffset, x.byteOffset, width, countOf(x) / width)
  return out
}

/** One axis of a CFAR's training ring: the steps from `guard + 1` to `reach`, each of `stride` cells. */
export interface RingAxis {
  cells: number
  stride: number
  guard: number
  reach: number
}

function parametersOf(...axes: RingAxis[]): number[] {
  return axes.flatMap(({ cells, stride, guard, reach }) => [cells, stride, guard, reach])
}

/** The sum of the training ring around one cell of a real map that wraps on both axes. */
export function ringSum(map: HeapArray, across: RingAxis, down: RingAxis, cell: number): number {
  return kernels().ringSum(map.byteOffset, cell, ...parametersOf(across, down))
}

/** Returns the sum of the training ring around each cell. */
export function ringSums(
  map: HeapArray,
  across: RingAxis,
  down: RingAxis,
  out = reals(map.length),
): HeapArray {
  withScratch(() => {
    const work = reals(3 * (across.cells + (3 * across.reach + 1) * across.stride + 16))
    kernels().ringSums(out.byteOffset, map.byteOffset, work.byteOffset, ...parametersOf(across, down))
  })
  return out
}

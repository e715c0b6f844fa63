import { InputError } from '../messages/input-error'
import { KERNELS_BASE64 } from './binary.generated'

/**
 * A view of WebAssembly memory, which the kernels work on without copying. It lives until the innermost
 * `withScratch` around its allocation returns; `slice()` makes a copy that outlives it. Complex arrays interleave
 * real and imaginary parts, and all counts and offsets are in complex numbers.
 */
export type HeapArray = Float64Array & { readonly onHeap: true }

type KernelName =
  | 'addColumnEnergy'
  | 'addDelayed'
  | 'addGram'
  | 'addOfPairs'
  | 'addOuter'
  | 'addPairLines'
  | 'addPieceMoments'
  | 'addScaled'
  | 'addPowerOfPairs'
  | 'addToKnots'
  | 'addTones'
  | 'addUnderEnvelope'
  | 'blockSums'
  | 'clear'
  | 'copy'
  | 'copyBlock'
  | 'correlatePairs'
  | 'decibels'
  | 'divideBySeries'
  | 'dot'
  | 'dot3'
  | 'energy'
  | 'factorBanded'
  | 'factorDense'
  | 'fftColumns'
  | 'fftRows'
  | 'filterPairs'
  | 'fourthMoment'
  | 'interpolate'
  | 'inverseEnergies'
  | 'invertDense'
  | 'joinPairs'
  | 'largest'
  | 'levinson'
  | 'lineMoments'
  | 'matchPairs'
  | 'multiply'
  | 'multiplyOuter'
  | 'multiplyRamp'
  | 'multiplyPairs'
  | 'nextAbove'
  | 'pairPower'
  | 'highestBeam'
  | 'pairUp'
  | 'phasors'
  | 'phasorsAt'
  | 'polynomials'
  | 'powerPolynomials'
  | 'projectDelayed'
  | 'projectInterpolated'
  | 'projectLines'
  | 'ringSum'
  | 'ringSums'
  | 'scale'
  | 'scaledPower'
  | 'solveLower'
  | 'splitProducts'
  | 'toSingles'
  | 'transpose'
type Kernels = Record<KernelName, (...parameters: number[]) => number>

const PAGE_BYTES = 65536
const MAX_PAGES = 65535
/** All that WebAssembly can address. */
export const MOST_BYTES = MAX_PAGES * PAGE_BYTES
/** The kernels' own data takes the first page. FFT plans follow, then the stack of arrays. */
export const PLANS = { start: PAGE_BYTES, end: 8 << 20 } as const
/** Spare bytes after each array. Kernels may pass an end by 120, and equal arrays land on different cache sets. */
const PADDING_BYTES = 192

let runtime: { memory: WebAssembly.Memory; buffer: ArrayBufferLike; kernels: Kernels } | undefined
/** Kept apart, since asking a shared buffer for its length is slow. */
let heapBytes = 0
let top: number = PLANS.end

function start(): NonNullable<typeof runtime> {
  // Shared only because growing a shared memory leaves existing views valid. No other thread sees it.
  const memory = new WebAssembly.Memory({ initial: 256, maximum: MAX_PAGES, shared: true })
  const binary = Uint8Array.from(atob(KERNELS_BASE64), (character) => character.charCodeAt(0))
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(binary), { env: { memory } })
  return { memory, buffer: memory.buffer, kernels: exports as unknown as Kernels }
}

export function kernels(): Kernels {
  return (runtime ??= start()).kernels
}

export function heapBuffer(): ArrayBufferLike {
  return (runtime ??= start()).buffer
}

function grow(bytes: number): void {
  const heap = (runtime ??= start())
  try {
    heap.memory.grow(Math.max(0, Math.ceil((bytes - heap.buffer.byteLength) / PAGE_BYTES)))
  } catch {
    throw new InputError(
      'This frame needs more working memory than there is (4.3 GB at most). Use fewer symbols or antennas.',
    )
  }
  heap.buffer = heap.memory.buffer
  heapBytes = heap.buffer.byteLength
}

/** The address of room for some complex numbers, for a kernel's own use. */
export function reserve(count: number): number {
  const address = top
  const end = address + Math.ceil(count / 4) * 64 + PADDING_BYTES
  if (end > heapBytes) grow(end)
  top = end
  return address
}

/** Real numbers, with arbitrary contents. */
export function reals(count: number): HeapArray {
  const address = reserve(count / 2)
  return new Float64Array(heapBuffer(), address, count) as HeapArray
}

/** Complex numbers, with arbitrary contents. */
export function complexes(count: number): HeapArray {
  return reals(2 * count)
}

export function zeros(count: number): HeapArray {
  const array = complexes(count)
  kernels().clear(array.byteOffset, count)
  return array
}

export function realZeros(count: number): HeapArray {
  return zeros(Math.ceil(count / 2)).subarray(0, count) as HeapArray
}

export function upload(values: Float64Array): HeapArray {
  const array = reals(values.length)
  array.set(values)
  return array
}

export function countOf(array: Float64Array): number {
  return array.length / 2
}

/** A view of part of a complex array. */
export function part(array: HeapArray, first: number, count = countOf(array) - first): HeapArray {
  return new Float64Array(heapBuffer(), addressOf(array, first), 2 * count) as HeapArray
}

export function addressOf(array: HeapArray, index = 0): number {
  return array.byteOffset + 16 * index
}

/** Runs synchronous work, then frees every array that it allocated. */
export function withScratch<T>(work: () => T): T {
  const mark = top
  try {
    return work()
  } finally {
    top = mark
  }
}

export function uploadValues(values: readonly { re: number; im: number }[]): HeapArray {
  return upload(Float64Array.from(values.flatMap(({ re, im }) => [re, im])))
}

/** Unscaled, in-place FFTs of any length. Forward is Σ x[i]·e^(−j2πki/n). */
import {
  complexes,
  countOf,
  type HeapArray,
  heapBuffer,
  kernels,
  part,
  PLANS,
  reserve,
  withScratch,
  zeros,
} from './heap'
import { multiplyPairs, type Pairs, singlesOf } from './pairs'
import { clear, copy, fillPhasors, multiply, multiplyConjugate } from './vector'

export type Direction = 'forward' | 'inverse'

/** Past this prime factor, Bluestein's convolution beats a direct butterfly. */
const LARGEST_RADIX = 61
/** Longer transforms are split in two, so that they work in the cache and need no long table of roots. */
const LONGEST_DIRECT = 1 << 16
/** An array of so few numbers stays in the cache, and its columns are transformed where they lie. */
const WHOLE_COLUMNS = 1 << 13
const PLAN_HEADER_BYTES = 128

/** The word of a header that says that a plan is for pairs. */
const FOR_PAIRS = 31

/** By length, which is negative for pairs. */
const plans = new Map<number, number>()
let nextPlan: number = PLANS.start

function primeFactors(length: number): number[] {
  const factors: number[] = []
  for (let prime = 2; prime * prime <= length; prime++) {
    for (; length % prime === 0; length /= prime) factors.push(prime)
  }
  return length > 1 ? [...factors, length] : factors
}

/** Fours first; a leftover two goes into a final radix 8, which needs no twiddles. */
function radices(factors: number[]): number[] {
  const odd = factors.filter((factor) => factor > 2)
  const twos = factors.length - odd.length
  const fours = (count: number): number[] => new Array<number>(count).fill(4)
  if (twos % 2 === 0) return [...fours(twos / 2), ...odd]
  return twos === 1 ? [2, ...odd] : [...fours((twos - 3) / 2), ...odd, 8]
}

/** The address of a length's plan, valid until the next call, or nothing if the length needs splitting or Bluestein. */
function planFor(length: number, forPairs = false): number | undefined {
  const key = forPairs ? -length : length
  const known = plans.get(key)
  if (known !== undefined || length > LONGEST_DIRECT) return known
  const factors = primeFactors(length)
  if (factors[factors.length - 1] > LARGEST_RADIX) return undefined

  const bytes = PLAN_HEADER_BYTES + 16 * length
  if (nextPlan + bytes > PLANS.end) {
    plans.clear()
    nextPlan = PLANS.start
  }
  const address = nextPlan
  nextPlan += bytes
  const header = new Uint32Array(heapBuffer(), address, FOR_PAIRS + 1)
  header.set(radices(factors))
  header[FOR_PAIRS] = +forPairs
  const roots = address + PLAN_HEADER_BYTES
  kernels().phasors(roots, length, 0, (-2 * Math.PI) / length)
  if (forPairs) kernels().pairUp(roots, roots, roots, length)
  plans.set(key, address)
  return address
}

/** The least length from `minimum` on that has no prime factor above `largestPrime`. */
export function fastLength(minimum: number, largestPrime: 3 | 5 | 11 = 5): number {
  const primes = [2, 3, 5, 7, 11].filter((prime) => prime <= largestPrime)
  for (let length = Math.max(1, minimum); ; length++) {
    let rest = length
    for (const prime of primes) while (rest % prime === 0) rest /= prime
    if (rest === 1) return length
  }
}

function planRows(plan: number, data: HeapArray, direction: Direction, length: number): void {
  withScratch(() => {
    const work = reserve(2 * length + 8)
    kernels().fftRows(plan, length, countOf(data) / length, data.byteOffset, work, +(direction === 'inverse'))
  })
}

function planColumns(
  plan: number,
  data: HeapArray,
  direction: Direction,
  width: number,
  filled?: number,
): void {
  const length = countOf(data) / width
  const tile = length * width <= WHOLE_COLUMNS ? width : length <= 2048 ? 8 : 4
  withScratch(() => {
    const work = reserve(3 * length * tile + 16)
    const inverse = +(direction === 'inverse')
    kernels().fftColumns(plan, length, filled ?? length, width, tile, data.byteOffset, work, inverse)
  })
}

/** Transforms each run of `length` numbers in `data`. */
export function fft(data: HeapArray, direction: Direction, length = countOf(data)): void {
  if (length <= 1) return
  const plan = planFor(length)
  if (plan !== undefined) return planRows(plan, data, direction, length)
  if (primeFactors(length).some((factor) => factor > LARGEST_RADIX))
    return withScratch(() => bluestein(data, direction, length))
  for (let first = 0; first < countOf(data); first += length)
    splitTransform(part(data, first, length), direction)
}

/** Transforms down the columns of `data`, whose lines hold `width` numbers. Lines from `filled` on count as zero. */
export function fftColumns(data: HeapArray, direction: Direction, width: number, filled?: number): void {
  const length = countOf(data) / width
  if (length <= 1) return
  const plan = planFor(length)
  if (plan !== undefined) return planColumns(plan, data, direction, width, filled)
  withScratch(() => {
    clear(data, (filled ?? length) * width)
    const turned = complexes(countOf(data))
    kernels().transpose(turned.byteOffset, data.byteOffset, width, length)
    fft(turned, direction, length)
    kernels().transpose(data.byteOffset, turned.byteOffset, length, width)
  })
}

/** For a length that has no plan: transforms each of the two signals in double precision. */
function eachOfPairs(pairs: Pairs, transform: (signal: HeapArray) => void): void {
  withScratch(() => {
    const [singles, signal] = [singlesOf(pairs), complexes(countOf(pairs))]
    for (const offset of [0, 2]) {
      for (let at = 0; at < signal.length; at++) signal[at] = singles[2 * at - (at & 1) + offset]
      transform(signal)
      for (let at = 0; at < signal.length; at++) singles[2 * at - (at & 1) + offset] = signal[at]
    }
  })
}

export function fftPairs(pairs: Pairs, direction: Direction, length = countOf(pairs)): void {
  const plan = planFor(length, true)
  if (plan === undefined) eachOfPairs(pairs, (signal) => fft(signal, direction, length))
  else planRows(plan, pairs, direction, length)
}

export function fftPairColumns(pairs: Pairs, direction: Direction, width: number, filled?: number): void {
  if (countOf(pairs) <= width) return
  const plan = planFor(countOf(pairs) / width, true)
  if (plan === undefined) eachOfPairs(pairs, (signal) => fftColumns(signal, direction, width, filled))
  else planColumns(plan, pairs, direction, width, filled)
}

/** The lines into which a long transform is folded. */
function heightOf(length: number): number {
  let height = Math.floor(Math.sqrt(length / 4))
  while (length % height !== 0) height--
  return height
}

/**
 * Transforms the first array, lets `change` fill the spectra of all from it, and transforms all back. `change` gets
 * the bins `first`, `first + stride` and so on. A long spectrum is never put in order, and each part of it is there
 * and back while it is in the cache. With `toPairs`, what `change` leaves are pairs.
 */
export function throughSpectrum(
  arrays: HeapArray[],
  change: (bins: HeapArray[], first: number, stride: number) => void,
  toPairs = false,
): void {
  const length = countOf(arrays[0])
  const height = length > LONGEST_DIRECT ? heightOf(length) : 1
  const width = length / height
  fftColumns(arrays[0], 'forward', width)
  for (let index = 0; index < height; index++) {
    withScratch(() => {
      const lines = arrays.map((array) => part(array, index * width, width))
      const twiddles = index > 0 && fillPhasors(complexes(width), 0, (2 * Math.PI * index) / length)
      if (twiddles) multiplyConjugate(lines[0], lines[0], twiddles)
      fft(lines[0], 'forward')
      change(lines, index, height)
      for (const line of lines) {
        ;(toPairs ? fftPairs : fft)(line as Pairs, 'inverse')
        if (twiddles && toPairs) multiplyPairs(line as Pairs, twiddles)
        else if (twiddles) multiply(line, line, twiddles)
      }
    })
  }
  for (const array of arrays) (toPairs ? fftPairColumns : fftColumns)(array as Pairs, 'inverse', width)
}

/** Cooley-Tukey on a height × width array: columns, twiddles, lines, then a transpose. */
function splitTransform(data: HeapArray, direction: Direction): void {
  const length = countOf(data)
  const height = heightOf(length)
  const width = length / height
  const turn = ((direction === 'forward' ? -2 : 2) * Math.PI) / length
  withScratch(() => {
    fftColumns(data, direction, width)
    const twiddles = complexes(width)
    for (let index = 0; index < height; index++) {
      const line = part(data, index * width, width)
      multiply(line, line, fillPhasors(twiddles, 0, turn * index))
      fft(line, direction)
    }
    const turned = complexes(length)
    kernels().transpose(turned.byteOffset, data.byteOffset, width, height)
    copy(data, 0, turned, 0, length)
  })
}

/** ki = (k² + i² − (k − i)²) / 2 turns the transform into a convolution with a chirp. */
function bluestein(data: HeapArray, direction: Direction, length: number): void {
  const size = fastLength(2 * length - 1, 3)
  const chirp = complexes(length)
  const filter = zeros(size)
  for (let index = 0; index < length; index++) {
    const angle = ((direction === 'forward' ? -Math.PI : Math.PI) * ((index * index) % (2 * length))) / length
    const mirror = (size - index) % size
    chirp[2 * index] = Math.cos(angle)
    chirp[2 * index + 1] = Math.sin(angle)
    filter[2 * index] = filter[2 * mirror] = chirp[2 * index] / size
    filter[2 * index + 1] = filter[2 * mirror + 1] = -chirp[2 * index + 1] / size
  }
  fft(filter, 'forward')
  const work = complexes(size)
  const head = part(work, 0, length)
  for (let first = 0; first < countOf(data); first += length) {
    const row = part(data, first, length)
    multiply(head, row, chirp)
    clear(work, length)
    fft(work, 'forward')
    multiply(work, work, filter)
    fft(work, 'inverse')
    multiply(row, head, chirp)
  }
}

/** The inner products of a step's slopes, over the samples that count. */
import type { FitState, Unknown } from '../../channel/radio/flaw'
import { fft } from '../../kernels/fft'
import { gram } from '../../kernels/grid'
import { complexes, countOf, type HeapArray, part, withScratch, zeros } from '../../kernels/heap'
import {
  addScaled,
  at,
  clear,
  copyPadded,
  duplicate,
  fillPhasors,
  multiply,
  multiplyConjugate,
} from '../../kernels/vector'
import { type Complex, conjugate, ONE, plus, real, scaled, times } from '../../numeric/complex'

type Slope = Pick<Unknown, 'slope' | 'copyOf'>
type Products = (row: number, column: number) => Complex

/** Samples of each slope that are in the cache at once. */
const BLOCK = 512

function plainProducts(records: HeapArray[], counted: HeapArray): Products {
  const height = 3 * Math.ceil(records.length / 3)
  const products = zeros(height * height)
  withScratch(() => {
    const lines = zeros(height * BLOCK)
    for (let first = 0; first < countOf(counted); first += BLOCK) {
      const width = Math.min(BLOCK, countOf(counted) - first)
      records.forEach((record, line) =>
        multiply(part(lines, line * width, width), part(record, first), part(counted, first)),
      )
      withScratch(() => addScaled(products, gram(part(lines, 0, height * width), width), ONE))
    }
  })
  return (row, column) =>
    row <= column ? at(products, column * height + row) : conjugate(at(products, row * height + column))
}

/** Gives the products of x, where it counts, with each part of `padded` that is as long. It adds up short FFTs. */
function correlator(padded: HeapArray, counted: HeapArray): (x: HeapArray) => Complex[] {
  const length = countOf(counted)
  const starts = countOf(padded) - length + 1
  const size = 4 ** Math.ceil(Math.log2(4 * starts) / 2)
  const hop = size - starts + 1
  const blocks = Math.ceil(length / hop)
  const spectra = complexes(blocks * size)
  for (let block = 0; block < blocks; block++) copyPadded(spectra, block * size, padded, block * hop, size)
  fft(spectra, 'forward', size)
  return (x) =>
    withScratch(() => {
      const [total, piece] = [zeros(size), complexes(size)]
      for (let block = 0, first = 0; block < blocks; block++, first += hop) {
        const count = Math.min(hop, length - first)
        multiply(part(piece, 0, count), part(x, first), part(counted, first))
        clear(piece, count)
        fft(piece, 'forward')
        multiplyConjugate(piece, piece, part(spectra, block * size))
        addScaled(total, piece, real(1 / size))
      }
      fft(total, 'forward')
      return Array.from({ length: starts }, (_, start) => at(total, start))
    })
}

/**
 * The products of those parts with each other. Moving two of them on by a sample changes their product only where the
 * mask does, so one correlation gives them all.
 */
function shiftedProducts(padded: HeapArray, counted: HeapArray, withFirst: Complex[]): Products {
  const length = countOf(counted)
  const edges: { time: number; sign: number }[] = []
  for (let time = 0, before = 0; time <= length; time++) {
    const now = time < length ? counted[2 * time] : 0
    if (now !== before) edges.push({ time, sign: before - now })
    before = now
  }
  const columns = [withFirst]
  for (let column = 0; columns[column].length > 1; column++) {
    const moved = (product: Complex, gap: number): Complex =>
      edges.reduce((total, { time, sign }) => {
        const change = times(conjugate(at(padded, time + column + gap)), at(padded, time + column))
        return plus(total, scaled(change, sign))
      }, product)
    columns.push(columns[column].slice(0, -1).map(moved))
  }
  return (row, column) =>
    row >= column ? columns[column][row - column] : conjugate(columns[row][column - row])
}

/** aᴴb for any two of some slopes. Those that are copies must be of one record. */
export function slopeProducts(state: FitState, slopes: Slope[]): Products {
  const counted = fillPhasors(complexes(countOf(state.residual)), 0, 0)
  // Among unknown data the mask mixes samples, so it cannot be applied a block at a time.
  if (!state.knowsAll) {
    const masked = slopes.map(({ slope }) => duplicate(slope))
    masked.forEach(state.mask)
    return plainProducts(masked, counted)
  }
  state.mask(counted)
  const plain = slopes.filter(({ copyOf }) => !copyOf).map(({ slope }) => slope)
  const amongPlain = plainProducts(plain, counted)
  const padded = slopes.find(({ copyOf }) => copyOf)?.copyOf?.padded
  if (!padded) return amongPlain
  const correlate = correlator(padded, counted)
  const amongCopies = shiftedProducts(padded, counted, correlate(padded))
  const across = plain.map(correlate)
  const places = slopes.map(({ slope, copyOf }) => copyOf?.first ?? plain.indexOf(slope))
  return (row, column) => {
    const [a, b] = [places[row], places[column]]
    if (slopes[row].copyOf) return slopes[column].copyOf ? amongCopies(a, b) : across[b][a]
    return slopes[column].copyOf ? conjugate(across[a][b]) : amongPlain(a, b)
  }
}

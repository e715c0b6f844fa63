/** What the transmitted grid implies for a map: which cells count, and whether an echo makes more than one peak. */
import type { Frame } from '../frame/frame'
import { fft, fftColumns } from '../kernels/fft'
import { columnEnergy } from '../kernels/grid'
import { countOf, type HeapArray, part, withScratch, zeros } from '../kernels/heap'
import { at, energy, fourthMoment } from '../kernels/vector'
import { conjugate, type Complex, plus, powerOf, times, ZERO } from '../numeric/complex'
import { delayPeriod } from '../waveform/schedule'

export interface Layout {
  /** The fitted symbols, from the first that has a known cell to the last. */
  firstSymbol: number
  symbols: number
  /** For the cells of those symbols: 1 where the symbol is known. */
  known: Uint8Array
  knownCount: number
  /** The mean of |S|² over the known cells. */
  cellPower: number
  /** Some symbols or rows within the band go unused, beyond a null at DC. */
  sparse: boolean
  /** Symbols are sent again, so their sidelobes and their interference add up in place of averaging out. */
  repeated: boolean
  /** An echo leaves more on the map than one peak, its sinc sidelobes and an even floor. */
  patterned: boolean
  /** Some of that may be high enough to pass for the echo. */
  aliased: boolean
}

/** What a receiver knows of the transmission. A frame that is derived from another may bring its layout along. */
export type Sent = Pick<Frame, 'waveform' | 'transmitted' | 'band' | 'resources' | 'skipSymbols'> & {
  layout?: Layout
}

/** A band with a larger share of unused rows is a comb, or several bands. */
const MOST_HOLES = 0.05
/** Symbols are compared on this many pairs of rows, and on no fewer than half as many. */
const COMPARED_ROWS = 32
/** A row has its pilots in every symbol, or in one of so many. */
export const PILOT_PERIOD = 4
/** −ln of the chance that random data seem to have pilots. */
const PILOT_SURPRISE = 16

/** The part of one antenna's grid that the layout covers. */
export function inUse({ waveform }: Sent, { firstSymbol, symbols }: Layout, grid: HeapArray): HeapArray {
  if (symbols === waveform.symbols) return grid
  return part(grid, firstSymbol * waveform.subcarriers, symbols * waveform.subcarriers)
}

/** Σ |x|² over the known cells. */
export function knownEnergy(cells: HeapArray, known: Uint8Array): number {
  let total = 0
  for (let cell = 0; cell < known.length; cell++)
    total += known[cell] * (cells[2 * cell] * cells[2 * cell] + cells[2 * cell + 1] * cells[2 * cell + 1])
  return total
}

/** Whether an earlier symbol is a given one again, at any phase and delay. Its interference then repeats as well. */
function repeats(symbols: HeapArray, rows: number, usedRows: number[], symbol: number): boolean {
  const compared = usedRows.filter((row, index) => usedRows[index + 1] === row + 1).slice(0, COMPARED_ROWS)
  if (symbol < 1 || compared.length < COMPARED_ROWS / 2) return false
  const step = (cell: number): Complex => times(at(symbols, cell + 1), conjugate(at(symbols, cell)))
  const last = symbol * rows
  const steps = compared.map((row) => conjugate(step(last + row)))
  for (let line = last - rows; line >= 0; line -= rows) {
    let [total, bound, index] = [ZERO, 0, 0]
    for (; index < compared.length && powerOf(total) >= 0.9 * bound ** 2; index++) {
      const product = times(step(line + compared[index]), steps[index])
      total = plus(total, product)
      bound += Math.sqrt(powerOf(product))
    }
    if (powerOf(total) >= 0.9 * bound ** 2) return true
  }
  return false
}

/** Whether some symbol's power lies six deviations from the mean, as where pilots are boosted. */
function hasUnevenPower(
  symbols: HeapArray,
  rows: number,
  usedRows: number,
  cellPower: number,
  variance: number,
): boolean {
  const lines = symbols.length / 2 / rows
  const allowed = 6 * Math.sqrt(variance / usedRows) + 1e-3 * cellPower
  for (let line = 0; line < lines; line++) {
    if (Math.abs(energy(part(symbols, line * rows, rows)) / usedRows - cellPower) > allowed) return true
  }
  return false
}

/** Whether boosted pilots among the data make false peaks of an echo that stand out of the floor which the data make. */
function hasScatteredPilots(symbols: HeapArray, rows: number, count: number, variance: number): boolean {
  const periods = Math.floor(countOf(symbols) / (PILOT_PERIOD * rows))
  const folded = columnEnergy(part(symbols, 0, periods * PILOT_PERIOD * rows), PILOT_PERIOD * rows)
  const peaks = zeros(folded.length)
  folded.forEach((power, cell) => (peaks[2 * cell] = power))
  fftColumns(peaks, 'forward', rows)
  // What all symbols share is in the rows' powers.
  const moving = part(peaks, rows, (PILOT_PERIOD >> 1) * rows)
  fft(moving, 'forward', rows)
  const least = (Math.log(rows) + PILOT_SURPRISE) * count * variance
  return moving.some((re, index) => index % 2 === 0 && re ** 2 + moving[index + 1] ** 2 > least)
}

function survey({ waveform, transmitted, band, resources, skipSymbols }: Sent): Layout {
  const rows = waveform.subcarriers
  const firstKnown = resources.known.indexOf(1, skipSymbols * rows)
  const firstSymbol = Math.floor(firstKnown / rows)
  const symbols = Math.floor(resources.known.lastIndexOf(1) / rows) + 1 - firstSymbol
  const known = resources.known.subarray(firstSymbol * rows, (firstSymbol + symbols) * rows)
  let { knownCount } = resources
  for (let cell = 0; cell < firstKnown; cell++) knownCount -= resources.known[cell]

  const sent = part(transmitted, firstSymbol * rows, symbols * rows)
  const cellPower = energy(sent) / knownCount
  const usedRows: number[] = []
  for (let row = 0; row < rows; row++) if (band.rowPower[row] > 0) usedRows.push(row)
  const sparse =
    knownCount < usedRows.length * (waveform.symbols - skipSymbols) ||
    band.count - usedRows.length > Math.max(1, MOST_HOLES * band.count)
  const repeated = [symbols - 1, symbols - 2].some((symbol) => repeats(sent, rows, usedRows, symbol))
  // Where delays wrap, a path ahead of zero shows at the far end, and only the patterned search brings it back.
  const wraps = delayPeriod(waveform) < Infinity
  const cells = symbols * usedRows.length
  const variance = Math.max(0, fourthMoment(sent) / cells - cellPower ** 2)
  const aliased =
    sparse || wraps || repeated || hasUnevenPower(sent, rows, usedRows.length, cellPower, variance)
  const patterned = aliased || hasScatteredPilots(sent, rows, cells, variance + 1e-6 * cellPower ** 2)
  return { firstSymbol, symbols, known, knownCount, cellPower, sparse, repeated, patterned, aliased }
}

const surveyed = new WeakMap<HeapArray, { sent: Sent; layout: Layout }>()

/** Every method and every stage asks, so the answer is kept for as long as the transmitted grid. */
export function layoutOf(sent: Sent): Layout {
  if (sent.layout) return sent.layout
  const last = surveyed.get(sent.transmitted)
  const { waveform, resources, skipSymbols } = sent
  if (
    last?.sent.waveform === waveform &&
    last.sent.resources === resources &&
    last.sent.skipSymbols === skipSymbols
  )
    return last.layout
  const layout = withScratch(() => survey(sent))
  surveyed.set(sent.transmitted, { sent, layout })
  return layout
}

/** The Doppler bins in a resolution cell: more than one where the symbols in use span only a part of the frame. */
export function dopplerCellBins(sent: Sent): number {
  const { sparse, symbols } = layoutOf(sent)
  return sparse ? sent.waveform.symbols / symbols : 1
}

import type { Station } from '../geometry/site'
import { columnEnergy } from '../kernels/grid'
import { complexes, countOf, type HeapArray, part, withScratch, zeros } from '../kernels/heap'
import { duplicate, multiplyConjugate } from '../kernels/vector'
import type { FilterName } from '../scenario/detector'
import type { Band } from '../waveform/resource-map'
import { amplitudeAt, type Echo, echoSum, type Lattice, latticeOf } from '../waveform/steering'
import { filterWeights } from './filters'
import { inUse, type Layout, layoutOf, type Sent } from './layout'
import type { Peak } from './peak'

/** For each cell of H: S·W*, by which it multiplies an echo, and |W|², by which it multiplies the noise power. */
export interface Pattern {
  gains: HeapArray
  noise: HeapArray
}

/** The filter's output H = Y ⊙ W*, in which each echo is a two-dimensional sinusoid. */
export interface MatchedGrid extends Station {
  /** The symbols in use, for each antenna in turn. */
  values: HeapArray
  filter: FilterName
  lattice: Lattice
  sent: Sent
  layout: Layout
  /** Its powers are the means of S·W*. */
  band: Band
  /** The mean of |W|² on each row. */
  rowNoise: Float64Array
  /** Only where the layout is patterned. Elsewhere the rows' means describe an echo. */
  pattern?: Pattern
}

/** Views of the equal runs of `cells` numbers that make up an array: one for each antenna. */
export function runsOf(values: HeapArray, cells: number): HeapArray[] {
  if (countOf(values) === cells) return [values]
  return Array.from({ length: countOf(values) / cells }, (_, run) => part(values, run * cells, cells))
}

export function antennaGrids({ values, lattice }: MatchedGrid): HeapArray[] {
  return runsOf(values, lattice.rows * lattice.times.length)
}

function product(a: HeapArray, b: HeapArray): HeapArray {
  const out = complexes(countOf(a))
  multiplyConjugate(out, a, b)
  return out
}

/** What a filter other than the matched one makes of each row. */
function filteredRows(
  band: Band,
  symbols: HeapArray,
  weights: HeapArray,
): Pick<MatchedGrid, 'band' | 'rowNoise'> {
  const rows = band.rowPower.length
  const lines = countOf(symbols) / rows
  const rowPower = new Float64Array(rows)
  for (let index = 0; index < symbols.length; index++)
    rowPower[(index >> 1) % rows] += (symbols[index] * weights[index]) / lines
  const rowNoise = withScratch(() => columnEnergy(weights, rows).map((total) => total / lines))
  return { band: { ...band, rowPower }, rowNoise }
}

/** Takes the symbols off a grid, which may hold one antenna or all. */
export function match(
  frame: Sent & Station,
  grid: HeapArray,
  filter: FilterName = 'matched',
  out?: HeapArray,
): MatchedGrid {
  const { band, waveform, transmitted } = frame
  const layout = layoutOf(frame)
  const symbols = inUse(frame, layout, transmitted)
  const received = runsOf(grid, countOf(transmitted)).map((antenna) => inUse(frame, layout, antenna))
  const weights = filterWeights(filter, symbols, received, layout)
  const values = out ?? complexes(received.length * countOf(symbols))
  runsOf(values, countOf(symbols)).forEach((each, antenna) =>
    multiplyConjugate(each, received[antenna], weights),
  )

  const gains = layout.patterned ? product(symbols, weights) : undefined
  return {
    values,
    array: { ...frame.array, antennas: received.length },
    site: frame.site,
    filter,
    lattice: latticeOf(waveform, layout.firstSymbol, layout.symbols),
    sent: frame,
    layout,
    ...(weights === symbols ? { band, rowNoise: band.rowPower } : filteredRows(band, symbols, weights)),
    pattern: gains && { gains, noise: weights === symbols ? gains : product(weights, weights) },
  }
}

/** A copy whose values may be changed. */
export function copyOf(matched: MatchedGrid): MatchedGrid {
  return { ...matched, values: duplicate(matched.values) }
}

/** Real numbers as a complex vector of `count`, starting at `first`. */
export function asComplex(values: ArrayLike<number>, count = values.length, first = 0): HeapArray {
  const out = zeros(count)
  for (let index = 0; index < values.length; index++) out[2 * (first + index)] = values[index]
  return out
}

/** The same values, with the gains that symbols of one modulus would give the cells in use. */
export function flattened(matched: MatchedGrid): MatchedGrid {
  const { band, pattern, layout } = matched
  const rowPower = band.rowPower.map((power) => (power > 0 ? band.symbolPower : 0))
  if (!pattern) return { ...matched, band: { ...band, rowPower } }
  const gains = zeros(layout.known.length)
  for (let cell = 0; cell < layout.known.length; cell++)
    gains[2 * cell] = layout.known[cell] * layout.cellPower
  return { ...matched, pattern: { ...pattern, gains } }
}

/** Adds what some peaks leave in H. */
export function addPeaks(matched: MatchedGrid, peaks: Peak[]): void {
  antennaGrids(matched).forEach((values, antenna) =>
    withScratch(() => {
      const echoes = peaks.map(({ delaySamples, dopplerBins, amplitudes }) => ({
        delaySamples,
        dopplerBins,
        amplitude: amplitudes[antenna],
      }))
      echoSum(matched.lattice, echoes).addTo(
        values,
        matched.pattern?.gains ?? asComplex(matched.band.rowPower),
      )
    }),
  )
}

/** Adds the echoes' coherent responses: what they leave in H, less the floor that random symbol powers make. */
export function drawEchoes(matched: MatchedGrid, echoes: Echo[]): void {
  const peaks = echoes.map((echo) => ({
    ...echo,
    amplitudes: Array.from({ length: matched.array.antennas }, (_, antenna) => amplitudeAt(echo, antenna)),
  }))
  if (peaks.length > 0) withScratch(() => addPeaks(flattened(matched), peaks))
}

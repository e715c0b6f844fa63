import { inUse, knownEnergy, layoutOf, type Sent } from '../detection/layout'
import { match, type MatchedGrid, runsOf } from '../detection/matched-grid'
import type { MapLevels, SearchOptions } from '../detection/peak'
import { CACHED_CELLS } from '../detection/range-doppler'
import type { Frame } from '../frame/frame'
import { complexes, countOf, type HeapArray, part, withScratch } from '../kernels/heap'
import { copy, duplicate, energy } from '../kernels/vector'
import { powerOf } from '../numeric/complex'
import { sum } from '../numeric/scalar'
import type { FilterName } from '../scenario/detector'
import { LIMITS } from '../waveform/limits'
import { toGrid } from '../waveform/ofdm'
import { type Echo, echoSum, latticeOf, negated } from '../waveform/steering'
import type { Waveform } from '../waveform/waveform'
import type { Estimate } from './method'

/** A way to find echoes in a grid. */
export interface Finder {
  filter: FilterName
  /** Returns them strongest first. */
  find(matched: MatchedGrid, options?: Pick<SearchOptions, 'removedPower' | 'refill' | 'onLevels'>): Echo[]
}

/** From this many cells on, making an array again costs less than touching fresh memory to keep it. */
export const LARGE_CELLS = 2 ** 19

/** `restore` writes H again, if the search has used its memory. */
function findIn(
  frame: Frame,
  grid: HeapArray,
  finder: Finder,
  onLevels?: SearchOptions['onLevels'],
): { matched: MatchedGrid; echoes: Echo[]; restore?: () => void } {
  const { filter } = finder
  const matched = match(frame, grid, filter)
  if (filter !== 'matched' || matched.pattern || countOf(frame.transmitted) < LARGE_CELLS)
    return { matched, echoes: finder.find(matched, { onLevels }) }
  const refill = (): void => void withScratch(() => match(frame, grid, filter, matched.values))
  return { matched, echoes: finder.find(matched, { refill, onLevels }), restore: refill }
}

export function searchGrid(frame: Frame, grid: HeapArray, finder: Finder): Echo[] {
  return withScratch(() => findIn(frame, grid, finder).echoes)
}

/** Each antenna's grid in turn, from the windows that `cut` takes of its samples. */
export function gridsOf(
  waveform: Waveform,
  records: HeapArray[],
  cut: (samples: HeapArray) => HeapArray,
): HeapArray {
  if (records.length === 1) return toGrid(waveform, cut(records[0]))
  const cells = waveform.subcarriers * waveform.symbols
  const grids = complexes(records.length * cells)
  records.forEach((samples, antenna) =>
    withScratch(() => copy(grids, antenna * cells, toGrid(waveform, cut(samples)), 0, cells)),
  )
  return grids
}

/**
 * The mean power of a grid less some echoes' interference-free responses, over its antennas and the symbols that fits
 * use. With a pattern, or among unknown symbols, only the known cells count.
 */
export function gridPower(frame: Sent, grid: HeapArray, echoes: Echo[] = []): number {
  const rows = frame.waveform.subcarriers
  const layout = layoutOf(frame)
  const onlyKnown = layout.patterned || frame.resources.empty === 'unknown'
  const symbols = inUse(frame, layout, frame.transmitted)
  const grids = runsOf(grid, countOf(frame.transmitted)).map((antenna) => inUse(frame, layout, antenna))
  const lattice = echoes.length > 0 && latticeOf(frame.waveform, layout.firstSymbol, layout.symbols)
  const batch = Math.ceil((4 * CACHED_CELLS) / rows) * rows
  let total = 0
  grids.forEach((cells, antenna) =>
    withScratch(() => {
      const responses = lattice && echoSum(lattice, negated(echoes), antenna)
      for (let first = 0; first < countOf(cells); first += batch) {
        const count = Math.min(batch, countOf(cells) - first)
        withScratch(() => {
          const left = responses ? duplicate(part(cells, first, count)) : part(cells, first, count)
          if (responses) responses.addTo(left, part(symbols, first, count), first / rows)
          total += onlyKnown ? knownEnergy(left, layout.known.subarray(first, first + count)) : energy(left)
        })
      }
    }),
  )
  return total / (grids.length * (onlyKnown ? layout.knownCount : countOf(symbols)))
}

/** The power left in a grid once the notable echoes' interference-free responses are taken out. */
export function unexplainedPower(frame: Sent, grid: HeapArray, echoes: Echo[]): number {
  const powers = echoes.slice(0, LIMITS.targets).map(({ amplitude }) => powerOf(amplitude))
  // The echoes' own power is a lower bound that spares a large grid a pass.
  const total = countOf(grid) < LARGE_CELLS ? gridPower(frame, grid) : undefined
  const least = 1e-4 * (total === undefined ? sum(powers) : total / layoutOf(frame).cellPower)
  const notable = echoes.filter((_, index) => powers[index] > least)
  return notable.length === 0 && total !== undefined ? total : gridPower(frame, grid, notable)
}

/** The estimate of a method that prepares one grid and searches it once. */
export function estimateOnGrid(frame: Frame, grid: HeapArray, finder: Finder): Estimate {
  let mapLevels: MapLevels | undefined
  const { matched, echoes, restore } = findIn(frame, grid, finder, (levels) => (mapLevels = levels))
  restore?.()
  return { echoes, grid, matched, mapLevels, residualPower: unexplainedPower(frame, grid, echoes) }
}

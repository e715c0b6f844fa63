/** The peaks of a resource map's ambiguity function: the other places where gaps and combs make an echo seem to be. */
import { withScratch } from '../kernels/heap'
import { times } from '../numeric/complex'
import { wrap } from '../numeric/scalar'
import type { Lattice, Position } from '../waveform/steering'
import type { Layout } from './layout'
import type { MatchedGrid } from './matched-grid'
import { cellsApart, meanPower, onMap, ORIGIN, type Peak, resolutionOf, shifted } from './peak'
import type { Periodogram } from './periodogram'
import { peaksAbove, positionOfCell, rangeDopplerMap } from './range-doppler'
import { pointResponse } from './responses'

/** A shift from an echo to one of its false peaks. */
export interface Alias extends Position {
  /** The false peak's power over the echo's. */
  level: number
}

export interface Aliases {
  /** Shifts that the known cells cannot tell from none, which is the first. */
  exact: Position[]
  /** The others, highest first, and only one of each set that exact shifts join. */
  partial: Alias[]
}

/** Half a cell off on both axes, a peak keeps this much of its power on the map. A lower alias can never top it. */
export const WORST_SCALLOP = (2 / Math.PI) ** 4
const EXACT = 1 - 1e-7
const MOST_ALIASES = 2048
/** A larger grid has no room for a padded map. */
const MOST_PADDED_CELLS = 2 ** 22

export const NO_ALIASES: Aliases = { exact: [ORIGIN], partial: [] }

/** The nearer first, or at one range the slower. Few paths come before zero delay, so that counts as four times as far. */
export function byNearness(a: Position, b: Position): number {
  const distance = ({ delaySamples }: Position): number => Math.max(delaySamples, -4 * delaySamples)
  return Math.abs(a.delaySamples - b.delaySamples) > 0.5
    ? distance(a) - distance(b)
    : Math.abs(a.dopplerBins) - Math.abs(b.dopplerBins)
}

export function nearestOf(positions: Position[]): Position {
  return positions.reduce((best, other) => (byNearness(other, best) < 0 ? other : best))
}

/** Where on the map some shifts lead from a position. */
export function imagesOf(position: Position, shifts: Position[], lattice: Lattice): Position[] {
  return shifts.map((shift) => onMap(shifted(position, shift), lattice))
}

/** Whether one of some shifts leads from the range of one position to within a cell of another's. */
export function sharesRange(a: Position, b: Position, shifts: Position[], matched: MatchedGrid): boolean {
  const { rows } = matched.lattice
  const gap = b.delaySamples - a.delaySamples
  const cell = resolutionOf(matched).delaySamples
  return shifts.some(({ delaySamples }) => Math.abs(wrap(gap - delaySamples, -rows / 2, rows)) < cell)
}

/** The echo at one of its aliases that leaves most nearly the same in the known cells. `point` is their point response. */
export function movedTo(place: Position, peak: Peak, point: Periodogram): Peak {
  const [gain] = point.peakAt(shifted(place, peak, -1)).amplitudes
  return { ...place, amplitudes: peak.amplitudes.map((amplitude) => times(amplitude, gain)) }
}

/** Symbols at the two ends of a frame alone make peaks only one cell apart, which an unpadded map cannot tell apart. */
function hasEmptyMiddle({ layout, lattice }: MatchedGrid): boolean {
  const quarter = Math.ceil(layout.symbols / 4)
  const middle = layout.known.subarray(quarter * lattice.rows, (layout.symbols - quarter) * lattice.rows)
  return middle.length > 0 && !middle.includes(1)
}

function search(matched: MatchedGrid): Aliases {
  const { pattern, lattice } = matched
  if (!pattern || !matched.layout.aliased) return NO_ALIASES
  const point = pointResponse(matched, pattern, 'rectangular')
  const map = rangeDopplerMap(point.matched, {
    window: 'rectangular',
    zeroPadding: matched.layout.known.length <= MOST_PADDED_CELLS && hasEmptyMiddle(matched) ? 2 : 1,
  })
  const isAt = (a: Position, b: Position): boolean => cellsApart(a, b, lattice, point.cell) < 0.25

  const found: Alias[] = []
  const cells = peaksAbove(map, WORST_SCALLOP ** 2 * map.power[0]).sort((a, b) => map.power[b] - map.power[a])
  for (const cell of cells.slice(0, MOST_ALIASES)) {
    // A second climb takes the position from 10⁻⁵ of a cell to rounding error.
    const { amplitudes, ...position } = point.climb(point.climb(positionOfCell(map, cell)))
    const level = meanPower(amplitudes)
    if (level > WORST_SCALLOP && ![ORIGIN, ...found].some((other) => isAt(other, position)))
      found.push({ ...position, level })
  }

  const exact = [ORIGIN, ...found.filter(({ level }) => level > EXACT)]
  const isFirstOfItsSet = (alias: Alias): boolean => isAt(nearestOf(imagesOf(alias, exact, lattice)), alias)
  const partial = found.filter((alias) => alias.level <= EXACT && isFirstOfItsSet(alias))
  return { exact, partial: partial.sort((a, b) => b.level - a.level) }
}

const known = new WeakMap<Layout, Aliases>()

/** The filter and the window hardly move them, so one search serves every method. */
export function aliasesOf(matched: MatchedGrid): Aliases {
  const aliases = known.get(matched.layout) ?? withScratch(() => search(matched))
  known.set(matched.layout, aliases)
  return aliases
}

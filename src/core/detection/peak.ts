import { type Complex, polar, powerOf, scaled, times } from '../numeric/complex'
import { wrap } from '../numeric/scalar'
import type { Band } from '../waveform/resource-map'
import type { Lattice, Position } from '../waveform/steering'

/** An echo before it has a direction: each antenna has an amplitude of its own. */
export interface Peak extends Position {
  amplitudes: Complex[]
}

/** A peak that is to be reported. */
export interface Finding {
  peak: Peak
  /** The power of amplitude that detection asked of it. */
  threshold: number
  /** Another position that fits as well. */
  alias?: Position
  mayBeAlias?: boolean
  wasMasked?: boolean
}

export const ORIGIN: Position = { delaySamples: 0, dopplerBins: 0 }

/** How far, in resolution cells, the paths of one cluster spread. */
export const CLUSTER = { cells: 12, dopplerCells: 3 }

export function meanPower(values: Complex[]): number {
  return values.reduce((total, value) => total + powerOf(value), 0) / values.length
}

/** The most that an unwindowed response has of its peak's amplitude, this many cells away along one axis. */
export function sidelobeEnvelope(cells: number): number {
  return Math.min(1, 1 / (Math.PI * Math.abs(cells)))
}

export function opposite(peak: Peak): Peak {
  return { ...peak, amplitudes: peak.amplitudes.map((amplitude) => scaled(amplitude, -1)) }
}

export function shifted(position: Position, by: Position, sign: 1 | -1 = 1): Position {
  return {
    delaySamples: position.delaySamples + sign * by.delaySamples,
    dopplerBins: position.dopplerBins + sign * by.dopplerBins,
  }
}

/** The size of a resolution cell. */
export function resolutionOf({ lattice, band }: { lattice: Lattice; band: Band }): Position {
  return {
    delaySamples: lattice.rows / band.count,
    dopplerBins: lattice.dopplerPeriodBins / lattice.resolvedDopplers,
  }
}

/** The distance between two positions along each axis in turn, in cells of the given size, on a map that wraps. */
export function cellsApart(a: Position, b: Position, lattice: Lattice, cell: Position): number {
  const gap = (difference: number, period: number): number => Math.abs(wrap(difference, -period / 2, period))
  return Math.max(
    gap(a.delaySamples - b.delaySamples, lattice.rows) / cell.delaySamples,
    gap(a.dopplerBins - b.dopplerBins, lattice.dopplerPeriodBins) / cell.dopplerBins,
  )
}

/** The same cell, with its delay within N of the earliest and its Doppler in [−M/2, M/2). Packets may have no such period. */
export function onMap({ delaySamples, dopplerBins }: Position, lattice: Lattice, earliest = -0.5): Position {
  const { rows, dopplerPeriodBins, periodic } = lattice
  return {
    delaySamples: wrap(delaySamples, earliest, rows),
    dopplerBins: periodic ? wrap(dopplerBins, -dopplerPeriodBins / 2, dopplerPeriodBins) : dopplerBins,
  }
}

/** The same response, moved onto the map. */
export function wrapped(peak: Peak, lattice: Lattice, earliest?: number): Peak {
  const position = onMap(peak, lattice, earliest)
  if (position.delaySamples === peak.delaySamples && position.dopplerBins === peak.dopplerBins) return peak
  const { delaySamples, dopplerBins } = shifted(peak, position, -1)
  const turn = polar(
    1,
    2 * Math.PI * (dopplerBins * lattice.times[0] + (delaySamples * lattice.dcRow) / lattice.rows),
  )
  return { ...position, amplitudes: peak.amplitudes.map((amplitude) => times(amplitude, turn)) }
}

/** The most detections that a frame reports. */
export const MOST_DETECTIONS = 4096

/** A recording in single precision has nothing to say this far below its strongest echo. */
export const PRECISION_FLOOR = 1e-14

/** A map's highest power, and its median. */
export interface MapLevels {
  peak: number
  floor: number
}

export interface SearchOptions {
  /** Move peaks off the grid. */
  refine: boolean
  /** Report only peaks whose delay passes this test. */
  within?: (delaySamples: number) => boolean
  /** The power of the strongest echo that was subtracted from H before. What rounding left of it is no echo. */
  removedPower?: number
  /** Writes H again. With it, the search may work in H's own memory, and leave anything there. */
  refill?: () => void
  /** Is told the levels of H's map, if the search has had to measure them. */
  onLevels?: (levels: MapLevels) => void
  /** Called often during a long search. It may throw to cancel it. */
  onStep?: () => void
}

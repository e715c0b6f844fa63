import type { AntennaArray } from '../geometry/array'
import type { EmptyCells } from '../waveform/resource-map'
import type { Schedule } from '../waveform/schedule'

/**
 * All that a receiver may know about one frame. The scale of each array is arbitrary.
 *
 * Complex arrays interleave real and imaginary parts. A grid is stored a symbol at a time: row n of symbol m
 * is the complex element m·N + n, and rows rise in frequency.
 */
export interface Observation {
  waveform: Schedule
  /** The transmitted symbols S, with zeros on unused subcarriers. */
  transmitted: Float64Array
  /** The transmitted samples from the first prefix sample on, where they were given. Echoes are made of these. */
  reference?: Float64Array
  /** By default, silent. */
  emptyCells?: EmptyCells
  /** By default, one antenna. With more, `received` holds equally much of each, one after another. */
  array?: AntennaArray
  /**
   * Samples begin at the first prefix sample and number at least `frameSamples`. Late echoes are used as far as
   * `recordSamples`.
   */
  received: { samples: Float64Array } | { grid: Float64Array }
  /** Leading symbols left out of maps and fits. Their interference is still modelled. */
  skipSymbols: number
  /** What was sent before and after the frame: nothing, as in a simulation, or symbols that we do not have. */
  neighbours: 'silent' | 'unknown'
  /** The delay of cables and radio, as a range. It is subtracted from every reported range. */
  zeroRangeM: number
  /** Ranges are to count from the still path on which a search found the start, to the nearest sample. */
  zeroAtPath?: boolean
}

import type { Waveform } from './signal/waveform'

/**
 * All that a receiver may know about one frame. The scale of each array is arbitrary.
 *
 * Complex arrays interleave real and imaginary parts. A grid is stored a symbol at a time: row n of symbol m
 * is the complex element m·N + n, and rows rise in frequency.
 */
export interface Observation {
  waveform: Waveform
  /** The transmitted symbols S, with zeros on unused subcarriers. */
  transmitted: Float64Array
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
}

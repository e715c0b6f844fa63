import type { Station } from '../geometry/site'
import { countOf, type HeapArray, part } from '../kernels/heap'
import { type Band, bandOf, type EmptyCells, type ResourceMap, resourceMapOf } from '../waveform/resource-map'
import type { Schedule } from '../waveform/schedule'
import type { Observation } from './observation'

/** An observation made ready for the receivers. Like the observation, it holds nothing about the targets. */
export interface Frame extends Station, Pick<Observation, 'skipSymbols' | 'neighbours'> {
  waveform: Schedule
  transmitted: HeapArray
  /** The transmitted samples as they were given, on the scale of `transmitted`. */
  reference?: HeapArray
  band: Band
  resources: ResourceMap
  /** Each antenna's grid, one after another; likewise its samples. */
  grid: HeapArray
  samples?: HeapArray
}

/** The symbols of one antenna's grid that maps and fits use. */
export function fittedPart(frame: Pick<Frame, 'waveform' | 'skipSymbols'>, grid: HeapArray): HeapArray {
  return part(grid, frame.skipSymbols * frame.waveform.subcarriers)
}

/** What the transmitted grid says of the frame. The band is that of the fitted symbols. */
export function occupancyOf(
  frame: Pick<Frame, 'waveform' | 'skipSymbols' | 'transmitted'>,
  empty: EmptyCells = 'silent',
): Pick<Frame, 'band' | 'resources'> {
  const band = bandOf(fittedPart(frame, frame.transmitted), frame.waveform.subcarriers)
  return { band, resources: resourceMapOf(frame.transmitted, band, empty) }
}

/** An array that holds something for each antenna, as a view for each. */
export function byAntenna({ array }: Pick<Frame, 'array'>, values: HeapArray): HeapArray[] {
  const count = countOf(values) / array.antennas
  return Array.from({ length: array.antennas }, (_, antenna) => part(values, antenna * count, count))
}

import type { CaptureSettings } from '../../core/capture/settings'
import type { Observation } from '../../core/frame/observation'
import { type AntennaArray, ONE_ANTENNA } from '../../core/geometry/array'
import { RANGE_PER_SECOND } from '../../core/geometry/paths'
import { sampleRateHz, type Waveform } from '../../core/waveform/waveform'
import type { CaptureFrame } from './capture-item'
import type { StoredArray } from './packing'

const doubles = (values: StoredArray): Float64Array =>
  values instanceof Float64Array ? values : new Float64Array(values)

/** A frame that was read or stored, as the receivers take it. The array gives only the antennas' places. */
export function observationOf(
  {
    transmitted,
    reference,
    emptyCells,
    received,
    antennas = 1,
    leadSamples = 0,
    packetTimesS,
    skipSymbols: preamble = 0,
    windowAdvance: found,
  }: CaptureFrame,
  { waveform, array = ONE_ANTENNA }: { waveform: Waveform; array?: AntennaArray },
  { skipSymbols = preamble, neighbours, zeroRangeM, windowAdvance = found }: CaptureSettings,
): Observation {
  return {
    waveform: {
      ...waveform,
      ...(windowAdvance && 'grid' in received && { windowAdvance }),
      ...(packetTimesS && { packetTimesS: doubles(packetTimesS) }),
    },
    transmitted: doubles(transmitted),
    reference: reference && doubles(reference),
    emptyCells,
    array: antennas > 1 ? { ...array, antennas } : undefined,
    received: 'grid' in received ? { grid: doubles(received.grid) } : { samples: doubles(received.samples) },
    skipSymbols,
    neighbours,
    zeroRangeM: zeroRangeM + (leadSamples * RANGE_PER_SECOND) / sampleRateHz(waveform),
  }
}

/** What an array's axes are, once they have been recognised from the waveform. */
import type { CaptureSettings, FileRole } from '../../core/capture/settings'
import { type Layout, NotFiniteError } from '../../core/capture/signal'
import type { Diagnostic } from '../../core/diagnostics/catalogue'
import { largestSize } from '../../core/kernels/off-heap'
import { frameSamples } from '../../core/waveform/schedule'
import type { Waveform } from '../../core/waveform/waveform'

export type Recognised = Layout & {
  /** What was taken for granted in it. */
  said?: Diagnostic
  /** A shape that may fit by chance. Any other array of the file that fits comes first. */
  isLoose?: boolean
  /** For channel estimates: how many the file holds. */
  packets?: number
}

export interface Expectation {
  role: FileRole
  antennas: number
  waveform: Waveform
  settings: CaptureSettings
  /** Received samples for each sample of the waveform. */
  step: number
  /** The channel of the same array that is TX. */
  sentChannel?: number
}

export function checkFinite(
  values: Float64Array,
  name: string,
  placeOf: (element: number) => string,
): Float64Array {
  if (Number.isFinite(largestSize(values))) return values
  const index = values.findIndex((value) => !Number.isFinite(value))
  throw new NotFiniteError(name, placeOf(index >> 1), values[index])
}

/** Puts zeros, in place, for complex numbers that are not finite. */
export function withoutFiller(values: Float64Array): Float64Array {
  if (Number.isFinite(largestSize(values))) return values
  for (let index = 0; index < values.length; index += 2) {
    if (!Number.isFinite(values[index]) || !Number.isFinite(values[index + 1]))
      values[index] = values[index + 1] = 0
  }
  return values
}

export function whatFits({ waveform, step, settings, antennas }: Expectation): string {
  const { subcarriers, symbols } = waveform
  const each = antennas > 1 ? `, for each of the ${antennas} antennas of array.antennas` : ''
  if (settings.estimates)
    return `the waveform needs ${subcarriers} subcarriers, or its used ones, by ${symbols} packets or more${each}`
  const samples = Math.floor(frameSamples(waveform) * step)
  return `the waveform needs ${samples} samples a frame, or a grid of ${subcarriers} × ${symbols}${each}`
}

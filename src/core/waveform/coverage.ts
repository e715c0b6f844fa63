/** A waveform's bins and limits in metres and metres a second. */
import { RANGE_PER_SECOND } from '../geometry/paths'
import { frameLayout } from './pattern'
import { frameSeconds, type Schedule } from './schedule'
import { bandSpan, sampleRateHz, type Waveform } from './waveform'

/** Range of one sample of delay: c / 2B. */
export function metresPerSample(waveform: Waveform): number {
  return RANGE_PER_SECOND / sampleRateHz(waveform)
}

/** Velocity of one Doppler bin, which is one cycle a frame: c / (2 f_c M T_s). */
export function mpsPerBin(schedule: Schedule): number {
  return RANGE_PER_SECOND / (schedule.carrierHz * frameSeconds(schedule))
}

export interface Coverage {
  rangeResolutionM: number
  velocityResolutionMps: number
  protectedRangeM: number
  /** No two places within both of these limits give the same symbols in the cells that the receiver knows. */
  maxRangeM: number
  maxVelocityMps: number
}

export function coverage(waveform: Schedule): Coverage {
  const metres = metresPerSample(waveform)
  const { rangeDivisor = 1, velocityDivisor = 1 } = waveform.pattern ? frameLayout(waveform) : {}
  return {
    rangeResolutionM: (metres * waveform.subcarriers) / bandSpan(waveform),
    velocityResolutionMps: mpsPerBin(waveform),
    protectedRangeM: metres * waveform.cpSamples,
    maxRangeM: (metres * waveform.subcarriers) / rangeDivisor,
    maxVelocityMps: (mpsPerBin(waveform) * waveform.symbols) / (2 * velocityDivisor),
  }
}

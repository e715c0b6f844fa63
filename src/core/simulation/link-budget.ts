import { legsOf, SPEED_OF_LIGHT_MPS } from '../geometry/paths'
import type { Site } from '../geometry/site'
import { fromDb, toDb } from '../numeric/decibels'
import { meanCrossSectionM2 } from '../scenario/cross-sections'
import type { Radio, Target } from '../scenario/scenario'
import { frameLayout } from '../waveform/pattern'
import type { Waveform } from '../waveform/waveform'

const BOLTZMANN_J_PER_K = 1.380649e-23

/** F k T B over the subcarriers of the fullest symbol, which share the transmit power. */
export function noisePowerDbm(waveform: Waveform, radio: Radio): number {
  const bandwidthHz = frameLayout(waveform).busiest * waveform.spacingHz
  return toDb(1e3 * BOLTZMANN_J_PER_K * radio.temperatureK * bandwidthHz) + radio.noiseFigureDb
}

/** The radar equation: P_r = P_t G_t G_r λ² σ / ((4π)³ R_r² R_t²). */
function echoPowerDbm(waveform: Waveform, radio: Radio, [backM, outM]: number[], rcsM2: number): number {
  const wavelengthM = SPEED_OF_LIGHT_MPS / waveform.carrierHz
  const pathGain = (wavelengthM ** 2 * rcsM2) / ((4 * Math.PI) ** 3 * (backM * outM) ** 2)
  return radio.txPowerDbm + radio.txGainDbi + radio.rxGainDbi + toDb(pathGain)
}

/** A target's mean cross-section, unless it is given by its SNR. */
export function crossSectionM2(target: Target): number | undefined {
  return target.class ? meanCrossSectionM2(target.class) : target.rcsM2
}

/** A target's mean SNR per resource element, as a ratio. */
export function targetSnr(waveform: Waveform, radio: Radio, target: Target, site?: Site): number {
  const rcsM2 = crossSectionM2(target)
  if (rcsM2 === undefined) return fromDb(target.snrDb ?? 0)
  return fromDb(echoPowerDbm(waveform, radio, legsOf(target, site), rcsM2) - noisePowerDbm(waveform, radio))
}

/** All that theory says of a scenario, in physical units. It runs no kernels, so an editor can call it at will. */
import { deviationsOf } from '../geometry/direction'
import { ratioDb, toDb } from '../numeric/decibels'
import { asSimulated, type Scenario } from '../scenario/scenario'
import { coverage, type Coverage, metresPerSample, mpsPerBin } from '../waveform/coverage'
import { delayTap, excessDelay, withSufficientCp } from '../waveform/waveform'
import { theoryCaveats } from './caveats'
import { gridPowers, mapPowers, noisePowerOf, peakPowers, sourcesOf } from './closed-forms'
import { cramerRao } from './cramer-rao'
import { processingGain } from './second-moment'

export interface TargetPrediction {
  delayTap: number
  /** ρ */
  excess: number
  snrDb: number
  pslrDb: number
  /** The target's coherent peak over the floor, with the detector's window. */
  peakToFloorDb: number
  /** How much lower the peak is than with a sufficient prefix: −20 log₁₀(1 − ρ). */
  peakLossDb: number
  /** How much lower the peak-to-floor ratio is: that, and the rise of the floor. */
  lossDb: number
}

/** The Cramér-Rao bound, as standard deviations. */
export interface TargetBound {
  crbRangeM: number
  crbVelocityMps: number
  /** Of the angles that the array measures. */
  crbAzimuthDeg?: number
  crbElevationDeg?: number
}

export interface Prediction extends Coverage {
  sinrDb: number
  /** The limit for many symbols. */
  asymptoticSinrDb: number
  /** Over the noise power. */
  sidelobeFloorDb: number
  /** The three powers that add up to the floor. One that is absent reads −300 dB. */
  floorTermsDb: { modulation: number; interference: number; noise: number }
  targets: TargetPrediction[]
  caveats: string[]
}

export function predict(scenario: Scenario): Prediction {
  const { waveform, detector } = scenario
  const [sources, noise] = [sourcesOf(scenario), noisePowerOf(scenario)]
  const grid = gridPowers(waveform, sources)
  const map = mapPowers(waveform, sources, noise)
  const ideal = mapPowers(withSufficientCp(waveform), sources, noise)
  const { sidelobePeak, targetPeaks } = peakPowers(waveform, map)
  const gain = processingGain(waveform, detector.window)
  return {
    ...coverage(waveform),
    sinrDb: ratioDb(grid.signal, grid.interference + noise),
    asymptoticSinrDb: ratioDb(grid.signal, grid.asymptoticInterference + noise),
    sidelobeFloorDb: toDb(map.floor),
    floorTermsDb: {
      modulation: toDb(map.modulation),
      interference: toDb(map.interference),
      noise: toDb(noise),
    },
    targets: sources.map(({ delaySamples, snr }, index) => {
      const peakLossDb = ratioDb(ideal.coherent[index], map.coherent[index])
      return {
        delayTap: delayTap(delaySamples),
        excess: excessDelay(waveform, delayTap(delaySamples)),
        snrDb: toDb(snr),
        pslrDb: ratioDb(sidelobePeak, targetPeaks[index]),
        peakToFloorDb: ratioDb(gain * map.coherent[index], map.floor),
        peakLossDb,
        lossDb: peakLossDb + ratioDb(map.floor, ideal.floor),
      }
    }),
    caveats: theoryCaveats(scenario),
  }
}

/** Each target's bound. Its cost grows with the cube of the target count, so it is kept apart from `predict`. */
export function targetBounds(scenario: Scenario): TargetBound[] {
  const { waveform, echoModel } = asSimulated(scenario)
  const [sources, noise] = [sourcesOf(scenario), noisePowerOf(scenario)]
  return cramerRao(waveform, echoModel, sources).map(({ delay, doppler, turn }, index) => {
    const { direction } = sources[index]
    const covariance = turn.map((row) => row.map((entry) => noise * entry))
    const { azimuthStdDeg, elevationStdDeg } = direction ? deviationsOf(direction, covariance) : {}
    return {
      crbRangeM: Math.sqrt(noise * delay) * metresPerSample(waveform),
      crbVelocityMps: Math.sqrt(noise * doppler) * mpsPerBin(waveform),
      ...(azimuthStdDeg !== undefined && { crbAzimuthDeg: azimuthStdDeg }),
      ...(elevationStdDeg !== undefined && { crbElevationDeg: elevationStdDeg }),
    }
  })
}

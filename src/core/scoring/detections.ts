import { strongestFirst } from '../detection/find-echoes'
import { dopplerCellBins, layoutOf } from '../detection/layout'
import type { Frame } from '../frame/frame'
import type { Belief, FoundEcho } from '../fitting/method'
import { deviationsOf, folded, measuredAngles } from '../geometry/direction'
import { knownPlaceOf } from '../geometry/paths'
import { powerOf } from '../numeric/complex'
import { toDb } from '../numeric/decibels'
import type { Axis, Detection, Located } from '../results/frame-result'
import type { Target } from '../scenario/scenario'
import { metresPerSample, mpsPerBin } from '../waveform/coverage'
import { frameSeconds, hasTails, lostShare } from '../waveform/schedule'
import type { Echo } from '../waveform/steering'
import { delayTap } from '../waveform/waveform'
import { pairTargets } from './pairing'

function locate({ site }: Frame, { direction, uncertainty }: FoundEcho, rangeM: number): Located {
  if (!direction) return {}
  const seen = folded(direction)
  const angles = measuredAngles(seen)
  return {
    ...angles,
    ...(uncertainty?.turn && deviationsOf(seen, uncertainty.turn)),
    ...knownPlaceOf({ rangeM, ...angles }, site),
  }
}

function microDopplerOf(
  { waveform }: Frame,
  { microDoppler, dopplerBins }: FoundEcho,
  isPictured: boolean,
): Pick<Detection, 'microDoppler'> {
  if (!microDoppler) return {}
  const [mps, seconds] = [mpsPerBin(waveform), frameSeconds(waveform)]
  const inUnits = ({ first, step, count }: Axis, unit: number, zero = 0): Axis => ({
    first: (zero + first) * unit,
    step: step * unit,
    count,
  })
  const { spreadBins, turnsAFrame } = microDoppler
  const picture = isPictured && microDoppler.spectrogram()
  return {
    microDoppler: {
      spreadMps: spreadBins * mps,
      ...(turnsAFrame && { rotorHz: turnsAFrame / seconds }),
      ...(picture && {
        spectrogram: {
          timeS: inUnits(picture.shares, seconds),
          velocityMps: inUnits(picture.dopplerBins, mps, dopplerBins),
          powerDb: picture.powerDb,
        },
      }),
    },
  }
}

/** A belief in physical units, strongest first, with each detection's target marked where targets are given. */
export function detectionsOf(
  frame: Frame,
  belief: Belief,
  targets: Target[],
  zeroRangeM = 0,
  isPictured = false,
): Detection[] {
  const { waveform, array, site } = frame
  const layout = layoutOf(frame)
  const [metres, mps] = [metresPerSample(waveform), mpsPerBin(waveform)]
  const rangeOf = ({ delaySamples }: Echo): number => delaySamples * metres - zeroRangeM
  const snrOf = ({ amplitude }: Echo): number =>
    toDb((powerOf(amplitude) * layout.cellPower) / belief.residualPower || 0)
  const detections = strongestFirst(belief.echoes).map((echo): Detection => {
    const { uncertainty, parts } = echo
    return {
      rangeM: rangeOf(echo),
      velocityMps: echo.dopplerBins * mps,
      snrDb: snrOf(echo),
      ...(hasTails(waveform) && { excess: lostShare(waveform, delayTap(echo.delaySamples)) }),
      ...(uncertainty && {
        rangeStdM: uncertainty.delayStd * metres,
        velocityStdMps: uncertainty.dopplerStd * mps,
        correlation: uncertainty.correlation,
      }),
      ...locate(frame, echo, rangeOf(echo)),
      ...(echo.extentSamples !== undefined && { extentM: echo.extentSamples * metres }),
      ...microDopplerOf(frame, echo, isPictured),
      ...(parts?.length && { parts: parts.map((part) => ({ rangeM: rangeOf(part), snrDb: snrOf(part) })) }),
    }
  })
  const velocityBins = dopplerCellBins(frame)
  pairTargets(waveform, targets, detections, { array, site, velocityBins }).forEach((detection, target) => {
    if (detection !== undefined) detections[detection].target = target
  })
  return detections
}

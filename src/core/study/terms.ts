/** What one trial adds to each statistic. */
import { apertureOf } from '../geometry/aperture'
import { DEVIATION_KEYS } from '../geometry/direction'
import { errorsOf, sightOf } from '../geometry/paths'
import { anglesOf, wrapDeg } from '../geometry/vector'
import { sum, wrap } from '../numeric/scalar'
import type { Detection } from '../results/frame-result'
import type { MethodEntry, Scenario } from '../scenario/scenario'
import { metresOff } from '../scoring/pairing'
import { coverage } from '../waveform/coverage'
import { dataRateShare } from '../waveform/pattern'
import { type Waveform, waveformFor } from '../waveform/waveform'
import { gridPowers, mapPowers, noisePowerOf, peakPowers, sourcesOf } from '../theory/closed-forms'
import { targetBounds } from '../theory/predict'
import type { TrialOutcome } from './run-trial'
import type { Study } from './study'
import type { Errors, Terms } from './tally'

const ANGLE_TERMS = {
  azimuthDeg: { name: 'azimuth', bound: 'crbAzimuthDeg' },
  elevationDeg: { name: 'elevation', bound: 'crbElevationDeg' },
} as const

function pslrTerms({ sidelobePeak, targetPeaks }: { sidelobePeak: number; targetPeaks: number[] }): Terms {
  return Object.fromEntries(targetPeaks.map((peak, target) => [`pslr.${target}`, [sidelobePeak, peak]]))
}

function meanSquare(values: (number | undefined)[]): [number, number] {
  const known = values.filter((value): value is number => Number.isFinite(value))
  return [sum(known.map((value) => value ** 2)), known.length]
}

export function theoryTerms(scenario: Scenario): Terms {
  const { waveform } = scenario
  const [sources, noise] = [sourcesOf(scenario), noisePowerOf(scenario)]
  const map = mapPowers(waveform, sources, noise)
  if (sources.length === 0) return { floor: [map.floor, 1] }
  const { signal, interference, asymptoticInterference } = gridPowers(waveform, sources)
  const bounds = targetBounds(scenario)
  return {
    floor: [map.floor, 1],
    sinr: [signal, interference + noise],
    asymptoticSinr: [signal, asymptoticInterference + noise],
    rangeBound: meanSquare(bounds.map(({ crbRangeM }) => crbRangeM)),
    velocityBound: meanSquare(bounds.map(({ crbVelocityMps }) => crbVelocityMps)),
    ...Object.fromEntries(
      apertureOf(scenario).angles.map((angle) => {
        const { name, bound } = ANGLE_TERMS[angle]
        return [`${name}Bound`, meanSquare(bounds.map((each) => each[bound]))]
      }),
    ),
    ...pslrTerms(peakPowers(waveform, map)),
  }
}

/** What a waveform's pattern costs. */
function costTerms(waveform: Waveform): Terms {
  if (!waveform.pattern) return {}
  return { dataRatePercent: [100 * dataRateShare(waveform), 1], maxRangeM: [coverage(waveform).maxRangeM, 1] }
}

export function methodTerms(
  { waveform: stated, targets, array, site }: Scenario,
  { sufficientCp }: MethodEntry,
  { detections, measures, iterations, elapsedMs, declined }: TrialOutcome,
  { toleranceBins, blindRangeM }: Pick<Study, 'toleranceBins' | 'blindRangeM'>,
): { terms: Terms; errors: Errors } {
  const waveform = waveformFor({ sufficientCp }, stated)
  const bin = coverage(waveform)
  const error = (found: Detection, axis: 'rangeM' | 'velocityMps'): number =>
    Math.abs(found[axis] - targets[found.target!][axis])
  const hits = detections.filter(
    (found) =>
      found.target !== undefined &&
      metresOff(targets[found.target], found) / bin.rangeResolutionM <= toleranceBins &&
      error(found, 'velocityMps') / bin.velocityResolutionMps <= toleranceBins,
  )
  // Range wraps, so what lies just short of zero is seen at the far end.
  const isBlind = ({ rangeM }: Detection): boolean =>
    blindRangeM !== undefined && Math.abs(wrap(rangeM, -bin.maxRangeM / 2, bin.maxRangeM)) < blindRangeM
  const falseAlarms = detections.filter(
    (found) => !hits.includes(found) && !found.site && !isBlind(found),
  ).length
  const counted = falseAlarms + hits.length
  const offsets = hits.map((found) => errorsOf(found, targets[found.target!], site))
  const errors = {
    positionM: offsets.map(({ levelM }) => levelM),
    heightM: offsets.flatMap(({ heightM }) => heightM ?? []),
    velocityMps: hits.map((found) => error(found, 'velocityMps')),
  }
  const terms: Terms = {
    falseAlarms: [falseAlarms, 1],
    falseShare: counted > 0 ? [falseAlarms / counted, 1] : [0, 0],
    missed: [targets.length - hits.length, targets.length],
    scored: [1, 1],
    ...(measures && { floor: [measures.sidelobeMean, 1] }),
    iterations: [iterations, 1],
    elapsedMs: [elapsedMs, 1],
    ...(declined && { declined: [1, 1] }),
    ...costTerms(waveform),
  }
  if (targets.length === 0) return { terms, errors }
  targets.forEach((_, index) => {
    terms[`found.${index}`] = [Number(hits.some(({ target }) => target === index)), 1]
  })
  Object.assign<Terms, Terms>(terms, {
    allFound: [Number(hits.length === targets.length), 1],
    rangeError: meanSquare(hits.map((found) => error(found, 'rangeM'))),
    velocityError: meanSquare(errors.velocityMps),
    rangeStd: meanSquare(hits.map(({ rangeStdM }) => rangeStdM)),
    velocityStd: meanSquare(hits.map(({ velocityStdMps }) => velocityStdMps)),
    ...(measures?.grid && { sinr: [measures.grid.signal, measures.grid.error] }),
    ...(measures && pslrTerms(measures)),
  })
  for (const angle of apertureOf({ array, site }).angles) {
    const { name } = ANGLE_TERMS[angle]
    const trueDeg = ({ target }: Detection): number => anglesOf(sightOf(targets[target!], site))[angle]
    terms[`${name}Error`] = meanSquare(hits.map((found) => wrapDeg((found[angle] ?? NaN) - trueDeg(found))))
    terms[`${name}Std`] = meanSquare(hits.map((found) => found[DEVIATION_KEYS[angle]]))
  }
  return { terms, errors }
}

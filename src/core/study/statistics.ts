/** From a tally to the numbers that a study reports. */
import { toDb } from '../numeric/decibels'
import { rounded } from './exact-sum'
import { percentile } from './histogram'
import { type Estimate, mapped, proportion, rate, ratio, share } from './intervals'
import type { Requirements } from './requirements'
import type { Errors, Sums } from './tally'

export const METRICS = [
  'pd',
  'falseAlarms',
  'missedRate',
  'falseRate',
  'rangeRmseM',
  'velocityRmseMps',
  'azimuthRmseDeg',
  'elevationRmseDeg',
  'positionP90M',
  'heightP90M',
  'velocityP90Mps',
  'sinrDb',
  'pslrDb',
  'floorDb',
  'dataRatePercent',
  'maxRangeM',
  'iterations',
  'elapsedMs',
] as const

export type Metric = (typeof METRICS)[number]

/** Each is absent where it has no meaning, as an RMSE has none until a target is found. */
export interface MethodStatistics extends Partial<Record<Metric, Estimate>> {
  /** The root mean square of the standard deviations that the method itself reported. */
  rangeStdM?: Estimate
  velocityStdMps?: Estimate
  azimuthStdDeg?: Estimate
  elevationStdDeg?: Estimate
  /** The share of trials in which each target was found. */
  targetPd: Estimate[]
}

/** For the received frame with the scenario's own prefix, averaged over the same targets as the trials. */
export interface TheoryStatistics {
  sinrDb?: number
  asymptoticSinrDb?: number
  pslrDb?: number
  floorDb?: number
  crbRangeM?: number
  crbVelocityMps?: number
  crbAzimuthDeg?: number
  crbElevationDeg?: number
}

function perTarget(sums: Sums, name: string): Sums[string][] {
  const found: Sums[string][] = []
  while (sums[`${name}.${found.length}`]) found.push(sums[`${name}.${found.length}`])
  return found
}

/** For the target whose mean peak is lowest. */
function pslrDb(sums: Sums, trials: number): Estimate | undefined {
  const ratios = perTarget(sums, 'pslr').flatMap((totals) => ratio(totals, trials) ?? [])
  return mapped(ratios.sort((a, b) => b.value - a.value)[0], toDb)
}

const PERCENTILE = 0.9

/** A result that was begun without these would have them of only some of its trials, and so has none. */
function sensingStatistics(
  sums: Sums,
  trials: number,
  histograms?: Errors,
): Pick<MethodStatistics, keyof Requirements> {
  const isWhole = sums.scored !== undefined && rounded(sums.scored[0]) === trials
  const [kept, errors] = isWhole ? [sums, histograms] : []
  return {
    missedRate: share(kept?.missed, trials),
    falseRate: share(kept?.falseShare, trials),
    positionP90M: percentile(errors?.positionM, PERCENTILE),
    heightP90M: percentile(errors?.heightM, PERCENTILE),
    velocityP90Mps: percentile(errors?.velocityMps, PERCENTILE),
  }
}

export function methodStatistics(sums: Sums, trials: number, histograms?: Errors): MethodStatistics {
  const root = (name: string): Estimate | undefined => mapped(ratio(sums[name], trials), Math.sqrt)
  return {
    pd: proportion(sums.allFound),
    falseAlarms: rate(sums.falseAlarms, trials),
    rangeRmseM: root('rangeError'),
    velocityRmseMps: root('velocityError'),
    azimuthRmseDeg: root('azimuthError'),
    elevationRmseDeg: root('elevationError'),
    ...sensingStatistics(sums, trials, histograms),
    sinrDb: mapped(ratio(sums.sinr, trials), toDb),
    pslrDb: pslrDb(sums, trials),
    floorDb: mapped(ratio(sums.floor, trials), toDb),
    dataRatePercent: ratio(sums.dataRatePercent, trials),
    maxRangeM: ratio(sums.maxRangeM, trials),
    iterations: ratio(sums.iterations, trials),
    elapsedMs: ratio(sums.elapsedMs, trials),
    rangeStdM: root('rangeStd'),
    velocityStdMps: root('velocityStd'),
    azimuthStdDeg: root('azimuthStd'),
    elevationStdDeg: root('elevationStd'),
    targetPd: perTarget(sums, 'found').flatMap((totals) => proportion(totals) ?? []),
  }
}

export function theoryStatistics(sums: Sums, trials: number): TheoryStatistics {
  const valueOf = (name: string, scale: (value: number) => number): number | undefined =>
    mapped(ratio(sums[name], trials), scale)?.value
  return {
    sinrDb: valueOf('sinr', toDb),
    asymptoticSinrDb: valueOf('asymptoticSinr', toDb),
    pslrDb: pslrDb(sums, trials)?.value,
    floorDb: valueOf('floor', toDb),
    crbRangeM: valueOf('rangeBound', Math.sqrt),
    crbVelocityMps: valueOf('velocityBound', Math.sqrt),
    crbAzimuthDeg: valueOf('azimuthBound', Math.sqrt),
    crbElevationDeg: valueOf('elevationBound', Math.sqrt),
  }
}

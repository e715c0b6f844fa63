/** From a tally to the numbers that a study reports. */
import { toDb } from '../numeric/decibels'
import { type Estimate, mapped, proportion, rate, ratio } from './intervals'
import type { Sums } from './tally'

export const METRICS = [
  'pd',
  'falseAlarms',
  'rangeRmseM',
  'velocityRmseMps',
  'sinrDb',
  'pslrDb',
  'floorDb',
  'iterations',
  'elapsedMs',
] as const

export type Metric = (typeof METRICS)[number]

/** Each is absent where it has no meaning, as an RMSE has none until a target is found. */
export interface MethodStatistics extends Partial<Record<Metric, Estimate>> {
  /** The root mean square of the standard deviations that the method itself reported. */
  rangeStdM?: Estimate
  velocityStdMps?: Estimate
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

export function methodStatistics(sums: Sums, trials: number): MethodStatistics {
  const root = (name: string): Estimate | undefined => mapped(ratio(sums[name], trials), Math.sqrt)
  return {
    pd: proportion(sums.allFound),
    falseAlarms: rate(sums.falseAlarms, trials),
    rangeRmseM: root('rangeError'),
    velocityRmseMps: root('velocityError'),
    sinrDb: mapped(ratio(sums.sinr, trials), toDb),
    pslrDb: pslrDb(sums, trials),
    floorDb: mapped(ratio(sums.floor, trials), toDb),
    iterations: ratio(sums.iterations, trials),
    elapsedMs: ratio(sums.elapsedMs, trials),
    rangeStdM: root('rangeStd'),
    velocityStdMps: root('velocityStd'),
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
  }
}

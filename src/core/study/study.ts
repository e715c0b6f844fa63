/** What a study is, and the scenario that each of its trials runs. */
import { METHODS } from '../methods/registry'
import { toDb } from '../numeric/decibels'
import { derivedSeed } from '../numeric/random'
import { scenarioAt } from '../scenario/motion'
import type { Scenario, Target } from '../scenario/scenario'
import { targetSnr } from '../simulation/link-budget'
import { coverage } from '../waveform/coverage'
import { drawTargets, type RandomTargets } from './random-targets'
import type { Requirements } from './requirements'
import type { Metric } from './statistics'

export interface Sweep {
  parameter: string
  values: number[]
}

/** A checked study. It is itself a valid study file. */
export interface Study {
  name: string
  description: string
  scenario: Scenario
  sweep: Sweep
  /** A second parameter. The whole sweep runs at each of its values. */
  series?: Sweep
  randomTargets?: RandomTargets
  /** For each point. */
  trials: number
  /** A target is found by a detection within this many bins on both axes. */
  toleranceBins: number
  /** Detections nearer than this that find no target, such as the transmitter's leakage, are not counted. */
  blindRangeM?: number
  requirements?: Requirements
  /** What is drawn unless the user asks for something else. */
  charts: Metric[]
}

const withSnr = ({ rcsM2: _, class: _class, ...target }: Target, snrDb: number): Target => ({
  ...target,
  snrDb,
})

/** Parameters that act on the targets once the random ones are placed, in this order. */
const ARRANGEMENTS: Record<string, (scenario: Scenario, value: number) => Target[]> = {
  snrDb: ({ targets }, snrDb) => targets.map((target) => withSnr(target, snrDb)),
  powerRatioDb: ({ waveform, radio, site, targets: [strong, weak, ...rest] }, ratioDb) => [
    withSnr(strong, toDb(targetSnr(waveform, radio, weak, site)) + ratioDb),
    weak,
    ...rest,
  ],
  separationBins: ({ waveform, targets: [near, far, ...rest] }, bins) => [
    near,
    {
      ...far,
      rangeM: near.rangeM + bins * coverage(waveform).rangeResolutionM,
      velocityMps: near.velocityMps,
    },
    ...rest,
  ],
}

/** The keys that a parameter sets. "methods.OPTION" sets the option of every method that has it. */
export function pathsOf({ methods }: Scenario, parameter: string): string[][] {
  const keys = parameter.split('.')
  if (keys[0] !== 'methods' || keys.length !== 2) return [keys]
  return methods.flatMap(({ method }, index) =>
    METHODS.some(({ name, options }) => name === method && keys[1] in options)
      ? [['methods', String(index), keys[1]]]
      : [],
  )
}

const STRENGTHS = ['snrDb', 'rcsM2', 'class']

/** The scenario with one numeric parameter set, unchecked. A target's SNR, RCS and class replace each other. */
export function withParameter(scenario: Scenario, parameter: string, value: unknown): Scenario {
  const copy = structuredClone(scenario)
  for (const keys of pathsOf(scenario, parameter)) {
    const key = keys[keys.length - 1]
    const parent = keys
      .slice(0, -1)
      .reduce<Record<string, unknown>>((node, step) => (node[step] ??= {}) as typeof node, copy as never)
    if (STRENGTHS.includes(key)) STRENGTHS.forEach((other) => Reflect.deleteProperty(parent, other))
    Reflect.set(parent, key, value)
  }
  return copy
}

/** Parameters that change how the random targets are drawn. */
const DRAWINGS: Record<string, (drawn: RandomTargets, value: number) => RandomTargets> = {
  'randomTargets.count': (drawn, count) => ({ ...drawn, count }),
  'randomTargets.farthestM': (drawn, farthestM) => ({ ...drawn, rangeM: [drawn.rangeM[0], farthestM] }),
}

export function sweepsOf({ sweep, series }: Study): Sweep[] {
  return series ? [sweep, series] : [sweep]
}

/** A study of each point alone: the whole sweep at the first value of the series, then at the next. */
export function pointStudies(study: Study): Study[] {
  const { sweep, series } = study
  const curves = series?.values.map((value) => ({ ...study, series: { ...series, values: [value] } }))
  return (curves ?? [study]).flatMap((curve) =>
    sweep.values.map((value) => ({ ...curve, sweep: { ...sweep, values: [value] } })),
  )
}

export function pointCount({ sweep, series }: Study): number {
  return sweep.values.length * (series?.values.length ?? 1)
}

function valuesAt({ sweep, series }: Study, value: number): Map<string, number> {
  const values = new Map([[sweep.parameter, value]])
  return series ? values.set(series.parameter, series.values[0]) : values
}

/** What trials are drawn from at one value of the sweep, and at the first of any series. */
export function settingAt(study: Study, value: number): Pick<Study, 'scenario' | 'randomTargets'> {
  let { scenario, randomTargets } = study
  for (const [parameter, own] of valuesAt(study, value)) {
    if (Object.hasOwn(DRAWINGS, parameter)) randomTargets &&= DRAWINGS[parameter](randomTargets, own)
    else if (!Object.hasOwn(ARRANGEMENTS, parameter)) scenario = withParameter(scenario, parameter, own)
  }
  return { scenario, randomTargets }
}

/**
 * The trials at one value of the sweep, and at the first of any series, as scenarios of one frame. Running one gives
 * exactly that trial.
 */
export function trialsAt(study: Study, value: number, random?: RandomTargets): (trial: number) => Scenario {
  const { scenario, randomTargets } = settingAt(study, value)
  const [base, drawn] = [scenarioAt(scenario, 0), random ?? randomTargets]
  const values = valuesAt(study, value)
  const arrangements = Object.entries(ARRANGEMENTS).filter(([parameter]) => values.has(parameter))
  return (trial) => {
    // The seed is the same at every point.
    const seed = derivedSeed(base.seed, trial)
    return arrangements.reduce(
      (placed, [parameter, arrange]) => ({ ...placed, targets: arrange(placed, values.get(parameter)!) }),
      { ...base, seed, targets: [...base.targets, ...(drawn ? drawTargets(drawn, seed) : [])] },
    )
  }
}

/** What a parameter sets in the scenario, where a target's SNR, RCS and class are one thing. */
function settingsOf(scenario: Scenario, parameter: string): string[] {
  const strength = (index: number | string): string => `targets.${index}.strength`
  if (parameter === 'snrDb') return scenario.targets.map((_, index) => strength(index))
  if (parameter === 'powerRatioDb') return [strength(0)]
  if (parameter === 'separationBins') return ['targets.1.rangeM', 'targets.1.velocityMps']
  return pathsOf(scenario, parameter).map((keys) =>
    keys[0] === 'targets' && STRENGTHS.includes(keys[2]) ? strength(keys[1]) : keys.join('.'),
  )
}

/** Whether one of two parameters would undo the other. Two arrangements build on each other. */
export function overlap(scenario: Scenario, a: string, b: string): boolean {
  if ([a, b].every((parameter) => Object.hasOwn(ARRANGEMENTS, parameter))) return a === b
  return settingsOf(scenario, a).some((setting) => settingsOf(scenario, b).includes(setting))
}

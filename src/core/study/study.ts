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

/** A checked study. It is itself a valid study file. */
export interface Study {
  name: string
  description: string
  scenario: Scenario
  sweep: { parameter: string; values: number[] }
  randomTargets?: RandomTargets
  /** For each value of the sweep. */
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

/** Parameters that act on the targets once the random ones are placed. */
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

export function randomTargetsAt({ randomTargets, sweep }: Study, value: number): RandomTargets | undefined {
  const isSwept = randomTargets && Object.hasOwn(DRAWINGS, sweep.parameter)
  return isSwept ? DRAWINGS[sweep.parameter](randomTargets, value) : randomTargets
}

/** The trials at one value of the sweep, as scenarios of one frame. Running one gives exactly that trial. */
export function trialsAt(
  study: Study,
  value: number,
  random = randomTargetsAt(study, value),
): (trial: number) => Scenario {
  const { parameter } = study.sweep
  const arrange = Object.hasOwn(ARRANGEMENTS, parameter) ? ARRANGEMENTS[parameter] : undefined
  const isOwnKey = !arrange && !Object.hasOwn(DRAWINGS, parameter)
  const base = scenarioAt(isOwnKey ? withParameter(study.scenario, parameter, value) : study.scenario, 0)
  return (trial) => {
    // The seed is the same at every point of the sweep.
    const seed = derivedSeed(base.seed, trial)
    const placed = { ...base, seed, targets: [...base.targets, ...(random ? drawTargets(random, seed) : [])] }
    return arrange ? { ...placed, targets: arrange(placed, value) } : placed
  }
}

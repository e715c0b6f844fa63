import type { z } from 'zod'
import { prefixed } from '../../core/messages/numbers'
import { LEVEL, RANGE, VELOCITY } from '../../core/messages/quantities'
import { toDb } from '../../core/numeric/decibels'
import { clutterReachM } from '../../core/scenario/impairments'
import {
  asSimulated,
  DEFAULT_SCENARIO,
  LIMITS,
  type Scenario,
  SCENE_KEYS,
  SECTIONS,
} from '../../core/scenario/scenario'
import { TARGET_KEYS } from '../../core/scenario/target'
import { targetSnr } from '../../core/simulation/link-budget'
import { frameSeconds } from '../../core/waveform/schedule'
import { decodeJson } from '../text/json'
import { arraySchema } from './array'
import { check, type Checked, parse } from './check'
import { type Context, list, record, report, text } from './fields'
import { keysSchema, numberSchema, shapeOf } from './keys'
import { DEFAULT_METHODS, methodsSchema } from './methods'
import { targetSchema, withPaths } from './target'
import { waveformSchema } from './waveform'

export const rangeSchema = numberSchema(RANGE)
export const velocitySchema = numberSchema(VELOCITY)
export const levelSchema = numberSchema(LEVEL)
export const rcsSchema = numberSchema(TARGET_KEYS.rcsM2)
export const seedSchema = numberSchema(SCENE_KEYS.seed)

function checkAcrossSections(scenario: Scenario, context: Context): void {
  const { waveform, site, radio, detector, impairments, targets, time } = scenario
  const paddedCells = waveform.subcarriers * waveform.symbols * detector.zeroPadding ** 2
  if (paddedCells > LIMITS.paddedCells) {
    const cause = `makes a map of ${paddedCells} cells, and the limit is ${LIMITS.paddedCells}`
    report(context, cause, ['detector', 'zeroPadding'])
  }
  if (time && time.intervalS < frameSeconds(waveform) * (1 - 1e-9)) {
    report(context, `is shorter than the frame's ${prefixed(frameSeconds(waveform), 's', 6)}`, [
      'time',
      'intervalS',
    ])
  }
  const reachM = clutterReachM(waveform, impairments)
  if ((impairments.clutterNearM ?? 0) > reachM)
    report(context, `lies beyond the clutter's reach of ${prefixed(reachM, 'm')}`, [
      'impairments',
      'clutterNearM',
    ])
  targets.forEach((target, index) => {
    const snrDb = toDb(targetSnr(waveform, radio, target, site))
    if (target.snrDb === undefined && snrDb > LEVEL.max) {
      const cause = `gives an SNR above ${LEVEL.max} dB at ${target.rangeM} m`
      report(context, cause, ['targets', index, target.class ? 'class' : 'rcsM2'])
    }
  })
}

/** Any input to a checked scenario with every default filled in. A checked scenario passes unchanged. */
export const scenarioSchema = (
  record({
    name: text().prefault(DEFAULT_SCENARIO.name),
    ...Object.fromEntries(
      Object.entries(SECTIONS).map(([name, keys]) => [name, keysSchema(keys).prefault({})]),
    ),
    waveform: waveformSchema.prefault({}),
    array: arraySchema.prefault({}),
    ...shapeOf(SCENE_KEYS),
    targets: list(targetSchema, 0, LIMITS.targets).prefault([]),
    methods: methodsSchema.prefault(DEFAULT_METHODS),
  }) as z.ZodType as z.ZodType<Scenario>
)
  .superRefine(checkAcrossSections)
  .transform(withPaths)

/** The same for a scenario that can only be simulated, so that its echo model is filled in too. */
export const simulationSchema: z.ZodType<Scenario> = scenarioSchema.transform(asSimulated)

/** The scenario, or each fault with the path of its field. */
export function checkScenario(input: unknown): Checked<Scenario> {
  return check(scenarioSchema, input)
}

/** The scenario, or a FieldError. */
export function parseScenario(input: unknown, source?: string): Scenario {
  return parse(scenarioSchema, input, source)
}

/** Reads the bytes of a scenario file. Messages begin with `source`, the file's name. */
export function decodeScenario(bytes: Uint8Array, source: string): Scenario {
  return parseScenario(decodeJson(bytes, source), source)
}

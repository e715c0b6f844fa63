import { z } from 'zod'
import { measures } from '../../core/geometry/aperture'
import { AZIMUTH, HEIGHT } from '../../core/messages/quantities'
import { TARGET_CLASSES } from '../../core/scenario/cross-sections'
import { LIMITS } from '../../core/scenario/scenario'
import { TARGET_KEYS } from '../../core/scenario/target'
import { type RandomTargets, SPREADS } from '../../core/study/random-targets'
import { REQUIREMENT_KEYS } from '../../core/study/requirements'
import type { Span } from '../../core/study/spans'
import { METRICS, type Metric } from '../../core/study/statistics'
import { overlap, pointCount, pointStudies, type Study, type Sweep } from '../../core/study/study'
import { pointFault, sweepParameters } from './parameters'
import { nearest, quoted } from '../text/suggest'
import { parse } from '../schema/check'
import { choice, type Context, integer, list, nested, quantity, record, report, text } from '../schema/fields'
import { keysSchema, numberSchema, shapeOf } from '../schema/keys'
import { methodsSchema } from '../schema/methods'
import { levelSchema, rangeSchema, simulationSchema, velocitySchema } from '../schema/scenario'

export const MAX_SWEEP_VALUES = 200
/** As many as a chart has styles of line. */
export const MAX_SERIES_VALUES = 12
const MAX_POINTS = 1000
export const trialsSchema = integer(1, LIMITS.trials)
const DEFAULT_CHARTS: Metric[] = ['pd', 'rangeRmseM', 'sinrDb', 'pslrDb']

/** The two ends of a span, or one value for both. */
function span(end: z.ZodType<number>): z.ZodType<Span> {
  return z.transform((input: unknown, context): Span => {
    const ends = Array.isArray(input)
      ? nested(list(end, 2, 2), input, context)
      : Array<number>(2).fill(nested(end, input, context))
    if (ends && ends[0] > ends[1])
      report(context, `the low end, ${ends[0]}, is above the high end, ${ends[1]}`)
    return ends as Span
  })
}

const randomTargetsSchema: z.ZodType<RandomTargets> = record({
  count: integer(0, LIMITS.targets).prefault(2),
  rangeM: span(rangeSchema).prefault([100, 800]),
  velocityMps: span(velocitySchema).prefault([-60, 60]),
  azimuthDeg: span(numberSchema(AZIMUTH)).optional(),
  heightM: span(numberSchema(HEIGHT)).optional(),
  snrDb: span(levelSchema).optional(),
  class: choice(TARGET_CLASSES).optional(),
  spread: choice(SPREADS).optional(),
  ...shapeOf({ lengthM: TARGET_KEYS.lengthM, rotors: TARGET_KEYS.rotors }),
}).transform((drawn, context) => {
  if (!drawn.class) return { ...drawn, snrDb: drawn.snrDb ?? [0, 0] }
  if (drawn.snrDb) report(context, 'random targets take snrDb or class, not both', ['class'])
  if (drawn.rangeM[0] === 0) report(context, 'the radar equation has no answer at range 0', ['rangeM'])
  return drawn
})

function unknownParameter(parameter: string, known: string[]): string {
  const needs = /^(powerRatioDb|separationBins)$/.test(parameter)
    ? 'two targets'
    : /^(snrDb$|targets\.\d+\.(rangeM|velocityMps|snrDb|rcsM2)$|randomTargets\.(count|farthestM)$)/.test(
          parameter,
        )
      ? 'a target that the study does not have'
      : /^targets\.\d+\.rotors\.(count|rateHz|bladeM|levelDb)$/.test(parameter)
        ? 'a target that has rotors'
        : undefined
  if (needs) return `${quoted(parameter)} needs ${needs}`
  const match = known.find((path) => path.endsWith(`.${parameter}`)) ?? nearest(parameter, known)
  const hint = match ? `did you mean "${match}"?` : 'give a path such as "waveform.cpSamples"'
  return `${quoted(parameter)} is not a number of this study; ${hint}`
}

interface GivenSweep {
  parameter: string
  values: unknown[]
}

function sweepSchema(maxValues: number): z.ZodType<GivenSweep> {
  return record({ parameter: text(), values: list(z.unknown(), 1, maxValues) })
}

function checkedSweep(
  setting: Pick<Study, 'scenario' | 'randomTargets'>,
  key: 'sweep' | 'series',
  { parameter, values }: GivenSweep,
  context: Context,
): Sweep {
  const offered = sweepParameters(setting)
  const swept = offered.find(({ path }) => path.toLowerCase() === parameter.trim().toLowerCase())
  if (swept)
    return { parameter: swept.path, values: nested(z.array(swept.schema), values, context, [key, 'values']) }
  const known = offered.map(({ path }) => path)
  return report(context, unknownParameter(parameter, known), [key, 'parameter'])
}

/** Reports the first thing that keeps a series and a sweep, each good alone, from running together. */
function checkSeries(study: Study & { series: Sweep }, context: Context): void {
  const { scenario, sweep, series } = study
  if (overlap(scenario, sweep.parameter, series.parameter)) {
    const cause = `the sweep of ${quoted(sweep.parameter)} sets ${series.parameter === sweep.parameter ? 'it' : quoted(series.parameter)} already; give another parameter`
    return report(context, cause, ['series', 'parameter'])
  }
  const repeated = series.values.find((value, index) => series.values.indexOf(value) < index)
  if (repeated !== undefined) return report(context, `${repeated} is there twice`, ['series', 'values'])
  if (pointCount(study) > MAX_POINTS) {
    const cause = `with the sweep's ${sweep.values.length} values these make ${pointCount(study)} points, and the limit is ${MAX_POINTS}`
    return report(context, cause, ['series', 'values'])
  }
  for (const point of pointStudies(study)) {
    const fault = pointFault(point)
    if (!fault) continue
    const [value, own] = [point.sweep.values[0], point.series!.values[0]]
    const cause = `${own} does not go with ${sweep.parameter} = ${value}: ${fault}`
    return report(context, cause, ['series', 'values', series.values.indexOf(own)])
  }
}

/** Any input to a checked study, which passes again unchanged. `methods` moves into its scenario. */
export const studySchema: z.ZodType<Study> = record({
  name: text().optional(),
  description: text(1000).prefault(''),
  scenario: simulationSchema.prefault({}),
  sweep: sweepSchema(MAX_SWEEP_VALUES),
  series: sweepSchema(MAX_SERIES_VALUES).optional(),
  randomTargets: randomTargetsSchema.optional(),
  methods: methodsSchema.optional(),
  trials: trialsSchema.prefault(200),
  toleranceBins: quantity('', 1e-6, 1).prefault(1),
  blindRangeM: rangeSchema.optional(),
  requirements: keysSchema(REQUIREMENT_KEYS).optional(),
  charts: list(choice(METRICS), 1, METRICS.length).prefault(DEFAULT_CHARTS),
}).transform(({ name, methods, series: givenSeries, ...fields }, context) => {
  const scenario = { ...fields.scenario, methods: methods ?? fields.scenario.methods }
  const total = scenario.targets.length + (fields.randomTargets?.count ?? 0)
  if (total > LIMITS.targets) {
    report(context, `makes ${total} targets in all, and the limit is ${LIMITS.targets}`, [
      'randomTargets',
      'count',
    ])
  }
  if (fields.requirements?.heightP90M !== undefined && !measures(scenario, 'elevationDeg')) {
    const cause = 'needs antennas that measure elevation; state array.positionsWavelengths'
    report(context, cause, ['requirements', 'heightP90M'])
  }
  const setting = { ...fields, scenario }
  const sweep = checkedSweep(setting, 'sweep', fields.sweep, context)
  const study = { name: name ?? scenario.name, ...setting, sweep, charts: [...new Set(fields.charts)] }
  if (!givenSeries) return study
  const series = checkedSweep(setting, 'series', givenSeries, context)
  if (context.issues.length === 0) checkSeries({ ...study, series }, context)
  return { ...study, series }
})

/** The study, or a FieldError. */
export function parseStudy(input: unknown, source?: string): Study {
  return parse(studySchema, input, source)
}

/** What a study swept and what came of it, in sentences that are computed from its statistics. */
import { REQUIRED_METRICS } from '../../core/study/requirements'
import type { Metric } from '../../core/study/statistics'
import type { Study, Sweep } from '../../core/study/study'
import { METRIC_INFO } from '../study/metrics'
import { sweptParameter, valueText } from '../study/parameters'
import { reachSentences, whereText } from '../study/reach'
import { curveFindings, curvesOf, type PointSummary } from '../study/summary'
import { withoutEmptyColumns, type Table } from '../tables/table'
import { sharedClauses } from '../../core/messages/lists'
import { counted, fixed, isLevel, level } from '../../core/messages/numbers'
import { waveformText } from './run-finding'

const RELIABLE_PD = 0.9
const ROW_METRICS: Metric[] = [
  'falseAlarms',
  'rangeRmseM',
  'velocityRmseMps',
  'sinrDb',
  'pslrDb',
  'elapsedMs',
]

function median(values: (number | undefined)[]): number | undefined {
  const sorted = values.flatMap((value) => (Number.isFinite(value) ? value! : [])).sort((a, b) => a - b)
  return sorted.length > 0 ? (sorted[sorted.length >> 1] + sorted[(sorted.length - 1) >> 1]) / 2 : undefined
}

function lowest(values: (number | undefined)[]): number | undefined {
  const known = values.flatMap((value) => value ?? [])
  return known.length > 0 ? Math.min(...known) : undefined
}

function rangeText(study: Study, sweep: Sweep): string {
  const ends = new Set([Math.min, Math.max].map((end) => valueText(study, end(...sweep.values), sweep)))
  return `${sweptParameter(study, sweep).title}: ${counted(sweep.values.length, 'value')}, ${[...ends].join(' to ')}`
}

export function sweepText(study: Study): string {
  const { sweep, series, trials, scenario } = study
  const curves = series ? ` ${rangeText(study, series)}, with a curve for each.` : ''
  return `${rangeText(study, sweep)}, with ${counted(trials, 'trial')} at each.${curves} The frame is ${waveformText(scenario)}, unless that is what is swept.`
}

/** How often each method finds the targets, how near it comes to the bound, and what it wins back from the prefix. */
function curveSentences(study: Study, points: PointSummary[]): string[] {
  const methods = study.scenario.methods.map(({ label, sufficientCp }, index) => {
    const reliable = points.map((point) => (point.methods[index].pd?.value ?? 0) >= RELIABLE_PD)
    const ratios = points.map(({ methods: all, theory: { crbRangeM } }, at) =>
      reliable[at] && crbRangeM ? all[index].rangeRmseM!.value / crbRangeM : undefined,
    )
    const gains = points.map(
      ({ methods: all, theory }) => (all[index].sinrDb?.value ?? NaN) - (theory.sinrDb ?? NaN),
    )
    const gainDb = Math.max(...gains.filter(Number.isFinite))
    const gainAt = points[gains.indexOf(gainDb)]?.value
    // The bound and the theory are those of the scenario's own prefix.
    return { label, reliable, ...(!sufficientCp && { overBound: median(ratios), gainDb, gainAt }) }
  })
  const sentences = reachSentences(study, points)
  if (!study.requirements && points.some((point) => point.methods.some(({ pd }) => pd))) {
    const count = ({ reliable }: (typeof methods)[number]): number => reliable.filter(Boolean).length
    const clauses = sharedClauses(
      [...methods]
        .sort((a, b) => count(b) - count(a))
        .map(({ label, reliable }) => [label, whereText(study, points, reliable)]),
    )
    sentences.push(
      `Every target is found in at least ${100 * RELIABLE_PD}% of trials by ${clauses.join('; by ')}.`,
    )
  }
  const [strongest] = methods
    .filter(({ gainDb }) => isLevel(gainDb) && gainDb >= 0.5)
    .sort((a, b) => b.gainDb! - a.gainDb!)
  if (strongest) {
    sentences.push(
      `Of the SINR that the short prefix costs, ${strongest.label} wins back the most: up to ${level(strongest.gainDb)} dB over what theory gives the frame as received, at ${valueText(study, strongest.gainAt!)}.`,
    )
  }
  const [nearest] = methods.filter(({ overBound }) => overBound).sort((a, b) => a.overBound! - b.overBound!)
  if (nearest) {
    sentences.push(
      `Where it finds the targets, ${nearest.label} has the least range error: a median of ${fixed(nearest.overBound, 2)} times the Cramér-Rao bound, which noise sets. With ${counted(study.trials, 'trial')}, chance moves an RMSE by about ${fixed(100 / Math.sqrt(2 * study.trials), 0)}%.`,
    )
  }
  return sentences
}

/** With a series, a paragraph for each of its values. */
export function studyFinding(study: Study, summary: PointSummary[]): string[] {
  return curveFindings(study, summary, (points) => {
    const sentences = curveSentences(study, points)
    return study.series && sentences.length > 0 ? [sentences.join(' ')] : sentences
  })
}

/** A row for each curve of a method. Errors count only where it finds the targets, since missing the hard ones would flatter it. */
export function studyScorecard(study: Study, summary: PointSummary[]): Table {
  const metrics: Metric[] = study.requirements ? [...REQUIRED_METRICS, 'elapsedMs'] : ROW_METRICS
  return withoutEmptyColumns({
    title: 'The lowest Pd, then medians over the sweep, with errors only where the targets are found',
    columns: [
      { title: 'Method', isText: true },
      { title: 'Series', isText: true },
      { title: 'Lowest Pd', decimals: 3 },
      ...metrics.map((metric) => METRIC_INFO[metric]),
    ],
    rows: curvesOf(study, summary).flatMap(({ name, points }) =>
      study.scenario.methods.map(({ label }, index) => [
        label,
        name,
        lowest(points.map(({ methods }) => methods[index].pd?.value)),
        ...metrics.map((metric) =>
          median(
            points
              .map(({ methods }) => methods[index])
              .filter(({ pd }) => !METRIC_INFO[metric].reported || (pd?.value ?? 0) >= RELIABLE_PD)
              .map((statistics) => statistics[metric]?.value),
          ),
        ),
      ]),
    ),
  })
}

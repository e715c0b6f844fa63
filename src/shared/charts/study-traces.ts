/** The lines of a study's chart: their points, their styles, and the legend that explains them. */
import { listed } from '../../core/messages/lists'
import { significant } from '../../core/messages/numbers'
import type { Estimate } from '../../core/study/intervals'
import type { MethodStatistics, Metric } from '../../core/study/statistics'
import type { Study } from '../../core/study/study'
import { METRIC_INFO } from '../study/metrics'
import { sweptParameter } from '../study/parameters'
import type { StudyRun } from '../study/run'
import { curvesOf, type PointSummary, sufficientLabels, summarise } from '../study/summary'
import { columnHeading } from '../tables/table'
import type { CurveStyle } from './frame'

/** A run and the name that tells its curves from those of the others. */
export interface NamedStudyRun {
  name: string
  run: StudyRun
}

export interface Trace {
  name: string
  /** The label of its method. Theory has none, and takes the colour of text. */
  label?: string
  style: CurveStyle
  points: (Estimate & { x: number })[]
  /** In a family: its value of the series, and the entries of the legend that switch it. */
  series?: number
  keys?: string[]
}

export interface Traces {
  traces: Trace[]
  /** Those that the legend lists, and in a family those that stand for the values of the series. */
  legend: Trace[]
  lineKey?: Trace[]
}

const SYMBOLS = ['circle', 'rect', 'triangle', 'diamond'] as const
const RUN_LINES = ['solid', 'dashed', 'dotted'] as const
/** For the values of a series. Once all are used, they repeat in a thicker line. */
const DASHES: CurveStyle['type'][] = [
  'solid',
  [5, 3],
  [1.5, 2],
  [7, 2, 1.5, 2],
  [9, 4],
  [6, 2, 1.5, 2, 1.5, 2],
]
const MAX_MARKERS = 30
const REQUIREMENT = 'Requirement'

function tracesOf(study: Study, summary: PointSummary[], metric: Metric, target?: number): Trace[] {
  const { theory, reported, log } = METRIC_INFO[metric]
  const along = (pick: (point: PointSummary) => Estimate | undefined): Trace['points'] =>
    summary
      .flatMap((point) => {
        const estimate = pick(point)
        return estimate && !(log && estimate.value <= 0) ? [{ ...estimate, x: point.value }] : []
      })
      .sort((a, b) => a.x - b.x)
  const exact = (value: number | undefined): Estimate | undefined => (value === undefined ? value : { value })
  const chosen = (statistics: MethodStatistics): Estimate | undefined =>
    metric === 'pd' && target !== undefined ? statistics.targetPd[target] : statistics[metric]

  const traces = study.scenario.methods.flatMap(({ label, sufficientCp }, index): Trace[] => [
    {
      name: label,
      label,
      style: {
        symbol: summary.length <= MAX_MARKERS ? SYMBOLS[index % SYMBOLS.length] : 'none',
        type: sufficientCp ? 'dashed' : 'solid',
      },
      points: along(({ methods }) => chosen(methods[index])),
    },
    {
      name: `${label}, as reported`,
      label,
      style: { type: 'dotted' },
      points: along(({ methods }) => exact(reported && methods[index][reported]?.value)),
    },
  ])
  if (theory) {
    const style: CurveStyle = {
      width: 1,
      type: 'dashed',
      symbol: summary.length > 1 ? 'none' : 'emptyCircle',
    }
    const others = sufficientLabels(study)
    const name =
      others.length > 0
        ? `${theory.title}, not for ${others.length > 2 ? 'a sufficient prefix' : listed(others)}`
        : theory.title
    traces.push({ name, style, points: along((point) => exact(point.theory[theory.key])) })
  }
  const limit = (study.requirements as Partial<Record<Metric, number>> | undefined)?.[metric]
  traces.push({ name: REQUIREMENT, style: { width: 1, type: 'dashed' }, points: along(() => exact(limit)) })
  return traces.filter(({ points }) => points.length > 0)
}

/** The line's style tells runs or series apart, so a reported deviation would look like the error itself. */
const isReported = ({ style }: Trace): boolean => style.type === 'dotted'

/** Colour and marker tell the method, and the dash tells the value of the series. The legend lists each once. */
function familyTraces(runs: NamedStudyRun[], metric: Metric, target?: number): Traces {
  const labels = [...new Set(runs.flatMap(({ run }) => run.study.scenario.methods.map(({ label }) => label)))]
  const symbolAt = (index: number): CurveStyle['symbol'] =>
    runs.some(({ run }) => run.study.sweep.values.length > MAX_MARKERS)
      ? 'none'
      : SYMBOLS[index % SYMBOLS.length]
  const members = runs.flatMap(({ name: runName, run }) =>
    curvesOf(run.study, summarise(run)).map(({ name, points }, index) => {
      const { series } = points[0]
      const owned = (text?: string): string => [runs.length > 1 && runName, text].filter(Boolean).join(': ')
      const heading =
        run.study.series && index === 0 && columnHeading(sweptParameter(run.study, run.study.series))
      const value = series === undefined ? '' : `${heading ? `${heading} = ` : ''}${significant(series, 9)}`
      // The space keeps a bare number apart from a method with that label.
      const key = `${owned(value)} `
      const traces = tracesOf(run.study, points, metric, target).filter((trace) => !isReported(trace))
      return { name: owned(name), key, series, traces }
    }),
  )
  // A lone method leaves the markers to the series too.
  const isLone = labels.length === 1
  const lineKey = members.map(({ key }, index): Trace => ({
    name: key,
    label: isLone ? labels[0] : undefined,
    style: {
      type: DASHES[index % DASHES.length],
      width: index < DASHES.length ? 1.5 : 2.5,
      symbol: isLone ? symbolAt(index) : 'none',
    },
    points: [],
  }))
  const all = members.flatMap(({ traces }) => traces)
  const isCommon = ({ name, label, points }: Trace): boolean =>
    label === undefined &&
    all.filter((other) => other.name === name && JSON.stringify(other.points) === JSON.stringify(points))
      .length === members.length
  const ownStyle = ({ name, label, style }: Trace): CurveStyle =>
    label === undefined
      ? { ...style, width: 0.75, type: name === REQUIREMENT ? [2, 5] : 'solid' }
      : { symbol: isLone ? 'none' : symbolAt(labels.indexOf(label)) }
  const traces = members.flatMap(({ name, key, series, traces: own }, index) =>
    own.flatMap((trace): Trace | [] => {
      if (isCommon(trace)) return index === 0 ? { ...trace, style: ownStyle(trace) } : []
      const { style: line } = lineKey[index]
      const style =
        trace.label === undefined
          ? { ...ownStyle(trace), type: line.type }
          : { ...line, ...(!isLone && ownStyle(trace)) }
      return { ...trace, name: `${trace.name}, ${name}`, style, series, keys: [trace.name, key] }
    }),
  )
  const legend = [...new Map(all.map((trace) => [trace.name, trace])).values()]
  return {
    traces,
    legend: legend.map((trace) => ({ ...trace, style: ownStyle(trace), points: [] })),
    lineKey,
  }
}

export function studyTraces(runs: NamedStudyRun[], metric: Metric, target?: number): Traces {
  if (runs.some(({ run }) => run.study.series)) return familyTraces(runs, metric, target)
  const traces = runs.flatMap(({ name, run }, position) => {
    const own = tracesOf(run.study, summarise(run), metric, target)
    if (runs.length === 1) return own
    const type = RUN_LINES[position % RUN_LINES.length]
    return own
      .filter((trace) => !isReported(trace))
      .map((trace) => ({ ...trace, name: `${name}: ${trace.name}`, style: { ...trace.style, type } }))
  })
  return { traces, legend: traces }
}

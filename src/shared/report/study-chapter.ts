import { pointCount } from '../../core/study/study'
import { studyChart } from '../charts/study'
import type { StudyItem } from '../project/study-item'
import { METRIC_INFO } from '../study/metrics'
import { isStaleRun, presented, type StudyRun, trialsDone } from '../study/run'
import { studyDiagnostics, summarise } from '../study/summary'
import { studyParameters } from '../tables/parameters'
import { studyOverview, studyTable } from '../tables/study'
import {
  type Block,
  changeBlocks,
  type Chapter,
  chartBlocks,
  diagnosticBlocks,
  lineBlocks,
  tableBlocks,
  textBlock,
  timeText,
} from './chapter'
import { withReceivers } from './commands'
import { studyFinding, studyScorecard, sweepText } from './study-finding'

const MAX_ROWS = 150
const SUMMARY_ROWS = 12
const CHART_HEIGHT = 270
const LEADING_CHARTS = 2

/** The charts that have something to show. */
function figures(run: StudyRun, charts: StudyRun['study']['charts']): Block[] {
  const all = summarise(run).flatMap(({ methods }) => methods)
  return charts.flatMap((metric) => {
    const isZero = all.every((statistics) => !statistics[metric]?.value)
    const inWords = isZero ? `${METRIC_INFO[metric].title}: zero for every method at every value.` : undefined
    return chartBlocks(metric, studyChart(run, metric), CHART_HEIGHT).map((block) => ({ ...block, inWords }))
  })
}

function leadBlocks(run: StudyRun, charts: StudyRun['study']['charts'], maxRows?: number): Block[] {
  return [
    ...figures(run, charts).slice(0, LEADING_CHARTS),
    ...tableBlocks('scorecard', studyScorecard(run.study, summarise(run)), maxRows),
  ]
}

function resultBlocks(run: StudyRun, charts: StudyRun['study']['charts']): Block[] {
  const table = { ...studyOverview(run), title: 'Statistics' }
  return [
    textBlock('All methods see the same trials. Bars are 95% intervals.'),
    ...figures(run, charts).slice(LEADING_CHARTS),
    { kind: 'table', name: 'statistics', table, maxRows: MAX_ROWS, exported: () => studyTable(run) },
  ]
}

export function studyChapter(item: StudyItem): Chapter {
  const done = item.run ? trialsDone(item.run) : 0
  const run = item.run && done > 0 ? presented(item.run, item.study) : undefined
  const isStale = run !== undefined && isStaleRun(run, item.study)
  const study = run?.study ?? item.study
  const total = study.trials * pointCount(study)
  const origin = run ? `Computed by FarEcho ${run.appVersion} on ${timeText(run.computedAt)}. ` : ''
  const unfinished = `Unfinished: the statistics rest on ${done} of ${total} trials.`
  const finding = (): Block[] => lineBlocks('finding', run ? studyFinding(study, summarise(run)) : [])
  const studies = (maxRows?: number): Block[] => (run ? leadBlocks(run, item.study.charts, maxRows) : [])
  return {
    id: item.id,
    name: item.name,
    kind: 'Study',
    state: run ? `${done} of ${total} trials` : 'Not run',
    isStale,
    opening: () => [
      ...(isStale ? changeBlocks(studyParameters(study), studyParameters(item.study)) : []),
      ...(item.study.description ? [textBlock(item.study.description)] : []),
      { kind: 'about', text: sweepText(study) },
      ...(run ? [] : [textBlock('This has not been run, so there are no statistics.')]),
      ...lineBlocks('warnings', run && done < total ? [unfinished] : []),
    ],
    lead: run ? { finding, studies } : {},
    summary: () => [...finding(), ...studies(SUMMARY_ROWS)],
    remarks: () => diagnosticBlocks(studyDiagnostics(study, run ? summarise(run) : []), study),
    sections: {
      parameters: () => [{ kind: 'parameters', parameters: studyParameters(study) }],
      ...(run && { studies: () => resultBlocks(run, item.study.charts) }),
      reproduce: () => [
        textBlock(
          `${origin}Every trial's seed follows from ${study.scenario.seed}. Save the study as study.json, and run:`,
        ),
        { kind: 'commands', lines: [withReceivers('farecho study study.json', study.scenario)] },
        { kind: 'json', name: 'study', value: study },
      ],
    },
  }
}

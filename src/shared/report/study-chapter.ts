import { studyChart } from '../charts/study'
import { studyParameters } from '../parameters'
import type { StudyItem } from '../project/study-item'
import { isStaleRun, trialsDone, type StudyRun } from '../study/run'
import { failureWarnings, missWarnings, studyWarnings, summarise } from '../study/summary'
import { studyOverview, studyTable } from '../tables/study'
import { changeBlocks, textBlock, timeText, warningBlocks, type Block, type Chapter } from './chapter'

const MAX_ROWS = 150

function resultBlocks(run: StudyRun, charts: StudyRun['study']['charts']): Block[] {
  const table = { ...studyOverview(run), title: 'Statistics' }
  return [
    textBlock('All methods see the same trials. Bars are 95% intervals.'),
    ...charts.map((metric): Block => ({ kind: 'chart', name: metric, chart: studyChart(run, metric) })),
    { kind: 'table', name: 'statistics', table, maxRows: MAX_ROWS, exported: () => studyTable(run) },
  ]
}

export function studyChapter(item: StudyItem): Chapter {
  const done = item.run ? trialsDone(item.run) : 0
  const run = done > 0 ? item.run : undefined
  const isStale = run !== undefined && isStaleRun(run, item.study)
  const study = run?.study ?? item.study
  const total = study.trials * study.sweep.values.length
  const origin = run ? `Computed by FarEcho ${run.appVersion} on ${timeText(run.computedAt)}. ` : ''
  const unfinished = `Unfinished: the statistics rest on ${done} of ${total} trials.`
  return {
    id: item.id,
    name: item.name,
    kind: 'Study',
    state: run ? `${done} of ${total} trials` : 'Not run',
    isStale,
    opening: () => [
      ...(isStale ? changeBlocks(studyParameters(study), studyParameters(item.study)) : []),
      ...(item.study.description ? [textBlock(item.study.description)] : []),
      ...(run ? [] : [textBlock('This has not been run, so there are no statistics.')]),
      ...warningBlocks([
        ...(run && done < total ? [unfinished] : []),
        ...[failureWarnings, missWarnings].flatMap((warn) => (run ? warn(study, summarise(run)) : [])),
        ...studyWarnings(study),
      ]),
    ],
    sections: {
      parameters: () => [{ kind: 'parameters', parameters: studyParameters(study) }],
      ...(run && { studies: () => resultBlocks(run, item.study.charts) }),
      reproduce: () => [
        textBlock(
          `${origin}Every trial's seed follows from ${study.scenario.seed}. Save the study as study.json, and run:`,
        ),
        { kind: 'commands', lines: ['farecho study study.json'] },
        { kind: 'json', name: 'study', value: study },
      ],
    },
  }
}

/** Where joint-ml stands against the bound and the other receivers, and where it breaks down. */
import { sweptParameter } from '../../src/shared/study/parameters'
import { columnHeading } from '../../src/shared/tables/table'
import { fixed, significant } from '../../src/core/messages/numbers'
import { type Blocks, paragraphs, studyPicture, table } from './output'
import { type Measured, studyPreset } from './presets'

type Row = [title: string, cell: (value: number, point: number) => string]

/** A column for each value of the sweep. */
function across({ run, values }: Measured, rows: Row[]): string {
  const headings = [columnHeading(sweptParameter(run.study)), ...values.map((value) => significant(value, 4))]
  return paragraphs(
    table(
      headings,
      rows.map(([title, cell]) => [title, ...values.map(cell)]),
    ),
    `${run.study.description} Each column is ${run.study.trials} trials.`,
  )
}

function detectionRows({ run, at }: Measured): Row[] {
  return [
    ...run.study.scenario.methods.map(({ label }): Row => [
      `Pd, ${label}`,
      (value) => fixed(at(value, label, 'pd'), 2),
    ]),
    ['False alarms a frame, joint-ml', (value) => fixed(at(value, 'joint-ml', 'falseAlarms'), 2)],
  ]
}

function bound(): string {
  const sweep = studyPreset('studies/1-bound')
  const { at, points } = sweep
  const ratioRows = (
    [
      ['Range', 'rangeRmseM', 'crbRangeM', 'rangeStdM'],
      ['Velocity', 'velocityRmseMps', 'crbVelocityMps', 'velocityStdMps'],
    ] as const
  ).flatMap(([name, rmse, crb, reported]): Row[] => [
    [
      `${name} RMSE over the bound`,
      (value, point) => fixed(at(value, 'joint-ml', rmse) / points[point].theory[crb]!, 2),
    ],
    [
      `${name} deviation, reported over observed`,
      (value) => fixed(at(value, 'joint-ml', reported) / at(value, 'joint-ml', rmse), 2),
    ],
  ])
  return paragraphs(
    studyPicture('joint-ml-bound-range', sweep, 'rangeRmseM'),
    studyPicture('joint-ml-bound-velocity', sweep, 'velocityRmseMps'),
    across(sweep, [...ratioRows, ['Pd', (value) => fixed(at(value, 'joint-ml', 'pd'), 2)]]),
  )
}

/** Each preset with the chart that shows where it breaks down. */
const DETECTION_STUDIES = [
  ['2-weak-target', 'pd'],
  ['3-resolution', 'pd'],
  ['4-clutter', 'floorDb'],
  ['5-leakage', 'pd'],
  ['6-carrier-offset', 'velocityRmseMps'],
  ['7-phase-noise', 'falseAlarms'],
  ['8-adc-bits', 'pd'],
  ['9-wind', 'velocityRmseMps'],
] as const

export function jointMlFigures(): Blocks {
  const blocks: Blocks = { 'joint-ml-bound': bound() }
  for (const [file, metric] of DETECTION_STUDIES) {
    const name = file.replace(/^\d+/, 'joint-ml')
    const sweep = studyPreset(`studies/${file}`)
    blocks[name] = paragraphs(studyPicture(name, sweep, metric), across(sweep, detectionRows(sweep)))
  }
  return blocks
}

/** Several runs side by side, each seen through one of its methods. */
import { mapPanels, type MapPanel } from '../charts/map/panel'
import type { Run } from '../project/run'
import { scorecardTable } from '../tables/frame'
import { cellText, withoutEmptyColumns, type Cell, type Column, type Table } from '../tables/table'
import { taggedName, type Tagged } from './candidates'
import { differingAxes } from './difference'

export interface ComparedRun extends Tagged<Run> {
  /** The label of the method that stands for the run. */
  method: string
  /** Its place in the comparison, from 0 for the baseline. */
  position: number
}

export function methodsOf({ frames }: Run): string[] {
  return Object.keys(frames[0].methods)
}

export function isCapture({ run }: Tagged<Run>): boolean {
  return run.captureSettings !== undefined
}

/** Undefined if the run kept no map of its method. */
export function panelOf({ run, method }: ComparedRun): MapPanel | undefined {
  return mapPanels(run.scenario, run.frames[0]).find(({ label }) => label === method)
}

/** What a reader of the difference of two runs' maps must know. */
export function differenceRemarks(baseline: ComparedRun, other: ComparedRun): string[] {
  const [a, b] = [baseline, other].map((compared) => panelOf(compared)?.map)
  const axes = (a && b ? differingAxes(a, b) : []).map((axis) => (axis === 'rangeM' ? 'range' : 'velocity'))
  const resampled = 'the maps are resampled onto the finer cells, where both reach'
  return [
    ...(axes.length > 0 ? [`The ${axes.join(' and ')} axes differ: ${resampled}.`] : []),
    ...(isCapture(baseline) === isCapture(other)
      ? []
      : ["A capture's levels are over its median, and a simulation's over the noise."]),
  ]
}

function rootMeanSquare(values: number[]): number | undefined {
  return values.length > 0 ? Math.hypot(...values) / Math.sqrt(values.length) : undefined
}

const ERROR_COLUMNS: Column[] = [
  {
    title: 'R error',
    unit: 'm',
    decimals: 3,
    help: 'Range error: the root mean square over the targets that were found',
  },
  {
    title: 'v error',
    unit: 'm/s',
    decimals: 3,
    help: 'Velocity error: the root mean square over the targets that were found',
  },
]
const METRIC_ORDER = ['Found', 'False', 'SINR', 'PSLR', 'Dynamic', 'R error', 'v error', 'Time']

/** The scorecard's numbers and the errors, by the titles of their columns. */
function metricsOf({ run, method }: ComparedRun): Map<string, { column: Column; value: Cell }> {
  const { targets } = run.scenario
  const [frame] = run.frames
  const { columns, rows } = scorecardTable(frame, targets.length)
  const errors = (['rangeM', 'velocityMps'] as const).map((axis) =>
    rootMeanSquare(
      frame.methods[method].detections.flatMap((detection) => {
        const target = targets[detection.target ?? -1]
        return target ? detection[axis] - target[axis] : []
      }),
    ),
  )
  const values = [...rows.find(([label]) => label === method)!, ...errors]
  return new Map(
    [...columns, ...ERROR_COLUMNS].map((column, at) => [column.title, { column, value: values[at] }]),
  )
}

/** A row for each run. After each metric comes its change from the first run's. */
export function metricTable(runs: ComparedRun[]): Table {
  const metrics = runs.map(metricsOf)
  const known = METRIC_ORDER.flatMap(
    (title) => metrics.find((row) => row.has(title))?.get(title)?.column ?? [],
  )
  const cells = (row: number, { title }: Column): Cell[] => {
    const pair = (name: string): Cell[] => [0, row].map((at) => metrics[at].get(name)?.value)
    const [base, value] = pair(title)
    // Finding a weak target raises the mean error, which is no loss.
    const isFair =
      new Set(pair('Found')).size === 1 || !ERROR_COLUMNS.some((column) => column.title === title)
    const isKnown = row > 0 && isFair && typeof value === 'number' && typeof base === 'number'
    return [value, isKnown ? value - base : undefined]
  }
  return withoutEmptyColumns({
    title: 'Metrics',
    columns: [
      { title: 'Run', isText: true },
      { title: 'Method', isText: true },
      ...known.flatMap((column) => [
        column,
        { ...column, title: `Δ ${column.title}`, help: "This run's value less the baseline's" },
      ]),
    ],
    rows: runs.map((run, row) => [
      taggedName(run),
      run.method,
      ...known.flatMap((column) => cells(row, column)),
    ]),
  })
}

/** For the window: each change is a signed number under a bare Δ, since it stands beside its metric. */
export function withShortChanges({ title, columns, rows }: Table): Table {
  const isChange = (at: number): boolean => columns[at].title.startsWith('Δ')
  const signed = (cell: Cell, at: number): Cell => {
    if (!isChange(at)) return cell
    const text = cell === undefined ? '' : cellText(cell, columns[at])
    return Number(text) > 0 ? `+${text}` : text
  }
  return {
    title,
    columns: columns.map((column, at) =>
      isChange(at) ? { title: 'Δ', help: column.help, isText: true } : column,
    ),
    rows: rows.map((row) => row.map(signed)),
  }
}

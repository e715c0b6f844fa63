import type { Axis, DisplayMap } from '../../core/results/frame-result'
import type { Chart } from './chart'
import { cellCentre } from './map/geometry'
import { exportContext } from './svg'
import type { Table } from '../tables/table'

/** Wide enough that a cut keeps every cell. */
const FULL_SIZE = { width: 2 ** 16, height: 1000 }

/** The points of a chart that has one pair of axes: a row for each, under the name of its curve. */
export function curveTable(chart: Chart): Table {
  const { xAxis, yAxis, series } = chart.option(exportContext(FULL_SIZE))
  const axes = [xAxis, yAxis]
    .flat()
    .map((axis) => ({ title: (axis as { dataName?: string } | undefined)?.dataName ?? '' }))
  return {
    title: chart.title,
    columns: [{ title: 'Curve', isText: true }, ...axes],
    rows: [series ?? []]
      .flat()
      .filter(({ type }) => type !== 'custom')
      .flatMap(({ name, data }) => (data as number[][]).map((point) => [String(name), ...point])),
  }
}

export function chartTable(chart: Chart): Table {
  return chart.table?.() ?? curveTable(chart)
}

/** What the indices of an exported map stand for. */
export function mapAxesTable({ rangeM, velocityMps }: DisplayMap): Table {
  const at = (axis: Axis, index: number): number | undefined =>
    index < axis.count ? cellCentre(axis, index) : undefined
  return {
    title: 'Axes',
    columns: [{ title: 'Index' }, { title: 'Range', unit: 'm' }, { title: 'Velocity', unit: 'm/s' }],
    rows: Array.from({ length: Math.max(rangeM.count, velocityMps.count) }, (_, index) => [
      index,
      at(rangeM, index),
      at(velocityMps, index),
    ]),
  }
}

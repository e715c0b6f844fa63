import { expect, test } from 'vitest'
import flight from '../../../resources/examples/7-drones-in-flight.json'
import type { Chart } from '../../../src/shared/charts/chart'
import { curveTable } from '../../../src/shared/charts/data-table'
import { type AxisSpec, curve, plotFrame, textWidth } from '../../../src/shared/charts/frame'
import { planChart } from '../../../src/shared/charts/plan/chart'
import { planOf, wholePlan } from '../../../src/shared/charts/plan/contents'
import { chartToSvg, exportContext } from '../../../src/shared/charts/svg'
import { newRun } from '../../../src/shared/project/run'
import { parseScenario } from '../../../src/shared/schema/scenario'

const SIZE = { width: 600, height: 400 }

function chartWith(y: AxisSpec): Chart {
  const frame = { title: '', legend: [], x: { name: 'x', span: [0, 1] as const }, y }
  return {
    title: '',
    option: (context) => ({ ...plotFrame(context, frame), series: [curve('A', '#000', [[1, y.span![1]]])] }),
  }
}

const texts = (chart: Chart) =>
  [...chartToSvg(chart, SIZE).matchAll(/>([^<]+)<\/text>/g)].map(([, text]) => text)

test.each<[AxisSpec, string[]]>([
  [{ name: 'Range (m)', span: [0, 5200] }, ['Range (m)', '5000']],
  [{ name: 'Range (m)', span: [0, 104_000] }, ['Range (km)', '100']],
  [{ name: 'Sample', span: [0, 104_000] }, ['Sample', '100k']],
  [{ name: 'Error (m)', span: [0.5, 2e5], log: true }, ['Error (m)', '10⁵']],
])('the axis %j is lettered %j, and its CSV keeps its unit', (axis, expected) => {
  const chart = chartWith(axis)
  expect(texts(chart)).toEqual(expect.arrayContaining(expected))
  const { columns, rows } = curveTable(chart)
  expect([columns[2].title, rows[0][2]]).toEqual([axis.name, axis.span![1]])
})

test.each([
  [-0.012, 0.004],
  [-1234.6, -1234.1],
  [0.0001, 0.0009],
  [-9000, 9000],
])('the name of an upright axis from %d to %d clears its ticks', (low, high) => {
  const chart = chartWith({ name: 'y', span: [low, high] })
  const { yAxis, grid } = chart.option(exportContext(SIZE)) as any
  expect(yAxis.nameGap).toBeGreaterThan(yAxis.axisLabel.margin + Math.max(...texts(chart).map(textWidth)))
  expect(grid.left).toBeGreaterThan(yAxis.nameGap + 12)
})

test('a plan labels its rings, and draws each track in its own colour up to the frame that is shown', () => {
  const scenario = parseScenario(flight)
  const plan = planOf(scenario, newRun(scenario, [{ methods: {}, diagnostics: [] }]), 'dft', 0)
  const tracks = [0, 1].map((id) => ({
    id,
    points: [0, 1, 2].map((frame) => ({ frame, rangeM: 300 + 10 * frame, azimuthDeg: 20 * id })),
  })) as typeof plan.tracks
  const chart = planChart({ ...plan, tracks, frame: 1 }, wholePlan(plan, scenario))
  const lines = (chart.option(exportContext(SIZE)).series as any[]).filter(
    ({ name, type, data }) => name === 'Tracks' && type === 'line' && data.length > 0,
  )
  expect(lines.map(({ data }) => data.length)).toEqual([2, 2])
  expect(lines[0].color).not.toBe(lines[1].color)
  expect(texts(chart)).toEqual(expect.arrayContaining(['200 m', '400 m']))
})

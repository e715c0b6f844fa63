import { expect, test } from 'vitest'
import { runScenario } from '../../../src/core/analysis/run-frame'
import { targetBounds } from '../../../src/core/theory/predict'
import { curveTable } from '../../../src/shared/charts/data-table'
import { studyChart } from '../../../src/shared/charts/study'
import { errorTable } from '../../../src/shared/report/tables'
import { missWarnings, studyWarnings, summarise } from '../../../src/shared/study/summary'
import { studyTable } from '../../../src/shared/tables/study'
import { finishedRun } from '../../support/studies'
import { warningsIn } from '../../support/words'

const run = finishedRun({
  scenario: { targets: [{ rangeM: 50, velocityMps: 20, snrDb: 0 }] },
  sweep: { parameter: 'snrDb', values: [0] },
  methods: ['dft', { method: 'dft', label: 'dft-long', sufficientCp: true }],
  trials: 40,
})

test('a curve with a sufficient prefix lies under the bound, and the chart and the warnings say why', () => {
  const [{ methods, theory }] = summarise(run)
  expect(methods[1].velocityRmseMps.value).toBeLessThan(theory.crbVelocityMps)
  const curves = curveTable(studyChart(run, 'velocityRmseMps')).rows.map(([name]) => name)
  expect(curves).toContain('Cramér-Rao bound, not for dft-long')
  expect(warningsIn(studyWarnings(run.study)).join()).toMatch(/dft-long: .* the scenario's own prefix/)
})

test('its misses are not blamed for that', () => {
  const [point] = summarise(run)
  const flattered = { ...point.methods[0], pd: { value: 0.5 }, rangeRmseM: { value: 0, interval: [0, 0] } }
  expect(warningsIn(missWarnings(run.study, [{ ...point, methods: [flattered, flattered] }]))).toEqual([
    expect.stringMatching(/^dft: /),
  ])
})

test('no table sets it beside the bound of the other prefix', () => {
  const { scenario } = run.study
  const filled = ({ columns, rows }, title: string): boolean[] =>
    rows.map((row) => row[columns.findIndex((column) => column.title === title)] !== undefined)
  expect(filled(studyTable(run), 'Velocity RMSE, theory')).toEqual([true, false])
  const errors = errorTable(scenario, runScenario(scenario), targetBounds(scenario))
  expect(filled(errors, 'Velocity CRB')).toEqual([true, false])
})

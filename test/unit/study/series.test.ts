import { expect, it } from 'vitest'
import { runJob } from '../../../src/jobs/runner/in-process'
import { chartTable } from '../../../src/shared/charts/data-table'
import { studiesChart, studyChart } from '../../../src/shared/charts/study'
import { exportContext } from '../../../src/shared/charts/svg'
import { runStudy } from '../../../src/shared/jobs/study-runner'
import { studyFinding } from '../../../src/shared/report/study-finding'
import { reachFindings } from '../../../src/shared/study/reach'
import { resultJson } from '../../../src/shared/study/result-file'
import { isStaleRun, newStudyRun } from '../../../src/shared/study/run'
import { parseStudy } from '../../../src/shared/study/schema'
import { summarise } from '../../../src/shared/study/summary'
import { seriesParameters, suggestedSeries } from '../../../src/shared/study/sweep-values'
import { range } from '../../support/numbers'
import { finishedRun } from '../../support/studies'

const waveform = { subcarriers: 32, symbols: 16, cpSamples: 2 }
const targets = [
  { rangeM: 300, velocityMps: 100, snrDb: 5 },
  { rangeM: 700, velocityMps: -200, snrDb: 0 },
]
const BASE = { scenario: { waveform, targets }, methods: ['dft', 'sic-dft'], trials: 3 }
const over = (parameter: string, ...values: unknown[]) => ({ parameter, values })
const SNR = over('snrDb', -15, 5)
const PREFIX = over('waveform.cpSamples', 2, 20)
const json = (run) => resultJson({ run, shard: { index: 1, count: 1 } }) as any
const withTargets = (change) => ({ scenario: { waveform, targets: targets.map(change) } })

it.each([
  [SNR, PREFIX, (cpSamples) => ({ scenario: { targets, waveform: { ...waveform, cpSamples } } })],
  [PREFIX, SNR, (snrDb) => withTargets((target) => ({ ...target, snrDb }))],
  [over('powerRatioDb', 0, 20), SNR, (snrDb) => withTargets((target) => ({ ...target, snrDb }))],
  [SNR, over('randomTargets.count', 1, 3), (count) => ({ randomTargets: { count } })],
])('each curve of %j by %j is a study with the second value written in', async (sweep, series, written) => {
  const drawn = series.parameter.startsWith('random') && { randomTargets: {} }
  const study = parseStudy({ ...BASE, ...drawn, sweep, series })
  const { points, timing } = json(await runStudy(newStudyRun(study), { runJob, workers: 2 }))
  const apart = series.values.flatMap((value) =>
    json(finishedRun({ ...BASE, sweep, ...written(value) })).points.map((point) => {
      expect(point).not.toHaveProperty('series')
      return { ...point, series: value }
    }),
  )
  expect(points).toEqual(apart)
  expect(points[1].methods).not.toEqual(points[3].methods)
  expect(timing).toMatchObject(apart.map(({ value, series }) => ({ value, series })))
})

it.each([
  [SNR, over('SNRdb', 1), 'series.parameter: the sweep of "snrDb" sets it already'],
  [SNR, over('targets.1.rcsM2', 1), 'sets "targets.1.rcsM2" already'],
  [over('methods.maxIterations', 1), over('methods.1.maxIterations', 2), 'already'],
  [SNR, over('cpSamples', 1), /series.parameter: .*did you mean "waveform.cpSamples"/],
  [SNR, over('waveform.cpSamples', 2, '3 GHz'), 'series.values.1: '],
  [SNR, over('waveform.cpSamples', 2, 2), 'series.values: 2 is there twice'],
  [SNR, over('seed', ...range(13)), 'has 13 entries, and the limit is 12'],
  [over('snrDb', ...range(200)), over('seed', ...range(6)), 'make 1200 points, and the limit is 1000'],
  [PREFIX, over('waveform.subcarriers', 64, 16), /series.values.1: 16 does not go with .* = 20: .*longer/],
  [over('nothing', 1), SNR, /^sweep.parameter: [^\n]*$/],
])('a sweep %j with the series %j is refused', (sweep, series, cause) => {
  expect(() => parseStudy({ ...BASE, sweep, series })).toThrow(cause)
})

it('refuses a count of targets that leaves the other parameter nothing to set', () => {
  const study = {
    randomTargets: {},
    sweep: over('randomTargets.count', 1, 2),
    series: over('separationBins', 1),
  }
  expect(() => parseStudy(study)).toThrow('too few targets for separationBins')
})

it('the editor suggests a series that goes with the sweep', () => {
  const study = parseStudy({ ...BASE, sweep: PREFIX })
  expect(seriesParameters(study).map(({ path }) => path)).not.toContain(PREFIX.parameter)
  expect(suggestedSeries(study, 'waveform.subcarriers').values).toEqual([32, 48, 64])
})

const FAMILY = { ...BASE, sweep: SNR, series: PREFIX, requirements: { positionP90M: 100, falseRate: 1 } }

it('results go stale with their series, and each curve has its own findings', () => {
  const run = finishedRun(FAMILY)
  expect(isStaleRun(run, parseStudy(JSON.parse(JSON.stringify(run.study))))).toBe(false)
  expect(isStaleRun(run, parseStudy({ ...FAMILY, series: undefined }))).toBe(true)
  const scenario = { targets, waveform: { ...waveform, cpSamples: 20 } }
  const alone = finishedRun({ ...FAMILY, scenario, series: undefined })
  const [own, apart] = [run, alone].map((each) => reachFindings(each.study, summarise(each)))
  expect(own.slice(2)).toEqual(apart.map((sentence) => `Cyclic prefix = 20 samples: ${sentence}`))
  expect(studyFinding(run.study, summarise(run))[1]).toBe(
    `Cyclic prefix = 20 samples: ${studyFinding(alone.study, summarise(alone)).join(' ')}`,
  )
})

it('a chart gives a method one colour and a value one dash, and the legend switches either', () => {
  const run = finishedRun(FAMILY)
  const chart = studyChart(run, 'sinrDb')
  const option = (selected?) =>
    chart.option({ ...exportContext({ width: 600, height: 300 }), selected }) as any
  const lines = (selected?) =>
    option(selected).series.filter(({ type, data }) => type === 'line' && data.length > 0)
  const [dft, sic, , longDft, longSic] = lines()
  expect([longDft.color, longSic.color]).toEqual([dft.color, sic.color])
  expect([sic.lineStyle.type, longSic.lineStyle.type]).toEqual([dft.lineStyle.type, longDft.lineStyle.type])
  expect(new Set(lines().map(({ color, lineStyle }) => `${color} ${lineStyle.type}`)).size).toBe(6)
  const [methods, values] = option().legend.map(({ data }) => data)
  expect([methods, values]).toEqual([
    ['dft', 'sic-dft', 'Theory'],
    ['Cyclic prefix (samples) = 2 ', '20 '],
  ])
  expect(lines({ [values[0]]: false, Theory: false, dft: false })).toEqual([longSic])

  const { value, interval } = summarise(run)[3].methods[1].sinrDb
  expect(chartTable(chart).rows).toContainEqual([
    'sic-dft, Cyclic prefix = 20 samples',
    5,
    value,
    ...interval,
    20,
  ])
  const plain = finishedRun({ ...BASE, sweep: SNR })
  const compared = studiesChart(
    [
      { name: 'A', run },
      { name: 'B', run: plain },
    ],
    'pd',
  )
  expect(new Set(chartTable(compared).rows.map(([name]) => name)).size).toBe(6)
})

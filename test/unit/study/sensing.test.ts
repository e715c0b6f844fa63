import { readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { RandomStream } from '../../../src/core/numeric/random'
import { addToHistogram, emptyHistogram, percentile } from '../../../src/core/study/histogram'
import { runTrial } from '../../../src/core/study/run-trial'
import { runTrials } from '../../../src/core/study/run-trials'
import { trialsAt } from '../../../src/core/study/study'
import { reachFindings } from '../../../src/shared/study/reach'
import { parseResult, resultJson } from '../../../src/shared/study/result-file'
import { canResume, mergePoints } from '../../../src/shared/study/run'
import { parseStudy } from '../../../src/shared/study/schema'
import { summarise } from '../../../src/shared/study/summary'
import { mean, range } from '../../support/numbers'
import { finishedRun } from '../../support/studies'

const STUDY = {
  scenario: {
    waveform: { subcarriers: 32, symbols: 16, cpSamples: 8 },
    array: { antennas: 4 },
    detector: { pfa: 1e-3 },
  },
  sweep: { parameter: 'randomTargets.farthestM', values: [900] },
  randomTargets: { count: 2, azimuthDeg: [-50, 50], snrDb: [-25, -5] },
  methods: ['dft'],
  trials: 60,
}
const RUN = finishedRun(STUDY)
const sorted = (values) => [...values].sort((a, b) => a - b)

it("a percentile is Rayleigh's, and its interval holds that in about 95% of samples", () => {
  const truth = Math.sqrt(-Math.log(0.1))
  const estimates = range(200).map((seed) => {
    const [random, histogram] = [new RandomStream(seed), emptyHistogram()]
    for (let draw = 0; draw < 200; draw++) addToHistogram(histogram, Math.sqrt(-Math.log(random.uniform())))
    return percentile(histogram, 0.9)
  })
  expect(mean(estimates.map(({ value }) => value)) / truth).toBeCloseTo(1, 1.5)
  expect(
    mean(estimates.map(({ interval }) => +(interval[0] < truth && truth < interval[1]))),
  ).toBeGreaterThan(0.92)
})

it('the rates, percentiles and azimuth error are those counted by hand from the same trials', () => {
  const trials = range(STUDY.trials).map((trial) => {
    const scenario = trialsAt(RUN.study, 900)(trial)
    const { detections } = runTrial(scenario, 0)[0]
    const pairs = detections.flatMap((found) =>
      found.target === undefined ? [] : [[found, scenario.targets[found.target]]],
    )
    return { detections, pairs }
  })
  const pairs = trials.flatMap(({ pairs }) => pairs)
  const turns = pairs.map(([found, truth]) => found.azimuthDeg - truth.azimuthDeg)
  const distances = pairs.map(([{ rangeM: a }, { rangeM: b }], at) =>
    Math.sqrt(a * a + b * b - 2 * a * b * Math.cos((turns[at] * Math.PI) / 180)),
  )
  const [
    {
      methods: [measured],
      theory,
    },
  ] = summarise(RUN)

  expect(measured.missedRate.value).toBeGreaterThan(0.05)
  expect(measured.missedRate.value).toBeCloseTo(1 - pairs.length / 120, 12)
  const shares = trials.flatMap(({ detections, pairs }) =>
    detections.length > 0 ? 1 - pairs.length / detections.length : [],
  )
  expect(measured.falseRate.value).toBeGreaterThan(0.05)
  expect(measured.falseRate.value).toBeCloseTo(mean(shares), 12)
  expect(measured.azimuthRmseDeg.value).toBeCloseTo(Math.sqrt(mean(turns.map((turn) => turn ** 2))), 9)
  expect(theory.crbAzimuthDeg).toBeGreaterThan(measured.azimuthRmseDeg.value / 2)
  const speeds = pairs.map(([found, truth]) => Math.abs(found.velocityMps - truth.velocityMps))
  for (const [metric, errors] of [
    ['positionP90M', distances],
    ['velocityP90Mps', speeds],
  ]) {
    const ratio = measured[metric].value / sorted(errors)[Math.ceil(0.9 * errors.length) - 1]
    expect(Math.abs(ratio - 1)).toBeLessThan(0.06)
  }
})

it('they are the same to the last bit from shards in any order', () => {
  const shards = [
    [41, 60],
    [0, 7],
    [7, 41],
  ].map((span) => ({ done: [span], tally: runTrials(RUN.study, 900, span) }))
  const saved = JSON.parse(
    JSON.stringify(
      resultJson({ run: { ...RUN, state: [shards.reduce(mergePoints)] }, shard: { index: 1, count: 1 } }),
    ),
  )
  const whole = { run: RUN, shard: { index: 1, count: 1 } }
  expect(resultJson(parseResult(saved, 'merged')).points).toEqual(resultJson(whole).points)
})

it('random targets lie evenly over the area, out to the swept range, with a class and no SNR', () => {
  const study = parseStudy({
    ...STUDY,
    randomTargets: { count: 50, rangeM: [1, 10], class: 'small-drone', spread: 'area' },
  })
  const targets = range(40).flatMap((trial) => trialsAt(study, 900)(trial).targets)
  expect(mean(targets.map(({ rangeM }) => +(rangeM < 450)))).toBeCloseTo(0.25, 1.3)
  expect(Object.keys(targets[0]).sort()).toEqual(['class', 'rangeM', 'velocityMps'])
  expect(parseStudy(study)).toEqual(study)
  expect(() => parseStudy({ ...STUDY, randomTargets: { class: 'person', snrDb: 0 } })).toThrow('not both')
})

it('leakage that seems to move is no false alarm inside the blind range, and the findings say where each method stops', () => {
  const input = {
    scenario: {
      waveform: { constellation: 'QPSK' },
      impairments: { leakageDb: 10, carrierOffsetHz: 1200 },
      detector: { pfa: 1e-9 },
      targets: [{ rangeM: 500, velocityMps: 30, snrDb: 0 }],
    },
    sweep: { parameter: 'snrDb', values: [-50, -10, 0] },
    methods: ['dft'],
    requirements: { velocityP90Mps: 10 },
    trials: 4,
  }
  expect(summarise(finishedRun(input))[2].methods[0].falseRate.value).toBe(0.5)
  const run = finishedRun({ ...input, blindRangeM: 20 })
  expect(reachFindings(run.study, summarise(run))).toEqual([
    'dft meets the requirements from −10 dB up; at −50 dB it fails with missed rate 1.',
  ])
})

it("a shard that version 0.1.0 saved resumes to that version's statistics, with no rates from part of the trials", () => {
  const [half, whole] = ['half', 'whole'].map((name) =>
    JSON.parse(readFileSync(`test/fixtures/study-result-${name}.json`, 'utf8')),
  )
  const { run } = parseResult(half, 'half')
  const study = parseStudy(whole.study)
  expect(canResume({ ...run, appVersion: RUN.appVersion }, study)).toBe(true)
  const state = [mergePoints(run.state[0], { done: [[5, 10]], tally: runTrials(study, 0, [5, 10]) })]
  const [
    {
      methods: [resumed],
    },
  ] = summarise({ ...run, study, state })
  for (const metric of ['pd', 'falseAlarms', 'rangeRmseM', 'sinrDb'])
    expect(resumed[metric].value).toBeCloseTo(whole.points[0].methods.dft[metric], 4)
  expect([resumed.missedRate, resumed.positionP90M]).toEqual([undefined, undefined])
})

import { expect, test } from 'vitest'
import { runScenario } from '../../../src/core/analysis/run-frame'
import { RandomStream } from '../../../src/core/numeric/random'
import { DEFAULT_TRACKER, scenarioAt } from '../../../src/core/scenario/motion'
import { DEFAULT_SCENARIO } from '../../../src/core/scenario/scenario'
import { trackFrames } from '../../../src/core/tracking/track-frames'
import { joinDetections } from '../../../src/core/tracking/tracker'
import { coverage } from '../../../src/core/waveform/coverage'
import { parseScenario } from '../../../src/shared/schema/scenario'
import { range } from '../../support/numbers'

const SEED = 1
const SENSOR = { ...coverage(DEFAULT_SCENARIO.waveform), array: DEFAULT_SCENARIO.array }
const NOTCH_MPS = 4

/** Each path gives range against time. Nothing slower than the notch is seen, and each frame has a false alarm. */
function tracksOf(paths, { seconds, intervalS = 0.1, notch = { stillMps: NOTCH_MPS }, settings = {} }) {
  const random = new RandomStream(SEED)
  const found = (rangeM, velocityMps) => ({
    rangeM: rangeM + 0.1 * random.gaussian(2).re,
    velocityMps: velocityMps + 0.1 * random.gaussian(2).re,
    snrDb: 0,
    rangeStdM: 0.1,
    velocityStdMps: 0.1,
  })
  const scans = range(Math.round(seconds / intervalS)).map((index) => {
    const timeS = index * intervalS
    const seen = paths
      .map((path) => found(path(timeS), (path(timeS - 1e-4) - path(timeS + 1e-4)) / 2e-4))
      .filter(({ velocityMps }) => Math.abs(velocityMps) > NOTCH_MPS)
    const stray = found(random.uniform(0, 1249), random.uniform(-300, 300))
    return { index, timeS, detections: [...seen, stray], ...notch }
  })
  return joinDetections(scans, SENSOR, { ...DEFAULT_TRACKER, ...settings })
}

const abeam = (rangeM, speedMps, atS) => (timeS) => Math.hypot(rangeM, speedMps * (timeS - atS))
/** Approaches at 10 m/s, and brakes to a stop from the second second to the fourth. */
const stopping = (timeS) => 500 - 10 * Math.min(timeS, 4) + 2.5 * Math.max(0, Math.min(timeS, 4) - 2) ** 2

test.each([
  [200, 30, 0.02],
  [200, 30, 0.1],
  [100, 40, 0.05],
  [400, 20, 0.1],
  [400, 20, 0.5],
])('a pass abeam at %d m and %d m/s, with frames %d s apart, is one track', (rangeM, speedMps, intervalS) => {
  const path = abeam(rangeM, speedMps, 7)
  const tracks = tracksOf([path], { seconds: 14, intervalS })
  expect(tracks).toHaveLength(1)
  const [{ points }] = tracks
  expect(points.map(({ frame }) => frame)).toEqual(range(Math.round(14 / intervalS)))
  const coasted = points.filter(({ detection }) => detection === undefined)
  expect(coasted.length).toBeGreaterThan(DEFAULT_TRACKER.coastFrames)
  for (const point of coasted)
    expect(Math.abs(point.rangeM - path(point.timeS))).toBeLessThan(4 * point.rangeStdM)
})

test('the fitted ground hides a target only at the ranges where it says so', () => {
  const ground = { rangeM: { first: 0, step: 100, count: 5 }, powerDb: [], slowestMps: [0, 0, 4, 0, 0] }
  const count = (rangeM) => tracksOf([abeam(rangeM, 30, 4)], { seconds: 8, notch: { ground } }).length
  expect([200, 300, 600].map(count)).toEqual([1, 2, 2])
})

test('two targets that are hidden together keep their own tracks, however often', () => {
  const paths = [300, 340].map((rangeM) => (timeS) => rangeM + 8 * Math.sin(timeS))
  const tracks = tracksOf(paths, { seconds: 13 })
  expect(tracks).toHaveLength(2)
  tracks.forEach(({ points }, at) => {
    expect(points).toHaveLength(130)
    for (const { rangeM, timeS } of points) expect(Math.abs(rangeM - paths[at](timeS))).toBeLessThan(3)
  })
})

test('a target that stops ends its track, unless it goes on within hiddenS', () => {
  expect(tracksOf([stopping], { seconds: 20 }).map(({ points }) => points.at(-1).timeS < 3.5)).toEqual([true])
  const waiting = (timeS) => stopping(timeS) - 1.5 * Math.max(0, timeS - 15) ** 2
  expect(tracksOf([waiting], { seconds: 20 })).toHaveLength(2)
  expect(tracksOf([waiting], { seconds: 20, settings: { hiddenS: 15 } })).toHaveLength(1)
})

test('a target that starts elsewhere does not inherit the track of one that stopped', () => {
  const starting = (timeS) => 600 - 1.5 * Math.max(0, timeS - 5) ** 2
  expect(tracksOf([stopping, starting], { seconds: 10 })).toHaveLength(2)
})

function simulatedTracks(keys) {
  const scenario = parseScenario({ seed: SEED, echoModel: 'bandlimited', ...keys })
  const moments = range(scenario.time.frames).map((index) => ({
    index,
    timeS: index * scenario.time.intervalS,
  }))
  const frames = moments.map(({ index }) => runScenario(scenarioAt(scenario, index)))
  return Object.values(trackFrames(scenario, frames, moments).tracks).map((tracks) =>
    tracks.filter(({ points }) => points.some(({ velocityMps }) => Math.abs(velocityMps) > 10)),
  )
}

test.each([
  ['static', ['dft', 'joint-ml'], 0],
  ['adaptive', ['dft', 'joint-ml'], 5],
  [undefined, ['joint-ml'], 5],
])('a simulated pass over ground is one track, with detector.clutter %s', (clutter, methods, windMps) => {
  const passing = { rangeM: Math.hypot(200, 120), azimuthDeg: -31, snrDb: -5 }
  const tracks = simulatedTracks({
    waveform: { constellation: 'QPSK', cpSamples: 32 },
    time: { frames: 32, intervalS: 0.25 },
    impairments: { clutterDb: 25, windMps },
    targets: [{ ...passing, waypoints: [{ timeS: 8, rangeM: passing.rangeM, azimuthDeg: 31 }] }],
    tracker: { coastFrames: 1 },
    detector: { pfa: 1e-8, clutter },
    methods,
  })
  expect(tracks.map((own) => own.map(({ points }) => points.length))).toEqual(methods.map(() => [32]))
})

test('a body is one track', () => {
  const [tracks] = simulatedTracks({
    waveform: { constellation: 'QPSK', cpSamples: 32 },
    time: { frames: 16, intervalS: 0.1 },
    targets: [{ rangeM: 220, velocityMps: -23, snrDb: 20, lengthM: 16 }],
    detector: { pfa: 1e-8 },
    methods: ['joint-ml'],
  })
  expect(tracks.map(({ points }) => points.length)).toEqual([16])
})

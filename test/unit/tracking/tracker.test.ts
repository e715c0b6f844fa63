import { inverse, Matrix, determinant } from 'ml-matrix'
import { describe, expect, it } from 'vitest'
import { RandomStream } from '../../../src/core/numeric/random'
import { DEFAULT_TRACKER, stateAt } from '../../../src/core/scenario/motion'
import { DEFAULT_SCENARIO } from '../../../src/core/scenario/scenario'
import { bestPairs } from '../../../src/core/tracking/assignment'
import { scoreTracks } from '../../../src/core/tracking/gospa'
import { observedWhole, predicted } from '../../../src/core/tracking/kalman'
import { trackFrames } from '../../../src/core/tracking/track-frames'
import { joinDetections } from '../../../src/core/tracking/tracker'
import { coverage } from '../../../src/core/waveform/coverage'
import { mean, range } from '../../support/numbers'
import { scene } from '../../support/scenes'
import { inWords } from '../../support/words'

const SENSOR = { ...coverage(DEFAULT_SCENARIO.waveform), array: { antennas: 4, spacingWavelengths: 0.5 } }
const CROSSING = [
  { rangeM: 560, velocityMps: -20 },
  { rangeM: 620, velocityMps: 10 },
]

/** Detections drawn about the truth, with false alarms anywhere. `seen` may drop or change each. */
function scansOf(
  targets,
  seed,
  {
    frames = 40,
    intervalS = 0.1,
    falseAlarms = 1,
    azimuth = false,
    std = 0.1,
    seen = (found, _frame, _target) => found,
  } = {},
) {
  const random = new RandomStream(seed)
  const normal = (deviation) => deviation * random.gaussian(2).re
  const detection = ({ rangeM, velocityMps, azimuthDeg }) => ({
    rangeM: rangeM + normal(std),
    velocityMps: velocityMps + normal(std),
    snrDb: 0,
    rangeStdM: std,
    velocityStdMps: std,
    ...(azimuth && { azimuthDeg: azimuthDeg + normal(1), azimuthStdDeg: 1 }),
  })
  const anywhere = () => ({
    rangeM: random.uniform(0, 1249),
    velocityMps: random.uniform(-300, 300),
    azimuthDeg: random.uniform(-90, 90),
  })
  return range(frames).map((index) => ({
    index,
    timeS: index * intervalS,
    detections: [
      ...targets.flatMap(
        (target, at) => seen(detection(stateAt(target, index * intervalS)), index, at) ?? [],
      ),
      ...range(falseAlarms).map(() => detection(anywhere())),
    ],
  }))
}

const join = (scans, settings = {}) => joinDetections(scans, SENSOR, { ...DEFAULT_TRACKER, ...settings })
const withoutDeviations = ({ rangeStdM: _r, velocityStdMps: _v, azimuthStdDeg: _a, ...rest }) => rest
const onGrid = (found) => ({
  ...withoutDeviations(found),
  rangeM: SENSOR.rangeResolutionM * Math.round(found.rangeM / SENSOR.rangeResolutionM),
  velocityMps: SENSOR.velocityResolutionMps * Math.round(found.velocityMps / SENSOR.velocityResolutionMps),
})

it("the filter's step equals the dense Kalman equations, with a correlated measurement", () => {
  const motion = (value, rate, [valueVariance, covariance, rateVariance]) => ({
    value,
    rate,
    valueVariance,
    covariance,
    rateVariance,
  })
  const dense = (m) => [
    Matrix.columnVector([m.value, m.rate]),
    new Matrix([
      [m.valueVariance, m.covariance],
      [m.covariance, m.rateVariance],
    ]),
  ]
  const [before, measured, t, q] = [motion(100, -5, [4, 0.7, 2]), motion(97, -7, [0.5, -0.3, 0.4]), 0.3, 9]
  const [[x0, P0], [z, R]] = [dense(before), dense(measured)]
  const F = new Matrix([
    [1, t],
    [0, 1],
  ])
  const P = F.mmul(P0)
    .mmul(F.transpose())
    .add(
      new Matrix([
        [t ** 3 / 3, t ** 2 / 2],
        [t ** 2 / 2, t],
      ]).mul(q),
    )
  const [S, surprise] = [Matrix.add(P, R), Matrix.sub(z, F.mmul(x0))]
  const K = P.mmul(inverse(S))

  const step = observedWhole(predicted(before, t, q), measured)
  const [x, after] = dense(step.motion)
  expect(x.sub(F.mmul(x0).add(K.mmul(surprise))).norm()).toBeLessThan(1e-12)
  expect(after.sub(Matrix.sub(P, K.mmul(P))).norm()).toBeLessThan(1e-12)
  const distance = surprise.transpose().mmul(inverse(S)).mmul(surprise).get(0, 0)
  expect(step.logLikelihood).toBeCloseTo(
    -distance / 2 - Math.log(2 * Math.PI * Math.sqrt(determinant(S))),
    12,
  )
})

it('assignment is global, not greedy, and leaves out what gains nothing', () => {
  expect(
    bestPairs([
      [10, 9, 0],
      [8, -1, 0],
      [0, 0, 0],
    ]).sort(),
  ).toEqual([
    [0, 1],
    [1, 0],
  ])
  expect(
    bestPairs([
      [10, 1],
      [1, -5],
    ]),
  ).toEqual([[0, 0]])
  expect(bestPairs([[1], [3], [2]])).toEqual([[1, 0]])
})

it.each([
  ['their own deviations', (found) => found, false],
  ['azimuths', (found) => found, true],
  ['no deviations', withoutDeviations, true],
  ['positions on the grid', onGrid, false],
])(
  'two targets that cross, each missing from one frame in eight, give two tracks and no swap, with %s',
  (_, change, azimuth) => {
    const good = range(32).map((seed) => {
      const seen = (found, frame, target) =>
        (frame + (seed >> (3 * target))) % 8 === 0 ? undefined : change(found)
      const scans = scansOf(CROSSING, seed, { seen, azimuth })
      const tracks = join(scans)
      const { switches, missedTargets } = scoreTracks(tracks, CROSSING, scans, 20)
      return +(tracks.length === 2 && switches === 0 && missedTargets < 0.2)
    })
    expect(mean(good)).toBeGreaterThanOrEqual(0.95)
  },
)

it('a detection counts by its own covariance', () => {
  const offBy = (rangeStdM) => {
    const seen = (found, frame) => (frame === 9 ? { ...found, rangeM: found.rangeM + 0.2, rangeStdM } : found)
    const [{ points }] = join(scansOf([CROSSING[0]], 1, { frames: 10, std: 0.05, seen }))
    return points[9].rangeM - stateAt(CROSSING[0], 0.9).rangeM
  }
  expect(Math.abs(offBy(0.05) - offBy(5))).toBeGreaterThan(0.03)
  expect(Math.abs(offBy(5))).toBeLessThan(0.06)
})

it("a track's deviations cover its errors, and its azimuth is better than one detection's", () => {
  const target = {
    rangeM: 600,
    azimuthDeg: -20,
    velocityMps: 0,
    waypoints: [{ timeS: 4, rangeM: 560, azimuthDeg: -10 }],
  }
  const points = range(30).flatMap((seed) =>
    join(scansOf([target], seed, { azimuth: true }))[0].points.slice(20),
  )
  const rms = (of) => Math.sqrt(mean(points.map((point) => of(point, stateAt(target, point.timeS)) ** 2)))
  expect(rms((point, truth) => point.azimuthDeg - truth.azimuthDeg)).toBeLessThan(0.5)
  expect(rms((point, truth) => (point.azimuthDeg - truth.azimuthDeg) / point.azimuthStdDeg)).toBeLessThan(1.2)
  expect(rms((point, truth) => (point.rangeM - truth.rangeM) / point.rangeStdM)).toBeLessThan(1.2)
})

it('a track coasts through as many misses as it is allowed, and no more', () => {
  const gap = (length) =>
    join(
      scansOf([CROSSING[0]], 1, {
        seen: (found, frame) => (frame >= 10 && frame < 10 + length ? undefined : found),
      }),
    )
  const [{ points }, ...others] = gap(5)
  expect(others).toEqual([])
  expect(points.filter(({ detection }) => detection === undefined).map(({ frame }) => frame)).toEqual([
    10, 11, 12, 13, 14,
  ])
  expect(gap(6).map(({ points }) => [points[0].frame, points.at(-1).frame])).toEqual([
    [0, 9],
    [16, 39],
  ])
})

it('a stray detection some frames before a target appears, or after it is gone, is no part of its track', () => {
  const strays = { 0: [-19, -11], 25: [-14, 50] }
  const seen = ({ rangeM, velocityMps, snrDb }, frame) => {
    const [metres, mps] = strays[frame] ?? [0, 0]
    const isSeen = (frame >= 3 && frame < 20) || frame in strays
    return isSeen ? { rangeM: rangeM + metres, velocityMps: velocityMps + mps, snrDb } : undefined
  }
  const scans = scansOf([CROSSING[0]], 1, { seen, falseAlarms: 0 })
  expect(join(scans).map(({ points }) => [points[0].frame, points.at(-1).frame])).toEqual([[3, 19]])
})

it('false alarms alone make no track, even at thirty a frame', () => {
  for (const seen of [undefined, 'bare']) {
    const scans = scansOf([], 1, { frames: 100, falseAlarms: 30 })
    if (seen) scans.forEach((scan) => (scan.detections = scan.detections.map(withoutDeviations)))
    expect(join(scans)).toEqual([])
  }
})

describe('one target keeps one track', () => {
  const whole = (scans) => join(scans).map(({ points }) => points.length)

  it('when it turns right round at a waypoint', () => {
    const waypoints = [
      { timeS: 1.95, rangeM: 570 },
      { timeS: 4, rangeM: 600 },
    ]
    expect(whole(scansOf([{ rangeM: 600, velocityMps: 0, waypoints }], 1, { std: 0.01 }))).toEqual([40])
  })

  it('when its detections are a thousand times less exact than they claim, or claim to be exact', () => {
    for (const claim of [1e-3, 0]) {
      const seen = (found) => ({ ...found, rangeStdM: claim, velocityStdMps: claim })
      expect(whole(scansOf([CROSSING[0]], 1, { std: 1, intervalS: 0.001, seen }))).toEqual([40])
    }
  })

  it('past the unambiguous velocity, which the track then corrects', () => {
    const seen = (found) => ({ ...found, velocityMps: found.velocityMps - 2 * SENSOR.maxVelocityMps })
    const [{ points }, ...others] = join(
      scansOf([{ rangeM: 1000, velocityMps: 400 }], 1, { frames: 20, seen }),
    )
    expect(others).toEqual([])
    expect(points.map(({ velocityMps }) => Math.round(velocityMps))).toEqual(Array(20).fill(400))
  })
})

it('GOSPA is the worked value for an error, a missed target and a false track, and counts a switch', () => {
  const at = (frame, rangeM, azimuthDeg = 0, velocityMps = 0) => ({
    frame,
    timeS: frame,
    rangeM,
    azimuthDeg,
    velocityMps,
  })
  const targets = [100, 500].map((rangeM) => ({ rangeM, velocityMps: 0 }))
  const tracks = [[at(0, 103, 0, 4)], [at(1, 100)], [at(0, 500, 30)]].map((points, id) => ({ id, points }))
  const moments = range(2).map((index) => ({ index, timeS: index }))
  // Frame 0: 3² + 4² + 50 + 50. Frame 1: 0 + 50.
  expect(scoreTracks(tracks, targets, moments, 10)).toEqual({
    gospaM: Math.sqrt(175 / 2),
    errorM: Math.sqrt(25 / 2),
    missedTargets: 1,
    falseTracks: 0.5,
    switches: 1,
  })
})

it('says so when the frames are too few, or their times cannot be right', () => {
  const warningsOf = (scans, scale = 1) =>
    inWords(
      trackFrames(
        scene(),
        scans.map(({ detections }) => ({ methods: { dft: { detections } }, diagnostics: [] })),
        scans.map(({ index, timeS }) => ({ index, timeS: scale * timeS })),
      ),
    ).warnings.join()
  const scans = scansOf([CROSSING[0]], 1, { intervalS: 1, frames: 20 })
  expect(warningsOf(scans)).toBe('')
  expect(warningsOf(scans, 0.001)).toContain('--frame-period')
  expect(warningsOf(scans.slice(0, 2))).toContain('needs 3 frames')
})

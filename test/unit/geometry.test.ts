import { describe, expect, it } from 'vitest'
import { runScenario } from '../../src/core/analysis/run-frame'
import { searchThreshold } from '../../src/core/fitting/likelihood/search'
import { apertureOf } from '../../src/core/geometry/aperture'
import { strongestBeam } from '../../src/core/geometry/beams'
import { measuredAngles } from '../../src/core/geometry/direction'
import { placeOf } from '../../src/core/geometry/paths'
import { polar } from '../../src/core/numeric/complex'
import { RandomStream } from '../../src/core/numeric/random'
import { scenarioAt, stateAt } from '../../src/core/scenario/motion'
import { targetSnr } from '../../src/core/simulation/link-budget'
import { runTrial } from '../../src/core/study/run-trial'
import { methodStatistics } from '../../src/core/study/statistics'
import { trialsAt } from '../../src/core/study/study'
import { addErrors, addTerms, emptyTally, mergeTallies } from '../../src/core/study/tally'
import { methodTerms } from '../../src/core/study/terms'
import { targetBounds } from '../../src/core/theory/predict'
import { trackFrames } from '../../src/core/tracking/track-frames'
import { parseScenario } from '../../src/shared/schema/scenario'
import { parseStudy } from '../../src/shared/study/schema'
import { circle, panel } from '../support/arrays'
import { range } from '../support/numbers'
import { warningsIn } from '../support/words'

const DEGREE = Math.PI / 180
const near = (values, digits = 4) =>
  Object.fromEntries(
    Object.entries(values).map(([key, value]) => [key, expect.closeTo(value as number, digits)]),
  )
const at = (positionsWavelengths, rest = {}) => parseScenario({ array: { positionsWavelengths }, ...rest })

/** What an array reports of a plane wave, whose angles are given in the array's own axes. */
function read(places, azimuthDeg, elevationDeg, site = {}) {
  const [az, el] = [azimuthDeg * DEGREE, elevationDeg * DEGREE]
  const wave = places.map(([forward, right, up]) =>
    polar(
      2,
      1 + 2 * Math.PI * (Math.cos(el) * (forward * Math.cos(az) + right * Math.sin(az)) + up * Math.sin(el)),
    ),
  )
  return measuredAngles(strongestBeam(wave, apertureOf(at(places, { site })), 'real').direction)
}

const CUBE = range(8).map((corner) => [0, 1, 2].map((axis) => 0.4 * ((corner >> axis) & 1)))
const TRIANGLES = range(12).map((n) => [
  0,
  0.55 * ((n % 4) + (Math.floor(n / 4) % 2) / 2),
  0.48 * Math.floor(n / 4),
])
const upright = (places) => places.map(([forward, right, up]) => [forward, up, right])

describe('an array reads a plane wave', () => {
  it.each([
    ['a panel', panel(4, 8), [40, -20], { azimuthDeg: 40, elevationDeg: -20 }],
    ['a square panel', panel(3, 3), [-65, 30], { azimuthDeg: -65, elevationDeg: 30 }],
    ['a panel, from behind', panel(2, 4), [140, 10], { azimuthDeg: 40, elevationDeg: 10 }],
    ['a lattice of triangles', TRIANGLES, [50, 35], { azimuthDeg: 50, elevationDeg: 35 }],
    ['a circle, from behind', circle(5, 0.425), [130, 20], { azimuthDeg: 130, elevationDeg: 20 }],
    ['a circle, from below', circle(8, 0.6), [-100, -20], { azimuthDeg: -100, elevationDeg: 20 }],
    ['a cube', CUBE, [-150, -40], { azimuthDeg: -150, elevationDeg: -40 }],
    ['a line, as a cone', panel(1, 4), [90, 60], { azimuthDeg: 30 }],
    ['a line with gaps', [0, 1, 2.5, 6.1].map((right) => [0, right, 0]), [-50, 0], { azimuthDeg: -50 }],
    ['a line that points ahead', range(4).map((n) => [0.4 * n, 0, 0]), [-120, 0], { azimuthDeg: 120 }],
    ['a sloping line', range(4).map((n) => [0, 0.4 * n, 0.2 * n]), [35, 0], { azimuthDeg: 35 }],
    ['an upright line', upright(panel(1, 4)), [70, 25], { elevationDeg: 25 }],
    ['a wide panel, at its alias', panel(2, 2, 1), [0, 90 - 1e-9], { azimuthDeg: 0, elevationDeg: 0 }],
  ])('on %s', (_, places, [azimuthDeg, elevationDeg], expected) => {
    expect(read(places, azimuthDeg, elevationDeg)).toEqual(near(expected))
  })

  it('from the horizon, however it is tilted', () => {
    expect(read(panel(4, 4), 0, 25, { tiltDeg: 10 })).toEqual(near({ azimuthDeg: 0, elevationDeg: 15 }))
    expect(read(circle(6, 0.5), 0, 25, { tiltDeg: -30 })).toEqual(near({ azimuthDeg: 0, elevationDeg: 55 }))
  })

  it.each([3, 0.2])('from any side of antennas that are scattered %f wavelengths deep', (depth) => {
    const random = new RandomStream(3)
    const places = range(12).map(() => [depth, 3, 3].map((size) => random.uniform(0, size)))
    for (const azimuthDeg of [-170, -130, -40, 5, 50, 140]) {
      const elevationDeg = random.uniform(-50, 50)
      expect(read(places, azimuthDeg, elevationDeg)).toEqual(near({ azimuthDeg, elevationDeg }, 2))
    }
  })
})

describe('with a transmitter apart', () => {
  const site = { heightM: 30, transmitter: { forwardM: 500, rightM: -700, heightM: 200 } }
  const legs = ([forward, right, up]) => [
    Math.hypot(forward, right, up - 30),
    Math.hypot(forward - 500, right + 700, up - 200),
  ]
  const bearing = (place) => ({
    rangeM: (legs(place)[0] + legs(place)[1] - Math.hypot(500, 700, 170)) / 2,
    azimuthDeg: Math.atan2(place[1], place[0]) / DEGREE,
    heightM: place[2],
  })

  it.each([[[900, 400, 120]], [[-300, -50, 0]], [[800, -1000, 900]]])(
    'range, azimuth and height give %j',
    (place) => {
      expect(placeOf(bearing(place), site)).toEqual(
        near({ forwardM: place[0], rightM: place[1], heightM: place[2] }),
      )
    },
  )

  it('the radar equation takes both legs', () => {
    const { waveform, radio } = parseScenario({})
    const [out, back] = legs([900, 400, 120])
    const snr = targetSnr(waveform, radio, { ...bearing([900, 400, 120]), velocityMps: 0, rcsM2: 1 }, site)
    expect(
      snr / targetSnr(waveform, radio, { rangeM: Math.sqrt(out * back), velocityMps: 0, rcsM2: 1 }),
    ).toBeCloseTo(1, 9)
  })

  it("a path is straight, and its velocity is its range's slope", () => {
    const waypoints = [{ timeS: 10, ...bearing([700, 600, 320]) }]
    const scenario = parseScenario({ site, targets: [{ ...bearing([900, 400, 120]), snrDb: 0, waypoints }] })
    const rangeAt = (timeS) => bearing([900 - 20 * timeS, 400 + 20 * timeS, 120 + 20 * timeS]).rangeM
    const velocityAt = (timeS) => (rangeAt(timeS - 1e-3) - rangeAt(timeS + 1e-3)) / 2e-3
    expect(scenario.targets[0].velocityMps).toBeCloseTo(velocityAt(0), 4)
    expect(stateAt(scenario.targets[0], 5, scenario)).toEqual(
      near({ ...bearing([800, 500, 220]), velocityMps: velocityAt(5) }),
    )
  })

  it('every method places a target in three dimensions, and pairs it', () => {
    const targets = [{ ...bearing([600, 200, 150]), velocityMps: 30, snrDb: 10 }]
    const { methods, diagnostics } = runScenario(at(panel(2, 4), { site: { ...site, tiltDeg: 8 }, targets }))
    expect(diagnostics).toEqual([])
    for (const { detections } of Object.values(methods))
      expect(detections[0]).toMatchObject({
        target: 0,
        ...near({ forwardM: 600, rightM: 200, heightM: 150 }, -1),
      })
  })
})

it("the bound on a panel's angles is that of its rows and of its columns", () => {
  const [az, el] = [40 * DEGREE, 30 * DEGREE]
  const [bound] = targetBounds(
    at(panel(4, 8), { targets: [{ rangeM: 300, azimuthDeg: 40, heightM: 150, snrDb: -10 }] }),
  )
  const [right, up] = [8, 4].map((count) => Math.sqrt(6 / (0.1 * 64 * 137 * 32 * (count ** 2 - 1))) / Math.PI)
  const azimuth = Math.hypot(right, up * Math.tan(el) * Math.sin(az)) / (Math.cos(el) * Math.cos(az))
  expect(bound).toMatchObject(
    near({ crbAzimuthDeg: azimuth / DEGREE, crbElevationDeg: up / Math.cos(el) / DEGREE }, 5),
  )
})

it('a search over two angles has a higher threshold than one over the same antennas in a line', () => {
  const [line, plane] = [panel(1, 16), panel(4, 4)].map((places) =>
    searchThreshold(1e-6, apertureOf(at(places))),
  )
  // At these levels the second angle multiplies the excursions by about √(πt / 3).
  expect(plane - line).toBeCloseTo(Math.log((15 / Math.sqrt(255)) * Math.sqrt((Math.PI * plane) / 3)), 0)
})

it('joint-ml tells apart two targets in one cell that differ only in height, and calibrates a panel', () => {
  const cell = { rangeM: 400, velocityMps: 20, azimuthDeg: 10, snrDb: 5 }
  const reflector = { rangeM: 150, azimuthDeg: -20, heightM: 0, snrDb: 20 }
  const scenario = parseScenario({
    array: {
      positionsWavelengths: panel(4, 2),
      reflectorRangeM: 150,
      reflectorAzimuthDeg: -20,
      reflectorHeightM: 0,
    },
    site: { heightM: 40 },
    impairments: { antennaPhaseDeg: 30 },
    targets: [reflector, { ...cell, heightM: 20 }, { ...cell, heightM: 220 }],
    methods: ['joint-ml'],
  })
  const { detections } = runScenario(scenario).methods['joint-ml']
  const heights = [1, 2].map((index) => detections.find(({ target }) => target === index)?.heightM)
  expect(heights).toEqual([expect.closeTo(20, -1), expect.closeTo(220, -1)])
})

it('a circle keeps one track of a target that passes behind it', () => {
  const target = { rangeM: 400, azimuthDeg: 178, heightM: 150, snrDb: 0 }
  const scenario = at(circle(6, 0.5), {
    time: { frames: 8, intervalS: 0.2 },
    targets: [{ ...target, waypoints: [{ timeS: 1.4, rangeM: 390, azimuthDeg: -177 }] }],
    methods: ['joint-ml'],
  })
  const moments = range(8).map((index) => ({ index, timeS: 0.2 * index }))
  const { tracks, scores } = trackFrames(
    scenario,
    range(8).map((frame) => runScenario(scenarioAt(scenario, frame))),
    moments,
  )
  expect(tracks['joint-ml'].map(({ points }) => points.length)).toEqual([8])
  expect(tracks['joint-ml'][0].points[7]).toMatchObject(
    near({ forwardM: -359.5, rightM: -18.8, heightM: 150 }, -1),
  )
  expect(scores!['joint-ml'].gospaM).toBeLessThan(5)
})

it('a study draws heights, and gives the error in them', () => {
  const study = parseStudy({
    scenario: { array: { positionsWavelengths: panel(2, 2) }, methods: ['dft'] },
    randomTargets: { count: 1, rangeM: [300, 400], heightM: [25, 150] },
    sweep: { parameter: 'snrDb', values: [0] },
  })
  const errorsM: number[] = []
  const tally = range(10)
    .map((trial) => {
      const [scenario, own] = [trialsAt(study, 0)(trial), emptyTally(1)]
      const [outcome] = runTrial(scenario, 0)
      const { terms, errors } = methodTerms(scenario, scenario.methods[0], outcome, study)
      errorsM.push(Math.abs(outcome.detections[0].heightM! - scenario.targets[0].heightM!))
      addTerms(own.methods[0], terms)
      addErrors(own, 0, errors)
      return own
    })
    .reduce(mergeTallies)
  const { heightP90M, elevationRmseDeg } = methodStatistics(tally.methods[0], 10, tally.histograms![0])
  errorsM.sort((a, b) => a - b)
  expect(heightP90M!.value).toBeGreaterThan(errorsM[8] / 1.07)
  expect(heightP90M!.value).toBeLessThan(errorsM[9] * 1.07)
  expect(elevationRmseDeg!.value).toBeLessThan(0.5)
})

it('a simulation says which angles the array will misread', () => {
  const targets = [{ rangeM: 400, azimuthDeg: 130, heightM: 0, snrDb: 0 }]
  expect(
    warningsIn(
      runScenario(at(circle(5, 0.4), { site: { heightM: 200 }, targets, methods: ['dft'] })).diagnostics,
    ),
  ).toEqual([expect.stringMatching(/targets.0.heightM: .* see −30° at 30°/)])
})

it('places may be typed as text, and a checked scenario passes again', () => {
  const scenario = at('0 0 0; 0, 0.5, 0;0 0 0.5;')
  expect(scenario.array).toMatchObject({ antennas: 3, positionsWavelengths: panel(2, 2).slice(0, 3) })
  expect(parseScenario(scenario)).toEqual(scenario)
})

it.each([
  [() => at([[0, 0]]), /positionsWavelengths.*at least 3/],
  [() => at('1 1 1; 1 1 1'), /every antenna at one place/],
  [() => at(circle(7, 400)), /beams, and the limit is 65536/],
  [() => parseScenario({ array: { antennas: 3, positionsWavelengths: panel(2, 2) } }), /antennas: is 3, but/],
  [
    () => parseScenario({ targets: [{ rangeM: 90, heightM: 100, snrDb: 0 }] }),
    /heightM: no point at a range of 90 m/,
  ],
  [
    () => parseStudy({ sweep: { parameter: 'seed', values: [1] }, requirements: { heightP90M: 10 } }),
    /measure elevation/,
  ],
])('bad geometry is refused: %#', (parse, message) => {
  expect(parse).toThrow(message)
})

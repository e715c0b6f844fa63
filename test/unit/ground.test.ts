import { describe, expect, it } from 'vitest'
import { runScenario } from '../../src/core/analysis/run-frame'
import { TimeShapes } from '../../src/core/fitting/ground/time-shapes'
import { complexes, upload, withScratch } from '../../src/core/kernels/heap'
import { ToeplitzInverse } from '../../src/core/kernels/toeplitz'
import { at } from '../../src/core/kernels/vector'
import { conjugate, plus, times, ZERO } from '../../src/core/numeric/complex'
import { RandomStream } from '../../src/core/numeric/random'
import { metresPerSample } from '../../src/core/waveform/coverage'
import { noiseVector, range } from '../support/numbers'
import { foundCount, METRES_PER_BIN, MPS_PER_BIN, scene, target } from '../support/scenes'

const inner = (pairs) => pairs.map(([a, b]) => times(a, b)).reduce(plus, ZERO)

it.each([1, 2, 7, 40])('the Toeplitz inverse of size %i solves the dense equations', (size) => {
  const [stream, right] = [noiseVector(200, size), noiseVector(size, size + 100)]
  const column = range(size).map((lag) =>
    inner(range(200 - lag).map((index) => [at(stream, index + lag), conjugate(at(stream, index))])),
  )
  const solution = withScratch(() => {
    const out = complexes(size)
    new ToeplitzInverse(Float64Array.from(column.flatMap(({ re, im }) => [re, im])), size, 0).solve(
      out,
      upload(right),
    )
    return out.slice()
  })
  for (const row of range(size)) {
    const entry = (lag) => (lag < 0 ? conjugate(column[-lag]) : column[lag])
    const { re, im } = inner(range(size).map((index) => [entry(row - index), at(solution, index)]))
    expect(Math.hypot(re - right[2 * row], im - right[2 * row + 1])).toBeLessThan(1e-10)
  }
})

it("an echo's shares of the first shapes in time are the spherical Bessel functions'", () => {
  const times = Float64Array.from(range(1000), (symbol) => (symbol + 0.5) / 1000)
  const x = 0.8 * Math.PI
  const bessels = [Math.sin(x) / x, Math.sin(x) / x ** 2 - Math.cos(x) / x]
  const shares = new TimeShapes(
    times,
    times.map(() => 1),
    4,
  ).shares(0.8, 2)
  bessels.forEach((bessel, order) => expect(shares[order]).toBeCloseTo((2 * order + 1) * bessel ** 2, 4))
})

describe('among thirty still echoes between samples, joint-ml', () => {
  const among = (seed, topDb, mover, beside = []) => {
    const random = new RandomStream(seed)
    const still = range(30).map(() => {
      const bins = random.uniform(2, 60)
      return target(bins * METRES_PER_BIN, 0, topDb - bins / 4 - random.uniform(0, 6))
    })
    const settings = {
      seed,
      methods: ['joint-ml'],
      echoModel: 'bandlimited',
      waveform: { centred: true, edgeSubcarriers: 10 },
      detector: { pfa: 1e-9, clutter: 'static' },
      targets: [mover, target(0, 0, topDb + 10), ...still, ...beside],
    }
    return runScenario(scene(settings)).methods['joint-ml']
  }

  it.each([1, 2, 3, 4])('keeps a slow car in the cell of one that stands out (seed %i)', (seed) => {
    const car = target(21.5 * METRES_PER_BIN, 0.7 * MPS_PER_BIN, 0)
    const { detections } = among(seed, 20, car, [target(22.2 * METRES_PER_BIN, 0, 45)])
    expect(detections).toHaveLength(1)
    expect(detections[0].velocityMps / MPS_PER_BIN).toBeCloseTo(0.7, 1)
  })

  it.each([1, 2, 3, 4])('measures a target 90 dB under the leakage (seed %i)', (seed) => {
    const result = among(seed, 65, target(420, 100, -15))
    expect(foundCount(result)).toBe(1)
    expect(Math.abs(result.detections[0].snrDb + 15)).toBeLessThan(2.5)
  })
})

it.each([1, 2])(
  'without noise, what is left of still ground is no target and no interferer (seed %i)',
  (seed) => {
    const settings = {
      seed,
      noise: false,
      methods: ['joint-ml'],
      echoModel: 'physical',
      waveform: { centred: true, edgeSubcarriers: 12 },
      impairments: { clutterDb: 30 },
      targets: [target(600, 20, 10)],
    }
    const { detections, limits } = runScenario(scene(settings)).methods['joint-ml']
    expect(detections.filter(({ velocityMps }) => Math.abs(velocityMps) > 3)).toHaveLength(1)
    expect(limits.map(({ cause }) => cause)).toEqual(['noise', 'prefix', 'qam', 'ground'])
  },
)

it.each([
  [0, 1],
  [0.5, 2],
  [0.3, 3],
])('the canceller leaves only noise of a 70 dB echo that is %d of a sample late', (fraction, seed) => {
  const settings = {
    seed,
    echoModel: 'bandlimited',
    waveform: { subcarriers: 512, cpSamples: 36, centred: true, edgeSubcarriers: 50 },
    detector: { pfa: 1e-9, clutter: 'static' },
  }
  const bin = metresPerSample(scene(settings).waveform)
  const targets = [target(10 * bin, 60, -10), target((2 + fraction) * bin, 0, 70)]
  const { detections } = runScenario(scene({ ...settings, targets })).methods.dft
  expect(detections).toHaveLength(1)
  expect(Math.abs(detections[0].snrDb + 10)).toBeLessThan(0.7)
})

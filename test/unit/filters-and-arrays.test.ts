import { describe, expect, it } from 'vitest'
import { runScenario, simulateRecord } from '../../src/core/analysis/run-frame'
import { independentLooks } from '../../src/core/detection/antenna-floor'
import { averagingFactor } from '../../src/core/detection/cfar-design'
import { findEchoes } from '../../src/core/detection/find-echoes'
import { match } from '../../src/core/detection/matched-grid'
import { estimateOnGrid } from '../../src/core/fitting/fixed-window'
import { withScratch } from '../../src/core/kernels/heap'
import { trialFrames } from '../../src/core/simulation/trial-frames'
import { gammaTail } from '../../src/core/numeric/gamma'
import { RandomStream } from '../../src/core/numeric/random'
import { pairTargets } from '../../src/core/scoring/pairing'
import { largestError, mean, range } from '../support/numbers'
import { analysed, CLASSIC, faultsOf, NO_FAULTS, nrScene } from '../support/patterns'
import { ghostCount, scene, target, trialsOf } from '../support/scenes'

const from = (azimuthDeg, ...rest) => ({ ...target(...rest), azimuthDeg })
const product = (values) => values.reduce((total, value) => total * value, 1)

describe('the filters, on 16-QAM', () => {
  const floorsDb = (snrDb) => {
    const methods = ['matched', 'reciprocal', 'wiener'].map((filter) => ({
      method: 'dft',
      label: filter,
      filter,
    }))
    const scenario = scene({
      waveform: { constellation: '16-QAM' },
      targets: [target(50, 20, snrDb)],
      methods,
    })
    return Object.values(runScenario(scenario).methods).map(({ floorDb }) => floorDb)
  }
  // |S|² is 0.2, 1 or 1.8, with chances ¼, ½ and ¼.
  const expected = (of) => (of(0.2) + 2 * of(1) + of(1.8)) / 4

  it.each([-10, 4, 25])('leave the floors that their closed forms give beside %d dB', (snrDb) => {
    const snr = 10 ** (snrDb / 10)
    const floorDb = (level) => {
      const gain = expected((power) => power / (power + level))
      const ripple = expected((power) => (power / (power + level) / gain - 1) ** 2)
      return 10 * Math.log10(snr * ripple + expected((power) => power / (power + level) ** 2) / gain ** 2)
    }
    expect(floorsDb(snrDb)).toEqual([1e9, 0, 1 / snr].map((level) => expect.closeTo(floorDb(level), 0.3)))
  })

  it("the detector's filter shows a target under the QAM floor", () => {
    const targets = [target(50, 20, 40), target(70, -150, 0)]
    const missed = (filter) =>
      runScenario(scene({ targets, detector: { filter, window: 'blackman-harris' } })).methods.dft.missed
    expect(['matched', 'reciprocal', 'wiener'].map(missed)).toEqual([[1], [], []])
  })
})

describe("an array's threshold", () => {
  it.each([0.5, 3, 40])('rests on a gamma tail that matches the Poisson sum at %d', (x) => {
    const poisson = range(4).reduce((total, k) => total + x ** k / product(range(k).map((i) => i + 1)), 0)
    expect(gammaTail(4, x) / (poisson * Math.exp(-x))).toBeCloseTo(1, 6)
  })

  it.each([
    [4, 264, 1e-8],
    [2, 12, 1e-6],
    [32, 264, 1e-4],
  ])('gives %d antennas and %d training cells the chance %d of the F distribution', (looks, cells, pfa) => {
    const [ratio, shape] = [averagingFactor(cells, looks, Math.log(pfa)) / cells, cells * looks]
    const terms = range(looks).map((k) =>
      product(range(k).map((i) => (((shape + i) / (i + 1)) * ratio) / (1 + ratio))),
    )
    expect((looks * mean(terms) * (1 + ratio) ** -shape) / pfa).toBeCloseTo(1, 2)
  })

  it('counts noise as four looks, and one direction as one', () => {
    expect([independentLooks([0.25, 0.25, 0.25, 0.25], 1e-6), independentLooks([0, 0, 0, 1], 1e-6)]).toEqual([
      4, 1,
    ])
  })

  it.each([
    ['noise', []],
    ["a strong echo's interference, which all antennas share", [from(20, 900, 35, 30)]],
  ])('keeps within a factor of two of the set rate in %s', (_, targets) => {
    const scenario = nrScene({
      antennas: 4,
      targets,
      waveform: { constellation: '64-QAM' },
      detector: { pfa: 1e-3 },
    })
    const ratio = mean(trialsOf(scenario, 10)[0].map(ghostCount)) / (216 * 56 * 1e-3)
    expect(Math.abs(Math.log2(ratio))).toBeLessThan(1)
  })
})

describe('with four antennas', () => {
  it('every method gives azimuths, and tells two targets in one cell apart', () => {
    const targets = [from(50, 200, 35, 20), from(-35, 900, -60, 7), from(20, 900, -60, 5)]
    for (const [label, result] of Object.entries(
      runScenario(nrScene({ antennas: 4, targets, methods: CLASSIC })).methods,
    )) {
      expect(faultsOf(result), label).toEqual(NO_FAULTS)
      for (const found of result.detections)
        expect(Math.abs(found.azimuthDeg - targets[found.target].azimuthDeg), label).toBeLessThan(2)
    }
  })

  it('a phase that advances by π · sin 30° reads as 30°, and uneven gains do not stop cancellation', () => {
    const one = nrScene({ noise: false, targets: [target(900, -60, 0)], methods: ['sic-dft'] })
    const { samples, transmitted } = simulateRecord(one, 0)
    const turned = [1, 0.7, 1.2, 0.9].flatMap((gain, antenna) => {
      const [cos, sin] = [Math.cos, Math.sin].map((part) => gain * part((antenna * Math.PI) / 2))
      return [
        ...samples.map(
          (value, index) => cos * value + (index % 2 ? sin * samples[index - 1] : -sin * samples[index + 1]),
        ),
      ]
    })
    const scenario = { ...one, targets: [], array: { antennas: 4, spacingWavelengths: 0.5 } }
    const [strongest] = analysed(scenario, transmitted, { samples: Float64Array.from(turned) }).methods[
      'sic-dft'
    ].detections
    expect(strongest.azimuthDeg).toBeCloseTo(30, 3)
    expect(strongest.snrDb).toBeGreaterThan(45)
  })

  it('pairing goes by azimuth, within a beamwidth', () => {
    const at = (...azimuths) => azimuths.map((azimuthDeg) => from(azimuthDeg, 500, 0, 0))
    const array = { antennas: 4, spacingWavelengths: 0.5 }
    expect(pairTargets(scene().waveform, at(0, 20, -60), at(19, 1, -10), { array })).toEqual([
      1,
      0,
      undefined,
    ])
  })
})

it('SIC-DFT cancels a hundred targets', () => {
  const random = new RandomStream(1)
  const targets = range(100).map((index) =>
    target(100 + 25 * index + random.uniform(0, 10), random.uniform(-500, 500), 10),
  )
  const waveform = { subcarriers: 2048, symbols: 28, cpSamples: 144, edgeSubcarriers: 200 }
  const result = runScenario(
    nrScene({ waveform, targets, methods: [{ method: 'sic-dft', maxIterations: 2 }] }),
  ).methods['sic-dft']
  expect(result.missed).toEqual([])
  expect(result.detections[50].snrDb).toBeGreaterThan(5)
})

it.each([1, 2])(
  'a search in the memory of H finds the same, and leaves H as it was, with %d antennas',
  (antennas) => {
    const scenario = nrScene({
      antennas,
      waveform: { subcarriers: 1024, symbols: 512, edgeSubcarriers: 120 },
      detector: { pfa: 1e-10 },
      targets: [200, 500, 900, 1300].map((rangeM) => target(rangeM, 35, 0)),
    })
    withScratch(() => {
      const { frame } = trialFrames(scenario, 0)(scenario.methods[0])
      const matched = match(frame, frame.grid)
      const [values, apart] = [
        matched.values.slice(),
        findEchoes(matched, scenario.detector, { refine: true }),
      ]
      expect(apart).toHaveLength(4)
      const find = (own, options) => {
        expect(options).toHaveProperty('refill')
        return findEchoes(own, scenario.detector, { refine: true, ...options })
      }
      const estimate = estimateOnGrid(frame, frame.grid, { filter: 'matched', find })
      expect(estimate.echoes).toEqual(apart)
      expect(largestError(estimate.matched.values, values)).toBe(0)
    })
  },
)

it('SIC-DFT on a large frame stops early, with what further iterations would give', () => {
  const methods = ['sic-dft', { method: 'sic-dft', label: 'further', tolerance: 0, maxIterations: 4 }]
  const waveform = { subcarriers: 4096, symbols: 128, cpSamples: 288, edgeSubcarriers: 410 }
  const [early, further] = trialsOf(
    nrScene({ waveform, targets: [target(900, 35, 15), target(2500, -20, 5)], methods }),
    1,
  ).flat()
  expect(early.iterations).toBeLessThan(further.iterations)
  expect(early.detections.map(({ rangeM, snrDb }) => [rangeM, snrDb])).toEqual(
    further.detections.map(({ rangeM, snrDb }) => [expect.closeTo(rangeM, 2), expect.closeTo(snrDb, 2)]),
  )
})

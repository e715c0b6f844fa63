import { describe, expect, it } from 'vitest'
import { analyseObservation, simulateRecord } from '../../src/core/analysis/run-frame'
import { echoRenderer } from '../../src/core/channel/echo-models'
import { render } from '../../src/core/channel/echo-renderer'
import { Ambiguity } from '../../src/core/fitting/ambiguity'
import { heldRefit } from '../../src/core/fitting/likelihood/held-refit'
import { JointFit } from '../../src/core/fitting/likelihood/joint-fit'
import { streamedRefit } from '../../src/core/fitting/likelihood/streamed-refit'
import { applyMask, wholeRecord, windowRecord } from '../../src/core/fitting/masked-record'
import { complexes, countOf, part, upload, withScratch, zeros } from '../../src/core/kernels/heap'
import { Interpolant } from '../../src/core/kernels/interpolation'
import { dot, dot3, energy } from '../../src/core/kernels/vector'
import { Cholesky } from '../../src/core/kernels/cholesky'
import { minus, ONE, plus, polar, powerOf, ZERO } from '../../src/core/numeric/complex'
import { RandomStream } from '../../src/core/numeric/random'
import { trialFrames } from '../../src/core/simulation/trial-frames'
import { parseScenario } from '../../src/shared/schema/scenario'
import { largestError, noiseVector, range } from '../support/numbers'
import { scene, target } from '../support/scenes'
import { inWords } from '../support/words'

const frameOf = (scenario) => trialFrames(scenario, 0)(scenario.methods[0])
const size = (z) => Math.sqrt(powerOf(z))

describe('a stream read between its samples', () => {
  it.each([
    [700, 8, 0, 1e-6],
    [700, 16, 0, 1e-12],
    [700, 8, 3e-5, 1e-6],
    [700, 16, -1e-3, 1e-9],
    [66_000, 8, 0, 2e-6],
    [66_000, 16, 0, 1e-9],
  ])(
    'over %i samples, with %i taps and a stretch of %d is a sum of tones to %d',
    (length, taps, stretch, tolerance) => {
      const bins = [-length / 2, -201, 3, length / 2 - 1]
      const tones = (time) =>
        bins.map((bin) => polar(1, (2 * Math.PI * bin * time) / length + bin)).reduce(plus, ZERO)
      const sampled = (count, timeOf) => range(count).flatMap((index) => Object.values(tones(timeOf(index))))
      withScratch(() => {
        const interpolant = new Interpolant(
          upload(Float64Array.from(sampled(length, (index) => index))),
          taps,
        )
        interpolant.prepare()
        const out = zeros(600)
        interpolant.add(out, { position: 20.37, stretch, phase: 0, rate: 0, gain: ONE })
        expect(
          largestError(
            out,
            sampled(600, (index) => 20.37 + index * (1 + stretch)),
          ),
        ).toBeLessThan(tolerance)
      })
    },
  )
})

describe.each(['ideal', 'bandlimited', 'physical'])('the %s echo', (echoModel) => {
  const waveform = {
    subcarriers: 256,
    symbols: 140,
    cpSamples: 18,
    centred: true,
    edgeSubcarriers: 20,
    carrierHz: 3e9,
  }
  const shapes = [
    [40.3, 2.2],
    [40.9, 2.6],
    [200.1, 3.1],
    [297, 2.2],
  ].map(([delaySamples, dopplerBins]) => ({ delaySamples, dopplerBins }))

  it('is the same rendered in parts as whole', () => {
    withScratch(() => {
      const renderer = echoRenderer(echoModel, frameOf(scene({ waveform })).frame)
      const [whole, piece] = [complexes(3 * 9000), complexes(3 * 1000)]
      renderer.renderWithSlopes(shapes[2], whole)
      renderer.renderWithSlopes(shapes[2], piece, 4321)
      // Slopes do not follow the delay's drift between two settings of the filter.
      for (const vector of range(3))
        expect(
          largestError(part(piece, 1000 * vector, 1000), part(whole, 9000 * vector + 4321, 1000)),
        ).toBeLessThan(vector > 0 && renderer.migration ? 5e-3 : 1e-5)
    })
  })

  it.each([
    ['samples', wholeRecord, undefined],
    ['a grid', windowRecord, undefined],
    ['a comb', wholeRecord, { prsComb: 4, data: 'none' }],
  ])('has inner products within 3% of the expected ones, in %s', (_, recordOf, pattern) => {
    withScratch(() => {
      const { frame } = frameOf(parseScenario({ waveform: { ...waveform, pattern } }))
      const [record, renderer] = [recordOf(frame), echoRenderer(echoModel, frame)]
      const vectors = shapes.flatMap((shape) => {
        const triple = complexes(3 * record.length)
        renderer.renderWithSlopes(shape, triple)
        applyMask(record, triple)
        return range(3).map((index) => part(triple, index * record.length, record.length))
      })
      const expected = new Ambiguity(record).products(renderer, shapes)
      for (const [column, right] of vectors.entries()) {
        for (const [row, left] of vectors.slice(0, column + 1).entries()) {
          const error =
            size(minus(expected(row, column), dot(left, right))) / Math.sqrt(energy(left) * energy(right))
          expect(error, `${row}, ${column}`).toBeLessThan(0.03)
        }
      }
    })
  })

  it.each([1, 4])(
    'is fitted to the same place with expected products as with exact ones, on %i antennas',
    (antennas) => {
      const targets = [target(200.5, 100, 50), target(203, 130, 30), target(900, -300, -10)].map(
        (one, index) => ({ ...one, azimuthDeg: 20 * index }),
      )
      withScratch(() => {
        const { frame, truth } = frameOf(
          scene({ waveform, echoModel, targets, array: { antennas, spacingWavelengths: 0.5 } }),
        )
        const fitter = new JointFit(wholeRecord(frame), echoRenderer(echoModel, frame), {
          delayCell: 1,
          leastNoise: 0,
          onStep() {},
        })
        const starts = truth.echoes.map(({ amplitude: _, ...echo }) => ({
          ...echo,
          delaySamples: echo.delaySamples + 0.05,
          dopplerBins: echo.dopplerBins - 0.04,
        }))
        const [held, streamed] = [heldRefit, streamedRefit].map((refit) =>
          refit(fitter, starts, fitter.residual),
        )
        // The noise has power one, so this is under a standard deviation in all.
        expect(Math.abs(streamed.cost - held.cost)).toBeLessThan(0.5)
        expect(energy(fitter.residual)).toBe(streamed.cost)
        expect(held.cost / fitter.record.count).toBeCloseTo(1, 1)
      })
    },
  )

  it('is the model chosen for a capture that follows it', () => {
    const scenario = scene({
      waveform,
      echoModel,
      targets: [target(0, 0, 50), target(700, 200, 30)],
      methods: ['sic-dft'],
    })
    const { samples, transmitted } = simulateRecord(scenario, 0)
    const observation = {
      waveform: scenario.waveform,
      transmitted,
      received: { samples },
      skipSymbols: 0,
      neighbours: 'unknown',
      zeroRangeM: 0,
    }
    const { decisions } = inWords(analyseObservation(observation, { ...scenario, echoModel: undefined }))
    expect(decisions.join()).toContain(`"${echoModel}"`)
  })
})

it.each([2, 4, 12])(
  'expects the energy that a late echo of PRS comb %i keeps in the known cells',
  (prsComb) => {
    withScratch(() => {
      const pattern = { tdd: 'DDDSU', prsComb, prsSymbols: 12, data: 'unknown' }
      const waveform = {
        subcarriers: 512,
        cpSamples: 36,
        symbols: 140,
        centred: true,
        edgeSubcarriers: 40,
        pattern,
      }
      const { frame } = frameOf(parseScenario({ waveform }))
      const [record, renderer] = [wholeRecord(frame), echoRenderer('ideal', frame)]
      const [expected, echo] = [new Ambiguity(record), complexes(record.length)]
      for (const delaySamples of [0, 100, 160, 300, 420]) {
        render(renderer, { delaySamples, dopplerBins: 0 }, echo)
        applyMask(record, echo)
        expect(Math.abs(expected.energyAt(delaySamples) / energy(echo) - 1), `${delaySamples}`).toBeLessThan(
          0.1,
        )
      }
    })
  },
)

it('projects on an echo without rendering it', () => {
  withScratch(() => {
    const { frame } = frameOf(scene({ waveform: { symbols: 512, carrierHz: 1e9 } }))
    const [renderer, shape] = [echoRenderer('physical', frame), { delaySamples: 50.7, dopplerBins: -9.4 }]
    const [samples, triple] = [upload(noiseVector(4000, 1)), complexes(3 * 4000)]
    render(renderer, shape, part(samples, 1000), 2000)
    renderer.renderWithSlopes(shape, triple, 1000)
    const products = renderer.project(shape, samples, 1000, true)
    const odd = part(samples, 0, 3999)
    expect(size(minus(renderer.project(shape, odd, 1000, false)[0], dot(triple, odd)))).toBeLessThan(0.05)
    dot3(triple, samples).forEach((exact, index) =>
      expect(size(minus(products[index], exact)) / countOf(samples)).toBeLessThan(1e-3),
    )
  })
})

it.each([true, false])('adds the slope by delay that it renders beside an echo, centred: %s', (centred) => {
  withScratch(() => {
    const { frame } = frameOf(scene({ waveform: { carrierHz: 1e9, centred } }))
    const [renderer, shape] = [echoRenderer('physical', frame), { delaySamples: 50.7, dopplerBins: -9.4 }]
    const [slope, triple] = [complexes(4001), complexes(3 * 4001)]
    render(renderer.with({ bySlope: true }), shape, slope, 1001)
    renderer.renderWithSlopes(shape, triple, 1001)
    expect(largestError(slope, part(triple, 4001, 4001))).toBeLessThan(1e-5)
  })
})

it.each([1, 4, 7, 26])('solves and inverts a positive definite matrix of %i rows', (size) => {
  const random = new RandomStream(1)
  const root = range(size).map(() => range(2 * size).map(() => random.uniform(-1, 1)))
  const inner = (a, b) => a.reduce((total, value, index) => total + value * b[index], 0)
  const rows = root.map((a) => root.map((b) => inner(a, b)))
  const factors = Cholesky.of(Float64Array.from(rows.flat()))
  const [solution, inverse] = [factors.solve(range(size)), factors.inverse()]
  rows.forEach((row, index) => {
    expect(inner(row, solution)).toBeCloseTo(index, 8)
    inverse.forEach((other, column) => expect(inner(row, other)).toBeCloseTo(+(column === index), 8))
  })
})

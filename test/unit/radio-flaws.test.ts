import { inverse, Matrix, determinant } from 'ml-matrix'
import { describe, expect, it } from 'vitest'
import { TrackModel, phaseAt } from '../../src/core/channel/radio/phase-track'
import { radiated, receive } from '../../src/core/channel/radio/signal-path'
import { slopeProducts } from '../../src/core/fitting/calibration/slope-products'
import { part, upload, withScratch } from '../../src/core/kernels/heap'
import { dot, duplicate } from '../../src/core/kernels/vector'
import { solveLower, solveUpper } from '../../src/core/kernels/banded'
import { RandomStream } from '../../src/core/numeric/random'
import { frameSamples, recordSamples } from '../../src/core/waveform/schedule'
import { sampleRateHz } from '../../src/core/waveform/waveform'
import { largestError, mean, noiseVector, range } from '../support/numbers'
import { scene } from '../support/scenes'

const { waveform } = scene()
const LENGTH = recordSamples(waveform)
const draws = (purpose) => new RandomStream(1, purpose.length)
const samplesOf = (valueAt) => Float64Array.from(range(LENGTH).flatMap(valueAt))
const polar = (size, angle) => [size * Math.cos(angle), size * Math.sin(angle)]

const sent = (samples, impairments) =>
  withScratch(() => radiated(upload(samples), waveform, impairments, draws).slice())
const received = (samples, impairments, form = waveform) =>
  withScratch(() => {
    const record = upload(samples)
    receive([record], form, impairments, draws, () => {})
    return record.slice()
  })

describe('a simulated radio', () => {
  it.each([
    [true, -0.45],
    [false, 0.95],
  ])(
    'samples a pulse faster about the middle of the frame (centred %s, %d cycles a sample)',
    (centred, cycles) => {
      const pulse = (time) => polar(Math.exp(-(((time - 3000) / 500) ** 2)), 2 * Math.PI * cycles * time)
      const middle = frameSamples(waveform) / 2
      const expected = samplesOf((index) => pulse(middle + (index - middle) / (1 + 300e-6)))
      expect(
        largestError(received(samplesOf(pulse), { clockPpm: 300 }, { ...waveform, centred }), expected),
      ).toBeLessThan(1e-9)
    },
  )

  it('compresses a steady carrier at saturation by a quarter of an octave', () => {
    const out = sent(
      samplesOf((time) => polar(3, time)),
      { amplifierBackoffDb: 0 },
    )
    expect(
      largestError(
        out,
        samplesOf((time) => polar(3 * 2 ** -0.25, time)),
      ),
    ).toBeLessThan(1e-12)
  })

  it('keeps every frequency within the ripple, and moves some by over a third of it', () => {
    const gainsDb = range(20).map((step) => {
      const out = sent(
        samplesOf((time) => polar(1, (2 * Math.PI * (step + 0.5) * time) / 20)),
        { rippleDb: 2 },
      )
      return Math.abs(20 * Math.log10(Math.hypot(out[8000], out[8001])))
    })
    expect(Math.max(...gainsDb)).toBeLessThan(2)
    expect(Math.max(...gainsDb)).toBeGreaterThan(2 / 3)
  })

  it('turns an echo of a shared oscillator with a variance of 2π · linewidth · delay, and leakage not at all', () => {
    const impairments = { sharedPhaseNoiseHz: 100 }
    const carrier = sent(
      samplesOf(() => [1, 0]),
      impairments,
    )
    const variances = [0, 5].map((delay) => {
      const late = samplesOf((time) => [...carrier.subarray(2 * Math.max(0, time - delay)).subarray(0, 2)])
      const out = received(late, impairments)
      return mean(range(LENGTH).map((time) => Math.atan2(out[2 * time + 1], out[2 * time]) ** 2))
    })
    expect(variances[0]).toBeLessThan(1e-20)
    expect(variances[1] / ((2 * Math.PI * 100 * 5) / sampleRateHz(waveform))).toBeCloseTo(1, 1)
  })
})

it('the products of slopes that are copies of one record are those of any slopes', () => {
  const [length, spans] = [
    300,
    [
      [0, 90],
      [120, 200],
      [230, 300],
    ],
  ]
  const counts = (time) => spans.some(([first, end]) => time >= first && time < end)
  const mask = (record) => record.forEach((_, at) => counts(at >> 1) || (record[at] = 0))
  withScratch(() => {
    const [padded, residual, other] = [length + 8, length, length].map((count, seed) =>
      upload(noiseVector(count, seed)),
    )
    const copies = [4, 0, 8, 3].map((first) => ({
      slope: part(padded, first, length),
      copyOf: { padded, first },
    }))
    const slopes = [{ slope: other }, ...copies, { slope: residual }]
    const product = slopeProducts({ residual, knowsAll: true, mask }, slopes)
    const masked = slopes.map(({ slope }) => duplicate(slope))
    masked.forEach(mask)
    const table = (entry) =>
      masked.flatMap((_, row) => masked.flatMap((_, column) => Object.values(entry(row, column))))
    expect(
      largestError(
        table(product),
        table((row, column) => dot(masked[row], masked[column])),
      ),
    ).toBeLessThan(1e-10)
  })
})

it('a phase track solves the dense equations of its paths and its prior', () => {
  const [length, antennas, spacing, stiffness] = [30, 2, 4, 3]
  const random = new RandomStream(2)
  const noise = (silent) => {
    const values = new Float64Array(2 * length * antennas)
    random.addNoise(values, 1)
    return values.map((value, index) => ((index >> 1) % length < silent ? 0 : value))
  }
  const paths = [9.3, 2.5, 0].map((delay) => ({ delay, record: noise(delay) }))
  const residual = noise(0)
  withScratch(() => {
    const model = new TrackModel(
      paths.map(({ delay, record }) => ({ delay, record: upload(record) })),
      antennas,
      spacing,
    )
    const knots = range(model.size)
    const effect = new Matrix(
      range(residual.length).map((row) =>
        knots.map((knot) => {
          const hat = { spacing, knots: Float64Array.from(knots, (other) => Number(other === knot)) }
          const parts = paths.map(
            ({ delay, record }) =>
              (row % 2 ? record[row - 1] : -record[row + 1]) * phaseAt(hat, ((row >> 1) % length) - delay),
          )
          return parts.reduce((a, b) => a + b)
        }),
      ),
    )
    const steps = new Matrix(
      knots.map((row) =>
        knots.map((column) =>
          row === 0
            ? Number(column === 0) / Math.sqrt(model.size)
            : Number(column === row) - Number(column === row - 1),
        ),
      ),
    )
    const prior = steps.transpose().mmul(steps).mul(stiffness)
    const normal = effect.transpose().mmul(effect).add(prior)
    const expected = inverse(normal)
      .mmul(effect.transpose())
      .mmul(Matrix.columnVector([...residual]))

    const { lower, logVolume } = model.factor(stiffness)
    const projection = model.project([upload(residual)])
    solveLower(lower, projection)
    const track = projection.filter((_, index) => index % 2 === 0)
    solveUpper(lower, track)
    expect(largestError(track, expected.getColumn(0))).toBeLessThan(1e-10)
    expect(logVolume).toBeCloseTo(Math.log(determinant(normal) / determinant(prior)), 9)
  })
})

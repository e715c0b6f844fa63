/**
 * Band-limited interpolation at the cost of a short filter. The stream is doubled in rate and divided by the spectrum
 * of a Kaiser-Bessel kernel, once, by FFT. That kernel then reads it anywhere, with an error that falls tenfold for each tap.
 */
import type { Complex } from '../numeric/complex'
import { clamp } from '../numeric/scalar'
import { Field } from './assembly/fields'
import { throughSpectrum } from './fft'
import { addressOf, complexes, countOf, type HeapArray, kernels, part, reals, upload } from './heap'
import { besselSeries } from './kaiser-bessel'
import { pairUp } from './pairs'
import { at, fillPhasors, multiply } from './vector'

/** Eight taps, in single precision, are right to 3·10⁻⁷ of the signal. Sixteen are right to rounding error. */
export type Taps = 8 | 16

/** How a run of samples is read: sample i is gain · e^(j(phase + i·rate)) · x(position + i·(1 + stretch)). */
export interface Reading {
  position: number
  stretch: number
  phase: number
  rate: number
  gain: Complex
}

/** A third vector, j(ramp + i·rampStep) times the values plus (lever + i·leverStep) times their slopes. */
export interface Mix {
  ramp: number
  rampStep: number
  lever: number
  leverStep: number
}

/** The delay may drift this many samples before the weights are made anew; the error is about its square. */
const MOST_DRIFT: Record<Taps, number> = { 8: 5e-4, 16: 1e-5 }
const LONGEST_RUN = 2 ** 20
const NO_MIX: Mix = { ramp: 0, rampStep: 0, lever: 0, leverStep: 0 }

function shapeOf(taps: Taps): number {
  return Math.PI * Math.sqrt((0.75 * taps) ** 2 - 0.8)
}

/** The kernel's spectrum, taps · sinh(r) / r with r² = β² − (π·taps·ν / 2)², as a series in 1 − (2ν)², highest power first. */
function spectrumSeriesOf(taps: Taps): Float64Array {
  const span = ((Math.PI * taps) / 4) ** 2
  const edge = shapeOf(taps) ** 2 - span
  const series: number[] = []
  // Term k of sinh(r) / r is (edge + span·u)^k / (2k + 1)!, and no part of it is negative.
  for (let j = 0, first: number = taps; j < 2 || series[j - 1] > 10 ** -(taps + 2) * series[0]; j++) {
    series.push(0)
    for (let k = j, term = first; term > 1e-18 * series[j]; k++) {
      series[j] += term
      term *= (edge * (k + 1)) / ((k + 1 - j) * (2 * k + 2) * (2 * k + 3))
    }
    first *= span / ((2 * j + 2) * (2 * j + 3))
  }
  return Float64Array.from(series.reverse())
}

const SERIES = { 8: besselSeries(shapeOf(8), 1e-10), 16: besselSeries(shapeOf(16), 1e-18) }
const SPECTRUM_SERIES = { 8: spectrumSeriesOf(8), 16: spectrumSeriesOf(16) }

/** A stream that can be read between its samples. Its band is [−½, ½) cycles a sample. */
export class Interpolant {
  /** The stream half a sample later. With eight taps there is none, for `whole` comes to hold pairs. */
  private readonly half?: HeapArray
  private readonly series: HeapArray
  private readonly sums = complexes(3)
  private readonly description = reals(Field.Count)

  constructor(
    private readonly whole: HeapArray,
    private readonly taps: Taps,
  ) {
    if (taps > 8) this.half = complexes(countOf(whole))
    this.series = upload(SERIES[taps])
    const { description, series } = this
    description[Field.Whole] = whole.byteOffset
    description[Field.Half] = this.half?.byteOffset ?? 0
    description[Field.Length] = countOf(whole)
    description[Field.Series] = series.byteOffset
    description[Field.Terms] = series.length
    description[Field.Taps] = taps
  }

  /** Call it once `whole` holds one period of the stream, which it overwrites. */
  prepare(pulse?: () => void): void {
    const size = countOf(this.whole)
    const spectrum = SPECTRUM_SERIES[this.taps].map((term) => term * size)
    const change = ([whole, half]: HeapArray[], first: number, stride: number): void => {
      if (first % 128 === 127) pulse?.()
      const [series, count] = [upload(spectrum), countOf(whole)]
      const later = half ?? complexes(count)
      const positive = Math.ceil((size / 2 - first) / stride)
      for (const [from, end] of [
        [0, positive],
        [positive, count],
      ]) {
        // Frequencies are in half cycles a sample.
        const [lowest, step] = [(2 * (first + from * stride)) / size - (from && 2), (2 * stride) / size]
        kernels().divideBySeries(
          addressOf(whole, from),
          end - from,
          series.byteOffset,
          series.length,
          lowest,
          step,
        )
        fillPhasors(part(later, from, end - from), (Math.PI / 2) * lowest, (Math.PI / 2) * step)
      }
      if (half) multiply(half, half, whole)
      else pairUp(whole, later)
    }
    throughSpectrum(this.half ? [this.whole, this.half] : [this.whole], change, !this.half)
  }

  /** Adds the values, or their slopes by delay. */
  add(out: HeapArray, reading: Reading, bySlope = false): void {
    kernels().interpolate(out.byteOffset, countOf(out), 0, +bySlope, this.describe(reading, NO_MIX))
  }

  /** Writes `count` values, their slopes by delay and their mix, each `pitch` after the last. */
  writeWithSlopes(out: HeapArray, count: number, pitch: number, reading: Reading, mix: Mix): void {
    kernels().interpolate(out.byteOffset, count, pitch, 0, this.describe(reading, mix))
  }

  /**
   * The inner products of those three vectors with some samples, or with no mix that of the values alone. The last
   * takes its ramps as steps of 256 samples.
   */
  project(samples: HeapArray, reading: Reading, mix?: Mix): Complex[] {
    const { sums } = this
    const description = this.describe(reading, mix ?? NO_MIX)
    kernels().projectInterpolated(
      sums.byteOffset,
      samples.byteOffset,
      countOf(samples),
      mix ? 1 : 0,
      description,
    )
    return mix ? [at(sums, 0), at(sums, 1), at(sums, 2)] : [at(sums, 0)]
  }

  /** Fills in the kernel's fields that follow those of the stream. */
  private describe({ position, stretch, phase, rate, gain }: Reading, mix: Mix): number {
    const { description } = this
    description[Field.Position] = clamp(position, -1e9, 1e9)
    description[Field.Stretch] = stretch
    description[Field.Run] = clamp(Math.floor(MOST_DRIFT[this.taps] / Math.abs(stretch)), 1, LONGEST_RUN)
    description[Field.Phase] = phase
    description[Field.Rate] = rate
    description[Field.GainRe] = gain.re
    description[Field.GainIm] = gain.im
    description[Field.Ramp] = mix.ramp
    description[Field.RampStep] = mix.rampStep
    description[Field.Lever] = mix.lever
    description[Field.LeverStep] = mix.leverStep
    return description.byteOffset
  }
}

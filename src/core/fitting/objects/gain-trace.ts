/** How an echo's gain varies over a record, as the samples show it, and what that says of blades. Rates are in cycles on the span. */
import { priceOf } from '../../channel/radio/flaw'
import { asComplex } from '../../detection/matched-grid'
import { pieceProducts } from '../../kernels/envelopes'
import { fastLength, fft } from '../../kernels/fft'
import { complexes, type HeapArray, part, upload, withScratch, zeros } from '../../kernels/heap'
import { hann, taperedSpectrum } from '../../kernels/spectrum'
import { at, clear, dot, energy, fillPhasors, multiply, multiplyRamp, scale } from '../../kernels/vector'
import { type Complex, powerOf, real, scaled } from '../../numeric/complex'
import { toDb } from '../../numeric/decibels'
import { runsAbove } from '../../numeric/runs'
import { clamp, sum } from '../../numeric/scalar'
import { maximum } from '../../numeric/select'
import type { Span } from '../masked-record'
import type { GainPicture } from '../method'
import { refined } from './few-tones'

const PIECES_A_CYCLE = 8
/** A bin belongs to the blades' band while it holds this many noise powers, on average. */
const LEVEL = 2
/** Of a wire's power, this share lies within the Doppler of its tips. */
const WITHIN_TIPS = 0.985
/** A gain repeats if it is this like itself, where at least this share of the span is compared. */
const REPEAT = { likeness: 0.5, overlap: 1 / 3 }
/** A gap counts from this share of the span. */
const LEAST_GAP = 1 / 64
const MOST_DRAWN = 64
/** Of the window that is as sharp in time as in rate, this share still parts the flashes of four rotors. */
const FLASH = 0.6
const PICTURE = { times: 128, rates: 64, reach: 1.4 }

export class GainTrace {
  /** For each antenna, on a scale where their energy is the echo's, and noise keeps its power. */
  private readonly gains: Float64Array[]
  private readonly count: number
  /** The energy of a unit echo in each piece. */
  private readonly weights: Float64Array
  /** The energy of a unit echo. */
  private readonly unit: number
  /** Under a taper, summed over the antennas, from the lowest rate up. */
  private readonly spectrum: Float64Array

  constructor(
    carrier: HeapArray,
    records: HeapArray[],
    span: Span,
    private readonly mostCycles: number,
  ) {
    this.count = fastLength(Math.ceil(PIECES_A_CYCLE * Math.max(1, mostCycles)))
    this.unit = energy(carrier)
    this.gains = records.map((samples) =>
      pieceProducts(carrier, samples, this.count, span).map(
        (value) => value * Math.sqrt(this.count / this.unit),
      ),
    )
    this.spectrum = withScratch(() => taperedSpectrum(this.gains.map(upload), hann(this.count)).slice())
    this.weights = pieceProducts(carrier, carrier, this.count, span).filter((_, index) => index % 2 === 0)
  }

  /** The band about zero that holds most over the noise, the energy in it, and the share on its weaker side. */
  reach(noisePower: number): { cycles: number; energy: number; weakerSide: number } {
    const floor = noisePower * this.gains.length
    let [total, best] = [0, { cycles: 0, total: 0 }]
    for (let cycles = 0; cycles <= this.mostCycles; cycles++) {
      total +=
        this.powerAt(cycles) + (cycles > 0 ? this.powerAt(-cycles) - 2 * LEVEL * floor : -LEVEL * floor)
      if (total > best.total) best = { cycles, total }
    }
    const band = this.band(best.cycles).map((power) => power - floor)
    return {
      cycles: best.cycles,
      energy: sum(band),
      weakerSide:
        Math.min(sum(band.subarray(0, best.cycles)), sum(band.subarray(best.cycles + 1))) / sum(band),
    }
  }

  /** Whether so many tones, beside one near zero, leave no more within some cycles than noise would. */
  isMadeOf(tones: number, cycles: number, noisePower: number): boolean {
    return withScratch(() => {
      const { count, weights, unit } = this
      const [roots, inverses] = [0.5, -0.5].map((power) =>
        asComplex(weights.map((weight) => (weight > 0 ? ((weight * count) / unit) ** power : 0))),
      )
      const responses = this.gains.map(upload)
      for (const response of responses) multiply(response, response, inverses)
      const unitAt = (rate: number): HeapArray => {
        const tone = fillPhasors(complexes(count), 0, (2 * Math.PI * rate) / count)
        multiply(tone, tone, roots)
        scale(tone, tone, real(count ** -0.5))
        return tone
      }
      const slopeOf = (tone: HeapArray): HeapArray => {
        const slope = complexes(count)
        multiplyRamp(slope, tone, -Math.PI, (2 * Math.PI) / count)
        return slope
      }
      const readings = {
        responses,
        unitAt,
        slopeOf,
        noisePower,
        ridge: noisePower / sum(responses.map(energy)),
      }
      const flat = fillPhasors(complexes(count), 0, 0)
      for (let fit = refined(readings, [0]); ;) {
        const band = this.band(cycles, taperedSpectrum(fit.left, flat))
        if (sum(band) < noisePower * priceOf(2 * band.length * responses.length)) return true
        if (fit.rates.length > tones) return false
        fit = refined(readings, [...fit.rates, band.indexOf(maximum(band)) - (band.length >> 1)])
      }
    })
  }

  /** The rate of the blades' tips. */
  edge(cycles: number, noisePower: number): number {
    const spectrum = withScratch(() => taperedSpectrum(this.gains.map(upload), this.burstTaper()).slice())
    const band = this.band(cycles, spectrum).map((power) => power - noisePower * this.gains.length)
    const middle = band.length >> 1
    let [edge, outside] = [middle, (1 - WITHIN_TIPS) * sum(band)]
    for (; edge > 0; edge--) {
      const pair = band[middle - edge] + band[middle + edge]
      if (pair > outside) return edge + 0.5 - outside / pair
      outside -= pair
    }
    return 0
  }

  /** The energy, within some cycles, of the changes in the gain's size. The trace must hold its echo whole. */
  amplitudeEnergy(cycles: number, noisePower: number): number {
    return withScratch(() => {
      const { count, weights, unit } = this
      const changes = this.gains.map((gain) => {
        const sizes = weights.map((_, piece) => Math.sqrt(powerOf(at(gain, piece))))
        const mean = sum(sizes) / unit
        return asComplex(sizes.map((size, piece) => size - mean * weights[piece]))
      })
      return sum(
        this.band(cycles, taperedSpectrum(changes, hann(count))).map(
          (power) => power - (noisePower * changes.length) / 2,
        ),
      )
    })
  }

  /** How often the gain repeats, if the span shows it doing so. */
  repeats(cycles: number, noisePower: number): number | undefined {
    return withScratch(() => {
      const { count } = this
      const lines = this.within(cycles).map((line) => this.withoutMean(line))
      const noise = ((2 * cycles + 1) * noisePower * lines.length) / count
      const likeness = Array.from({ length: Math.floor((1 - REPEAT.overlap) * count) }, (_, lag) => {
        const energyFrom = (first: number): number =>
          sum(lines.map((line) => energy(part(line, first, count - lag)))) - (lag && noise * (count - lag))
        return (
          sum(lines.map((line) => dot(part(line, 0, count - lag), part(line, lag)).re)) /
          Math.sqrt(energyFrom(0) * energyFrom(lag))
        )
      })
      const from = likeness.findIndex((value) => value < REPEAT.likeness / 2)
      const peaks = [...likeness.keys()].filter(
        (lag) =>
          lag > from && likeness[lag] > Math.max(REPEAT.likeness, likeness[lag - 1], likeness[lag + 1]),
      )
      const best = Math.max(...peaks.map((lag) => likeness[lag]))
      const period = peaks.find((lag) => likeness[lag] > (1 - REPEAT.overlap / 2) * best)
      return from < 0 || period === undefined ? undefined : count / period
    })
  }

  /** The strongest tones that make up the gain at the first antenna. */
  lines(cycles: number): { cycles: number; amplitude: Complex }[] {
    return withScratch(() => {
      const spectrum = upload(this.gains[0])
      fft(spectrum, 'forward')
      const whole = Math.floor(cycles)
      return Array.from({ length: 2 * whole + 1 }, (_, index) => ({
        cycles: index - whole,
        amplitude: scaled(
          at(spectrum, (index - whole + this.count) % this.count),
          (this.count * this.unit) ** -0.5,
        ),
      }))
        .sort((a, b) => powerOf(b.amplitude) - powerOf(a.amplitude))
        .slice(0, MOST_DRAWN)
    })
  }

  /** The gain's power over the noise, against time and rate, a little past `tips`. Rates are given `bins` times over. */
  spectrogram(tips: number, noisePower: number, bins: number): GainPicture {
    return withScratch(() => {
      const { count } = this
      const top = Math.min(count / 2, Math.max(4, PICTURE.reach * tips))
      const length = clamp(Math.round((FLASH * count) / Math.sqrt(2 * top)), 4, count)
      const [gains, probe] = [this.gains.map(upload), complexes(length)]
      const taper = zeros(length)
      for (let index = 0; index < length; index++)
        taper[2 * index] = Math.sin((Math.PI * (index + 0.5)) / length) ** 2
      const floor = noisePower * gains.length * energy(taper)
      const powerDb = new Float32Array(PICTURE.times * PICTURE.rates)
      const step = (2 * top) / (PICTURE.rates - 1)
      for (let rate = 0; rate < PICTURE.rates; rate++) {
        multiply(probe, taper, fillPhasors(complexes(length), 0, (2 * Math.PI * (rate * step - top)) / count))
        for (let time = 0; time < PICTURE.times; time++) {
          const first = Math.round((time * (count - length)) / (PICTURE.times - 1))
          powerDb[rate * PICTURE.times + time] = toDb(
            sum(gains.map((line) => powerOf(dot(probe, part(line, first, length))))) / floor,
          )
        }
      }
      return {
        shares: {
          first: length / (2 * count),
          step: (1 - length / count) / (PICTURE.times - 1),
          count: PICTURE.times,
        },
        dopplerBins: { first: -top * bins, step: step * bins, count: PICTURE.rates },
        powerDb,
      }
    })
  }

  private powerAt(cycles: number): number {
    return this.spectrum[(this.count >> 1) + cycles]
  }

  /** A taper for each stretch in which something was sent, so that long gaps make no skirts. */
  private burstTaper(): HeapArray {
    const { count, weights, unit } = this
    const taper = zeros(count)
    const least = (LEAST_GAP * unit) / 2
    for (const { first, end } of runsAbove(weights, unit / count / 2, least))
      taper.set(hann(end - first), 2 * first)
    return energy(taper) > 0 ? taper : hann(count)
  }

  private band(cycles: number, spectrum = this.spectrum): Float64Array {
    const middle = this.count >> 1
    return spectrum.slice(middle - Math.floor(cycles), middle + Math.floor(cycles) + 1)
  }

  /** Each antenna's gain without its faster parts. */
  private within(cycles: number): HeapArray[] {
    return this.gains.map((gain) => {
      const line = upload(gain)
      fft(line, 'forward')
      clear(line, Math.floor(cycles) + 1, this.count - Math.floor(cycles))
      fft(line, 'inverse')
      scale(line, line, real(1 / this.count))
      return line
    })
  }

  private withoutMean(line: HeapArray): HeapArray {
    for (const axis of [0, 1]) {
      const mean = sum(line.filter((_, index) => index % 2 === axis)) / this.count
      for (let index = axis; index < line.length; index += 2) line[index] -= mean
    }
    return line
  }
}

/**
 * What a packet has of its own at one antenna: the factor e^(level + slope · x) on its channel, where x runs from −½ to
 * ½ over the rows. The level is a gain and a phase. The slope is a delay and a tilt of the gain: were the delay taken off
 * alone, a mover that it bends would be left with a mirror image at the opposite velocity.
 */
import { fastLength, fft } from '../../kernels/fft'
import { complexes, countOf, type HeapArray, withScratch, zeros } from '../../kernels/heap'
import {
  addScaled,
  copy,
  dot,
  duplicate,
  energy,
  multiplyConjugate,
  multiplyRamp,
  scale,
} from '../../kernels/vector'
import {
  type Complex,
  conjugate,
  exponential,
  logOf,
  MINUS_ONE,
  minus,
  ONE,
  plus,
  powerOf,
  real,
  scaled,
  times,
  ZERO,
} from '../../numeric/complex'
import { gcd } from '../../numeric/gcd'
import { clamp, sum } from '../../numeric/scalar'
import { spanOf, takeTones } from './tones'

/** A delay is first found to this fraction of a sample. */
const DELAY_STEPS = 4
/** In nepers across the band. It holds the fit of a packet that is no estimate. */
const MOST_TILT = 2
/** Movers and factors are fitted in turn so many times. */
const ROUNDS = 2

export interface Factor {
  level: Complex
  slope: Complex
}

/** The line times e^(sign · (level + slope · x)). */
export function withFactor(line: HeapArray, { level, slope }: Factor, sign: 1 | -1): HeapArray {
  const rows = countOf(line)
  const step = exponential(scaled(slope, 1 / rows), sign)
  let { re, im } = exponential(minus(level, scaled(slope, 0.5)), sign)
  const out = complexes(rows)
  for (let index = 0; index < out.length; index += 2) {
    out[index] = line[index] * re - line[index + 1] * im
    out[index + 1] = line[index] * im + line[index + 1] * re
    const turned = re * step.re - im * step.im
    im = re * step.im + im * step.re
    re = turned
  }
  return out
}

export function meanOf(lines: readonly HeapArray[]): HeapArray {
  const mean = zeros(countOf(lines[0]))
  for (const line of lines) addScaled(mean, line, real(1 / lines.length))
  return mean
}

/** What a change of the slope does to a channel, less what one of the level could, and the x about which it then turns. */
function slopeShape(channel: HeapArray): { shape: HeapArray; pivot: number } {
  const rows = countOf(channel)
  const shape = complexes(rows)
  multiplyRamp(shape, channel, -0.5, 1 / rows)
  scale(shape, shape, { re: 0, im: -1 })
  const pivot = dot(channel, shape).re / energy(channel)
  addScaled(shape, channel, real(-pivot))
  return { shape, pivot }
}

/** Gauss-Newton steps towards the factor that takes the channel to the line. */
function refined(line: HeapArray, channel: HeapArray, start: Factor, mostTilt: number): Factor {
  return withScratch(() => {
    const { shape, pivot } = slopeShape(channel)
    let { level, slope } = start
    for (let step = 0; step < 3; step++) {
      const rest = withFactor(line, { level, slope }, -1)
      const gain = scaled(dot(channel, rest), 1 / energy(channel))
      if (!(powerOf(gain) > 0)) break
      const wanted = scaled(times(dot(shape, rest), conjugate(gain)), 1 / (energy(shape) * powerOf(gain)))
      const change = {
        re: clamp(slope.re + (wanted.re || 0), -mostTilt, mostTilt) - slope.re,
        im: clamp(wanted.im || 0, -2, 2),
      }
      slope = plus(slope, change)
      level = plus(minus(level, scaled(change, pivot)), logOf(gain))
    }
    return { level, slope }
  })
}

/** The rows in which a line holds anything. */
export function filledRows(line: Float64Array): number[] {
  return Array.from({ length: countOf(line) }, (_, row) => row).filter(
    (row) => line[2 * row] || line[2 * row + 1],
  )
}

/** The step of the comb on which a line's filled rows lie. */
function combOf(line: HeapArray): number {
  let [first, step] = [-1, 0]
  for (let row = 0; row < countOf(line) && step !== 1; row++) {
    if (!line[2 * row] && !line[2 * row + 1]) continue
    if (first < 0) first = row
    step = gcd(step, row - first)
  }
  return step || countOf(line)
}

/** The gain, phase and delay that take the channel nearest to the line. Rows on a comb have aliases, and get the nearest. */
export function roughFactor(line: HeapArray, channel: HeapArray): Factor {
  return withScratch(() => {
    const rows = countOf(line)
    const size = fastLength(DELAY_STEPS * rows)
    const [product, spectrum] = [complexes(rows), zeros(size)]
    multiplyConjugate(product, line, channel)
    copy(spectrum, 0, product, 0, rows)
    fft(spectrum, 'forward')
    const comb = combOf(product)
    let [best, most] = [0, 0]
    for (let bin = -Math.floor(size / comb / 2); bin < size / comb / 2; bin++) {
      const at = 2 * (bin < 0 ? bin + size : bin)
      const power = spectrum[at] ** 2 + spectrum[at + 1] ** 2
      if (power > most) [best, most] = [bin, power]
    }
    return refined(
      line,
      channel,
      { level: ZERO, slope: { re: 0, im: (2 * Math.PI * best * rows) / size } },
      0,
    )
  })
}

export interface Fit {
  factors: Factor[]
  /** The variance that noise gives to each part of a factor. */
  noise: Record<keyof Factor, number>
}

/** Each packet's factor against the still channel alone. */
export function stillFactors(lines: HeapArray[], rough: Factor[]): Factor[] {
  return withScratch(() => {
    const still = meanOf(lines.map((line, packet) => withFactor(line, rough[packet], -1)))
    return lines.map((line, packet) => refined(line, still, rough[packet], MOST_TILT))
  })
}

/**
 * Each packet's factor, against the still channel and the movers together. Against the still channel alone, a mover's
 * sidelobes would pass for the packets' own changes, and leave a copy of it at every still path.
 */
export function fitFactors(lines: HeapArray[], rough: Factor[]): Fit {
  const rows = countOf(lines[0])
  const filled = new Set(filledRows(meanOf(lines.map((line, packet) => withFactor(line, rough[packet], -1)))))
  const places = Float64Array.from({ length: rows }, (_, row) => (filled.has(row) ? row / rows : NaN))
  let fit: Fit = { factors: rough, noise: { level: 0, slope: 0 } }
  for (let round = 0; round < ROUNDS; round++) {
    fit = withScratch(() => {
      const changes = lines.map((line, packet) => withFactor(line, fit.factors[packet], -1))
      const still = meanOf(changes)
      const shapes = [still, slopeShape(still).shape]
      const hidden = spanOf(shapes, filled.size)
      for (const change of changes) addScaled(change, still, MINUS_ONE)
      const movers = takeTones(changes, { places, cycles: rows, steps: rows }, hidden)
      const noise = sum(changes.map(energy)) / (lines.length * hidden.freedom)
      const factors = movers.map((channel, packet) => {
        addScaled(channel, still, ONE)
        return refined(lines[packet], channel, fit.factors[packet], MOST_TILT)
      })
      return { factors, noise: { level: noise / energy(shapes[0]), slope: noise / energy(shapes[1]) } }
    })
  }
  return fit
}

/** The share of a channel's energy by which a line differs from it. */
export function misfit(line: HeapArray, channel: HeapArray): number {
  return withScratch(() => {
    const difference = duplicate(line)
    addScaled(difference, channel, MINUS_ONE)
    return energy(difference) / energy(channel)
  })
}

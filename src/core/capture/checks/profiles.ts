/** Compares the delay profiles of symbols and of frames. */
import { fft } from '../../kernels/fft'
import { withScratch, zeros } from '../../kernels/heap'
import { addScaled, multiplyConjugate } from '../../kernels/vector'
import { ONE } from '../../numeric/complex'
import { wrap } from '../../numeric/scalar'
import { median } from '../../numeric/select'
import type { Profile } from '../survey'

/** The mean profile of some symbols, less its noise floor. */
export interface Shape {
  levels: Float64Array
  peak: number
  floor: number
  symbols: number
}

/** A change must stand this many times above the noise. */
export const OVER_NOISE = 10
/** One sample changes the profile of a band 1/32 of the rate wide by this much. */
const LEAST_MISMATCH = 5e-4
/** A step in gain is this many dB, and this many times the RMS change on both sides, which have so many symbols. A beat reaches 4. */
const STEP = { decibels: 0.1, times: 6, symbols: 4 }

/** Several checks ask for that of a whole frame, and every later frame for the first one's. */
const knownShapes = new WeakMap<readonly Profile[], Shape>()

export function shapeOf(profiles: readonly Profile[]): Shape {
  return knownShapes.get(profiles) ?? knownShapes.set(profiles, measureShape(profiles)).get(profiles)!
}

function measureShape(profiles: readonly Profile[]): Shape {
  const lags = profiles[0].power.length
  const levels = withScratch(() => {
    const [total, line] = [zeros(Math.ceil(lags / 2)), zeros(Math.ceil(lags / 2))]
    for (const { power } of profiles) {
      line.set(power)
      addScaled(total, line, ONE)
    }
    return total.slice(0, lags)
  })
  const symbols = profiles.length
  const floor = median(levels.slice()) / symbols
  const least = floor * (1 + 4 / Math.sqrt(symbols) + 8 / symbols)
  let peak = 0
  for (let lag = 0; lag < levels.length; lag++) {
    const level = levels[lag] / symbols
    peak = Math.max(peak, (levels[lag] = level > least ? level - floor : 0))
  }
  return { levels, peak, floor, symbols }
}

/** 1 − cos² of the angle between one shape and the other taken `shift` lags earlier. */
export function mismatch({ levels: a }: Shape, { levels: b }: Shape, shift = 0): number {
  let [cross, first, second] = [0, 0, 0]
  for (let lag = 0, other = wrap(shift, 0, a.length); lag < a.length; lag++, other++) {
    if (other === a.length) other = 0
    cross += a[lag] * b[other]
    first += a[lag] * a[lag]
    second += b[lag] * b[lag]
  }
  return cross === 0 ? 1 : 1 - (cross * cross) / (first * second)
}

/** The mismatch that noise alone gives: a level P over a floor σ² varies by 2Pσ² + σ⁴ in each symbol. */
function noiseOf({ levels, floor, symbols }: Shape): number {
  let [variance, total] = [0, 0]
  for (const level of levels) {
    if (level > 0) variance += 2 * level * floor + floor * floor
    total += level * level
  }
  return variance / (symbols * total)
}

/** How much later the second shape lies. A comb repeats the profile, so of shifts that fit alike, the least. */
function shiftBetween(a: Shape, b: Shape): number {
  const lags = a.levels.length
  return withScratch(() => {
    const [first, second] = [a, b].map(({ levels }) => {
      const line = zeros(lags)
      levels.forEach((level, lag) => (line[2 * lag] = level))
      fft(line, 'forward')
      return line
    })
    multiplyConjugate(second, second, first)
    fft(second, 'inverse')
    const fit = (shift: number): number => second[2 * wrap(shift, 0, lags)]
    let best = 0
    for (let step = 1; step < lags; step++) {
      const shift = step % 2 ? -(step + 1) / 2 : step / 2
      const isNear = Math.abs(shift - best) < lags / 24
      if (fit(shift) > (isNear ? 1 : 1.1) * fit(best)) best = shift
    }
    return best
  })
}

/** The shift that turns one shape into the other, if one leaves `clearly` times less unexplained than none. */
export function clearShift(a: Shape, b: Shape, clearly: number): number | undefined {
  if (a.peak === 0 || b.peak === 0) return undefined
  const unmoved = mismatch(a, b)
  if (unmoved < Math.max(LEAST_MISMATCH, OVER_NOISE * (noiseOf(a) + noiseOf(b)))) return undefined
  const shift = shiftBetween(a, b)
  // Echoes that have moved out of the prefix lose some height, but never nine tenths of it.
  const isAlike = Math.min(a.peak, b.peak) > 0.1 * Math.max(a.peak, b.peak)
  return isAlike && clearly * mismatch(a, b, shift) < unmoved ? shift : undefined
}

/** How much later all echoes of one frame lie than those of another, if they have plainly moved together. */
export function shiftSince(earlier: readonly Profile[], later: readonly Profile[]): number | undefined {
  return earlier.length > 0 && later.length > 0 ? clearShift(shapeOf(earlier), shapeOf(later), 5) : undefined
}

/** Where the path at `delay` steps from one steady level to another, as no beat does, and by how many dB. */
export function gainStepOf(
  profiles: readonly Profile[],
  delay: number,
): { symbol: number; decibels: number } | undefined {
  const levels = profiles.map(({ power }) => 10 * Math.log10(power[delay]))
  const [sums, squares] = [[0], [0]]
  levels.forEach((level, index) => {
    sums.push(sums[index] + level)
    squares.push(squares[index] + level * level)
  })
  const meanOf = (first: number, end: number): number => (sums[end] - sums[first]) / (end - first)
  const spreadOf = (first: number, end: number): number =>
    squares[end] - squares[first] - (end - first) * meanOf(first, end) ** 2
  const count = levels.length
  let best = { place: 0, spread: Infinity }
  // The symbol that holds the step is on neither side.
  for (let place = STEP.symbols; place < count - STEP.symbols; place++) {
    const spread = spreadOf(0, place) + spreadOf(place + 1, count)
    if (spread < best.spread) best = { place, spread }
  }
  const { place, spread } = best
  if (place === 0 || profiles[place + 1].symbol - profiles[place - 1].symbol > 2) return undefined
  const decibels = meanOf(place + 1, count) - meanOf(0, place)
  const least = Math.max(STEP.decibels, STEP.times * Math.sqrt(Math.max(0, spread) / (count - 3)))
  return Math.abs(decibels) > least ? { symbol: profiles[place].symbol, decibels } : undefined
}

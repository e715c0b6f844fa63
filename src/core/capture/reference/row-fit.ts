/** One subcarrier's gain, from some of its cells alone. Symbols lie on the odd integers, from −top to top on each axis. */
import { PILOT_PERIOD } from '../../detection/layout'
import { angleOf, type Complex, polar, powerOf, scaled, times } from '../../numeric/complex'
import { sum } from '../../numeric/scalar'

/** With this misfit about one decision in a hundred is wrong. Cells on no constellation have 2/3. */
export const CLEAR_MISFIT = 0.3
/** The power that a row's gain is searched around is off by up to this share, in amplitude. */
const GAIN_DOUBT = 0.2
const MOST_PASSES = 3

export interface RowFit {
  gain: Complex
  /** The mean of |cell / gain − symbol|². */
  misfit: number
}

export function nearestLevel(value: number, top: number): number {
  const level = 2 * Math.floor(value / 2) + 1
  return level > top ? top : level < -top ? -top : level
}

export const meanPowerOf = (top: number): number => (2 * top * (top + 2)) / 3

const rowPowerOf = (cells: Float64Array): number =>
  (2 * cells.reduce((total, value) => total + value * value, 0)) / cells.length

/** For each place in the period: Σ|z − s|², Σ|s|², and Σ(z − s)·s*. */
const sums = new Float64Array(4 * PILOT_PERIOD)

/** Decides the cells under a gain, and fits the gain to that. The symbols that fit worst may be pilots, and are left out. */
function refitted(cells: Float64Array, gain: Complex, top: number): RowFit {
  const [a, b] = [gain.re / powerOf(gain), -gain.im / powerOf(gain)]
  sums.fill(0)
  for (let index = 0; index < cells.length; index += 2) {
    const re = a * cells[index] - b * cells[index + 1]
    const im = a * cells[index + 1] + b * cells[index]
    const i = nearestLevel(re, top)
    const q = nearestLevel(im, top)
    const at = (2 * index) % sums.length
    sums[at] += (re - i) * (re - i) + (im - q) * (im - q)
    sums[at + 1] += i * i + q * q
    sums[at + 2] += (re - i) * i + (im - q) * q
    sums[at + 3] += im * i - re * q
  }
  let worst = 0
  for (let at = 4; at < sums.length; at += 4) if (sums[at] > sums[worst]) worst = at
  sums.fill(0, worst, worst + 4)
  for (let at = 4; at < sums.length; at++) sums[at % 4] += sums[at]
  const change = { re: 1 + sums[2] / sums[1], im: sums[3] / sums[1] }
  const left = sums[0] - (sums[2] ** 2 + sums[3] ** 2) / sums[1]
  const count = (cells.length / 2) * (1 - 1 / PILOT_PERIOD)
  return { gain: times(gain, change), misfit: left / count / powerOf(change) }
}

export function fitNear(cells: Float64Array, gain: Complex, top: number): RowFit {
  let fit = refitted(cells, gain, top)
  for (let pass = 1; pass < MOST_PASSES && fit.misfit > CLEAR_MISFIT / 2; pass++)
    fit = refitted(cells, fit.gain, top)
  return fit
}

/** The gain but for quarter turns, which a square constellation does not show. */
export function fitAnywhere(cells: Float64Array, top: number): RowFit {
  const size = Math.sqrt(rowPowerOf(cells) / meanPowerOf(top))
  // A step moves a corner half-way to its neighbour.
  const step = 1 / (Math.SQRT2 * (top + 1))
  let best = refitted(cells, polar(size, 0), top)
  for (let level = -GAIN_DOUBT + step / 2; level < GAIN_DOUBT; level += step) {
    for (let angle = 0; angle < Math.PI / 2; angle += step) {
      const fit = refitted(cells, polar(size * Math.exp(level), angle), top)
      if (fit.misfit < best.misfit) best = fit
    }
  }
  return fitNear(cells, best.gain, top)
}

/** Of a gain's four quarter turns, the nearest to another gain, and the angle that is left between them. */
export function turnedTo(gain: Complex, other: Complex): { gain: Complex; apart: number } {
  const angle = angleOf(other) - angleOf(gain)
  const turn = (Math.PI / 2) * Math.round(angle / (Math.PI / 2))
  return { gain: times(gain, polar(1, turn)), apart: Math.abs(angle - turn) }
}

/** Whether all cells lie on one line, or on two in turn, as a row of pilots does. It would pass for QPSK at another gain. */
export function isReal(cells: Float64Array): boolean {
  const squares = [0, 1].map((parity) => {
    const total = { re: 0, im: 0 }
    for (let index = 2 * parity; index < cells.length; index += 4) {
      total.re += cells[index] ** 2 - cells[index + 1] ** 2
      total.im += 2 * cells[index] * cells[index + 1]
    }
    return Math.sqrt(powerOf(scaled(total, 2 / cells.length)))
  })
  return sum(squares) > 0.8 * rowPowerOf(cells)
}

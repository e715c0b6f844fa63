/**
 * Wi-Fi turns each 20 MHz of a wider channel by a multiple of 90° against the one below: the upper half of 40 MHz by
 * one, and all but the lowest quarter of 80 MHz by two. Some cards leave that in, so the channel is asked.
 */
import { hermitianFactors } from '../../kernels/cholesky'
import { at } from '../../kernels/vector'
import { type Complex, conjugate, plus, polar, scaled, times, ZERO } from '../../numeric/complex'
import { hann } from '../sync/path-fit'
import { filledRows } from './factors'
import { CHANNEL_ROWS } from './wifi'

/** The rows on each side of a border that are compared. */
const REACH = 32
const LEAST_ROWS = 6
/** Of the channel's power: what is taken as noise, or as the card's ripple. */
const FLOOR = 1e-3
/** In nats. */
const PRICE = 3

/**
 * Each side shows the paths' delays whatever the turn, and those delays say how the two sides must join. Returns the
 * quarter turns that the upper side has too many.
 */
function turnAt(channel: Float64Array, border: number): number {
  const rows = filledRows(channel).filter((row) => Math.abs(row + 0.5 - border) < REACH)
  const sides = [rows.filter((row) => row < border), rows.filter((row) => row >= border)]
  if (sides.some(({ length }) => length < LEAST_ROWS)) return 0
  const covariance = new Array<Complex>(2 * REACH).fill(ZERO)
  let weight = 0
  for (const first of [border - CHANNEL_ROWS, border]) {
    const own = filledRows(channel).filter((row) => row >= first && row < first + CHANNEL_ROWS)
    const taper = (row: number): number => hann(row - own[0], own[own.length - 1] - own[0] + 1)
    for (const row of own) {
      weight += taper(row) ** 2
      for (const other of own.filter((each) => each <= row)) {
        const product = times(at(channel, row), conjugate(at(channel, other)))
        covariance[row - other] = plus(covariance[row - other], scaled(product, taper(row) * taper(other)))
      }
    }
  }
  const factors = hermitianFactors(
    rows.length,
    (low, high) => scaled(conjugate(covariance[rows[high] - rows[low]]), 1 / weight),
    FLOOR,
  )
  const costs = [0, 1, 2, 3].map((quarters) => {
    const values = rows.flatMap((row) => {
      const { re, im } = times(at(channel, row), polar(1, row < border ? 0 : (-quarters * Math.PI) / 2))
      return [re, im]
    })
    return factors
      .solve(values)
      .reduce((cost, value, index) => cost + value * values[index], quarters ? PRICE : 0)
  })
  return costs.indexOf(Math.min(...costs))
}

/** For each 20 MHz, the quarter turns that it has against the lowest. */
export function bandTurns(channel: Float64Array): number[] {
  let total = 0
  return Array.from({ length: channel.length / 2 / CHANNEL_ROWS }, (_, band) =>
    band === 0 ? 0 : (total = (total + turnAt(channel, band * CHANNEL_ROWS)) % 4),
  )
}

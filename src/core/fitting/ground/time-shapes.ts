/** The shapes in time that the ground's taps may follow: polynomials, orthonormal under the symbols' energies. */
import { smallCache } from '../../numeric/cache'
import { RandomStream } from '../../numeric/random'
import { sum } from '../../numeric/scalar'

/** With more orders than this share of the symbols, little would be left to tell a mover or the noise by. */
const MOST_ORDERS = { count: 32, share: 1 / 4 }
const PROBES = 3

export class TimeShapes {
  /** From the constant up. Each has a value for every symbol. */
  readonly orders: Float64Array[] = []
  /** Random shapes that are orthogonal to those, and so see only what is not ground. */
  readonly probes: Float64Array[] = []
  private readonly weights: Float64Array
  private readonly knownShares = smallCache<Float64Array>(256)

  /** `times` are in frames. A symbol that the record leaves out has no energy. */
  constructor(
    private readonly times: Float64Array,
    energies: Float64Array,
    wanted: number,
  ) {
    const total = sum(energies)
    this.weights = energies.map((energy) => energy / total)
    const symbols = 1 / sum(this.weights.map((weight) => weight * weight))
    const count = Math.min(wanted, MOST_ORDERS.count, Math.ceil(MOST_ORDERS.share * symbols))
    while (this.orders.length < count) {
      const last = this.orders.at(-1)
      this.orders.push(this.orthonormal(times.map((time, symbol) => (last ? time * last[symbol] : 1))))
    }
    const random = new RandomStream(1)
    while (this.probes.length < Math.min(PROBES, Math.round(symbols) - count))
      this.probes.push(this.orthonormal(times.map(() => random.uniform(-1, 1))))
  }

  /**
   * The parts of a unit echo's turning, and of its slope by Doppler, along the first orders: for each order, the real
   * and imaginary part of the one and then of the other.
   */
  overlaps(dopplerBins: number, orders: number): Float64Array {
    const parts = new Float64Array(4 * orders)
    const { times, weights } = this
    for (let symbol = 0; symbol < times.length; symbol++) {
      const re = weights[symbol] * Math.cos(2 * Math.PI * dopplerBins * times[symbol])
      const im = weights[symbol] * Math.sin(2 * Math.PI * dopplerBins * times[symbol])
      const lever = 2 * Math.PI * (times[symbol] - 0.5)
      for (let order = 0; order < orders; order++) {
        const value = this.orders[order][symbol]
        parts[4 * order] += value * re
        parts[4 * order + 1] += value * im
        parts[4 * order + 2] -= value * lever * im
        parts[4 * order + 3] += value * lever * re
      }
    }
    return parts
  }

  /** The share of an echo's energy that lies along each of the first orders. */
  shares(dopplerBins: number, orders: number): Float64Array {
    return this.knownShares(`${dopplerBins} ${orders}`, () => {
      const parts = this.overlaps(dopplerBins, orders)
      return new Float64Array(orders).map((_, order) => parts[4 * order] ** 2 + parts[4 * order + 1] ** 2)
    })
  }

  private orthonormal(shape: Float64Array): Float64Array {
    const { weights } = this
    const product = (other: Float64Array): number => {
      let total = 0
      for (let symbol = 0; symbol < shape.length; symbol++)
        total += weights[symbol] * other[symbol] * shape[symbol]
      return total
    }
    for (const known of [...this.orders, ...this.probes]) {
      const along = product(known)
      for (let symbol = 0; symbol < shape.length; symbol++) shape[symbol] -= along * known[symbol]
    }
    const size = Math.sqrt(product(shape))
    return shape.map((value) => value / size)
  }
}

/**
 * No path is as steady as its model. What the model gets wrong of a strong one stays at its range, and spreads over the
 * Dopplers around it as no few echoes do. So a peak there is judged against the Dopplers beside it.
 */
import { wrap } from '../../numeric/scalar'
import { maximum, selectRank } from '../../numeric/select'

/** To each side of a peak. */
const TRAINING_BINS = 8
/** A floor is taken to be the common one until it rises by this many deviations of its estimate. */
const DEVIATIONS = 4

/** The search's power at one delay, over the noise power and summed over the antennas. */
interface Column {
  /** At every half bin from zero, wrapping round. */
  powers: Float64Array
  /** The highest floor that the model's error could make there. */
  most: number
  excess: number
}

export class RangeFloor {
  private readonly columns = new Map<number, Column>()
  private readonly bins: number

  constructor(
    private readonly antennas: number,
    /** Those in use. */
    private readonly symbols: number,
  ) {
    this.bins = Math.min(2 * TRAINING_BINS, symbols)
  }

  /**
   * Looks at a lag whose mean power is `mean`, where the model may be wrong by the energy `errorOf()`. Both are over
   * the noise power.
   */
  measure(lag: number, mean: number, errorOf: () => number, powersOf: () => Float64Array): void {
    const { antennas, symbols, bins } = this
    if (mean - antennas < DEVIATIONS * Math.sqrt(antennas / symbols) || errorOf() < bins) return
    const powers = powersOf()
    // The highest peak is no part of the floor, and nor are its own sidelobes and aliases.
    const excess = (mean - antennas) * symbols
    this.columns.set(lag, { powers, excess, most: Math.min(errorOf(), excess - maximum(powers)) / bins })
  }

  /** What a strong echo's lag holds beyond the common floor, over the noise power. */
  excessAt(lag: number): number {
    return Math.max(...[Math.floor(lag), Math.ceil(lag)].map((whole) => this.columns.get(whole)?.excess ?? 0))
  }

  /** Over the noise power, and never under one. */
  at(lag: number, dopplerBins: number): number {
    return Math.max(this.ofColumn(Math.floor(lag), dopplerBins), this.ofColumn(Math.ceil(lag), dopplerBins))
  }

  private ofColumn(lag: number, dopplerBins: number): number {
    const column = this.columns.get(lag)
    if (!column) return 1
    const { antennas, bins } = this
    const { powers, most } = column
    const first = Math.round(2 * dopplerBins) - bins
    const beside = new Float64Array(2 * bins).map((_, index) => powers[wrap(first + index, 0, powers.length)])
    const excess = Math.min(most, (selectRank(beside, bins) - (antennas - 1)) / Math.LN2 - 1)
    return excess > DEVIATIONS * Math.sqrt((2 * antennas) / bins) ? 1 + excess : 1
  }
}

/** What an equalised cell z = s + noise says of its symbol s, which is a point of square QAM, zero, or something else. */
import { clamp } from '../../numeric/scalar'
import { orderOf } from '../../waveform/constellation'
import type { Constellation } from '../../waveform/waveform'

/** The chances, before a cell is seen, that it is silent and that it holds something of no known form. */
export interface Shares {
  silent: number
  other: number
}

/** The belief on one axis, given that the cell holds a point. */
class AxisBelief {
  density = 0
  mean = 0
  square = 0
  nearest = 0
}

/** Levels further than this many from the nearest have no weight where a decision could be sure. */
const REACH = 2
const ROUNDING = Math.log(Number.EPSILON)

/** Holds the belief about the cell that it last read. */
export class Demapper {
  readonly inPhase = new AxisBelief()
  readonly quadrature = new AxisBelief()
  /** The chances of the three kinds of cell. */
  point = 0
  silent = 0
  other = 0
  private readonly top: number
  /** Half the gap between two levels. */
  readonly unit: number

  /** `gain` is the data's RMS amplitude. */
  constructor(
    constellation: Constellation,
    readonly gain: number,
  ) {
    const order = orderOf(constellation)
    this.top = Math.sqrt(order) - 1
    this.unit = gain * Math.sqrt(3 / (2 * (order - 1)))
  }

  /** Returns π times the probability density of z, for complex noise of this variance. */
  read(re: number, im: number, variance: number, shares: Shares): number {
    this.readAxis(re, variance, this.inPhase)
    this.readAxis(im, variance, this.quadrature)
    const power = re * re + im * im
    const spread = variance + this.gain * this.gain
    const point =
      (Math.max(0, 1 - shares.silent - shares.other) * this.inPhase.density * this.quadrature.density) /
      variance
    const silent = (shares.silent * Math.exp(-power / variance)) / variance
    const other = (shares.other * Math.exp(-power / spread)) / spread + 1e-300
    const total = point + silent + other
    this.point = point / total
    this.silent = silent / total
    this.other = other / total
    return total
  }

  private readAxis(value: number, variance: number, belief: AxisBelief): void {
    const { top, unit } = this
    const nearest = clamp(Math.round((value / unit + top) / 2), 0, top)
    const reach = Math.max(REACH, Math.ceil(Math.sqrt(variance) / unit))
    const least = (value - unit * (2 * nearest - top)) ** 2
    let [total, mean, square] = [0, 0, 0]
    for (let index = Math.max(0, nearest - reach); index <= Math.min(top, nearest + reach); index++) {
      const level = unit * (2 * index - top)
      const exponent = (least - (value - level) * (value - level)) / variance
      if (exponent < ROUNDING) continue
      const weight = index === nearest ? 1 : Math.exp(exponent)
      total += weight
      mean += weight * level
      square += weight * level * level
    }
    belief.density = (total * Math.exp(-least / variance)) / (top + 1)
    belief.mean = mean / total
    belief.square = square / total
    belief.nearest = unit * (2 * nearest - top)
  }
}

/** Cells after equalisation, each with the variance of its noise. */
export interface Equalised {
  values: Float64Array
  variances: Float64Array
}

export const UNINFORMED: Shares = { silent: 0.2, other: 0.02 }

export function logLikelihood(
  { values, variances }: Equalised,
  demapper: Demapper,
  shares = UNINFORMED,
): number {
  let total = 0
  for (let cell = 0; cell < variances.length; cell++)
    total += Math.log(demapper.read(values[2 * cell], values[2 * cell + 1], variances[cell], shares))
  return total
}

/** The best fit of cells that lie on no constellation, as the sum of two antennas' streams does. */
export function formlessFit(cells: Equalised, near: number): number {
  const shares = { silent: UNINFORMED.silent, other: 1 - UNINFORMED.silent }
  return Math.max(
    ...[0.7, 0.85, 1, 1.2].map((factor) => logLikelihood(cells, new Demapper('QPSK', factor * near), shares)),
  )
}

/** The demapper whose gain, within about 2 dB of `near`, fits the cells best. Pilots are often sent stronger than data. */
export function fittedDemapper(
  cells: Equalised,
  constellation: Constellation,
  near: number,
): { demapper: Demapper; fit: number } {
  const tried = (gain: number): { demapper: Demapper; fit: number } => {
    const demapper = new Demapper(constellation, gain)
    return { demapper, fit: logLikelihood(cells, demapper) }
  }
  // A step that moves the outermost level by a quarter of the way to the next.
  const coarse = Math.min(0.08, 0.5 / Math.sqrt(orderOf(constellation)))
  let best = tried(near)
  for (let [step, count] = [coarse, Math.ceil(0.2 / coarse)]; step > coarse / 20; step /= 3, count = 1) {
    const centre = best.demapper.gain
    for (let index = -count; index <= count; index++) {
      const next = index === 0 ? best : tried(centre * Math.exp(index * step))
      if (next.fit > best.fit) best = next
    }
  }
  return best
}

/** Learns how far the ground reaches, and how many orders its sway needs at each range. */
import { at } from '../../kernels/vector'
import { powerOf } from '../../numeric/complex'
import { sum } from '../../numeric/scalar'
import { maximum } from '../../numeric/select'
import type { Span } from '../masked-record'
import { DIFFUSE_CELLS, diffuseLevels } from './profile'
import type { TimeShapes } from './time-shapes'

/** Vegetation's speeds fall off exponentially. This is their scale in a wind of 25 m/s, in m/s. */
export const STORM_SWAY_MPS = 0.23
/** A patch may sway this many times more than its share, where its steady echo has faded. */
const FADING = 100
/** Over the floor: a diffuse level that noise does not reach, and a single cell that it does not, within the ground or anywhere. */
export const EVIDENT = { diffuse: 4, patch: 12, point: 24 }
/** Sway is fitted until what is left is this share of the floor, too little to raise the rate of false alarms. */
export const HARMLESS = 0.03

/** A repeat has at least this share of its ground's power, and among pilots up to this many times what the stream gives. */
const REPEAT = { least: 1e-3, margin: 8 }

/** The share of the power that each order holds, for an exponential spectrum of some scale in Doppler bins. */
export function swayShares(shapes: TimeShapes, scaleBins: number): Float64Array {
  const count = shapes.orders.length
  const shares = new Float64Array(count)
  for (let scales = 0.5; scales < 24; scales++) {
    const weight = Math.exp(-scales)
    shapes.shares(scales * scaleBins, count).forEach((share, order) => (shares[order] += weight * share))
  }
  return shares
}

/** Energies at each tap, of which noise gives a mean of one noise power. */
export interface Levels {
  byOrder: Float64Array[]
  /** Of all that is not ground. */
  floor: Float64Array
}

export interface Band {
  /** In taps: a resolution cell, and what a span takes in beyond the ground. */
  cell: number
  margin: number
  /** The diffuse level that one point makes, over its peak. */
  skirt: number
  /** With no guard band, an echo between samples has tails in the band, which fall as one over the delay. */
  hasGuard: boolean
}

function spanWhere(taps: number, margin: number, holds: (tap: number) => boolean): Span | undefined {
  let [first, last] = [0, taps - 1]
  while (first < taps && !holds(first)) first++
  if (first === taps) return undefined
  while (!holds(last)) last--
  // In steps, so that a span does not grow by a tap at a time.
  const step = Math.ceil(margin / 2)
  return {
    first: Math.max(0, Math.floor((first - margin) / step) * step),
    end: Math.min(taps, Math.ceil((last + margin) / step) * step),
  }
}

export function hull(a?: Span, b?: Span): Span | undefined {
  return a && b ? { first: Math.min(a.first, b.first), end: Math.max(a.end, b.end) } : (a ?? b)
}

/**
 * A prefix or a comb repeats the signal, so that ground shows again at a later delay. Returns the levels less all that
 * may be such a repeat. Ground that is really there shows once the nearer is fitted.
 */
export function withoutRepeats(
  levels: Float64Array,
  autocorrelation: Float64Array,
  margin: number,
): Float64Array {
  const left = levels.slice()
  for (let lag = margin; lag < levels.length; lag++) {
    const share = powerOf(at(autocorrelation, lag)) / autocorrelation[0] ** 2
    for (let tap = lag; share > REPEAT.least && tap < levels.length; tap++)
      left[tap] = Math.max(0, left[tap] - REPEAT.margin * share * levels[tap - lag])
  }
  return left
}

/** The taps at which a steady level shows ground. */
export function reachOf(levels: Float64Array, floor: Float64Array, { cell, margin }: Band): Span | undefined {
  const diffuse = diffuseLevels(levels, DIFFUSE_CELLS * cell)
  return spanWhere(
    floor.length,
    margin,
    (tap) => diffuse[tap] > EVIDENT.diffuse * floor[tap] || levels[tap] > EVIDENT.point * floor[tap],
  )
}

/**
 * The taps that each order of sway needs, from the first. One wind moves all of the ground, so an order's power follows
 * the steady ground's, and falls by about the same factor from each order to the next. That tells where sway lies just
 * under the floor.
 */
export function swayOf(
  { byOrder, floor }: Levels,
  reach: Span,
  stormShares: Float64Array,
  { cell, margin, skirt, hasGuard }: Band,
): Span[] {
  const diffuse = (order: number): Float64Array =>
    diffuseLevels(byOrder[order], DIFFUSE_CELLS * cell, 0.5, reach.end)
  const steady = diffuse(0).map((level, tap) =>
    tap >= reach.first && level > EVIDENT.diffuse * floor[tap] ? level : 0,
  )
  const spans: Span[] = []
  for (let order = 1, ratio = 1, fall = 0; order < stormShares.length; order++) {
    const [levels, ...higher] = byOrder.slice(order)
    const share = stormShares[order] / stormShares[0]
    // One patch may sway over the floor alone. It is no mover if it is mostly steady, and has far less of each higher order.
    const isPatch = (level: number, tap: number): boolean =>
      level > EVIDENT.patch * floor[tap] &&
      !(level < levels[tap - 1] || level < levels[tap + 1]) &&
      level < Math.min(Math.sqrt(FADING) * share, 4 ** -order) * byOrder[0][tap] &&
      higher.length > 0 &&
      higher.every((others) => others[tap] < level / 2)
    const ofPoints = skirt * maximum(levels)
    const evident = diffuse(order).map((level, tap) => {
      if (level > EVIDENT.diffuse * (floor[tap] + ofPoints) && level < FADING * share * steady[tap])
        return level
      return tap >= reach.first && isPatch(levels[tap], tap) ? EVIDENT.diffuse * floor[tap] : 0
    })
    const measured = maximum(evident) / maximum(steady) || 0
    fall =
      measured > 0 && measured < Infinity
        ? measured / (ratio || 1)
        : Math.min(fall, stormShares[order] / stormShares[order - 1])
    ratio *= fall
    const span = spanWhere(
      floor.length,
      margin,
      (tap) => tap < reach.end && (evident[tap] > 0 || ratio * steady[tap] > HARMLESS * floor[tap]),
    )
    if (!span) break
    const tails = hasGuard ? 0 : Math.ceil(Math.sqrt(sum(evident.map((level, tap) => level / floor[tap]))))
    const [first, end] = [Math.max(reach.first, span.first), Math.min(reach.end, span.end)]
    spans.push({ first: Math.max(0, first - tails), end: Math.min(floor.length, end + tails) })
  }
  return spans
}

/** Measures how the strongest echo slides in delay through a frame, as it does between two clocks. */
import { sum, wrap } from '../../numeric/scalar'
import { median } from '../../numeric/select'
import type { Profile } from '../survey'

/** A peak in one symbol's profile stands this many times above its mean. */
const CLEAR_PEAK = 14
/** A path that creeps stays within these lags of its cell on the map. */
const NEAR_LAGS = [-4, -3, -2, -1, 0, 1, 2, 3, 4]
/**
 * Paths that beat move their centroid too, but not in a straight line or at one level. So it may stray by this share of
 * its way, and its power change by this factor, over these stretches of the frame.
 */
const STEADY = { stray: 0.1, power: 1.25, stretches: 7 }

/** The samples by which the strongest echo comes later in each symbol than in the last, if it slides steadily. */
export function slideOf(profiles: readonly Profile[]): number | undefined {
  const peaks = profiles.flatMap(({ symbol, power, peakLag: lag, mean }) =>
    power[lag] > CLEAR_PEAK * mean ? { symbol, lag, lags: power.length } : [],
  )
  for (const gap of [Math.floor(peaks.length / 3), 1]) {
    if (gap < 1 || peaks.length < gap + 4) continue
    const pairs = peaks.slice(gap).map(({ symbol, lag, lags }, index) => ({
      symbols: symbol - peaks[index].symbol,
      moved: wrap(lag - peaks[index].lag, -lags / 2, lags),
    }))
    const slope = median(Float64Array.from(pairs, ({ symbols, moved }) => moved / symbols))
    const steady = pairs.filter(
      ({ symbols, moved }) => moved !== 0 && Math.abs(moved - slope * symbols) <= 1 + 0.2 * Math.abs(moved),
    )
    if (steady.length >= 0.8 * pairs.length)
      return sum(steady.map(({ moved }) => moved)) / sum(steady.map(({ symbols }) => symbols))
  }
  return undefined
}

/** The same to a fraction of a sample in the frame, for the path at `delay`, from the centroid of its profile. */
export function creepOf(profiles: readonly Profile[], delay: number): number | undefined {
  const { stretches } = STEADY
  if (profiles.length < stretches) return undefined
  const edge = (index: number): number => Math.round((index * profiles.length) / stretches)
  const points = Array.from({ length: stretches }, (_, index) => {
    const some = profiles.slice(edge(index), edge(index + 1))
    const mean = (of: (profile: Profile) => number): number => sum(some.map(of)) / some.length
    const levels = NEAR_LAGS.map((lag) => mean(({ power }) => power[wrap(delay + lag, 0, power.length)]))
    const centroid = sum(levels.map((level, at) => level * NEAR_LAGS[at])) / sum(levels)
    return { symbol: mean(({ symbol }) => symbol), centroid, power: sum(levels) }
  })
  const [first, last] = [points[0], points[stretches - 1]]
  const way = last.centroid - first.centroid
  const slope = way / (last.symbol - first.symbol)
  const powers = points.map(({ power }) => power)
  const isSteady =
    Math.max(...powers) < STEADY.power * Math.min(...powers) &&
    points.every(
      ({ symbol, centroid }) =>
        Math.abs(centroid - first.centroid - slope * (symbol - first.symbol)) < STEADY.stray * Math.abs(way),
    )
  return isSteady ? slope : undefined
}

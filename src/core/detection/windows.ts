import { smallCache } from '../numeric/cache'
import type { WindowName } from '../scenario/scenario'

/** Taylor's cosine series, for `terms` nearly equal sidelobes at `sidelobeDb` below the peak. */
function taylorSeries(terms: number, sidelobeDb: number): number[] {
  const a = Math.acosh(10 ** (sidelobeDb / 20)) / Math.PI
  const dilation = terms ** 2 / (a ** 2 + (terms - 0.5) ** 2)
  const orders = Array.from({ length: terms - 1 }, (_, index) => index + 1)
  const coefficient = (m: number): number =>
    orders.reduce(
      (product, n) =>
        (product * (1 - m ** 2 / dilation / (a ** 2 + (n - 0.5) ** 2))) / (n === m ? 1 : 1 - (m / n) ** 2),
      (-1) ** (m + 1),
    )
  return [1, ...orders.map(coefficient)]
}

/** Each window is Σ a_k cos(2πkx) for x in (−½, ½). */
export const COSINE_SERIES: Record<WindowName, number[]> = {
  rectangular: [1],
  hann: [0.5, 0.5],
  hamming: [0.54, 0.46],
  'blackman-harris': [0.35875, 0.48829, 0.14128, 0.01168],
  taylor: taylorSeries(5, 35),
}

/** A window's weight at x in (−½, ½). */
export function windowAt(name: WindowName, x: number): number {
  const series = COSINE_SERIES[name]
  let total = series[0]
  for (let order = 1; order < series.length; order++)
    total += series[order] * Math.cos(order * 2 * Math.PI * x)
  return total
}

const cached = smallCache<Float64Array>()

/** A window sampled at the middle of each of its cells, so that it is symmetric and wastes no end point. */
export function windowWeights(name: WindowName, length: number): Float64Array {
  return cached(`${name} ${length}`, () =>
    Float64Array.from({ length }, (_, index) => windowAt(name, (index + 0.5) / length - 0.5)),
  )
}

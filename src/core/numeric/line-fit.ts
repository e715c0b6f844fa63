import { sum } from './scalar'

export interface Line {
  slope: number
  /** Σ (x − mean x)². The slope's variance is that of one value over this. */
  spread: number
  at(x: number): number
}

/** The straight line of least squares. */
export function lineThrough(xs: readonly number[], ys: readonly number[]): Line {
  const [meanX, meanY] = [sum(xs) / xs.length, sum(ys) / ys.length]
  const spread = sum(xs.map((x) => (x - meanX) ** 2))
  const slope = sum(xs.map((x, index) => (x - meanX) * (ys[index] - meanY))) / spread
  return { slope, spread, at: (x) => meanY + slope * (x - meanX) }
}

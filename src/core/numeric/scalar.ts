export function clamp(value: number, lowest: number, highest: number): number {
  return Math.max(lowest, Math.min(highest, value))
}

/** The value moved by whole periods into [lowest, lowest + period). */
export function wrap(value: number, lowest: number, period: number): number {
  return value - period * Math.floor((value - lowest) / period)
}

export function sum(values: Iterable<number>): number {
  let total = 0
  for (const value of values) total += value
  return total
}

/** Where a function that falls through zero between two bounds crosses it. */
export function bisect(falling: (x: number) => number, low: number, high: number, steps = 48): number {
  for (let step = 0; step < steps; step++) {
    const middle = (low + high) / 2
    if (falling(middle) > 0) low = middle
    else high = middle
  }
  return (low + high) / 2
}

/** sin(πx) / πx */
export function sinc(x: number): number {
  return x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x)
}

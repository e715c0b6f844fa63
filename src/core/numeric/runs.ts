export interface Run {
  first: number
  end: number
}

/** The stretches of some values whose excess over a level adds up to more than `least`. Each is as short as it can be. */
export function runsAbove(values: Float64Array, level: number, least: number): Run[] {
  const runs: Run[] = []
  let first = 0
  let end = 0
  let total = 0
  let best = 0
  for (let index = 0; index <= values.length; index++) {
    while (index === first && index < values.length && values[index] <= level) first = ++index
    total += index < values.length ? values[index] - level : -Infinity
    if (total > best) {
      best = total
      end = index + 1
    }
    // What has fallen this far would have to start again.
    if (total > 0 && total > best - least) continue
    if (best > least) runs.push({ first, end })
    first = index + 1
    total = best = 0
  }
  return runs
}

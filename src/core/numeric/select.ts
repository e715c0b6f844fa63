/**
 * Moves the values under a pivot, or else all that are not over it, to the front of a stretch, and returns where the
 * others begin. It takes no branch that is hard to guess.
 */
function partition(
  values: Float64Array,
  first: number,
  end: number,
  pivot: number,
  isStrict: boolean,
): number {
  for (let index = first; index < end; index++) {
    const value = values[index]
    values[index] = values[first]
    values[first] = value
    first += isStrict ? +(value < pivot) : 1 - +(value > pivot)
  }
  return first
}

/** The value of the given rank among the first `count`, from 0. Reorders `values`. */
export function selectRank(values: Float64Array, rank: number, count = values.length): number {
  for (let first = 0, end = count; end - first > 1;) {
    const pivot = values[(first + end) >> 1]
    const middle = partition(values, first, end, pivot, true)
    if (rank < middle) end = middle
    else if (middle > first) first = middle
    else if (rank < (first = partition(values, first, end, pivot, false))) break
  }
  return values[rank]
}

/** A long array's median is bracketed by a sample of it, with a margin of five deviations. */
const SAMPLE = { size: 2048, margin: 113, leastLength: 2 ** 14 }

/** The value of a rank, if it lies from `low` to `high`. It keeps few values, and takes no branch that is hard to guess. */
function selectBetween(values: Float64Array, rank: number, low: number, high: number): number | undefined {
  const kept = new Float64Array(values.length >> 2)
  let [below, count] = [0, 0]
  for (let index = 0; index < values.length && count < kept.length; index++) {
    const value = values[index]
    kept[count] = value
    below += +(value < low)
    count += +(value >= low) & +(value <= high)
  }
  const holds = count < kept.length && rank >= below && rank < below + count
  return holds ? selectRank(kept.subarray(0, count), rank - below) : undefined
}

export function median(values: Float64Array): number {
  const rank = values.length >> 1
  if (values.length >= SAMPLE.leastLength) {
    // Steps of the golden ratio fall in with no map's lines.
    const sample = new Float64Array(SAMPLE.size)
      .map((_, index) => values[Math.floor(((index * 0.6180339887) % 1) * values.length)])
      .sort()
    const middle = SAMPLE.size / 2
    const found = selectBetween(values, rank, sample[middle - SAMPLE.margin], sample[middle + SAMPLE.margin])
    if (found !== undefined) return found
  }
  return selectRank(values.slice(), rank)
}

/** The value that this share of them lies under. */
export function quantile(values: Float64Array, share: number): number {
  return selectRank(values.slice(), Math.floor(share * values.length))
}

export function maximum(values: Float64Array): number {
  let largest = -Infinity
  for (let index = 0; index < values.length; index++) if (values[index] > largest) largest = values[index]
  return largest
}

/** The value of the given rank, counting from 0, by Hoare's selection. Reorders `values`. */
export function selectRank(values: Float64Array, rank: number): number {
  for (let low = 0, high = values.length - 1; low < high;) {
    const pivot = values[(low + high) >> 1]
    let [left, right] = [low, high]
    while (left <= right) {
      while (values[left] < pivot) left++
      while (values[right] > pivot) right--
      if (left > right) break
      const moved = values[left]
      values[left++] = values[right]
      values[right--] = moved
    }
    if (rank <= right) high = right
    else if (rank >= left) low = left
    else break
  }
  return values[rank]
}

export function median(values: Float64Array): number {
  return selectRank(values.slice(), values.length >> 1)
}

export function maximum(values: Float64Array): number {
  let largest = -Infinity
  for (let index = 0; index < values.length; index++) if (values[index] > largest) largest = values[index]
  return largest
}

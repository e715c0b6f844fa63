/**
 * Sums with no rounding error (Shewchuk's expansions), so that the order of the terms cannot change the total.
 * This is what makes a study's statistics the same however its trials are shared out.
 */

/** Doubles that add up to the sum. They rise in size and share no bits, so there are only ever a few. */
export type ExactSum = number[]

export function addExactly(parts: ExactSum, term: number): void {
  let kept = 0
  for (const part of parts) {
    const total = term + part
    const error = Math.abs(term) < Math.abs(part) ? term - (total - part) : part - (total - term)
    if (error !== 0) parts[kept++] = error
    term = total
  }
  parts.length = kept
  if (term !== 0) parts.push(term)
}

export function mergeSums(a: ExactSum, b: ExactSum): ExactSum {
  const merged = [...a]
  for (const part of b) addExactly(merged, part)
  return merged
}

/** The double nearest to the sum. */
export function rounded(parts: ExactSum): number {
  let [total, error, left] = [0, 0, parts.length]
  while (left > 0 && error === 0) {
    const before = total
    total += parts[--left]
    error = parts[left] - (total - before)
  }
  // What looked like a tie between two doubles is none if the smaller parts lean the same way.
  const leansOn = left > 0 && Math.sign(error) === Math.sign(parts[left - 1])
  return leansOn && total + 2 * error - total === 2 * error ? total + 2 * error : total
}

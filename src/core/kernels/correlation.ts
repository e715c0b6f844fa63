/** Typed wrappers of the kernels of a search by correlation. */
import { addressOf, countOf, type HeapArray, kernels, part, reals } from './heap'
import type { Pairs } from './pairs'
import { energy } from './vector'

/** A real sum of correlations' powers. Each is multiplied by the gain and by its lag's weight. */
export interface PowerSum {
  sum: HeapArray
  gain?: number
  weights?: HeapArray
}

/** Adds the power of number 0 or 1 of each pair to a sum, from a lag on. */
export function addPower({ sum, gain = 1, weights }: PowerSum, lag: number, x: Pairs, which: number): void {
  const from = (values?: HeapArray): number => (values ? addressOf(values, lag / 2) : 0)
  kernels().addPowerOfPairs(from(sum), addressOf(x, which / 2), from(weights), gain, countOf(x))
}

/** For each place, 1 / (`least` + Σ|x|²) over `length` samples from there. */
export function inverseEnergies(x: HeapArray, length: number, least: number): HeapArray {
  const out = reals(countOf(x) - length + 1)
  kernels().inverseEnergies(
    out.byteOffset,
    x.byteOffset,
    out.length,
    length,
    least + energy(part(x, 0, length)),
  )
  return out
}

import { countOf, type HeapArray, kernels, realZeros } from './heap'

/** A real symmetric band matrix. Row i holds columns i − reach to i, so entry (i, j) is element (i + 1)·reach + j. */
export interface Banded {
  size: number
  reach: number
  values: HeapArray
}

export function bandedZeros(size: number, reach: number): Banded {
  return { size, reach, values: realZeros(size * (reach + 1)) }
}

/** Replaces a positive definite A by the lower triangular L of A = LLᵀ, and returns ln det A. */
export function factorBanded({ size, reach, values }: Banded): number {
  return kernels().factorBanded(values.byteOffset, size, reach)
}

/** x ← L⁻¹x, where x has a line of complex numbers for each row. */
export function solveLower({ size, reach, values }: Banded, x: HeapArray): void {
  kernels().solveLower(values.byteOffset, size, reach, x.byteOffset, countOf(x) / size)
}

/** x ← L⁻ᵀx, for real x. */
export function solveUpper({ size, reach, values }: Banded, x: Float64Array): void {
  for (let row = size - 1; row >= 0; row--) {
    const line = (row + 1) * reach
    const value = (x[row] /= values[line + row])
    for (let column = Math.max(0, row - reach); column < row; column++)
      x[column] -= values[line + column] * value
  }
}

/**
 * Adds a ⊙ b*, with real and imaginary parts swapped, to knots that lie `pitch` numbers apart, as straight lines
 * between them would weigh it. The first sample is `start` after the first knot, and less than one.
 */
export function addToKnots(
  knots: HeapArray,
  pitch: number,
  a: HeapArray,
  b: HeapArray,
  { start, spacing }: { start: number; spacing: number },
): void {
  kernels().addToKnots(knots.byteOffset, pitch, a.byteOffset, b.byteOffset, countOf(a), start, spacing)
}

/**
 * Eigenvalues of a small complex matrix, by the shifted QR algorithm. The real routine of ml-matrix has no limit on
 * its iterations, and cycles for ever on the real form of some matrices.
 */
import type { Matrix } from 'ml-matrix'
import {
  angleOf,
  type Complex,
  conjugate,
  minus,
  ONE,
  plus,
  polar,
  powerOf,
  real,
  scaled,
  times,
  ZERO,
} from './complex'
import { complexMatrix, entryOf } from './complex-matrix'

/** A = Q T Qᴴ, with Q unitary. */
interface Similarity {
  t: Complex[][]
  q: Complex[][]
}

/** An eigenvalue takes about three sweeps. After this many it is taken as it stands. */
const MOST_SWEEPS = 60

/** Applies the plane rotation that turns (x, y), on rows `row` and `row + 1`, into (r, 0). */
function rotate({ t, q }: Similarity, row: number, x: Complex, y: Complex): void {
  if (powerOf(y) === 0) return
  const [a, b] = [x, y].map((z) => scaled(z, (powerOf(x) + powerOf(y)) ** -0.5))
  const [aStar, bStar] = [conjugate(a), conjugate(b)]
  t[row].forEach((upper, column) => {
    const lower = t[row + 1][column]
    t[row][column] = plus(times(aStar, upper), times(bStar, lower))
    t[row + 1][column] = minus(times(a, lower), times(b, upper))
  })
  for (const line of [...t, ...q]) {
    const [left, right] = [line[row], line[row + 1]]
    line[row] = plus(times(left, a), times(right, b))
    line[row + 1] = minus(times(right, aStar), times(left, bStar))
  }
}

/** Wilkinson's shift: the eigenvalue of the 2 × 2 block that ends at `last` which is nearer to its corner. */
function shiftAt(t: Complex[][], last: number): Complex {
  const half = scaled(minus(t[last - 1][last - 1], t[last][last]), 0.5)
  const square = plus(times(half, half), times(t[last - 1][last], t[last][last - 1]))
  const root = polar(powerOf(square) ** 0.25, angleOf(square) / 2)
  const [one, other] = [plus(half, root), minus(half, root)]
  return plus(t[last][last], powerOf(one) < powerOf(other) ? one : other)
}

/** Makes T upper triangular, but for entries whose power is below `negligible`. */
function triangularise(form: Similarity, negligible: number): void {
  const { t } = form
  for (let column = 0; column < t.length - 2; column++) {
    for (let row = t.length - 2; row > column; row--) rotate(form, row, t[row][column], t[row + 1][column])
  }
  for (let last = t.length - 1; last > 0; last--) {
    for (let sweep = 1; sweep <= MOST_SWEEPS && powerOf(t[last][last - 1]) > negligible; sweep++) {
      let first = last - 1
      while (first > 0 && powerOf(t[first][first - 1]) > negligible) first--
      // Now and then an arbitrary shift, which breaks any cycle.
      const shift =
        sweep % 10 === 0 ? plus(t[last][last], times(t[last][last - 1], polar(1, sweep))) : shiftAt(t, last)
      rotate(form, first, minus(t[first][first], shift), t[first + 1][first])
      for (let row = first + 1; row < last; row++) rotate(form, row, t[row][row - 1], t[row + 1][row - 1])
    }
  }
}

/** The eigenvector of a triangular matrix for its diagonal entry `index`, by back substitution. */
function triangularVector(t: Complex[][], index: number, negligible: number): Complex[] {
  const vector = t.map((_, row) => (row === index ? ONE : ZERO))
  for (let row = index - 1; row >= 0; row--) {
    const total = vector.reduce((sum, entry, column) => plus(sum, times(t[row][column], entry)), ZERO)
    const difference = minus(t[index][index], t[row][row])
    const gap = powerOf(difference) > negligible ? difference : real(Math.sqrt(negligible))
    vector[row] = scaled(times(total, conjugate(gap)), 1 / powerOf(gap))
  }
  return vector
}

/** The eigenvalues of a general complex matrix, and its eigenvectors as columns. */
export function complexEigen(matrix: Matrix): { values: Complex[]; vectors: Matrix } {
  const size = matrix.rows / 2
  const square = (entry: (row: number, column: number) => Complex): Complex[][] =>
    Array.from({ length: size }, (_, row) => Array.from({ length: size }, (_, column) => entry(row, column)))
  const t = square((row, column) => entryOf(matrix, row, column))
  const q = square((row, column) => (row === column ? ONE : ZERO))
  const negligible = (Number.EPSILON * (matrix.norm('frobenius') || 1)) ** 2
  triangularise({ t, q }, negligible)
  const vectors = t.map((_, index) => triangularVector(t, index, negligible))
  return {
    values: t.map((line, index) => line[index]),
    vectors: complexMatrix(size, size, (row, column) => q[row][column]).mmul(
      complexMatrix(size, size, (row, index) => vectors[index][row]),
    ),
  }
}

/** Small complex matrices, held as the real matrix [[Re, −Im], [Im, Re]] so that real routines serve them. */
import { LuDecomposition, Matrix } from 'ml-matrix'
import { type Complex, conjugate } from './complex'

export function complexMatrix(
  rows: number,
  columns: number,
  entry: (row: number, column: number) => Complex,
): Matrix {
  const matrix = new Matrix(2 * rows, 2 * columns)
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const { re, im } = entry(row, column)
      matrix.set(row, column, re).set(rows + row, columns + column, re)
      matrix.set(rows + row, column, im).set(row, columns + column, -im)
    }
  }
  return matrix
}

export function entryOf(matrix: Matrix, row: number, column: number): Complex {
  return { re: matrix.get(row, column), im: matrix.get(matrix.rows / 2 + row, column) }
}

/** Keeps a Gram matrix invertible when two of its vectors coincide, at a bias far below any noise. */
const RIDGE = 1e-13

/** Builds a Gram matrix from its upper triangle. */
export function gramMatrix(size: number, upper: (row: number, column: number) => Complex): Matrix {
  const known: Complex[] = []
  const gram = complexMatrix(size, size, (row, column) =>
    row <= column ? (known[row * size + column] = upper(row, column)) : conjugate(known[column * size + row]),
  )
  for (let index = 0; index < gram.rows; index++)
    gram.set(index, index, gram.get(index, index) * (1 + RIDGE) || 1)
  return gram
}

/** A⁻¹B, or nothing where A is singular. */
export function trySolve(a: Matrix, b: Matrix): Matrix | undefined {
  const factors = new LuDecomposition(a)
  return factors.isSingular() ? undefined : factors.solve(b)
}

/** The least-squares weights of some vectors, from their Gram matrix and their inner products with the data. */
export function leastSquares(
  upper: (row: number, column: number) => Complex,
  projections: Complex[],
): Complex[] {
  const size = projections.length
  if (size === 0) return []
  const right = Matrix.columnVector([...projections.map(({ re }) => re), ...projections.map(({ im }) => im)])
  const weights = trySolve(gramMatrix(size, upper), right) ?? Matrix.zeros(2 * size, 1)
  return projections.map((_, index) => entryOf(weights, index, 0))
}

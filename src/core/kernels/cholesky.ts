/**
 * Symmetric positive definite systems, on flat arrays stored a row at a time. A fit of many echoes solves a thousand
 * unknowns at every step, which is too many for a general matrix library.
 */
import { kernels, reals, upload, withScratch } from './heap'

/** The kernels take four rows at a time, so a matrix is padded with those of the identity. */
function pitchOf(size: number): number {
  return 4 * Math.ceil(size / 4)
}

export class Cholesky {
  private constructor(
    /** Kept off the heap, to outlive any scratch scope. */
    private readonly lower: Float64Array,
    private readonly size: number,
  ) {}

  /**
   * Factors the matrix with each diagonal entry raised by the share `damping(index)`. Where it is too near singular,
   * the least ridge that mends it is added.
   */
  static of(matrix: Float64Array, damping: (index: number) => number = () => 0): Cholesky {
    const size = Math.round(Math.sqrt(matrix.length))
    const pitch = pitchOf(size)
    return withScratch(() => {
      const lower = reals(pitch * pitch)
      for (let ridge = 1e-13; ridge < 1e6; ridge *= 100) {
        lower.fill(0, size * pitch)
        for (let row = 0; row < pitch; row++) {
          for (let column = 0; row < size && column < row; column++)
            lower[row * pitch + column] = matrix[row * size + column]
          lower[row * pitch + row] =
            (row < size && matrix[row * size + row] * (1 + ridge + damping(row))) || 1
        }
        if (kernels().factorDense(lower.byteOffset, pitch)) return new Cholesky(lower.slice(), size)
      }
      throw new Error('The normal equations are not finite.')
    })
  }

  solve(right: ArrayLike<number>): Float64Array {
    const { lower, size } = this
    const pitch = pitchOf(size)
    const x = Float64Array.from(right)
    for (let row = 0; row < size; row++) {
      let value = x[row]
      for (let column = 0; column < row; column++) value -= lower[row * pitch + column] * x[column]
      x[row] = value / lower[row * pitch + row]
    }
    for (let row = size - 1; row >= 0; row--) {
      const value = (x[row] /= lower[row * pitch + row])
      for (let column = 0; column < row; column++) x[column] -= value * lower[row * pitch + column]
    }
    return x
  }

  /** A row at a time. */
  inverse(): Float64Array[] {
    const { size } = this
    const pitch = pitchOf(size)
    return withScratch(() => {
      const [values, work] = [upload(this.lower), reals(pitch * pitch)]
      kernels().invertDense(values.byteOffset, work.byteOffset, pitch)
      return Array.from({ length: size }, (_, row) => values.slice(row * pitch, row * pitch + size))
    })
  }
}

/** Factors a Hermitian matrix given by its upper triangle. Its vectors hold real and imaginary parts in turn. */
export function hermitianFactors(
  size: number,
  upper: (row: number, column: number) => { re: number; im: number },
  ridge = 0,
): Cholesky {
  const pitch = 2 * size
  const matrix = new Float64Array(pitch * pitch)
  for (let column = 0; column < size; column++) {
    for (let row = 0; row <= column; row++) {
      // Only the lower triangle is read, which holds the conjugates.
      const { re, im } = upper(row, column)
      const corner = 2 * column * pitch + 2 * row
      matrix[corner] = matrix[corner + pitch + 1] = re
      if (row === column) continue
      matrix[corner + 1] = im
      matrix[corner + pitch] = -im
    }
  }
  return Cholesky.of(matrix, () => ridge)
}

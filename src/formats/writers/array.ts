import { InputError } from '../../core/messages/input-error'
import { stridesOf } from '../arrays/array'
import { product } from '../arrays/elements'

/** An array to be written. Its values come in pieces, last index fastest, so that it need not fit in memory. */
export interface OutputArray {
  name: string
  shape: number[]
  /** The pieces interleave real and imaginary parts. */
  complex: boolean
  pieces(): Iterable<Float64Array>
}

/** MATLAB's limit for a variable is twice this, and a plain zip's four times. */
const MAX_HELD_BYTES = 2 ** 30

export function arrayBytes({ shape, complex }: OutputArray): number {
  return product(shape) * (complex ? 16 : 8)
}

/** For formats that are put together in memory. */
export function checkHeldSize(path: string, arrays: readonly OutputArray[]): void {
  const bytes = arrays.reduce((total, array) => total + arrayBytes(array), 0)
  if (bytes <= MAX_HELD_BYTES) return
  throw new InputError(
    `${path}: ${Math.ceil(bytes / 2 ** 20)} MiB is past this format's limit of ${MAX_HELD_BYTES / 2 ** 20} MiB; write NPY or SigMF`,
  )
}

/** The real parts, then the imaginary parts if there are any, each with the first index fastest. */
export function columnMajorPlanes({ shape, complex, pieces }: OutputArray): Float64Array[] {
  const planes = Array.from({ length: complex ? 2 : 1 }, () => new Float64Array(product(shape)))
  const strides = stridesOf(shape, true)
  const indices = shape.map(() => 0)
  let position = 0
  for (const piece of pieces()) {
    for (let offset = 0; offset < piece.length;) {
      for (const plane of planes) plane[position] = piece[offset++]
      for (let axis = shape.length - 1; axis >= 0; axis--) {
        position += strides[axis]
        if (++indices[axis] < shape[axis]) break
        position -= strides[axis] * shape[axis]
        indices[axis] = 0
      }
    }
  }
  return planes
}

/** Exchanges the axes of a matrix whose lines hold `width` elements of `parts` numbers each. */
export function transposed(values: ArrayLike<number>, width: number, parts: 1 | 2): Float64Array {
  const out = new Float64Array(values.length)
  const height = values.length / (width * parts)
  for (let line = 0, index = 0; line < height; line++) {
    for (let column = 0; column < width; column++) {
      for (let part = 0; part < parts; part++) out[(column * height + line) * parts + part] = values[index++]
    }
  }
  return out
}

/** The axis that an array of antennas adds to what is received. */
export function antennaAxis(antennas: number): number[] {
  return antennas > 1 ? [antennas] : []
}

/** Each antenna's grid, stored a symbol at a time, as subcarriers × symbols. */
export function gridArray(
  name: string,
  grids: Float64Array,
  { subcarriers, symbols }: { subcarriers: number; symbols: number },
): OutputArray {
  const size = 2 * subcarriers * symbols
  return {
    name,
    shape: [...antennaAxis(grids.length / size), subcarriers, symbols],
    complex: true,
    *pieces() {
      for (let first = 0; first < grids.length; first += size)
        yield transposed(grids.subarray(first, first + size), subcarriers, 2)
    },
  }
}

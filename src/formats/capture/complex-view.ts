/** Turns the ways that people store I and Q into one: a complex array without axes of length 1. */
import { type Box, converted, type NumericArray } from '../arrays/array'

/** The array at one index of an axis. */
export function atIndex(array: NumericArray, axis: number, index: number): NumericArray {
  const widened = (box: Box): Box => [...box.slice(0, axis), [index, 1], ...box.slice(axis)]
  return {
    ...array,
    shape: array.shape.filter((_, other) => other !== axis),
    read: (box) => array.read(widened(box)),
  }
}

export function squeezed(array: NumericArray): NumericArray {
  const axis = array.shape.indexOf(1)
  return axis < 0 ? array : squeezed(atIndex(array, axis, 0))
}

/** Two real arrays of one shape as I and Q. */
export function paired(inPhase: NumericArray, quadrature: NumericArray): NumericArray {
  return {
    ...inPhase,
    complex: true,
    read(box) {
      const [values, imaginary] = [inPhase.read(box), quadrature.read(box)]
      for (let index = 0; index < values.length; index += 2) values[index + 1] = imaginary[index]
      return values
    },
  }
}

/** A real array whose last axis alternates I and Q. */
export function deinterleaved(array: NumericArray): NumericArray {
  const last = array.shape.length - 1
  return {
    ...array,
    shape: array.shape.map((size, axis) => (axis === last ? Math.floor(size / 2) : size)),
    complex: true,
    read(box) {
      const reals = array.read(
        box.map(([first, count], axis) => (axis === last ? [2 * first, 2 * count] : [first, count])),
      )
      const values = new Float64Array(reals.length / 2)
      for (let index = 0; index < values.length; index++) values[index] = reals[2 * index]
      return values
    },
  }
}

/** Unsigned I and Q have their zero in the middle of the range. */
export function withoutOffset(array: NumericArray): NumericArray {
  if (array.type.kind !== 'uint' || !array.complex) return array
  const middle = (2 ** (8 * array.type.bytes) - 1) / 2
  return converted(array, 1, -middle)
}

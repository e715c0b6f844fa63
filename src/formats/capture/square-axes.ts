/** Where two axes of an array are equally long, only its unused subcarriers can tell them apart. */
import type { NumericArray } from '../arrays/array'

/** Whether all is zero or NaN at one index of an axis, as far as a line along the `other` axis shows. */
function isEmptyAt(array: NumericArray, axis: number, other: number, index: number): boolean {
  const box = array.shape.map((size, each): [number, number] =>
    each === axis ? [index, 1] : [0, each === other ? size : 1],
  )
  return !array.read(box).some(Boolean)
}

/** A guard band lies at both ends of an axis, or in FFT order in its middle. */
function hasGuardBand(array: NumericArray, axis: number, other: number): boolean {
  const size = array.shape[axis]
  return [
    [0, size - 1],
    [(size - 1) >> 1, (size + 1) >> 1],
  ].some((pair) => pair.every((index) => isEmptyAt(array, axis, other, index)))
}

/** Whether the subcarriers plainly run along `other`, and not along `axis`. */
export function looksTransposed(array: NumericArray, axis: number, other: number): boolean {
  return hasGuardBand(array, other, axis) && !hasGuardBand(array, axis, other)
}

/** Kernels on arrays that are not on the heap. Copying pieces that stay in the cache is quicker than a plain loop. */
import { real } from '../numeric/complex'
import { type HeapArray, reals, withScratch } from './heap'
import { largest, scale } from './vector'

const PIECE = 2 ** 12

function eachPiece(values: Float64Array, visit: (piece: HeapArray, first: number) => void): void {
  withScratch(() => {
    const room = reals(PIECE)
    for (let first = 0; first < values.length; first += PIECE) {
      const piece = room.subarray(0, Math.min(PIECE, values.length - first)) as HeapArray
      piece.set(values.subarray(first, first + PIECE))
      visit(piece, first)
    }
  })
}

/** The largest absolute value, or NaN if any is not finite. */
export function largestSize(values: Float64Array): number {
  let size = 0
  eachPiece(values, (piece) => (size = Math.max(size, largest(piece))))
  return size
}

export function scaleValues(values: Float64Array, gain: number): void {
  eachPiece(values, (piece, first) => {
    scale(piece, piece, real(gain))
    values.set(piece, first)
  })
}

import { InputError } from '../../core/messages/input-error'
import { bytesOf } from '../arrays/elements'
import { writeAtomically } from '../atomic'
import { encodeNpyHeader } from '../npy-codec'
import { zipPieces } from '../project/archive'
import { checkHeldSize, type OutputArray } from './array'
import { matPieces } from './mat'

/** Extensions of the formats that keep shapes, and of those among them that keep several arrays. */
export const ARRAY_FILE = /\.(npy|npz|mat)$/i
export const MULTI_ARRAY_FILE = /\.(npz|mat)$/i

function* npyPieces(array: OutputArray): Generator<Uint8Array> {
  yield encodeNpyHeader(Float64Array.BYTES_PER_ELEMENT, array)
  for (const piece of array.pieces()) yield bytesOf(piece)
}

/** The contents of a MAT or an NPZ file, by the path's extension. */
export function multiArrayPieces(path: string, arrays: readonly OutputArray[]): Iterable<Uint8Array> {
  checkHeldSize(path, arrays)
  if (/\.mat$/i.test(path)) return matPieces(arrays)
  return zipPieces(
    arrays.map((array) => ({
      name: `${array.name}.npy`,
      bytes: Buffer.concat([...npyPieces(array)]),
      compress: false,
    })),
  )
}

/** Writes doubles as NPY, NPZ or MAT, by the path's extension. An NPY file takes only the first array. */
export async function writeArrays(path: string, arrays: readonly OutputArray[]): Promise<void> {
  if (!ARRAY_FILE.test(path)) throw new InputError(`${path}: the name must end in .npy, .npz or .mat`)
  if (!MULTI_ARRAY_FILE.test(path)) return writeAtomically(path, npyPieces(arrays[0]))
  return writeAtomically(path, multiArrayPieces(path, arrays))
}

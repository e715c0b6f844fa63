import { InputError } from '../../core/messages/input-error'
import { packedArray, type Contents, type NumericArray } from '../arrays/array'
import { headOf, sliceOf, type ByteSource } from '../arrays/bytes'
import { decodeNpyHeader, MAX_NPY_HEADER_BYTES, NotNumericError } from '../npy-codec'
import type { Members } from './archives'

function npyArray(name: string, source: ByteSource): NumericArray {
  const { dataOffset, fortranOrder, ...layout } = decodeNpyHeader(
    headOf(source, MAX_NPY_HEADER_BYTES),
    source.size,
  )
  return packedArray(name, sliceOf(source, dataOffset), { ...layout, columnMajor: fortranOrder })
}

export function readNpy(name: string, source: ByteSource): Contents {
  return { format: 'npy', arrays: [npyArray(name, source)], diagnostics: [] }
}

export function readNpz(members: Members): Contents {
  const contents: Contents = { format: 'npz', arrays: [], diagnostics: [] }
  for (const [path, source] of members) {
    if (!/\.npy$/i.test(path)) continue
    const name = path.slice(0, -'.npy'.length)
    try {
      contents.arrays.push(npyArray(name, source))
    } catch (error) {
      // Texts and objects beside the arrays are common, and harmless.
      if (error instanceof NotNumericError) continue
      throw error instanceof InputError ? new InputError(`${name}: ${error.message}`) : error
    }
  }
  return contents
}

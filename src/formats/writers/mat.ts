import { APP_VERSION } from '../../shared/version'
import { bytesOf } from '../arrays/elements'
import { COMPLEX_FLAG, MI, MX } from '../readers/mat5'
import { columnMajorPlanes, type OutputArray } from './array'

/** A tag, the data, and padding to a multiple of 8 bytes. */
function element(code: number, parts: Uint8Array[]): Uint8Array[] {
  const size = parts.reduce((total, part) => total + part.length, 0)
  return [bytesOf(Uint32Array.of(code, size)), ...parts, new Uint8Array(-size & 7)]
}

/** An uncompressed level 5 file, which every MATLAB since version 5, Octave and SciPy read. A vector is a column. */
export function* matPieces(arrays: readonly OutputArray[]): Generator<Uint8Array> {
  const text = `MATLAB 5.0 MAT-file, written by FarEcho ${APP_VERSION}`.padEnd(116)
  yield Buffer.from(`${text}${'\0'.repeat(8)}\x00\x01IM`, 'latin1')
  for (const array of arrays) {
    const shape = [...array.shape, 1, 1].slice(0, Math.max(2, array.shape.length))
    yield* element(MI.matrix, [
      ...element(MI.uint32, [bytesOf(Uint32Array.of(MX.double | (array.complex ? COMPLEX_FLAG : 0), 0))]),
      ...element(MI.int32, [bytesOf(Int32Array.from(shape))]),
      ...element(MI.int8, [Buffer.from(array.name, 'latin1')]),
      ...columnMajorPlanes(array).flatMap((plane) => element(MI.double, [bytesOf(plane)])),
    ])
  }
}

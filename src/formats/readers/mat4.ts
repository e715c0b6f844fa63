import { InputError } from '../../core/messages/input-error'
import { quoted } from '../../shared/text/suggest'
import { checkArrayCount, type Contents, packedPlanes, readPlanes } from '../arrays/array'
import { ascii, type ByteSource, sliceOf } from '../arrays/bytes'
import { numberType, type NumberType, viewOf } from '../arrays/elements'

const HEADER_BYTES = 20
const PRECISIONS: [NumberType['kind'], number][] = [
  ['float', 8],
  ['float', 4],
  ['int', 4],
  ['int', 2],
  ['uint', 2],
  ['uint', 1],
]
const [FULL, TEXT, SPARSE] = [0, 1, 2]

/** Version 4 has no signature. Each matrix begins with five integers, the first of which spells its type in decimal digits. */
export function readMat4(source: ByteSource): Contents {
  const contents: Contents = { format: 'mat', arrays: [], diagnostics: [] }
  for (let offset = 0, count = 0; offset < source.size; checkArrayCount(++count)) {
    const header = viewOf(source.read(offset, HEADER_BYTES))
    const littleEndian = header.getUint32(0, true) < 1000
    const [code, rows, columns, imaginary, nameBytes] = [0, 4, 8, 12, 16].map((at) =>
      header.getUint32(at, littleEndian),
    )
    const precision = PRECISIONS[Math.floor((code - (littleEndian ? 0 : 1000)) / 10)]
    const storage = code % 10
    if (!precision || storage > SPARSE || imaginary > 1 || nameBytes < 1 || nameBytes > 256) {
      throw new InputError(
        offset === 0 ? 'this is not a MAT file, or its header is damaged' : 'the MAT file is damaged',
      )
    }
    const type = numberType(...precision, littleEndian)!
    const name = ascii(source.read(offset + HEADER_BYTES, nameBytes)).split('\0')[0]
    const shape = [rows, columns]
    const planeBytes = rows * columns * type.bytes
    offset += HEADER_BYTES + nameBytes
    const planes = (imaginary ? [0, planeBytes] : [0]).flatMap((start) =>
      packedPlanes(sliceOf(source, offset + start), { shape, type, complex: false, columnMajor: true }),
    )
    offset += planes.length * planeBytes
    if (storage === FULL) {
      contents.arrays.push({
        name,
        shape,
        type,
        complex: imaginary === 1,
        read: (box) => readPlanes(planes, box),
      })
    } else if (storage !== TEXT)
      contents.diagnostics.push({ code: 'sparse-array', values: { name: quoted(name) } })
  }
  return contents
}

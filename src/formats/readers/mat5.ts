/** MAT-file level 5, which MATLAB writes for versions 5, 6 and 7: tagged elements that nest, perhaps compressed. */
import { InputError } from '../../core/messages/input-error'
import {
  checkArrayCount,
  packedArray,
  packedPlanes,
  readPlanes,
  type Contents,
  type NumericArray,
} from '../arrays/array'
import { ascii, sliceOf, type ByteSource } from '../arrays/bytes'
import { numberType, product, viewOf, type NumberType } from '../arrays/elements'
import { sparseArray } from '../arrays/sparse'
import { checkUnpackedSize, unpackedSource, unpackHead } from '../arrays/unpack'

export const MAT_HEADER_BYTES = 128
export const MI = { int8: 1, int32: 5, uint32: 6, single: 7, double: 9, matrix: 14, compressed: 15 }
export const MX = { cell: 1, struct: 2, object: 3, sparse: 5, double: 6, single: 7 }
export const COMPLEX_FLAG = 0x800

type Width = [NumberType['kind'], number]
const INTEGERS: Width[] = [1, 2, 4, 8].flatMap((bytes): Width[] => [
  ['int', bytes],
  ['uint', bytes],
])
/** By the code of an element's data. MATLAB stores doubles as small integers where that loses nothing. */
const STORED_TYPES: Record<number, Width> = {
  ...Object.fromEntries([1, 2, 3, 4, 5, 6, 12, 13].map((code, index) => [code, INTEGERS[index]])),
  [MI.single]: ['float', 4],
  [MI.double]: ['float', 8],
}
/** By the code of a matrix's class. */
const CLASS_TYPES: Record<number, Width> = {
  [MX.double]: ['float', 8],
  [MX.single]: ['float', 4],
  ...Object.fromEntries(INTEGERS.map((width, index) => [8 + index, width])),
}

const MAX_DEPTH = 32
const MAX_MATRICES = 200_000

const damaged = (): InputError => new InputError('the MAT file is damaged')

interface Element {
  code: number
  data: ByteSource
  /** The offset of the next element. */
  end: number
}

class Mat5Reader {
  readonly arrays: NumericArray[] = []
  private matrices = 0
  private unpackedBytes = 0

  constructor(private readonly littleEndian: boolean) {}

  readVariables(source: ByteSource): void {
    for (let offset = MAT_HEADER_BYTES; offset < source.size;) {
      const element = this.elementAt(source, offset)
      const { code, data } = element.code === MI.compressed ? this.unpacked(element.data) : element
      if (code !== MI.matrix) throw damaged()
      this.readMatrix(data, undefined, 0)
      offset = element.end
    }
  }

  private word(bytes: Uint8Array, offset: number): number {
    if (offset + 4 > bytes.length) throw damaged()
    return viewOf(bytes).getUint32(offset, this.littleEndian)
  }

  private elementAt(source: ByteSource, offset: number): Element {
    const tag = source.read(offset, 8)
    const code = this.word(tag, 0)
    // Up to four bytes of data may share the tag.
    if (code > 0xffff)
      return {
        code: code & 0xffff,
        data: sliceOf(sliceOf(source, offset + 4, 4), 0, code >>> 16),
        end: offset + 8,
      }
    const size = this.word(tag, 4)
    const padded = code === MI.compressed ? size : 8 * Math.ceil(size / 8)
    return { code, data: sliceOf(source, offset + 8, size), end: offset + 8 + padded }
  }

  private unpacked(packed: ByteSource): Element {
    const size = 8 + this.word(unpackHead(packed, 'zlib'), 4)
    checkUnpackedSize((this.unpackedBytes += size))
    return this.elementAt(unpackedSource(packed, 'zlib', size), 0)
  }

  private storedType({ code }: Element): NumberType {
    if (!STORED_TYPES[code]) throw damaged()
    return numberType(...STORED_TYPES[code], this.littleEndian)!
  }

  private vector(element: Element): NumericArray {
    const type = this.storedType(element)
    return packedArray('', element.data, {
      shape: [Math.floor(element.data.size / type.bytes)],
      type,
      complex: false,
    })
  }

  /** The imaginary parts follow all the real ones, so they are looked for only when values are read. */
  private numbers(
    matrix: ByteSource,
    offset: number,
    array: Omit<NumericArray, 'read'>,
    exact = true,
  ): NumericArray {
    const plane = (element: Element): ReturnType<typeof packedPlanes> => {
      const type = this.storedType(element)
      if (exact && element.data.size !== product(array.shape) * type.bytes) throw damaged()
      return packedPlanes(element.data, { shape: array.shape, type, complex: false, columnMajor: true })
    }
    const real = this.elementAt(matrix, offset)
    const reals = plane(real)
    return {
      ...array,
      read: (box) =>
        readPlanes(array.complex ? [...reals, ...plane(this.elementAt(matrix, real.end))] : reals, box),
    }
  }

  private readMatrix(matrix: ByteSource, path: string | undefined, depth: number): void {
    if (++this.matrices > MAX_MATRICES || depth > MAX_DEPTH) {
      throw new InputError(
        'the MAT file has too many parts, or is nested too deep; save the arrays on their own',
      )
    }
    if (matrix.size === 0) return
    let offset = 0
    const next = (): Element => {
      const element = this.elementAt(matrix, offset)
      offset = element.end
      return element
    }
    const nextBytes = (limit: number): Uint8Array => {
      const { data } = next()
      if (data.size > limit) throw damaged()
      return data.read(0, data.size)
    }

    const flags = this.word(nextBytes(8), 0)
    const matrixClass = flags & 0xff
    const complex = (flags & COMPLEX_FLAG) !== 0
    const width = CLASS_TYPES[matrixClass]
    // Texts, function handles and instances of classes hold no arrays that we can use.
    if (!width && ![MX.cell, MX.struct, MX.object, MX.sparse].includes(matrixClass)) return
    const sizes = nextBytes(4 * 32)
    const shape = Array.from({ length: sizes.length >> 2 }, (_, axis) => this.word(sizes, 4 * axis))
    const ownName = ascii(nextBytes(4096))
    const name = path ?? ownName
    // A variable without a name is MATLAB's own store for objects.
    if (name === '') return

    if (width) {
      const type = numberType(...width, this.littleEndian)!
      this.arrays.push(this.numbers(matrix, offset, { name, shape, complex, type }))
    } else if (matrixClass === MX.sparse) {
      if (shape.length !== 2) throw damaged()
      const [rows, starts] = [this.vector(next()), this.vector(next())]
      const values = this.numbers(
        matrix,
        offset,
        { ...this.vector(this.elementAt(matrix, offset)), complex },
        false,
      )
      this.arrays.push(sparseArray(name, shape, { rows, starts, values }))
    } else if (matrixClass === MX.cell) {
      for (let index = 1; index <= product(shape); index++)
        this.readMatrix(next().data, `${name}{${index}}`, depth + 1)
    } else {
      if (matrixClass === MX.object) next()
      const nameBytes = this.word(nextBytes(4), 0)
      const names = ascii(nextBytes(2 ** 20))
      const count = names === '' ? 0 : product(shape)
      if (count > 0 && nameBytes === 0) throw damaged()
      for (let index = 1; index <= count; index++) {
        for (let start = 0; start < names.length; start += nameBytes) {
          const field = names.slice(start, start + nameBytes).split('\0')[0]
          this.readMatrix(next().data, `${name}${count > 1 ? `(${index})` : ''}.${field}`, depth + 1)
        }
      }
    }
    checkArrayCount(this.arrays.length)
  }
}

/** The version in a MAT file's header: 1 for level 5, 2 for HDF5, and nothing for version 4 or another format. */
export function matHeaderVersion(head: Uint8Array): number | undefined {
  const mark = ascii(head.subarray(124, MAT_HEADER_BYTES))
  return { '\x00\x01IM': 1, '\x01\x00MI': 1, '\x00\x02IM': 2, '\x02\x00MI': 2 }[mark]
}

export function readMat5(source: ByteSource): Contents {
  const reader = new Mat5Reader(ascii(source.read(126, 2)) === 'IM')
  reader.readVariables(source)
  return { format: 'mat', arrays: reader.arrays, diagnostics: [] }
}

/** HDF5 files, and MAT version 7.3, which is HDF5 with MATLAB's attributes and each array's axes reversed. */
import { posix } from 'node:path'
import { Dataset, Group, Reference, type Metadata } from 'h5wasm'
import type { Diagnostic } from '../../core/diagnostics/catalogue'
import { InputError } from '../../core/messages/input-error'
import { messageOf } from '../../shared/diagnostics/words'
import { quoted } from '../../shared/text/suggest'
import {
  checkArrayCount,
  type Contents,
  headValues,
  MAX_ARRAYS,
  type NumericArray,
  readPlanes,
  stridesOf,
  wholeOf,
} from '../arrays/array'
import { type ByteSource, memorySource, sliceOf } from '../arrays/bytes'
import { numberType, type NumberType, product } from '../arrays/elements'
import { sparseArray } from '../arrays/sparse'
import { guarded, type Hdf5File, openHdf5 } from './hdf5-library'

const TYPE_CLASSES = { integer: 0, float: 1, reference: 7 }
const NUMERIC_CLASS = /^(double|single|logical|u?int\d+)$/
/** Deflate, shuffle and the Fletcher checksum. */
const BUILT_IN_FILTERS = [1, 2, 3]
const MAX_DEPTH = 32
/** A chunk is unpacked whole to read any part of it. */
const MAX_CHUNK_BYTES = 128 * 2 ** 20

function scalarType({ type, size, signed, littleEndian }: Metadata): NumberType | undefined {
  if (type === TYPE_CLASSES.float) return numberType('float', size, littleEndian)
  return type === TYPE_CLASSES.integer ? numberType(signed ? 'int' : 'uint', size, littleEndian) : undefined
}

/** The real part of an element, and its imaginary part if it has one, under MATLAB's names or h5py's. */
function partsOf(metadata: Metadata): { type: NumberType; offset: number }[] | undefined {
  const members = metadata.compound_type?.members
  const names = [/^(r|re|real)$/i, /^(i|im|imag)$/i]
  const parts = members
    ? names.map((name) => members.find((member) => name.test(member.name)))
    : [{ ...metadata, offset: 0 }]
  const typed = parts.map((part) => ({ type: part && scalarType(part), offset: part?.offset ?? 0 }))
  return typed.every(({ type }) => type) ? (typed as { type: NumberType; offset: number }[]) : undefined
}

function attribute(node: Dataset | Group, name: string): unknown {
  return node.attrs[name]?.json_value
}

/** Nothing for a soft link that leads only to other links, round in a circle. */
function childOf(group: Group, key: string): unknown {
  try {
    return group.get(key)
  } catch (error) {
    if (group.get_link(posix.join(group.path, key))) return undefined
    throw error
  }
}

class Hdf5Reader {
  readonly arrays: NumericArray[] = []
  readonly diagnostics: Diagnostic[] = []
  private visits = 0
  /** The addresses of the groups that are being walked. A link may lead back to one. */
  private readonly open = new Set<string>()

  constructor(
    private readonly file: Hdf5File,
    private readonly isMat: boolean,
  ) {}

  visit(node: unknown, name: string, depth: number): void {
    if (depth > MAX_DEPTH) throw new InputError(`the file is nested more than ${MAX_DEPTH} deep`)
    checkArrayCount(++this.visits)
    if (node instanceof Dataset) this.visitDataset(node, name, depth)
    if (!(node instanceof Group)) return
    const address = node.create_reference().ref_data.join()
    if (this.open.has(address)) return
    this.open.add(address)
    this.visitGroup(node, name, depth)
    this.open.delete(address)
  }

  /** One dataset that the library cannot unpack must not hide the others. */
  private add(array: NumericArray, { filters }: Dataset): void {
    const foreign = filters.find(({ id }) => !BUILT_IN_FILTERS.includes(id))
    try {
      // A filter leaves data that it cannot shrink as it is, and that can be read.
      if (foreign) headValues(array, 1)
      this.arrays.push(array)
    } catch {
      const filter = foreign!.name.split(/[ ;]/)[0] || `filter ${foreign!.id}`
      this.diagnostics.push({
        code: 'other-compression',
        values: { name: quoted(array.name), filter: quoted(filter) },
      })
    }
  }

  private visitGroup(group: Group, name: string, depth: number): void {
    const rows = this.isMat ? attribute(group, 'MATLAB_sparse') : undefined
    if (rows !== undefined) return this.visitSparse(group, name, Number(rows))
    for (const key of group.keys()) {
      // "#refs#" holds what cells point to.
      if (this.isMat && key.startsWith('#')) continue
      const child = childOf(group, key)
      // A struct array keeps each field as references, one for each element, without a class.
      const isSpread =
        child instanceof Dataset && name !== '' && attribute(child, 'MATLAB_class') === undefined
      if (isSpread && this.visitReferences(child, (index) => `${name}(${index}).${key}`, depth)) continue
      this.visit(child, name === '' ? key : `${name}${this.isMat ? '.' : '/'}${key}`, depth + 1)
    }
  }

  private visitReferences(dataset: Dataset, nameOf: (index: number) => string, depth: number): boolean {
    if (!this.isMat || dataset.metadata.type !== TYPE_CLASSES.reference) return false
    checkArrayCount(dataset.metadata.total_size < 0 ? MAX_ARRAYS + 1 : dataset.metadata.total_size)
    for (const [index, reference] of [dataset.value].flat().entries()) {
      if (reference instanceof Reference)
        this.visit(dataset.dereference(reference), nameOf(index + 1), depth + 1)
    }
    return true
  }

  private visitSparse(group: Group, name: string, rowCount: number): void {
    const [starts, rows, values] = ['jc', 'ir', 'data'].map((key) => {
      const dataset = group.get(key)
      return dataset instanceof Dataset ? this.numbers(dataset, name) : undefined
    })
    if (!starts || !rows || !values || !Number.isSafeInteger(rowCount) || rowCount < 0) return
    this.arrays.push(
      sparseArray(name, [rowCount, Math.max(0, product(starts.shape) - 1)], { starts, rows, values }),
    )
  }

  private visitDataset(dataset: Dataset, name: string, depth: number): void {
    if (this.visitReferences(dataset, (index) => `${name}{${index}}`, depth)) return
    if (this.isMat && !NUMERIC_CLASS.test(String(attribute(dataset, 'MATLAB_class') ?? 'double'))) return
    const array = this.numbers(dataset, name)
    if (!array) return
    if (this.isMat && attribute(dataset, 'MATLAB_empty')) {
      // What is stored for an empty array is its size.
      const shape = headValues(array, MAX_DEPTH).map(([size]) => size)
      if (shape.includes(0)) this.arrays.push({ ...array, shape, read: () => new Float64Array(0) })
    } else this.add(array, dataset)
  }

  private numbers(dataset: Dataset, name: string): NumericArray | undefined {
    const { metadata } = dataset
    const parts = partsOf(metadata)
    if (!parts || !metadata.shape) return undefined
    if (metadata.size > 64 || !metadata.shape.every((size) => Number.isSafeInteger(size) && size >= 0)) {
      throw new InputError(`"${name}" is damaged`)
    }
    if (product(metadata.chunks ?? []) * metadata.size > MAX_CHUNK_BYTES) {
      throw new InputError(
        `"${name}" has chunks that unpack past the limit of ${MAX_CHUNK_BYTES / 2 ** 20} MiB`,
      )
    }
    const stored = <Axis>(axes: readonly Axis[]): Axis[] => (this.isMat ? [...axes].reverse() : [...axes])
    return {
      name,
      shape: stored(metadata.shape),
      complex: parts.length === 2,
      type: parts[0].type,
      read: (box) => {
        const counts = box.map(([, count]) => count)
        if (counts.includes(0)) return new Float64Array(0)
        const bytes = memorySource(this.file.readBytes(dataset, stored(box)))
        const strides = stridesOf(counts, this.isMat).map((stride) => stride * metadata.size)
        const planes = parts.map(({ type, offset }) => ({ source: sliceOf(bytes, offset), type, strides }))
        return readPlanes(planes, wholeOf(counts))
      },
    }
  }
}

export async function readHdf5(source: ByteSource, isMat: boolean): Promise<Contents> {
  const file = await openHdf5(source)
  const reader = new Hdf5Reader(file, isMat)
  try {
    guarded(() => reader.visit(file.root, '', 0))
    if (reader.arrays.length === 0 && reader.diagnostics.length > 0)
      throw new InputError(messageOf(reader.diagnostics[0]))
  } catch (error) {
    file.close()
    throw error
  }
  return {
    format: isMat ? 'mat' : 'hdf5',
    arrays: reader.arrays,
    diagnostics: reader.diagnostics,
    close: file.close,
  }
}

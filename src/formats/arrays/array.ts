import type { Gap } from '../../core/capture/signal'
import type { Diagnostic } from '../../core/diagnostics/catalogue'
import { InputError } from '../../core/messages/input-error'
import type { RecordingFormat } from '../../shared/capture/formats'
import { type ByteSource, sliceOf } from './bytes'
import { decodeNumbers, type NumberType, product } from './elements'

/** A part of an array: for each axis, the first index and how many follow. */
export type Box = readonly (readonly [first: number, count: number])[]

/** What a Wi-Fi card's log says of an array of packets × rows × antennas × streams. */
export interface CardAxes {
  /** The FFT size. */
  subcarriers: number
  /** Each row's subcarrier, counted from DC. A row that holds no estimate has none. */
  rows: readonly (number | undefined)[]
  sender?: string
  seconds: Float64Array
}

/** An array of numbers in a file, read a part at a time. */
export interface NumericArray {
  name: string
  shape: number[]
  complex: boolean
  type: NumberType
  /** The last axis counts a receiver's channels. */
  hasChannels?: boolean
  sampleRateHz?: number
  carrierHz?: number
  card?: CardAxes
  /** In rising order. `read` gives the stored samples end to end, with nothing in their place. */
  gaps?: Gap[]
  /** The values as stored, last index fastest, as pairs of real and imaginary parts. */
  read(box: Box): Float64Array
}

/** What a reader finds in a file. */
export interface Contents {
  format: RecordingFormat
  arrays: NumericArray[]
  /** Anything that was passed over or taken for granted. */
  diagnostics: Diagnostic[]
  close?(): void
}

/** Recordings of one format, as the arrays of one file. */
export function combined(parts: readonly Contents[]): Contents {
  return {
    format: parts[0].format,
    arrays: parts.flatMap(({ arrays }) => arrays),
    diagnostics: parts.flatMap(({ diagnostics }) => diagnostics),
  }
}

/** The most arrays that one file may hold. */
export const MAX_ARRAYS = 10_000

export function checkArrayCount(count: number): void {
  if (count > MAX_ARRAYS) throw new InputError(`the file holds more than the limit of ${MAX_ARRAYS} arrays`)
}

export function wholeOf(shape: readonly number[]): Box {
  return shape.map((size) => [0, size])
}

export function sizeText(shape: readonly number[]): string {
  return shape.length === 0 ? 'one number' : shape.join(' × ')
}

/** The steps between neighbours on each axis of a packed array, in elements. */
export function stridesOf(shape: readonly number[], columnMajor = false): number[] {
  return shape.map((_, axis) => product(columnMajor ? shape.slice(0, axis) : shape.slice(axis + 1)))
}

/** Where the real or the imaginary parts of an array lie. */
export interface Plane {
  source: ByteSource
  type: NumberType
  /** In bytes, for each axis. */
  strides: number[]
}

/** A box is read in one piece unless that would fetch mostly bytes that are not wanted. */
const SMALL_READ_BYTES = 2 ** 16

function gather(plane: Plane, box: Box, target: Float64Array, first: number, steps: number[]): void {
  const { source, type, strides } = plane
  const counts = box.map(([, count]) => count)
  const spans = counts.map((count, axis) => (count - 1) * strides[axis])
  const spanBytes = spans.reduce((sum, span) => sum + span, type.bytes)
  if (spanBytes > Math.max(SMALL_READ_BYTES, 4 * type.bytes * product(counts))) {
    const axis = spans.indexOf(Math.max(...spans))
    const half = counts[axis] >> 1
    const part = (skip: number, count: number): Box =>
      box.map((range, other) => (other === axis ? [range[0] + skip, count] : range))
    gather(plane, part(0, half), target, first, steps)
    gather(plane, part(half, counts[axis] - half), target, first + half * steps[axis], steps)
    return
  }
  const origin = box.reduce((sum, [index], axis) => sum + index * strides[axis], 0)
  const bytes = source.read(origin, spanBytes)
  const longest = counts.indexOf(Math.max(...counts))
  const walk = (axis: number, offset: number, position: number): void => {
    if (axis === box.length) {
      const run = { first: position, step: steps[longest], strideBytes: strides[longest] }
      decodeNumbers(bytes.subarray(offset), type, counts[longest] ?? 1, target, run)
      return
    }
    for (let index = 0; index < (axis === longest ? 1 : counts[axis]); index++) {
      walk(axis + 1, offset + index * strides[axis], position + index * steps[axis])
    }
  }
  walk(0, 0, first)
}

/** Reads a box from a plane of real parts and perhaps one of imaginary parts. */
export function readPlanes(planes: readonly Plane[], box: Box): Float64Array {
  const counts = box.map(([, count]) => count)
  const values = new Float64Array(2 * product(counts))
  const steps = stridesOf(counts).map((stride) => 2 * stride)
  if (values.length > 0) planes.forEach((plane, part) => gather(plane, box, values, part, steps))
  return values
}

/** The same where each imaginary part follows its real part along the last axis, so that one pass reads both. */
function readInterleaved({ source, type, strides }: Plane, box: Box): Float64Array {
  const numbers = box.map(([first, count], axis): Box[number] =>
    axis === box.length - 1 ? [2 * first, 2 * count] : [first, count],
  )
  const counts = numbers.map(([, count]) => count)
  const values = new Float64Array(product(counts))
  const plane = { source, type, strides: [...strides.slice(0, -1), type.bytes] }
  if (values.length > 0) gather(plane, numbers, values, 0, stridesOf(counts))
  return values
}

export interface PackedLayout {
  shape: number[]
  type: NumberType
  /** Each real part is followed by its imaginary part. */
  complex: boolean
  columnMajor?: boolean
}

/** The planes of an array whose elements follow one another from the start of `source`. */
export function packedPlanes(
  source: ByteSource,
  { shape, type, complex, columnMajor }: PackedLayout,
): Plane[] {
  const elementBytes = type.bytes * (complex ? 2 : 1)
  const data = sliceOf(source, 0, product(shape) * elementBytes)
  const strides = stridesOf(shape, columnMajor).map((stride) => stride * elementBytes)
  const starts = complex && data.size > 0 ? [0, type.bytes] : [0]
  return starts.map((start) => ({ source: sliceOf(data, start), type, strides }))
}

export function packedArray(name: string, source: ByteSource, layout: PackedLayout): NumericArray {
  const planes = packedPlanes(source, layout)
  const { shape, type, complex } = layout
  const isInterleaved = complex && planes[0].strides.at(-1) === 2 * type.bytes
  const read = (box: Box): Float64Array =>
    isInterleaved ? readInterleaved(planes[0], box) : readPlanes(planes, box)
  return { name, shape, type, complex, read }
}

/** The array with each real and imaginary part multiplied, and then shifted. */
export function converted(array: NumericArray, gain: number, offset = 0): NumericArray {
  return {
    ...array,
    read(box) {
      const values = array.read(box)
      for (let index = 0; index < values.length; index++) values[index] = values[index] * gain + offset
      return values
    },
  }
}

/** The first values, last index fastest. */
export function headValues(array: NumericArray, count: number): [re: number, im: number][] {
  if (array.shape.includes(0)) return []
  const strides = stridesOf(array.shape)
  const values = array.read(
    array.shape.map((size, axis) => [0, Math.min(size, Math.ceil(count / strides[axis]))]),
  )
  return Array.from({ length: Math.min(count, values.length / 2) }, (_, index) => [
    values[2 * index],
    values[2 * index + 1],
  ])
}

/** How one number is stored: its kind, its size in bytes and its byte order. */
export interface NumberType {
  kind: 'float' | 'int' | 'uint'
  bytes: 1 | 2 | 3 | 4 | 8
  littleEndian: boolean
}

export const FLOAT64: NumberType = { kind: 'float', bytes: 8, littleEndian: true }

type Getter = (view: DataView, offset: number, littleEndian: boolean) => number

function halfToNumber(bits: number): number {
  const exponent = (bits >> 10) & 0x1f
  const fraction = (bits & 0x3ff) / 1024
  const infinite = fraction === 0 ? Infinity : NaN
  const size =
    exponent === 0
      ? fraction * 2 ** -14
      : exponent === 0x1f
        ? infinite
        : (1 + fraction) * 2 ** (exponent - 15)
  return bits & 0x8000 ? -size : size
}

const GETTERS: Record<string, Getter> = {
  float2: (view, offset, little) => halfToNumber(view.getUint16(offset, little)),
  float4: (view, offset, little) => view.getFloat32(offset, little),
  float8: (view, offset, little) => view.getFloat64(offset, little),
  int1: (view, offset) => view.getInt8(offset),
  int2: (view, offset, little) => view.getInt16(offset, little),
  int3: (view, offset, little) =>
    view.getInt8(offset + (little ? 2 : 0)) * 65536 + view.getUint16(offset + (little ? 0 : 1), little),
  int4: (view, offset, little) => view.getInt32(offset, little),
  int8: (view, offset, little) => Number(view.getBigInt64(offset, little)),
  uint1: (view, offset) => view.getUint8(offset),
  uint2: (view, offset, little) => view.getUint16(offset, little),
  uint4: (view, offset, little) => view.getUint32(offset, little),
  uint8: (view, offset, little) => Number(view.getBigUint64(offset, little)),
}

type NumberArray = new (buffer: ArrayBufferLike, offset: number, count: number) => ArrayLike<number>

/** What radios mostly write, and the machine reads as it is. */
const NATIVE: Record<string, NumberArray | undefined> = {
  float4: Float32Array,
  float8: Float64Array,
  int1: Int8Array,
  int2: Int16Array,
  uint1: Uint8Array,
}

/** The type, or nothing if no such numbers exist. */
export function numberType(
  kind: NumberType['kind'],
  bytes: number,
  littleEndian: boolean,
): NumberType | undefined {
  return `${kind}${bytes}` in GETTERS
    ? { kind, bytes: bytes as NumberType['bytes'], littleEndian }
    : undefined
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength)
}

export function bytesOf(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength)
}

/** Decodes `count` numbers that lie `strideBytes` apart into `target[first]`, `target[first + step]` and so on. */
export function decodeNumbers(
  bytes: Uint8Array,
  type: NumberType,
  count: number,
  target: Float64Array | Float32Array,
  { first = 0, step = 1, strideBytes = type.bytes as number } = {},
): void {
  const Native = NATIVE[`${type.kind}${type.bytes}`]
  const stride = strideBytes / type.bytes
  const span = (count - 1) * stride + 1
  const isAligned = bytes.byteOffset % type.bytes === 0 && Number.isInteger(stride)
  if (Native && type.littleEndian && isAligned && count > 0 && span * type.bytes <= bytes.length) {
    const numbers = new Native(bytes.buffer, bytes.byteOffset, span)
    if (step === 1 && stride === 1) return target.set(numbers, first)
    for (let index = 0; index < count; index++) target[first + index * step] = numbers[index * stride]
    return
  }
  const view = viewOf(bytes)
  const get = GETTERS[`${type.kind}${type.bytes}`]
  for (let index = 0; index < count; index++) {
    target[first + index * step] = get(view, index * strideBytes, type.littleEndian)
  }
}

export function product(sizes: readonly number[]): number {
  return sizes.reduce((total, size) => total * size, 1)
}

/** Such as "complex float32" or "int16". */
export function typeText({ kind, bytes }: NumberType, complex: boolean): string {
  return `${complex ? 'complex ' : ''}${kind}${8 * bytes}`
}

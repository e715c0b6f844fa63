/** Bytes that are read with the wrong sign or in the wrong order fill the whole range, as no receiver's samples do. */
import type { Diagnostic } from '../../core/diagnostics/catalogue'
import { gcd } from '../../core/numeric/gcd'
import { sum } from '../../core/numeric/scalar'
import { packedArray, type PackedLayout } from '../arrays/array'
import { type ByteSource, sliceOf } from '../arrays/bytes'
import { numberType, type NumberType } from '../arrays/elements'

/** So many numbers from the middle of the file are judged, if it has at least the lesser count. */
const JUDGED = { least: 256, most: 8192 }
/** In bits a number. */
const CLEARLY = 1

/** About the bits that each number takes, if all are coded as one Gaussian's at the steps of their type. */
function bitsOf(source: ByteSource, type: NumberType): number {
  const whole = Math.floor(source.size / type.bytes)
  const count = Math.min(JUDGED.most, whole)
  const middle = sliceOf(source, Math.floor((whole - count) / 2) * type.bytes)
  const values = packedArray('', middle, { shape: [count], type, complex: false })
    .read([[0, count]])
    .filter(
      (value, index) => index % 2 === 0 && Number.isFinite(value) && (value !== 0 || type.kind !== 'float'),
    )
  // A few levels, as in a written signal, may be anywhere in the range.
  if (new Set(values).size < JUDGED.least / 8) return NaN
  const mean = sum(values) / values.length
  const spread =
    Math.log2(Math.min(Number.MAX_VALUE, sum(values.map((value) => (value - mean) ** 2)) / values.length)) / 2
  if (type.kind === 'float')
    return spread - sum(values.map((value) => Math.log2(Math.abs(value)))) / values.length
  return spread - Math.log2(values.reduce((step, value) => gcd(step, Math.abs(value - values[0])), 0))
}

export function typeDoubts(
  source: ByteSource,
  { type, complex }: Pick<PackedLayout, 'type' | 'complex'>,
): Diagnostic[] {
  if (source.size < JUDGED.least * type.bytes) return []
  const { kind, bytes, littleEndian } = type
  const others = [
    ...(kind === 'float' ? [] : [numberType(kind === 'int' ? 'uint' : 'int', bytes, littleEndian)!]),
    ...(bytes === 1 ? [] : [numberType(kind, bytes, !littleEndian)!]),
  ]
  const stated = bitsOf(source, type)
  const [best] = others
    .map((other) => ({ other, bits: bitsOf(source, other) }))
    .filter(({ bits }) => bits < stated - CLEARLY)
    .sort((a, b) => a.bits - b.bits)
  if (!best) return []
  const { other } = best
  const values = {
    type: `${complex ? 'c' : 'r'}${other.kind[0]}${8 * bytes}${bytes > 1 && !other.littleEndian ? '_be' : ''}`,
    isSwapped: other.kind === kind,
    isSigned: other.kind === 'int',
  }
  return [{ code: 'sample-type', values }]
}

/** SDRangel's recordings: a header of 32 bytes, then I and Q of 16 bits, or of 24 bits in 32. */
import { buf as crc32 } from 'crc-32'
import type { Diagnostic } from '../../core/diagnostics/catalogue'
import type { Contents } from '../arrays/array'
import { type ByteSource, sliceOf } from '../arrays/bytes'
import { viewOf } from '../arrays/elements'
import { positive, sampleType, streamArray } from './raw'

const AT = { rate: 0, carrier: 4, bits: 20, checksum: 28, samples: 32 }

/** The header has no signature, but its checksum serves as one. */
export function isSdriq(head: Uint8Array): boolean {
  if (head.length < AT.samples) return false
  const view = viewOf(head)
  return (
    [16, 24].includes(view.getUint32(AT.bits, true)) &&
    crc32(head.subarray(0, AT.checksum)) === view.getInt32(AT.checksum, true)
  )
}

export function readSdriq(name: string, source: ByteSource): Contents {
  const header = viewOf(source.read(0, AT.samples))
  const type = sampleType(header.getUint32(AT.bits, true) === 24 ? 'ci32' : 'ci16')!
  const diagnostics: Diagnostic[] = []
  const array = {
    ...streamArray(name, sliceOf(source, AT.samples), type, 1, diagnostics),
    sampleRateHz: positive(header.getUint32(AT.rate, true)),
    carrierHz: positive(Number(header.getBigUint64(AT.carrier, true))),
  }
  return { format: 'sdriq', arrays: [array], diagnostics }
}

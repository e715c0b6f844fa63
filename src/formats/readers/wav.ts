import type { Diagnostic } from '../../core/diagnostics/catalogue'
import { InputError } from '../../core/messages/input-error'
import type { Contents } from '../arrays/array'
import { ascii, type ByteSource, sliceOf } from '../arrays/bytes'
import { numberType, type NumberType, viewOf } from '../arrays/elements'
import { declaredPart, streamArray } from './raw'

const FORMAT_CODES = { pcm: 1, float: 3, extensible: 0xfffe }
const MAX_CHUNKS = 1000

export function isWav(head: Uint8Array): boolean {
  return /^(RIFF|RIFX|RF64|BW64)[^]{4}WAVE/.test(ascii(head.subarray(0, 12)))
}

function readFormat(chunk: ByteSource, littleEndian: boolean): { type: NumberType; sampleRateHz: number } {
  const word = (offset: number): number => viewOf(chunk.read(offset, 2)).getUint16(0, littleEndian)
  const code = word(0) === FORMAT_CODES.extensible ? word(24) : word(0)
  const channels = word(2)
  if (channels !== 2)
    throw new InputError(`I and Q need a WAV file of two channels, and this one has ${channels}`)
  const bytes = word(12) / 2
  const kind = code === FORMAT_CODES.float ? 'float' : bytes === 1 ? 'uint' : 'int'
  const type =
    (code === FORMAT_CODES.pcm || code === FORMAT_CODES.float) && numberType(kind, bytes, littleEndian)
  if (!type)
    throw new InputError(`WAV encoding ${code} with ${word(14)} bits is not read; save as PCM or float`)
  return { type, sampleRateHz: viewOf(chunk.read(4, 4)).getUint32(0, littleEndian) }
}

/** Whether what follows the samples is more chunks, such as a title, and not more samples. */
function holdsOnlyChunks(rest: ByteSource, littleEndian: boolean): boolean {
  let offset = 0
  for (let count = 0; offset + 8 <= rest.size && count < MAX_CHUNKS; count++) {
    const header = rest.read(offset, 8)
    const size = viewOf(header).getUint32(4, littleEndian)
    if (!/^\w[\w ]{3}/.test(ascii(header)) || offset + 8 + size > rest.size) return false
    offset += 8 + size + (size % 2)
  }
  return offset > 0 || rest.size < 2
}

/** Two channels are I and Q. Reads RIFF, its big-endian twin RIFX, and RF64 for files past 4 GB. */
export function readWav(name: string, source: ByteSource): Contents {
  const littleEndian = ascii(source.read(0, 4)) !== 'RIFX'
  let format: ReturnType<typeof readFormat> | undefined
  let longDataBytes: number | undefined
  for (let offset = 12, count = 0; offset + 8 <= source.size && count < MAX_CHUNKS; count++) {
    const header = source.read(offset, 8)
    const id = ascii(header.subarray(0, 4))
    const size = viewOf(header).getUint32(4, littleEndian)
    offset += 8
    if (id === 'fmt ') format = readFormat(sliceOf(source, offset, size), littleEndian)
    if (id === 'ds64') longDataBytes = Number(viewOf(source.read(offset + 8, 8)).getBigUint64(0, true))
    if (id === 'data' && format) {
      const rest = sliceOf(source, offset)
      // A recorder that streams never fills the size in.
      const declared = size === 0 || size === 0xffffffff ? longDataBytes || rest.size : size
      const diagnostics: Diagnostic[] = []
      // One that is killed, or passes 4 GB, leaves a size that is too small.
      const isStale =
        declared < rest.size && !holdsOnlyChunks(sliceOf(rest, declared + (declared % 2)), littleEndian)
      if (isStale) diagnostics.push({ code: 'stale-header', values: { declared, bytes: rest.size } })
      const data = isStale ? rest : declaredPart(rest, declared, diagnostics)
      const array = streamArray(name, data, { type: format.type, complex: true }, 1, diagnostics)
      return { format: 'wav', arrays: [{ ...array, sampleRateHz: format.sampleRateHz }], diagnostics }
    }
    offset += size + (size % 2)
  }
  throw new InputError('the WAV file is cut off or damaged: it has no format or no data')
}

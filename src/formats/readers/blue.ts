/** MIDAS BLUE: a header of 512 bytes, the data, and keywords. Type 1000 is a vector, and type 2000 has rows. */
import type { Diagnostic } from '../../core/diagnostics/catalogue'
import { InputError } from '../../core/messages/input-error'
import { quoted } from '../../shared/text/suggest'
import type { Contents } from '../arrays/array'
import { ascii, type ByteSource, sliceOf } from '../arrays/bytes'
import { decodeNumbers, numberType, type NumberType, viewOf } from '../arrays/elements'
import { dataFile, type Folder } from './folder'
import { declaredPart, positive, streamArray } from './raw'

const BLOCK_BYTES = 512
/** Where each field of the header begins. */
const AT = {
  headerOrder: 4,
  dataOrder: 8,
  detached: 12,
  extendedBlock: 24,
  extendedBytes: 28,
  dataStart: 32,
  dataBytes: 40,
  type: 48,
  format: 52,
  keywords: 164,
  xDelta: 264,
  xUnits: 272,
  rowLength: 276,
}
const KEYWORD_BYTES = 92
const MAX_EXTENDED_BYTES = 2 ** 20
const UNITS = { none: 0, seconds: 1 }
const NUMBER_CODES: Record<string, [NumberType['kind'], number]> = {
  O: ['uint', 1],
  B: ['int', 1],
  I: ['int', 2],
  L: ['int', 4],
  X: ['int', 8],
  F: ['float', 4],
  D: ['float', 8],
}
/** No keyword is prescribed for the carrier. These are customary. */
const CARRIER_KEYWORDS = ['RF_FREQ', 'CHAN_RF', 'COL_RF']

export function isBlue(head: Uint8Array): boolean {
  return /^BLUE(EEEI|IEEE|VAX )/.test(ascii(head.subarray(0, 8)))
}

function isLittleEndian(header: Uint8Array, offset: number): boolean {
  const order = ascii(header.subarray(offset, offset + 4))
  if (order !== 'EEEI' && order !== 'IEEE')
    throw new InputError(`its numbers are stored as ${quoted(order)}, and only IEEE and EEEI are read`)
  return order === 'EEEI'
}

function typeOf(code: string, littleEndian: boolean): NumberType | undefined {
  return Object.hasOwn(NUMBER_CODES, code) ? numberType(...NUMBER_CODES[code], littleEndian) : undefined
}

/** Each record has its length, the length of all but its value, its name's length, a type, a value and a name. */
function* extendedKeywords(bytes: Uint8Array, littleEndian: boolean): Generator<[string, unknown]> {
  const view = viewOf(bytes)
  for (let offset = 0; offset + 8 <= bytes.length;) {
    const length = view.getInt32(offset, littleEndian)
    const valueEnd = offset + 8 + length - view.getInt16(offset + 4, littleEndian)
    if (length < 8 || valueEnd < offset + 8 || offset + length > bytes.length) return
    const value = bytes.subarray(offset + 8, valueEnd)
    const type = typeOf(String.fromCharCode(bytes[offset + 7]), littleEndian)
    const number = new Float64Array(1)
    if (type && value.length >= type.bytes) decodeNumbers(value, type, 1, number)
    const name = ascii(bytes.subarray(valueEnd, valueEnd + bytes[offset + 6]))
    yield [name, type ? number[0] : ascii(value).replaceAll('\0', '')]
    offset += length
  }
}

export function readBlue(name: string, source: ByteSource, folder: Folder): Contents {
  const header = source.read(0, BLOCK_BYTES)
  const littleEndian = isLittleEndian(header, AT.headerOrder)
  const integer = (offset: number): number => viewOf(header).getInt32(offset, littleEndian)
  const double = (offset: number): number => viewOf(header).getFloat64(offset, littleEndian)

  const fileClass = Math.floor(integer(AT.type) / 1000)
  if (fileClass !== 1 && fileClass !== 2)
    throw new InputError(
      `BLUE type ${integer(AT.type)} holds records, not samples; types 1000 and 2000 are read`,
    )
  const format = ascii(header.subarray(AT.format, AT.format + 2))
  const type = /^[SC]/.test(format) && typeOf(format[1], isLittleEndian(header, AT.dataOrder))
  if (!type) throw new InputError(`the BLUE format ${quoted(format)} is not read; use CF, CI or the like`)
  const [dataStart, dataBytes] = [double(AT.dataStart), double(AT.dataBytes)]
  const rowLength = fileClass === 2 ? integer(AT.rowLength) : 1
  const isDetached = integer(AT.detached) !== 0
  const isSound =
    [dataStart, dataBytes].every(Number.isSafeInteger) && dataStart >= (isDetached ? 0 : BLOCK_BYTES)
  if (!isSound || dataBytes < 0 || rowLength < 1) throw new InputError('the BLUE header is damaged')

  const diagnostics: Diagnostic[] = []
  const [extendedStart, extendedBytes] = [integer(AT.extendedBlock) * BLOCK_BYTES, integer(AT.extendedBytes)]
  const isExtended = extendedStart > 0 && extendedBytes > 0 && extendedStart + extendedBytes <= source.size
  const keywordsFollow = isExtended && !isDetached && extendedStart >= dataStart
  const room = isDetached
    ? dataFile(folder, `${name}.det`)
    : sliceOf(source, 0, keywordsFollow ? extendedStart : source.size)
  const data = declaredPart(
    sliceOf(room, dataStart),
    dataBytes || (keywordsFollow ? 0 : undefined),
    diagnostics,
  )
  const keywords = new Map<string, unknown>([
    ...ascii(header.subarray(AT.keywords, AT.keywords + KEYWORD_BYTES))
      .split('\0')
      .map((entry) => entry.split('=') as [string, string]),
    ...(isExtended
      ? extendedKeywords(
          source.read(extendedStart, Math.min(extendedBytes, MAX_EXTENDED_BYTES)),
          littleEndian,
        )
      : []),
  ])

  // A header that nobody filled in has a step of 1, and the rows of type 2000 are often spectra.
  const [step, units] = [double(AT.xDelta), integer(AT.xUnits)]
  const isTime = step !== 1 && (units === UNITS.seconds || (units === UNITS.none && fileClass === 1))
  const array = {
    ...streamArray(name, data, { type, complex: format[0] === 'C' }, rowLength, diagnostics),
    hasChannels: false,
    sampleRateHz: isTime ? positive((1 / step).toPrecision(15)) : undefined,
    carrierHz: CARRIER_KEYWORDS.map((key) => positive(keywords.get(key))).find(Boolean),
  }
  return { format: 'blue', arrays: [array], diagnostics }
}

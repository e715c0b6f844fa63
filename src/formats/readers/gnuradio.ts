/** GNU Radio's File Meta Sink: segments of samples, each with a header before it or in a file of its own. */
import type { Gap } from '../../core/capture/signal'
import type { Diagnostic } from '../../core/diagnostics/catalogue'
import { InputError } from '../../core/messages/input-error'
import type { Contents } from '../arrays/array'
import { ascii, type ByteSource, headOf, joined, sliceOf } from '../arrays/bytes'
import { numberType, type NumberType } from '../arrays/elements'
import { type Pmt, PmtReader } from './pmt'
import { declaredPart, positive, streamArray } from './raw'

/** The sink writes a header at every tag and every million samples. */
const MAX_SEGMENTS = 100_000
const FIXED_HEADER_BYTES = 149
/** Enough for the fixed part and a radio's tags. */
const USUAL_HEADER_BYTES = 256
/** A header is read whole, and a damaged one may claim any size. */
const MAX_HEADER_BYTES = 2 ** 24
/** A longer vector is a row of a matrix, such as an FFT's, and not a sample of each channel. */
const MAX_CHANNELS = 16
/** The bytes of a byte, short, int, long, long long, float and double, which a header numbers in this order. */
const TYPE_BYTES = [1, 2, 4, 8, 8, 4, 8]
const [LONG, FLOAT] = [3, 5]
const FIRST_KEY = /^\0.(strt|bytes|cplx|type|size|rx_time|rx_rate|version)/s

interface Header {
  headerBytes: number
  /** 0 until the sink has finished the segment. */
  dataBytes: number
  itemBytes: number
  typeCode: number
  complex: boolean
  rateHz?: number
  /** Whole seconds and their fraction, which together pass a double's precision. */
  time?: number[]
  carrierHz?: number
  hasUnreadTags: boolean
}

type Segment = Header & { data: ByteSource }

export function isGnuRadioHeader(head: Uint8Array): boolean {
  return (
    [7, 9].includes(head[0]) && head[1] === 7 && head[2] === 2 && FIRST_KEY.test(ascii(head.subarray(3, 12)))
  )
}

/** Any block may add tags, so what cannot be read among them is passed over. */
function extraTags(bytes: Uint8Array): Map<Pmt, Pmt> | undefined {
  try {
    return bytes.length > 0 ? new PmtReader(bytes).dictionary() : new Map()
  } catch {
    return undefined
  }
}

function readHeader(source: ByteSource): Header {
  const bytes = headOf(source, USUAL_HEADER_BYTES)
  if (!isGnuRadioHeader(bytes))
    throw new InputError('a GNU Radio header is missing where a segment should begin')
  const reader = new PmtReader(bytes)
  const fields = reader.dictionary()
  const count = (key: string, least: number): number => {
    const value = fields.get(key)
    if (Number.isSafeInteger(value) && (value as number) >= least) return value as number
    throw new InputError(`a GNU Radio header has no usable "${key}"`)
  }
  const headerBytes = count('strt', reader.offset)
  const whole = headerBytes <= bytes.length ? bytes : headOf(source, Math.min(headerBytes, MAX_HEADER_BYTES))
  const tags = extraTags(whole.subarray(reader.offset, headerBytes))
  const time = fields.get('rx_time')
  return {
    headerBytes,
    dataBytes: count('bytes', 0),
    itemBytes: count('size', 1),
    typeCode: count('type', 0),
    complex: fields.get('cplx') === true,
    rateHz: positive(fields.get('rx_rate')),
    time:
      Array.isArray(time) && time.length === 2 && time.every(Number.isFinite)
        ? (time as number[])
        : undefined,
    carrierHz: positive(tags?.get('rx_freq')),
    hasUnreadTags: !tags,
  }
}

function readSegments(
  headers: ByteSource,
  detached: ByteSource | undefined,
  diagnostics: Diagnostic[],
): Segment[] {
  const segments: Segment[] = []
  const samples = detached ?? headers
  let [headerOffset, dataOffset] = [0, 0]
  for (let count = 0; headerOffset + FIXED_HEADER_BYTES <= headers.size; count++) {
    if (count === MAX_SEGMENTS)
      throw new InputError(`the file has more than the limit of ${MAX_SEGMENTS} headers`)
    const header = readHeader(sliceOf(headers, headerOffset))
    headerOffset += header.headerBytes
    if (!detached) dataOffset = Math.min(headerOffset, samples.size)
    const rest = sliceOf(samples, dataOffset)
    // A sink that is killed leaves its last header without a size.
    const isLast = (): boolean =>
      detached ? headerOffset + FIXED_HEADER_BYTES > headers.size : !isGnuRadioHeader(headOf(rest, 12))
    const data = declaredPart(rest, header.dataBytes || (isLast() ? undefined : 0), diagnostics)
    if (data.size > 0) segments.push(Object.assign(header, { data }))
    dataOffset += data.size
    if (!detached) headerOffset = dataOffset
    if (data.size < header.dataBytes) break
  }
  if (dataOffset < samples.size)
    diagnostics.push({ code: 'headless-tail', values: { bytes: samples.size - dataOffset } })
  return segments
}

/**
 * Only an `rx_time` tag from the radio brings a new time. For any other tag the sink repeats the last one, and
 * for a full segment it adds that segment's length, so its time can fall behind without a sample being lost.
 */
function gapsBetween(segments: Segment[], sampleBytes: number): Gap[] {
  const gaps: Gap[] = []
  let [storedBytes, itemsBehind] = [0, 0]
  segments.slice(1).forEach(({ time, rateHz }, index) => {
    const before = segments[index]
    const items = before.data.size / before.itemBytes
    storedBytes += before.data.size
    if (!time || !before.time || !before.rateHz) return
    const elapsed = Math.round((time[0] - before.time[0] + (time[1] - before.time[1])) * before.rateHz)
    const atSample = Math.floor(storedBytes / sampleBytes)
    if (rateHz !== before.rateHz) gaps.push({ atSample })
    else if (elapsed === 0) itemsBehind += items
    else if (elapsed !== items) {
      const lostSamples = Math.round(((elapsed - items - itemsBehind) * before.itemBytes) / sampleBytes)
      if (lostSamples > 0 && Number.isSafeInteger(lostSamples)) gaps.push({ atSample, lostSamples })
      else if (lostSamples !== 0) gaps.push({ atSample })
      itemsBehind = 0
    }
  })
  return gaps
}

function typeOf({ typeCode, itemBytes, complex }: Header): NumberType {
  // A long has 4 bytes on Windows.
  const isShortLong = typeCode === LONG && itemBytes % (complex ? 16 : 8) !== 0
  const type = numberType(typeCode >= FLOAT ? 'float' : 'int', isShortLong ? 4 : TYPE_BYTES[typeCode], true)
  if (!type) throw new InputError(`a GNU Radio header names the unknown type ${typeCode}`)
  return type
}

/** With `detached`, that holds the samples and `headers` only the headers. */
export function readGnuRadio(name: string, headers: ByteSource, detached?: ByteSource): Contents {
  const diagnostics: Diagnostic[] = []
  const segments = readSegments(headers, detached, diagnostics)
  if (segments.length === 0) throw new InputError('the file holds no samples')
  const [first] = segments
  const differs = (key: keyof Header): boolean => segments.some((segment) => segment[key] !== first[key])
  if (differs('itemBytes') || differs('typeCode') || differs('complex'))
    throw new InputError("the GNU Radio headers disagree about the samples' type")
  if (differs('rateHz')) diagnostics.push({ code: 'rate-changed' })
  const carriers = new Set(segments.flatMap(({ carrierHz }) => carrierHz ?? []))
  if (carriers.size > 1) diagnostics.push({ code: 'retuned' })
  if (carriers.size === 0 && segments.some(({ hasUnreadTags }) => hasUnreadTags))
    diagnostics.push({ code: 'unread-tags', values: { mebibytes: MAX_HEADER_BYTES / 2 ** 20 } })

  const { complex, itemBytes } = first
  const type = typeOf(first)
  const valueBytes = type.bytes * (complex ? 2 : 1)
  if (complex && itemBytes === type.bytes) diagnostics.push({ code: 'items-as-pairs' })
  else if (itemBytes % valueBytes !== 0)
    throw new InputError(
      `the GNU Radio header gives items of ${itemBytes} bytes, and values of ${valueBytes}`,
    )
  const vectorLength = Math.ceil(itemBytes / valueBytes)
  const array = streamArray(
    name,
    joined(segments.map(({ data }) => data)),
    { type, complex },
    vectorLength,
    diagnostics,
  )
  return {
    format: 'gnuradio',
    arrays: [
      {
        ...array,
        hasChannels: array.hasChannels && vectorLength <= MAX_CHANNELS,
        sampleRateHz: first.rateHz,
        carrierHz: [...carriers][0],
        gaps: gapsBetween(segments, vectorLength * valueBytes),
      },
    ],
    diagnostics,
  }
}

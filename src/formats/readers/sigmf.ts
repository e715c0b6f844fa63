import { createHash } from 'node:crypto'
import { z } from 'zod'
import type { Gap } from '../../core/capture/signal'
import type { Diagnostic } from '../../core/diagnostics/catalogue'
import { InputError } from '../../core/messages/input-error'
import { parse } from '../../shared/schema/check'
import { field, integer, quantity, text } from '../../shared/schema/fields'
import { decodeJson } from '../../shared/text/json'
import { quoted } from '../../shared/text/suggest'
import { combined, type Contents, type NumericArray, packedArray } from '../arrays/array'
import { type ByteSource, joined, piecesOf, sliceOf } from '../arrays/bytes'
import { dataFile, type Folder, nameOnly } from './folder'
import { countSamples, sampleType } from './raw'

export const SIGMF_META = /\.sigmf-meta$/i
export const SIGMF_DATA = /\.sigmf-data$/i
export const SIGMF_COLLECTION = /\.sigmf-collection$/i
/** Our own extension: the recording is a stack of frames of this many samples. */
export const FRAME_SAMPLES_KEY = 'farecho:frame_samples'

const MAX_META_BYTES = 16 * 2 ** 20
/** Hashing takes about half a second for this much. */
export const MAX_VERIFIED_BYTES = 256 * 2 ** 20

const count = integer(0, Number.MAX_SAFE_INTEGER)
const anything = { error: 'expected an object in braces' }

const captures = z.array(
  z.object(
    {
      'core:sample_start': count.nullish(),
      'core:header_bytes': count.nullish(),
      'core:global_index': count.nullish().catch(undefined),
      'core:datetime': z.string().optional().catch(undefined),
      'core:frequency': quantity('Hz', 0, Number.MAX_VALUE).optional().catch(undefined),
    },
    anything,
  ),
  { error: 'expected a list in square brackets' },
)

/** Only what reading needs is checked, and every version of the specification passes. */
const metaSchema = z.object(
  {
    global: z.object(
      {
        'core:datatype': field((name) => {
          const type = typeof name === 'string' && sampleType(name)
          if (!type)
            throw new InputError(`${quoted(name)} is not a SigMF type such as "cf32_le" or "ci16_le"`)
          return type
        }),
        'core:sample_rate': quantity('Hz', 0, Number.MAX_VALUE).nullish(),
        'core:num_channels': integer(1, 2 ** 16).nullish(),
        'core:offset': count.nullish(),
        'core:trailing_bytes': count.nullish(),
        'core:sha512': text().nullish(),
        'core:dataset': text(1000).nullish(),
        [FRAME_SAMPLES_KEY]: integer(1, Number.MAX_SAFE_INTEGER).nullish(),
      },
      anything,
    ),
    captures: captures.nullish(),
    capture: captures.nullish(),
  },
  anything,
)

/** Each holds two files open. */
const MAX_STREAMS = 100

/** A stream is an object with a name, or in older files a list that begins with the name. */
const collectionSchema = z.object(
  {
    collection: z.object(
      {
        'core:streams': z
          .array(
            z.union([z.object({ name: text(1000) }), z.tuple([text(1000)], z.unknown())], {
              error: "expected a recording's name and hash",
            }),
            { error: 'expected a list of recordings' },
          )
          .min(1, 'the collection names no recording')
          .max(MAX_STREAMS, `more than ${MAX_STREAMS} recordings; open one .sigmf-meta file`),
      },
      anything,
    ),
  },
  anything,
)

type Segments = z.infer<typeof captures>

/** Where each segment begins among the stored samples. */
function segmentStarts(segments: Segments, firstIndex: number): number[] {
  // Some writers count from `core:offset`, and others from the start of the file.
  const base = segments.every((segment) => (segment['core:sample_start'] ?? 0) >= firstIndex) ? firstIndex : 0
  return segments.map((segment) => (segment['core:sample_start'] ?? base) - base)
}

/** `core:global_index` counts the receiver's samples, the lost ones too. Absent, it is `core:sample_start`. */
function declaredGaps(segments: Segments, starts: number[], length: number): Gap[] {
  const gaps: Gap[] = []
  let lead: number | undefined
  segments.forEach((segment, index) => {
    const atSample = starts[index]
    const stated = segment['core:global_index']
    // A later segment that states no index, such as one that marks a retuning, carries on the count.
    const next = stated == null ? (lead ?? (segment['core:sample_start'] ?? 0) - atSample) : stated - atSample
    if (lead !== undefined && next !== lead && atSample > 0 && atSample < length)
      gaps.push(next > lead ? { atSample, lostSamples: next - lead } : { atSample })
    lead = next
  })
  return gaps.sort((first, second) => first.atSample - second.atSample)
}

/** Whole seconds, the fraction apart so that no digit is lost, and the step of its last digit. */
function instantOf(datetime = ''): { whole: number; fraction: number; step: number } | undefined {
  const [, before, digits = '', zone = 'Z'] =
    /^([^.,]+?)(?:[.,](\d+))? ?(Z|[+-]\d\d:?\d\d)?$/i.exec(datetime) ?? []
  const whole = Date.parse(before + zone) / 1000
  return Number.isNaN(whole)
    ? undefined
    : { whole, fraction: Number(`0.${digits}0`), step: 10 ** -digits.length }
}

/** GNU Radio marks an overflow only by the time of the segment after it. A coarse time does not count the loss. */
function gapsByTime(segments: Segments, starts: number[], length: number, rateHz: number): Gap[] {
  const stamped = segments.flatMap((segment, index) => {
    const instant = instantOf(segment['core:datetime'])
    return instant && starts[index] < length ? { ...instant, atSample: starts[index] } : []
  })
  return stamped.slice(1).flatMap(({ whole, fraction, step, atSample }, index) => {
    const before = stamped[index]
    const elapsed = whole - before.whole + (fraction - before.fraction)
    const lost = elapsed * rateHz - (atSample - before.atSample)
    const doubt = step * rateHz
    if (atSample <= before.atSample || elapsed === 0 || Math.abs(lost) <= 0.5 + doubt) return []
    return lost > 0 && doubt < 0.5 ? { atSample, lostSamples: Math.round(lost) } : { atSample }
  })
}

/** The samples without the header that may precede each capture segment. */
function withoutHeaders(
  data: ByteSource,
  segments: Segments,
  starts: number[],
  sampleBytes: number,
): ByteSource {
  const parts: ByteSource[] = []
  let offset = 0
  let sample = 0
  for (const [index, { 'core:header_bytes': headerBytes }] of segments.entries()) {
    if (!headerBytes) continue
    const samples = starts[index] - sample
    if (samples < 0) throw new InputError('captures: the segments are not in the order of core:sample_start')
    parts.push(sliceOf(data, offset, samples * sampleBytes))
    offset += samples * sampleBytes + headerBytes
    sample += samples
  }
  return joined([...parts, sliceOf(data, offset)])
}

function verify(data: ByteSource, sha512: string): void {
  const hash = createHash('sha512')
  for (const piece of piecesOf(data)) hash.update(piece)
  if (hash.digest('hex') !== sha512.trim().toLowerCase()) {
    throw new InputError(
      'the data does not match its checksum, core:sha512: it is cut off, damaged or edited',
    )
  }
}

function readJson<Value>(schema: z.ZodType<Value>, fileName: string, source: ByteSource): Value {
  if (source.size > MAX_META_BYTES)
    throw new InputError(`${fileName} is past the limit of ${MAX_META_BYTES / 2 ** 20} MiB`)
  return parse(schema, decodeJson(source.read(0, source.size), fileName), fileName)
}

export function readSigmf(metaName: string, meta: ByteSource, folder: Folder): Contents {
  const parsed = readJson(metaSchema, metaName, meta)
  const { global } = parsed
  const segments = parsed.captures ?? parsed.capture ?? []
  const name = metaName.replace(SIGMF_META, '')
  const dataName = nameOnly(global['core:dataset'] ?? '') || `${name}.sigmf-data`
  const data = folder.find(dataName) ?? folder.find(`${name}.sigmf-data`) ?? dataFile(folder, dataName)

  const diagnostics: Diagnostic[] = []
  const sha512 = global['core:sha512']
  if (sha512 && (folder.verify || data.size <= MAX_VERIFIED_BYTES)) verify(data, sha512)
  else if (sha512) diagnostics.push({ code: 'unchecked-sum' })

  const { type, complex } = global['core:datatype']
  const channels = global['core:num_channels'] ?? 1
  const sampleBytes = type.bytes * (complex ? 2 : 1) * channels
  const body = sliceOf(data, 0, data.size - (global['core:trailing_bytes'] ?? 0))
  const starts = segmentStarts(segments, global['core:offset'] ?? 0)
  const samples = withoutHeaders(body, segments, starts, sampleBytes)
  const length = countSamples(samples.size, sampleBytes, diagnostics)
  const frameSamples = global[FRAME_SAMPLES_KEY]
  const shape = frameSamples && length % frameSamples === 0 ? [length / frameSamples, frameSamples] : [length]
  if (channels > 1) shape.push(channels)

  const carriers = new Set(segments.flatMap((segment) => segment['core:frequency'] || []))
  if (carriers.size > 1) diagnostics.push({ code: 'retuned' })
  const sampleRateHz = global['core:sample_rate'] || undefined
  const isCounted = !sampleRateHz || segments.slice(1).some((segment) => segment['core:global_index'] != null)
  const array: NumericArray = {
    ...packedArray(name, samples, { shape, type, complex }),
    hasChannels: channels > 1,
    sampleRateHz,
    carrierHz: [...carriers][0],
    gaps: isCounted
      ? declaredGaps(segments, starts, length)
      : gapsByTime(segments, starts, length, sampleRateHz),
  }
  return { format: 'sigmf', arrays: [array], diagnostics }
}

/** Each recording of a collection becomes an array, under its name. */
export function readSigmfCollection(fileName: string, source: ByteSource, folder: Folder): Contents {
  const streams = readJson(collectionSchema, fileName, source).collection['core:streams']
  return combined(
    streams.map((stream) => {
      const name = nameOnly(Array.isArray(stream) ? stream[0] : stream.name)
      const metaName = `${name.replace(/\.sigmf-(meta|data)$/i, '')}.sigmf-meta`
      const meta = folder.find(metaName)
      if (!meta)
        throw new InputError(
          `its recording ${quoted(metaName)} is not beside it; put it there, or open that file instead`,
        )
      return readSigmf(metaName, meta, folder)
    }),
  )
}

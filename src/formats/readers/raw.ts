import type { Diagnostic } from '../../core/diagnostics/catalogue'
import { InputError } from '../../core/messages/input-error'
import { type Contents, type NumericArray, packedArray, type PackedLayout } from '../arrays/array'
import { type ByteSource, sliceOf } from '../arrays/bytes'
import { numberType, type NumberType } from '../arrays/elements'
import { typeDoubts } from './likelier-type'

export type SampleType = Pick<PackedLayout, 'type' | 'complex'>

const KINDS: Record<string, NumberType['kind']> = { f: 'float', i: 'int', s: 'int', u: 'uint' }

/** What GNU Radio, NumPy, Universal Radio Hacker and the PortaPack call the types that SigMF also has. */
const ALIASES = new Map(
  Object.entries({
    cfile: 'cf32',
    complex: 'cf32',
    complex64: 'cf32',
    complex128: 'cf64',
    complex16s: 'ci8',
    complex16u: 'cu8',
    complex32s: 'ci16',
    complex32u: 'cu16',
    c16: 'ci16',
    c8: 'ci8',
  }),
)

/** Reads SigMF's names ("ci16_le", "rf32_be"), SoapySDR's ("cs16") and UHD's ("sc16"). Little-endian unless stated. */
export function sampleType(name: string): SampleType | undefined {
  const lower = name.trim().toLowerCase()
  const spelled = ALIASES.get(lower) ?? lower.replace(/^([fsu])c/, 'c$1')
  const [, field, kind, bits, order] = /^([cr])([fisu])(8|16|32|64)(?:_?([lb])e)?$/.exec(spelled) ?? []
  const type = field && numberType(KINDS[kind], Number(bits) / 8, order !== 'b')
  return type ? { type, complex: field === 'c' } : undefined
}

/** The complex type that a file's name gives: "a.cf32", "a.fc32.dat" or "a_sc16.bin". */
export function sampleTypeOfFile(fileName: string): SampleType | undefined {
  const [, last] = /\.(\w+)$/.exec(fileName) ?? []
  const [, inner] = /[._-]([a-z]+\d+(?:_[lb]e)?)\.(?:dat|bin|raw|iq)$/i.exec(fileName) ?? []
  const named = sampleType(inner?.length > 3 || /^c[siu]8$|^sc8$/i.test(inner) ? inner : (last ?? ''))
  return named?.complex ? named : undefined
}

/** A rate or a frequency from a header, where 0 or nonsense means that none is given. */
export function positive(value: unknown): number | undefined {
  const number = typeof value === 'string' ? Number(value) : value
  return typeof number === 'number' && number > 0 && Number.isFinite(number) ? number : undefined
}

/** As much of the data that a header declares as is there. Without a size, it is all that follows. */
export function declaredPart(
  rest: ByteSource,
  bytes: number | undefined,
  diagnostics: Diagnostic[],
): ByteSource {
  if (bytes === undefined) {
    if (rest.size > 0) diagnostics.push({ code: 'unfinished-header' })
    return rest
  }
  if (bytes > rest.size) diagnostics.push({ code: 'cut-off', values: { bytes: rest.size, declared: bytes } })
  return sliceOf(rest, 0, Math.min(bytes, rest.size))
}

/** How many whole samples there are. A recorder that is stopped may leave part of one. */
export function countSamples(dataBytes: number, sampleBytes: number, diagnostics: Diagnostic[]): number {
  const spare = dataBytes % sampleBytes
  if (dataBytes < sampleBytes) throw new InputError('the file holds no samples')
  if (spare > 0) {
    diagnostics.push({ code: 'part-of-a-sample', values: { bytes: spare, sampleBytes } })
  }
  return (dataBytes - spare) / sampleBytes
}

/** Samples that fill `source`, with one from each channel in turn. */
export function streamArray(
  name: string,
  source: ByteSource,
  { type, complex }: SampleType,
  channels: number,
  diagnostics: Diagnostic[],
): NumericArray {
  const length = countSamples(source.size, type.bytes * (complex ? 2 : 1) * channels, diagnostics)
  const shape = channels > 1 ? [length, channels] : [length]
  return { ...packedArray(name, source, { shape, type, complex }), hasChannels: channels > 1 }
}

export function readRaw(name: string, source: ByteSource, type: SampleType, channels = 1): Contents {
  const diagnostics: Diagnostic[] = []
  const arrays = [streamArray(name, source, type, channels, diagnostics)]
  return { format: 'raw', arrays, diagnostics: [...diagnostics, ...typeDoubts(source, type)] }
}

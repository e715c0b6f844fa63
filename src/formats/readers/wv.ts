/** Rohde & Schwarz's waveform files for signal generators: tags such as {CLOCK: 1e6}, and {WAVEFORM-9:#...} of bytes. */
import type { Diagnostic } from '../../core/diagnostics/catalogue'
import { InputError } from '../../core/messages/input-error'
import { quoted } from '../../shared/text/suggest'
import { checkArrayCount, type Contents, type NumericArray } from '../arrays/array'
import { ascii, type ByteSource, headOf, sliceOf } from '../arrays/bytes'
import { declaredPart, positive, sampleType, streamArray } from './raw'

const SAMPLE_BYTES = 4
const MAX_TAGS = 10_000
/** A list of markers can be long. All of a file's text must fit in this. */
const MAX_TEXT_BYTES = 16 * 2 ** 20
const PIECE_BYTES = 1024
/** The length counts the #. */
const BINARY_TAG = /^\{([^:{}]*)-(\d+) ?: ?#/

export function isWv(head: Uint8Array): boolean {
  return /^\{TYPE ?: *[\w-]*WV\b/.test(ascii(head.subarray(0, 32)))
}

function readTags(
  source: ByteSource,
  diagnostics: Diagnostic[],
): { texts: Map<string, string>; waveform?: ByteSource } {
  const texts = new Map<string, string>()
  let waveform: ByteSource | undefined
  let [offset, textBytes] = [0, 0]
  /** The text up to a character, which it moves on to. */
  const upTo = (character: string): string => {
    let text = ''
    while (offset < source.size) {
      const [piece, ...after] = ascii(headOf(sliceOf(source, offset), PIECE_BYTES)).split(character, 2)
      text += piece
      offset += piece.length
      if ((textBytes += piece.length) > MAX_TEXT_BYTES)
        throw new InputError('its tags are damaged or too long')
      if (after.length > 0) break
    }
    return text
  }

  for (let count = 0; offset < source.size; upTo('{')) {
    if (++count > MAX_TAGS) throw new InputError(`it has more than the limit of ${MAX_TAGS} tags`)
    const [opening, name, length] = BINARY_TAG.exec(ascii(headOf(sliceOf(source, offset), 80))) ?? []
    if (opening === undefined) {
      const [, key, value] = /^\{([^:]*):(.*)/s.exec(upTo('}')) ?? []
      if (key !== undefined) texts.set(key.trim(), value.trim())
      continue
    }
    if (name === 'WWAVEFORM')
      throw new InputError('the waveform is encrypted, and only an instrument can play it')
    const rest = sliceOf(source, offset + opening.length)
    const data = declaredPart(rest, Math.max(0, Number(length) - 1), diagnostics)
    if (name === 'WAVEFORM') {
      if (data.size < rest.size && ascii(rest.read(data.size, 1)) !== '}')
        throw new InputError('the WAVEFORM tag does not end where its length says')
      waveform = data
    }
    offset += opening.length + data.size
  }
  return { texts, waveform }
}

/** A file of several segments gives an array for each. */
export function readWv(name: string, source: ByteSource): Contents {
  const diagnostics: Diagnostic[] = []
  const { texts, waveform } = readTags(source, diagnostics)
  const list = (key: string): string[] => texts.get(key)?.split(',') ?? []
  const kind = list('TYPE')[0]?.trim()
  if (kind !== 'SMU-WV' && kind !== 'SMU-MWV')
    throw new InputError(`its type is ${quoted(kind)}, and only SMU-WV and SMU-MWV are read`)
  if (!waveform) throw new InputError('the file is cut off or damaged: it has no WAVEFORM tag')

  const arrayOf = (arrayName: string, data: ByteSource, clock = texts.get('CLOCK')): NumericArray => ({
    ...streamArray(arrayName, data, sampleType('ci16')!, 1, diagnostics),
    sampleRateHz: positive(clock),
    carrierHz: positive(texts.get('FREQUENCY')),
  })
  const stated = positive(texts.get('SAMPLES'))
  if (stated && stated * SAMPLE_BYTES !== waveform.size && diagnostics.length === 0)
    diagnostics.push({
      code: 'other-count',
      values: { declared: stated, samples: Math.floor(waveform.size / SAMPLE_BYTES) },
    })
  const lengths = list('MWV_SEGMENT_LENGTH').map(Number)
  if (lengths.length < 2) return { format: 'wv', arrays: [arrayOf(name, waveform)], diagnostics }

  checkArrayCount(lengths.length)
  const [starts, clocks] = [list('MWV_SEGMENT_START').map(Number), list('MWV_SEGMENT_CLOCK')]
  if (![...lengths, ...starts].every(Number.isSafeInteger))
    throw new InputError('its list of segments is damaged')
  let end = 0
  const arrays = lengths.map((length, index) => {
    const start = starts[index] ?? end
    end = start + length
    return arrayOf(
      `segment${index}`,
      sliceOf(waveform, start * SAMPLE_BYTES, length * SAMPLE_BYTES),
      clocks[index],
    )
  })
  return { format: 'wv', arrays, diagnostics }
}

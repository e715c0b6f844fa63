/** Rohde & Schwarz's iq-tar: a description in XML and a file of samples, in a tar archive or unpacked. */
import { XMLParser } from 'fast-xml-parser'
import type { Diagnostic } from '../../core/diagnostics/catalogue'
import { InputError } from '../../core/messages/input-error'
import { isRecord } from '../../shared/schema/fields'
import { decodeText } from '../../shared/text/decode'
import { quoted } from '../../shared/text/suggest'
import { type Contents, converted, type NumericArray, packedArray } from '../arrays/array'
import type { ByteSource } from '../arrays/bytes'
import { numberType } from '../arrays/elements'
import { dataFile, type Folder, nameOnly } from './folder'
import { declaredPart, positive, streamArray } from './raw'

const MAX_XML_BYTES = 4 * 2 ** 20
const MAX_CHANNELS = 2 ** 16
/** RsWaveform, which stores whole channels one after another. The specification interleaves them. */
const PYTHON_WRITER = 'Python iq.tar Writer'

function readDescription(xml: ByteSource): Record<string, unknown> {
  if (xml.size > MAX_XML_BYTES)
    throw new InputError(`its XML is past the limit of ${MAX_XML_BYTES / 2 ** 20} MiB`)
  const text = decodeText(xml.read(0, xml.size))
  // The format has none, and one could define entities that grow without end.
  if (text.includes('<!DOCTYPE')) throw new InputError('its XML has a DOCTYPE, which is not read')
  try {
    const parser = new XMLParser({ parseTagValue: false, removeNSPrefix: true, stopNodes: ['*.PreviewData'] })
    const root: unknown = parser.parse(text).RS_IQ_TAR_FileFormat
    if (isRecord(root)) return root
  } catch {
    // Reported below, as a missing root is.
  }
  throw new InputError('its XML is cut off or damaged')
}

/** Each instrument keeps the centre frequency in another place among its own data. */
function findElement(node: unknown, name: string): unknown {
  if (typeof node !== 'object' || node === null) return undefined
  if (name in node) return [Reflect.get(node, name)].flat()[0]
  return Object.values(node)
    .map((child) => findElement(child, name))
    .find((found) => found !== undefined)
}

function fromPolar(array: NumericArray): NumericArray {
  return {
    ...array,
    read(box) {
      const values = array.read(box)
      for (let index = 0; index < values.length; index += 2) {
        const [magnitude, phaseRad] = [values[index], values[index + 1]]
        values[index] = magnitude * Math.cos(phaseRad)
        values[index + 1] = magnitude * Math.sin(phaseRad)
      }
      return values
    },
  }
}

function inVolts(array: NumericArray, scalingFactor: unknown, diagnostics: Diagnostic[]): NumericArray {
  const volts = positive(scalingFactor ?? 1)
  if (!volts) diagnostics.push({ code: 'bad-scaling', values: { factor: quoted(scalingFactor) } })
  if (!volts || volts === 1) return array
  return converted(array, volts)
}

export function readIqTar(name: string, xml: ByteSource, folder: Folder): Contents {
  const description = readDescription(xml)
  const element = (key: string, form: RegExp, expected: string, absent = ''): string => {
    const value = description[key] ?? absent
    if (typeof value === 'string' && form.test(value)) return value
    throw new InputError(`its XML must give ${key} as ${expected}, not ${quoted(value)}`)
  }
  const format = element('Format', /^(complex|real|polar)$/, 'complex, real or polar')
  const dataType = element(
    'DataType',
    /^(int(8|16|32)|float(32|64))$/,
    'int8, int16, int32, float32 or float64',
  )
  const samples = Number(element('Samples', /^\+?\d+$/, 'a whole number'))
  const channels = Number(element('NumberOfChannels', /^\+?0*[1-9]\d*$/, 'a whole number from 1', '1'))
  const type = numberType(
    dataType.startsWith('f') ? 'float' : 'int',
    Number(dataType.replace(/\D+/, '')) / 8,
    true,
  )!
  if (channels > MAX_CHANNELS) throw new InputError(`its XML gives more than ${MAX_CHANNELS} channels`)
  if (format === 'polar' && type.kind !== 'float') throw new InputError('polar samples must be floats')

  const diagnostics: Diagnostic[] = []
  const complex = format !== 'real'
  const whole = dataFile(folder, nameOnly(element('DataFilename', /./, "a file's name")))
  const data = declaredPart(whole, samples * channels * type.bytes * (complex ? 2 : 1), diagnostics)
  if (data.size < whole.size)
    diagnostics.push({ code: 'undeclared-tail', values: { samples, bytes: whole.size - data.size } })
  const isByChannel = channels > 1 && description.Name === PYTHON_WRITER
  if (isByChannel) diagnostics.push({ code: 'channels-in-turn' })
  const stored = isByChannel
    ? packedArray(name, data, { shape: [samples, channels], type, complex, columnMajor: true })
    : streamArray(name, data, { type, complex }, channels, diagnostics)
  const array: NumericArray = {
    ...inVolts(format === 'polar' ? fromPolar(stored) : stored, description.ScalingFactor, diagnostics),
    hasChannels: channels > 1,
    sampleRateHz: positive(description.Clock),
    carrierHz: positive(findElement(description, 'CenterFrequency')),
  }
  return { format: 'iq-tar', arrays: [array], diagnostics }
}

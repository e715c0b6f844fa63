/** When each packet of a file of channel estimates came. */
import { unwrapCounter } from '../../core/capture/cards/packet-times'
import type { PacketTimes } from '../../core/capture/read/estimate-capture'
import { type CaptureSettings, SettingError } from '../../core/capture/settings'
import type { Diagnostic } from '../../core/diagnostics/catalogue'
import { counted, prefixed } from '../../core/messages/numbers'
import { frameSamples } from '../../core/waveform/schedule'
import { sampleRateHz, type Waveform } from '../../core/waveform/waveform'
import { messageOf } from '../../shared/diagnostics/words'
import { quoted } from '../../shared/text/suggest'
import { type NumericArray, sizeText, wholeOf } from '../arrays/array'
import type { Recording } from '../recording'
import { type FileSignal, namedArray } from './choose-array'
import { squeezed } from './complex-view'

const TIME_NAMES = /time|second|stamp|^t$/i
/** Not even beacons come as seldom as this. */
const LONGEST_USUAL_S = 0.15

function fits(array: NumericArray, packets: number): boolean {
  return !array.complex && squeezed(array).shape.join() === `${packets}`
}

/** The one array that is named like times, and has one for each packet. */
export function likelyTimes({ arrays }: Recording, packets: number): NumericArray | undefined {
  const likely = arrays.filter((array) => fits(array, packets) && TIME_NAMES.test(array.name))
  return likely.length === 1 ? likely[0] : undefined
}

function evenly(intervalS: number, { symbols }: Waveform, diagnostics: Diagnostic[] = []): PacketTimes {
  const of = (frame: number): Float64Array =>
    Float64Array.from({ length: symbols }, (_, packet) => (frame * symbols + packet) * intervalS)
  return { of, diagnostics }
}

/** A frame's times, or why they are none. */
function framed(seconds: Float64Array, frame: number, { symbols }: Waveform): Float64Array | Diagnostic {
  const first = frame * symbols
  const times = seconds.slice(first, first + symbols).map((time) => time - seconds[0])
  const fault = times.findIndex((time, packet) => !Number.isFinite(time) || time < times[packet - 1])
  if (fault >= 0)
    return { code: 'times-fall', values: { packet: first + fault, time: String(seconds[first + fault]) } }
  const isInstant = symbols > 1 && times[symbols - 1] === times[0]
  return isInstant ? { code: 'times-stand', values: { first, last: first + symbols - 1 } } : times
}

function stored(
  { path }: Recording,
  array: NumericArray,
  waveform: Waveform,
  firstFrame: number,
): PacketTimes {
  const seconds = array.read(wholeOf(array.shape)).filter((_, index) => index % 2 === 0)
  const name = `${path}: ${quoted(array.name)}`
  const wraps = unwrapCounter(seconds)
  const { symbols } = waveform
  const intervalOf = (times: Float64Array): number => (times[symbols - 1] - times[0]) / (symbols - 1)
  const of = (frame: number): Float64Array => {
    const times = framed(seconds, frame, waveform)
    if (!(times instanceof Float64Array)) throw new SettingError('times', messageOf({ ...times, file: name }))
    const interval = intervalOf(times)
    if (interval >= 10 || (symbols > 4 && interval >= 1 && times.every(Number.isInteger)))
      throw new SettingError(
        'times',
        `${name}: the packets would be ${prefixed(interval, 's')} apart; the times must be in seconds, not milliseconds or microseconds`,
      )
    return times
  }
  const intervalS = intervalOf(of(firstFrame))
  const diagnostics: Diagnostic[] = wraps ? [{ code: 'counter-wraps', file: name }] : []
  if (intervalS > LONGEST_USUAL_S) diagnostics.push({ code: 'slow-times', file: name, values: { intervalS } })
  return { of, diagnostics }
}

export function packetTimes(
  rx: FileSignal,
  waveform: Waveform,
  settings: CaptureSettings,
  firstFrame: number,
): PacketTimes {
  const { recording, layout, array, name } = rx
  const { times, intervalS } = settings
  if (times !== undefined && intervalS !== undefined)
    throw new SettingError('intervalS', "give the packets' interval or their times, not both")
  if (intervalS !== undefined) return evenly(intervalS, waveform)
  if (times !== undefined) {
    const named = namedArray(recording, times, 'times')
    if (fits(named, layout.packets!)) return stored(recording, named, waveform, firstFrame)
    throw new SettingError(
      'times',
      `${recording.path}: ${quoted(times)} holds ${sizeText(named.shape)}${named.complex ? ' complex' : ''} values, but there are ${counted(layout.packets!, 'packet')}`,
    )
  }
  const { card } = array
  if (card) return { of: (frame) => framed(card.seconds, frame, waveform), diagnostics: [] }
  const likely = likelyTimes(recording, layout.packets!)
  if (likely) {
    const found = stored(recording, likely, waveform, firstFrame)
    const file = `${recording.path}: ${quoted(likely.name)}`
    return { ...found, diagnostics: [{ code: 'times-found', file }, ...found.diagnostics] }
  }
  const symbolS = frameSamples(waveform) / (waveform.symbols * sampleRateHz(waveform))
  return evenly(symbolS, waveform, [{ code: 'no-times', file: name, values: { intervalS: symbolS } }])
}

/** When each packet of a file of channel estimates came. */
import { unwrapCounter } from '../../core/capture/cards/packet-times'
import { frameSamples } from '../../core/waveform/schedule'
import { sampleRateHz, type Waveform } from '../../core/waveform/waveform'
import { SettingError, type CaptureSettings } from '../../shared/capture/settings'
import { counted, prefixed } from '../../shared/text/numbers'
import { quoted } from '../../shared/text/suggest'
import { sizeText, wholeOf, type NumericArray } from '../arrays/array'
import type { Recording } from '../recording'
import { namedArray, type Signal } from './choose-array'
import { squeezed } from './complex-view'

const TIME_NAMES = /time|second|stamp|^t$/i
/** Not even beacons come as seldom as this. */
const LONGEST_USUAL_S = 0.15

export interface PacketTimes {
  /** A frame's, from the file's first packet, or what is wrong with a log's. */
  of(frame: number): Float64Array | string
  warnings: string[]
  decisions: string[]
}

function fits(array: NumericArray, packets: number): boolean {
  return !array.complex && squeezed(array).shape.join() === `${packets}`
}

/** The one array that is named like times, and has one for each packet. */
export function likelyTimes({ arrays }: Recording, packets: number): NumericArray | undefined {
  const likely = arrays.filter((array) => fits(array, packets) && TIME_NAMES.test(array.name))
  return likely.length === 1 ? likely[0] : undefined
}

function evenly(intervalS: number, { symbols }: Waveform, warnings: string[] = []): PacketTimes {
  const of = (frame: number): Float64Array =>
    Float64Array.from({ length: symbols }, (_, packet) => (frame * symbols + packet) * intervalS)
  return { of, warnings, decisions: [] }
}

/** A frame's times, or why they are none. */
function framed(seconds: Float64Array, frame: number, { symbols }: Waveform): Float64Array | string {
  const first = frame * symbols
  const times = seconds.slice(first, first + symbols).map((time) => time - seconds[0])
  const fault = times.findIndex((time, packet) => !Number.isFinite(time) || time < times[packet - 1])
  if (fault >= 0)
    return `the time of packet ${first + fault} (counting from 0) is ${seconds[first + fault]}, and times must rise`
  const isInstant = symbols > 1 && times[symbols - 1] === times[0]
  return isInstant ? `packets ${first} to ${first + symbols - 1} all have the same time` : times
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
    if (typeof times === 'string') throw new SettingError('times', `${name}: ${times}`)
    const interval = intervalOf(times)
    if (interval >= 10 || (symbols > 4 && interval >= 1 && times.every(Number.isInteger)))
      throw new SettingError(
        'times',
        `${name}: the packets would be ${prefixed(interval, 's')} apart; the times must be in seconds, not milliseconds or microseconds`,
      )
    return times
  }
  const interval = intervalOf(of(firstFrame))
  const slow = `${name}: taken as seconds, it puts the packets ${prefixed(interval, 's', 3)} apart. If it holds milliseconds, every velocity is a thousand times too small: the times must be in seconds.`
  return {
    of,
    warnings: interval > LONGEST_USUAL_S ? [slow] : [],
    decisions: wraps
      ? [`${name} falls back where a 32-bit counter of microseconds does, and is continued.`]
      : [],
  }
}

export function packetTimes(
  rx: Signal,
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
  if (card) return { of: (frame) => framed(card.seconds, frame, waveform), warnings: [], decisions: [] }
  const likely = likelyTimes(recording, layout.packets!)
  if (likely) {
    const found = stored(recording, likely, waveform, firstFrame)
    const taken = `${recording.path}: ${quoted(likely.name)} is taken as the packets' times in seconds. --times or --interval overrides it.`
    return { ...found, decisions: [taken, ...found.decisions] }
  }
  const symbolS = frameSamples(waveform) / (waveform.symbols * sampleRateHz(waveform))
  return evenly(symbolS, waveform, [
    `${name}: nothing gives the packets' times, so they are taken to be one symbol, ${prefixed(symbolS, 's')}, apart. Velocities are wrong unless they are: give --interval or --times.`,
  ])
}

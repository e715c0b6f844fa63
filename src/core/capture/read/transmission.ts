/** What was sent in each frame: the grid, and the samples too where they hold more than the grid does. */
import { part, upload, withScratch } from '../../kernels/heap'
import { dot, energy } from '../../kernels/vector'
import { InputError } from '../../messages/input-error'
import { powerOf } from '../../numeric/complex'
import { demodulate, modulate } from '../../waveform/ofdm'
import { frameSamples, recordSamples } from '../../waveform/schedule'
import type { Waveform } from '../../waveform/waveform'
import type { CaptureSettings } from '../settings'
import type { SampleLayout, Signal, Signals } from '../signal'
import type { SampleReader } from '../sync/frame-start'
import { findByPrefixes, hasPrefixes } from '../sync/prefixes'
import { gridReader, type Orientation } from './orientation'
import { rateRatio, receivedReader, scaled, withoutRounding } from './signals'

export interface Sent {
  transmitted: Float64Array
  reference?: Float64Array
}

/** Where the frames lie in the transmitted file. */
export interface SentFrames {
  /** How many it holds. They are sent in a loop. */
  count: number
  /** In a stream: the first frame's first sample, and the samples from one frame to the next if there are several. */
  start: number
  period?: number
  /** It was recorded along with RX, so each received frame has its own, at the same place in the file. */
  isAlongside: boolean
}

/** How far a transmitted stream is searched for its first frame, unless two frames are longer. */
const SEARCHED_SAMPLES = 2 ** 22
/** Samples that the grid gives back with less error than this hold nothing more. */
const SAME_AS_GRID = 1e-10

const isOneRecording = ({ rx, tx }: Signals, settings: CaptureSettings): boolean =>
  rx.path === tx.path && settings.tx.channel !== undefined

/** Two channels of one recording have the same rate and tuning, so the settings for RX hold for both. */
function radioSettings(signals: Signals, settings: CaptureSettings): CaptureSettings {
  return isOneRecording(signals, settings)
    ? settings
    : { ...settings, sampleRateHz: undefined, frequencyOffsetHz: 0, swapIq: false }
}

function readerOf(
  signals: Signals,
  waveform: Waveform,
  settings: CaptureSettings,
  row: number,
  start: number,
): SampleReader {
  const layout = signals.tx.layout as SampleLayout
  const stretch = { row, from: 0, end: layout.length }
  return receivedReader(
    layout,
    stretch,
    { start, offsetHz: 0, clock: 0 },
    waveform,
    radioSettings(signals, settings),
  )
}

export function sentFramesOf(signals: Signals, waveform: Waveform, settings: CaptureSettings): SentFrames {
  const { layout } = signals.tx
  if (layout.kind === 'grid' || layout.frames) return { count: layout.frames!, start: 0, isAlongside: false }
  const frame = frameSamples(waveform)
  const step = rateRatio(waveform, radioSettings(signals, settings))
  const period = [frame, recordSamples(waveform)].find((size) => step === 1 && layout.length % size === 0)
  const read = readerOf(signals, waveform, settings, 0, 0)
  const head = scaled(read(0, frame))
  const beginsAtZero = head.some(Boolean) && hasPrefixes(waveform, head)
  const rx = signals.rx.layout
  const isAsLong = rx.kind === 'samples' && !rx.frames && rx.length === layout.length
  const isAlongside = isAsLong && layout.length > frame * step && !(period && beginsAtZero)
  const atZero = { count: period ? layout.length / period : 1, start: 0, period, isAlongside: false }
  if (beginsAtZero && !isAlongside) return atZero
  // Where the user says that the frame is, or is to be looked for, holds for both channels.
  const hint =
    typeof settings.start === 'number'
      ? settings.start / step - waveform.subcarriers / 2
      : settings.searchFrom / step
  const from = isOneRecording(signals, settings) ? Math.max(0, Math.floor(hint)) : 0
  const lags = Math.min(
    Math.floor(layout.length / step) - from - frame + 1,
    Math.max(SEARCHED_SAMPLES, 2 * frame),
  )
  const lag = findByPrefixes(waveform, (first, count) => scaled(read(from + first, count)), lags)
  // A file that was written, not recorded, is silent after its frame, and its tapers may move the prefixes a little.
  const isWritten = beginsAtZero && !layout.read(0, Math.max(0, layout.length - 8), 8).some(Boolean)
  if (lag === undefined || isWritten) return atZero
  return { count: 1, start: Math.round((from + lag) * step), isAlongside }
}

export class Transmission {
  private kept?: { key: number; sent: Sent }

  constructor(
    private readonly signals: Signals,
    private readonly waveform: Waveform,
    private readonly settings: CaptureSettings,
    readonly frames: SentFrames,
    private readonly orientation: Orientation,
  ) {}

  /** `elapsed` is the file's samples since the first received frame. Frames that were sent alike share their arrays. */
  frame(index: number, elapsed = 0): Sent {
    const key = this.frames.isAlongside ? Math.round(elapsed) : index % this.frames.count
    if (this.kept?.key !== key) this.kept = { key, sent: this.read(key, this.signals.tx) }
    return this.kept.sent
  }

  /** A frame of samples, and as much after it as the file has of the same transmission. */
  samples(key: number): Float64Array {
    const { signals, waveform, settings } = this
    const { isAlongside, start, period = 0 } = this.frames
    const layout = signals.tx.layout as SampleLayout
    const step = rateRatio(waveform, radioSettings(signals, settings))
    const [frame, first] = [frameSamples(waveform), start + (isAlongside ? key : key * period)]
    const present = Math.min(period || Infinity, Math.floor((layout.length - first) / step))
    if (!isAlongside) layout.readStrictly(key, first, Math.min(frame, layout.length - first))
    const count = Math.max(frame, Math.min(recordSamples(waveform), present))
    return scaled(readerOf(signals, waveform, settings, key, first)(0, count))
  }

  private read(key: number, { name, layout }: Signal): Sent {
    const { waveform } = this
    const samples = layout.kind === 'samples' ? this.samples(key) : undefined
    const transmitted =
      layout.kind === 'grid'
        ? scaled(gridReader(layout, this.orientation, 'tx', waveform)(key))
        : withoutRounding(scaled(withScratch(() => demodulate(waveform, upload(samples!)).slice())))
    if (!transmitted.some(Boolean)) {
      const which = this.frames.isAlongside
        ? `the frame at sample ${this.frames.start + key}`
        : `frame ${key}`
      throw new InputError(`${name}: the transmitted symbols of ${which} are all zero`)
    }
    return samples && holdsMore(waveform, samples, transmitted)
      ? { transmitted, reference: samples }
      : { transmitted }
  }
}

function holdsMore(waveform: Waveform, samples: Float64Array, grid: Float64Array): boolean {
  return withScratch(() => {
    const [given, remade] = [upload(samples), modulate(waveform, upload(grid))]
    const explained = powerOf(dot(remade, part(given, 0, frameSamples(waveform)))) / energy(remade)
    return explained < (1 - SAME_AS_GRID) * energy(given)
  })
}

/** What was sent in each frame: the grid, and the samples too where they hold more than the grid does. */
import { part, upload, withScratch } from '../../kernels/heap'
import { dot, energy } from '../../kernels/vector'
import { InputError } from '../../messages/input-error'
import { powerOf } from '../../numeric/complex'
import { demodulate, modulate } from '../../waveform/ofdm'
import { frameSamples, recordSamples } from '../../waveform/schedule'
import type { Waveform } from '../../waveform/waveform'
import { remodulate } from '../reference/remodulate'
import type { CaptureSettings } from '../settings'
import type { SampleLayout, Signal, Signals } from '../signal'
import type { SampleReader } from '../sync/frame-start'
import { findByPrefixes, hasPrefixes, prefixError } from '../sync/prefixes'
import { gridReader, type Orientation } from './orientation'
import { rateRatio, receivedReader, scaled, withoutRounding } from './signals'

export interface Sent {
  transmitted: Float64Array
  reference?: Float64Array
  /** The samples are those of the symbols that were decided. */
  isRemodulated?: boolean
}

/** Where the frames lie in the transmitted file. */
export interface SentFrames {
  /** How many it holds. They are sent in a loop. */
  count: number
  /** In a stream: the first frame's first sample, and the samples from one frame to the next if there are several. */
  start: number
  period?: number
  /** It was recorded along with RX, so each received frame has its own, as far from the first. */
  isAlongside: boolean
}

/** How far a transmitted stream is searched for its first frame, unless two frames are longer. */
const SEARCHED_SAMPLES = 2 ** 22
/** Samples that the grid gives back with less error than this hold nothing more. */
const SAME_AS_GRID = 1e-10

export const isOneRecording = ({ rx, tx }: Signals, settings: CaptureSettings): boolean =>
  rx.path === tx.path && settings.tx.channel !== undefined

/** Two radios that record together are not stopped at the same sample. */
export function isAboutAsLong({ rx: { layout: a }, tx: { layout: b } }: Signals): boolean {
  if (a.kind === 'grid' || b.kind === 'grid' || a.frames || b.frames) return false
  return Math.max(a.length, b.length) < 2 * Math.min(a.length, b.length)
}

/** Channels that were recorded together have one rate and tuning. Those of one file have one order of I and Q too. */
function radioSettings(signals: Signals, settings: CaptureSettings, isAlongside: boolean): CaptureSettings {
  if (isOneRecording(signals, settings)) return settings
  return {
    ...settings,
    swapIq: false,
    ...(!isAlongside && { sampleRateHz: undefined, frequencyOffsetHz: 0 }),
  }
}

function readerOf(
  { tx }: Signals,
  waveform: Waveform,
  radio: CaptureSettings,
  row: number,
  start: number,
): SampleReader {
  const layout = tx.layout as SampleLayout
  const stretch = { row, from: 0, end: layout.length }
  return receivedReader(layout, stretch, { start, offsetHz: 0, clock: 0 }, waveform, radio)
}

/** The file's first sample, from one on, at which the prefixes of a whole frame are in place. */
export function findSentFrame(
  signals: Signals,
  waveform: Waveform,
  settings: CaptureSettings,
  isAlongside: boolean,
  from: number,
  lags = Math.max(SEARCHED_SAMPLES, 2 * frameSamples(waveform)),
): number | undefined {
  const radio = radioSettings(signals, settings, isAlongside)
  const [step, origin] = [rateRatio(waveform, radio), Math.max(0, Math.floor(from))]
  const read = readerOf(signals, waveform, radio, 0, origin)
  const room = ((signals.tx.layout as SampleLayout).length - origin) / step - frameSamples(waveform) + 1
  const lag = findByPrefixes(
    waveform,
    (first, count) => scaled(read(first, count)),
    Math.floor(Math.min(room, lags)),
  )
  return lag === undefined ? undefined : Math.round(origin + lag * step)
}

export function sentFramesOf(signals: Signals, waveform: Waveform, settings: CaptureSettings): SentFrames {
  const { layout } = signals.tx
  if (layout.kind === 'grid' || layout.frames) return { count: layout.frames!, start: 0, isAlongside: false }
  const frame = frameSamples(waveform)
  const own = radioSettings(signals, settings, false)
  const step = rateRatio(waveform, own)
  const period = [frame, recordSamples(waveform)].find((size) => step === 1 && layout.length % size === 0)
  const head = scaled(readerOf(signals, waveform, own, 0, 0)(0, frame))
  const beginsAtZero = head.some(Boolean) && hasPrefixes(waveform, head)
  const atZero = { count: period ? layout.length / period : 1, start: 0, period, isAlongside: false }
  // A file that was written, not recorded, is silent after its frame, and its tapers may move the prefixes a little.
  const endsSilent = !layout.read(0, Math.max(0, layout.length - 8), 8).some(Boolean)
  if (beginsAtZero && (period || endsSilent)) return atZero
  const seemsRecorded =
    !endsSilent && layout.length >= 2 * frame && prefixError(waveform, head) > SAME_AS_GRID
  const mayBeAlongside =
    isAboutAsLong(signals) &&
    layout.length > frame * step &&
    (seemsRecorded || (signals.rx.layout as SampleLayout).length === layout.length)
  // Where the user says that the frame is, or is to be looked for, holds for both channels.
  const hint =
    typeof settings.start === 'number'
      ? settings.start - (step * waveform.subcarriers) / 2
      : settings.searchFrom
  const from = isOneRecording(signals, settings) ? hint : 0
  const alongside = mayBeAlongside ? findSentFrame(signals, waveform, settings, true, from) : undefined
  if (alongside !== undefined) return { count: 1, start: alongside, isAlongside: true }
  const isSearched = mayBeAlongside && step === rateRatio(waveform, settings)
  const start =
    beginsAtZero || isSearched ? undefined : findSentFrame(signals, waveform, settings, false, from)
  return start === undefined ? atZero : { count: 1, start, isAlongside: false }
}

export class Transmission {
  private kept?: { key: number; sent: Sent }
  private readonly radio: CaptureSettings
  private readonly step: number

  constructor(
    private readonly signals: Signals,
    private readonly waveform: Waveform,
    settings: CaptureSettings,
    readonly frames: SentFrames,
    private readonly orientation: Orientation,
  ) {
    this.radio = radioSettings(signals, settings, frames.isAlongside)
    this.step = rateRatio(waveform, this.radio)
  }

  /** `elapsed` is the file's samples since the first received frame. Frames that were sent alike share their arrays. */
  frame(index: number, elapsed = 0): Sent {
    const later = this.step === 1 ? Math.round(elapsed) : elapsed
    const key = this.frames.isAlongside ? later : index % this.frames.count
    if (this.kept?.key !== key) this.kept = { key, sent: this.read(key, this.signals.tx) }
    return this.kept.sent
  }

  /** How many frames at a period it has anything for. */
  framesAt(period: number): number {
    if (!this.frames.isAlongside || this.signals.rx.gaps?.length) return Infinity
    const { length } = this.signals.tx.layout as SampleLayout
    return (
      1 +
      Math.floor((length - this.frames.start - Math.floor(frameSamples(this.waveform) * this.step)) / period)
    )
  }

  /** A frame of samples, and as much after it as the file has of the same transmission. */
  samples(key: number): Float64Array {
    const { signals, waveform, radio, step } = this
    const { isAlongside, start, period = 0 } = this.frames
    const layout = signals.tx.layout as SampleLayout
    const [frame, first] = [frameSamples(waveform), start + (isAlongside ? key : key * period)]
    const present = Math.min(period || Infinity, Math.floor((layout.length - first) / step))
    if (!isAlongside) layout.readStrictly(key, first, Math.min(frame, layout.length - first))
    const count = Math.max(frame, Math.min(recordSamples(waveform), present))
    return scaled(readerOf(signals, waveform, radio, key, first)(0, count))
  }

  private read(key: number, { name, layout }: Signal): Sent {
    const { waveform } = this
    const recorded = layout.kind === 'samples' ? this.samples(key) : undefined
    const remade = recorded && this.radio.remodulate ? remodulate(waveform, recorded) : undefined
    const samples = remade?.samples ?? recorded
    const transmitted =
      layout.kind === 'grid'
        ? scaled(gridReader(layout, this.orientation, 'tx', waveform)(key))
        : withScratch(() => withoutRounding(scaled(demodulate(waveform, upload(samples!)))).slice())
    if (!transmitted.some(Boolean)) {
      const which = this.frames.isAlongside
        ? `the frame at sample ${Math.round(this.frames.start + key)}`
        : `frame ${key}`
      throw new InputError(`${name}: the transmitted symbols of ${which} are all zero`)
    }
    if (remade) return { transmitted, reference: samples, isRemodulated: true }
    return samples && (this.frames.isAlongside || holdsMore(waveform, samples, transmitted))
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

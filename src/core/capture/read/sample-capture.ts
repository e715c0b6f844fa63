import { clamp } from '../../numeric/scalar'
import { frameSamples, recordSamples } from '../../waveform/schedule'
import { sampleRateHz, type Waveform } from '../../waveform/waveform'
import { levelsOf, zeroFill } from '../checks/contents'
import { type CaptureSettings, numbersOf } from '../settings'
import { NotFiniteError, type SampleLayout, type Signals } from '../signal'
import {
  burstPlacement,
  type Place,
  type Placement,
  type Placing,
  type Slip,
  stackPlacement,
  type StartRule,
  SteadyPlacement,
} from '../sync/placement'
import { Stream } from '../sync/stream'
import { Capture, type RawFrame, type Run } from './capture'
import { joined, receivedReader } from './signals'
import type { Transmission } from './transmission'

/** A locked frame may reach this many samples into a gap, or past the end of the file. */
const OVERHANG = 1.5

/** Frames cut from received samples. */
export class SampleCapture extends Capture {
  override readonly step: number
  protected readonly runs: Run[]
  protected readonly usualFrames: number | 'all'
  private readonly layout: SampleLayout
  private readonly stream: Stream
  private readonly placement: Placement
  private firstStart?: number

  constructor(
    signals: Signals,
    waveform: Waveform,
    settings: CaptureSettings,
    private readonly transmission: Transmission,
    readonly rule: StartRule,
  ) {
    super(signals.rx, waveform, settings)
    const layout = (this.layout = signals.rx.layouts[rule.antenna ?? 0] as SampleLayout)
    const sentFrames = transmission.frames.count
    this.stream = new Stream(layout, waveform, settings, rule.nearHz)
    this.step = this.stream.step
    const placing: Placing = {
      ...rule,
      signals,
      waveform,
      settings,
      stream: this.stream,
      period: this.period(),
      frameLength: this.frameLength(),
      sentFrames,
      sent: (index, elapsed) => transmission.frame(index, elapsed).transmitted,
    }
    if (layout.frames) this.placement = stackPlacement(placing)
    else this.placement = settings.bursts ? burstPlacement(placing) : new SteadyPlacement(placing)
    this.runs = this.placement.runs
    this.usualFrames = layout.frames || settings.bursts ? 'all' : sentFrames
    if (layout.frames) this.checkPairing(signals.tx, sentFrames)
  }

  /** `clock` replaces that of a lock. */
  read(index: number, clock?: number): RawFrame {
    const { waveform, settings, step, rx } = this
    const place = this.placement.place(index)
    const { stretch } = place
    const timing = { ...place.timing, clock: clock ?? place.timing.clock }
    const leadSamples = 'leadSamples' in timing ? timing.leadSamples : 0
    const present = Math.floor((stretch.end - timing.start) / step) + leadSamples
    const count = Math.max(frameSamples(waveform), Math.min(recordSamples(waveform), present))
    // A start that is searched for is that of one channel, which may be late itself.
    const late = numbersOf(settings.skews)
    const origin = this.rule.start === 'auto' || settings.lock ? (late[this.rule.antenna ?? 0] ?? 0) : 0
    const skews = rx.layouts.map((_, channel) => (late[channel] ?? 0) - origin)
    const sent = this.transmission.frame(index, this.elapsedAt(index, place))
    const stored = rx.layouts.map((layout) => this.held(layout as SampleLayout, place))
    const { diagnostics = [], damage } = this.faultsAt(place, stored, sent.transmitted)
    const records = this.channels().map((channel) => {
      const start = timing.start + skews[channel]
      return receivedReader(
        stored[channel],
        stretch,
        { ...timing, start },
        waveform,
        settings,
      )(-leadSamples, count)
    })
    const lock = {
      carrierOffsetHz: settings.frequencyOffsetHz + timing.offsetHz,
      clockPpm: 1e6 * timing.clock,
    }
    return {
      index,
      timeS: place.time / (step * sampleRateHz(waveform)),
      startSample: timing.start,
      ...(settings.lock && { lock }),
      ...(leadSamples > 0 && { leadSamples }),
      ...(this.rule.start === 'auto' && { isStartFound: true }),
      ...sent,
      received: { samples: joined(records) },
      ...(records.length > 1 && { antennas: records.length }),
      diagnostics:
        place.slip === undefined
          ? diagnostics
          : [...diagnostics, { code: 'lock-slipped', file: rx.name, values: { samples: place.slip } }],
      damage,
    }
  }

  /** The correlation's power for frames that would start at `first` in the file, and at each step after it. */
  correlation(index: number, first: number, count: number): Float64Array {
    const stretch = { row: index, from: 0, end: this.layout.length }
    const place = this.placement.place(index)
    const { transmitted } = this.transmission.frame(index, this.elapsedAt(index, place))
    return this.stream.correlation(stretch, transmitted, { ...place.timing, start: first, clock: 0 }, count)
  }

  /** Of some shifts in subcarriers, the one at which a search of `lags` finds what was sent in a frame. */
  findShifted({ index, transmitted: sent }: RawFrame, shifts: number[], lags: number): number | undefined {
    const { subcarriers, spacingHz } = this.waveform
    const from = this.settings.searchFrom
    const last = Math.min(this.lastStart(), from + Math.max(lags * this.step, this.frameLength()))
    const search = { stretch: { row: index, from: 0, end: this.layout.length }, from, last, sent }
    const offsets = shifts.map((shift) => shift / subcarriers)
    const found = from <= last ? this.stream.findNext(search, 'any', offsets) : undefined
    return found && Math.round(found.offsetHz / spacingHz)
  }

  lastStart(): number {
    return this.layout.length - Math.floor(this.frameLength())
  }

  passedOver(): number | undefined {
    return this.placement.passedOver?.()
  }

  /** In file samples: from one frame to the next, and when one began. */
  period(): number {
    return this.statedPeriod() ?? this.naturalPeriod()
  }

  timeOf(index: number): number {
    return this.placement.place(index).time
  }

  /** Where frames at a steady period have been found to slip. */
  get slips(): readonly Slip[] {
    return this.placement instanceof SteadyPlacement ? this.placement.slips : []
  }

  /** Searches for a frame that is not in its place, and moves it and all later ones. False if there is none. */
  follow(index: number): boolean {
    this.looks.clear()
    return this.placement instanceof SteadyPlacement && this.placement.follow(index)
  }

  private elapsedAt(index: number, { timing }: Place): number {
    if (!this.transmission.frames.isAlongside) return 0
    const { first } = this.runs[0]
    this.firstStart ??= index === first ? timing.start : this.placement.place(first).timing.start
    return timing.start - this.firstStart
  }

  /** The layout with a frame's record read once, for its checks and then for the receivers, which may change it. */
  private held(layout: SampleLayout, { stretch, timing }: Place): SampleLayout {
    const from = clamp(Math.ceil(timing.start - 0.5), stretch.from, stretch.end)
    const end = Math.min(stretch.end, from + recordSamples(this.waveform))
    const isPlain = this.step === 1 && !this.settings.lock
    const samples = isPlain ? layout.read(stretch.row, from, end - from) : undefined
    return {
      ...layout,
      read: (row, first, count) =>
        samples && first >= from && first + count <= end
          ? samples.subarray(2 * (first - from), 2 * (first - from + count))
          : layout.read(row, first, count),
    }
  }

  /** What the file's own values show of a frame, before anything is done to them. */
  private faultsAt(
    { stretch, timing }: Place,
    layouts: SampleLayout[],
    sent: Float64Array,
  ): Pick<RawFrame, 'diagnostics' | 'damage'> {
    const file = this.rx.name
    const end = timing.start + Math.floor(this.frameLength()) * (1 + timing.clock)
    if (timing.start < stretch.from - OVERHANG || end > stretch.end + OVERHANG) {
      const atSample = end > stretch.end + OVERHANG ? stretch.end : stretch.from
      return { damage: { code: 'cut', file, values: { atSample } } }
    }
    const first = Math.max(stretch.from, Math.ceil(timing.start - 0.5))
    const count = Math.min(stretch.end, Math.round(end)) - first
    try {
      let clipped = 0
      for (const layout of layouts) {
        const levels = levelsOf(layout.read(stretch.row, first, count))
        // What is not finite has been read as zero.
        const hole =
          levels.hasZeros &&
          zeroFill(layout.readStrictly(stretch.row, first, count), this.waveform, sent, this.step)
        if (hole)
          return {
            damage: {
              code: 'zero-filled',
              file,
              values: { atSample: first + hole.first, count: hole.count },
            },
          }
        clipped = Math.max(clipped, levels.clipped)
      }
      return clipped === 0 ? {} : { diagnostics: [{ code: 'clipped', file, values: { share: clipped } }] }
    } catch (error) {
      if (error instanceof NotFiniteError) return { damage: error.damage }
      throw error
    }
  }

  /** Frames follow without a gap, unless the file is plainly whole records, each with its symbol for late echoes. */
  private naturalPeriod(): number {
    const { layout } = this
    const { count } = this.transmission.frames
    const record = recordSamples(this.waveform) * this.step
    if (layout.frames) return layout.length
    return count > 1 && layout.length === count * record ? record : this.frameLength()
  }
}

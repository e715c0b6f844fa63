import { clippedShare, zeroFill } from '../../core/capture/checks'
import { frameSamples, recordSamples } from '../../core/waveform/schedule'
import { sampleRateHz, type Waveform } from '../../core/waveform/waveform'
import type { CaptureSettings } from '../../shared/capture/settings'
import { counted, significant } from '../../shared/text/numbers'
import { Capture, type RawFrame, type Run } from './capture'
import type { Signals } from './choose-array'
import { NotFiniteError, type SampleLayout } from './layout'
import {
  burstPlacement,
  type Place,
  type Placement,
  type Placing,
  stackPlacement,
  type StartRule,
  SteadyPlacement,
} from './placement'
import { joined, receivedReader } from './signals'
import { Stream } from './stream'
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
    this.stream = new Stream(layout, waveform, settings)
    this.step = this.stream.step
    const placing: Placing = {
      ...rule,
      signals,
      waveform,
      settings,
      stream: this.stream,
      period: this.statedPeriod() ?? this.naturalPeriod(),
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
    const records = rx.layouts.map((layout) =>
      receivedReader(layout as SampleLayout, stretch, timing, waveform, settings)(-leadSamples, count),
    )
    const lock = {
      carrierOffsetHz: settings.frequencyOffsetHz + timing.offsetHz,
      clockPpm: 1e6 * timing.clock,
    }
    const sent = this.transmission.frame(index, this.elapsedAt(index, place))
    const { warnings = [], damage } = this.faultsAt(place, sent.transmitted)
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
      warnings: [...warnings, ...this.slipWarnings(place)],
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

  private slipWarnings({ slip }: Place): string[] {
    if (slip === undefined) return []
    const cause =
      slip < 0
        ? 'early: samples lost since that one began'
        : 'late: the frames have gaps (--frame-period), or most of one was lost'
    return [
      `${this.rx.name}: against the frame before, it begins ${counted(Math.round(Math.abs(slip)), 'sample')} ${cause}, or another path is now the strongest, and ranges count from that one. The lock follows it; times leave out any loss.`,
    ]
  }

  private elapsedAt(index: number, { timing }: Place): number {
    if (!this.transmission.frames.isAlongside) return 0
    const { first } = this.runs[0]
    this.firstStart ??= index === first ? timing.start : this.placement.place(first).timing.start
    return timing.start - this.firstStart
  }

  /** What the file's own values show of a frame, before anything is done to them. */
  private faultsAt({ stretch, timing }: Place, sent: Float64Array): Pick<RawFrame, 'warnings' | 'damage'> {
    const { name, layouts } = this.rx
    const end = timing.start + Math.floor(this.frameLength()) * (1 + timing.clock)
    if (timing.start < stretch.from - OVERHANG || end > stretch.end + OVERHANG) {
      const edge = end > stretch.end + OVERHANG ? stretch.end : stretch.from
      return {
        damage: `${name}: the frame is cut at sample ${edge}, by samples lost there or by the end of the file`,
      }
    }
    const first = Math.max(stretch.from, Math.ceil(timing.start - 0.5))
    const count = Math.min(stretch.end, Math.round(end)) - first
    try {
      let clipped = 0
      for (const layout of layouts) {
        const samples = (layout as SampleLayout).readStrictly(stretch.row, first, count)
        const hole = zeroFill(samples, this.waveform, sent, this.step)
        if (hole)
          return {
            damage: `${name}: samples lost at sample ${first + hole.first}: ${hole.count} in a row are zero, as a driver fills an overflow`,
          }
        clipped = Math.max(clipped, clippedShare(samples))
      }
      if (clipped === 0) return {}
      const share = clipped < 1e-3 ? 'up to 0.1' : `about ${significant(100 * clipped, 1)}`
      return {
        warnings: [
          `${name}: ${share}% of the I and Q values are clipped, which raises the floor and makes ghosts`,
        ],
      }
    } catch (error) {
      if (error instanceof NotFiniteError) return { damage: error.message }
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

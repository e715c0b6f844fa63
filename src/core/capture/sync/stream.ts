/** Reading, searching and locking the received samples of one file. Positions are in the file's own samples. */
import { frameSamples } from '../../waveform/schedule'
import { sampleRateHz, type Waveform } from '../../waveform/waveform'
import { rateRatio, receivedReader, scaled, type Stretch, unitGain } from '../read/signals'
import type { CaptureSettings } from '../settings'
import type { SampleLayout } from '../signal'
import { leadOfEarliest } from './earliest-path'
import { FrameCorrelator, offsetsToTry, type SampleReader, SYMBOLS_FOR_OFFSETS } from './frame-start'
import { type Locked, lockFrame, type Timing } from './lock'
import { PathFitter } from './path-fit'
import { withoutMean } from './prefixes'

export interface Search {
  stretch: Stretch
  /** The earliest and the latest start. */
  from: number
  last: number
  sent: Float64Array
  onProgress?: (share: number) => void
}

/** A constant shows in so many samples. */
const DC_SAMPLES = 1024

export const timingAt = (start: number): Timing => ({ start, offsetHz: 0, clock: 0 })

/** Makes a tool once for each transmitted grid. */
function perGrid<Tool>(make: (sent: Float64Array) => Tool): (sent: Float64Array) => Tool {
  const tools = new WeakMap<Float64Array, Tool>()
  return (sent) => tools.get(sent) ?? tools.set(sent, make(sent)).get(sent)!
}

/** A receiver's DC that holds most of the power would hide every match. It may settle, so each stretch loses its own. */
function withoutStrongDc(read: SampleReader): SampleReader {
  const energyOf = (values: Float64Array): number => values.reduce((total, value) => total + value * value, 0)
  return (first, count) => {
    const samples = read(first, count)
    const probe = samples.slice(0, 2 * DC_SAMPLES)
    const isStrong = energyOf(probe) > 2 * energyOf(withoutMean(probe))
    const stretches = isStrong ? Math.ceil(count / DC_SAMPLES) : 0
    const edge = (stretch: number): number => 2 * Math.round((stretch * count) / stretches)
    for (let stretch = 0; stretch < stretches; stretch++)
      withoutMean(samples.subarray(edge(stretch), edge(stretch + 1)))
    return samples
  }
}

export class Stream {
  readonly step: number
  private readonly correlator = perGrid((sent) => new FrameCorrelator(this.waveform, sent))
  private readonly quickCorrelator = perGrid(
    (sent) => new FrameCorrelator(this.waveform, sent, SYMBOLS_FOR_OFFSETS),
  )
  private readonly fitter = perGrid((sent) => new PathFitter(this.waveform, sent))

  constructor(
    private readonly layout: SampleLayout,
    private readonly waveform: Waveform,
    private readonly settings: CaptureSettings,
    private readonly nearHz?: number,
  ) {
    this.step = rateRatio(waveform, settings)
  }

  /** The correlation's power for frames that would start at the timing's start, and at each step after it. */
  correlation(stretch: Stretch, sent: Float64Array, first: Timing, count: number): Float64Array {
    return this.correlator(sent).power(withoutStrongDc(this.reader(stretch, first)), 0, count)
  }

  /** The start that puts the first frame's strongest path at delay zero. */
  findStart(search: Search, offsetHz = 0): number | undefined {
    const { stretch, from, sent, onProgress } = search
    const read = withoutStrongDc(this.reader(stretch, { ...timingAt(from), offsetHz }))
    const lag = this.correlator(sent).findStart(read, 0, this.lagsOf(search), onProgress)
    return lag === undefined ? undefined : Math.round(from + lag * this.step)
  }

  /** By how many samples a frame that was found at `start` begins earlier, with its earliest strong still path. */
  leadAt(stretch: Stretch, sent: Float64Array, start: number): number {
    const read = withoutStrongDc(this.reader(stretch, timingAt(start)))
    return Math.min(start - stretch.from, Math.round(this.step * leadOfEarliest(this.waveform, sent, read)))
  }

  /** The next frame, at the given carrier offset, or at any of `others` in cycles a sample. */
  findNext(
    search: Search,
    offsetHz: number | 'any',
    others = offsetsToTry(this.waveform, this.nearHz),
  ): (Timing & { isWhole: boolean }) | undefined {
    const { stretch, from, sent, onProgress } = search
    const [known, offsets] = offsetHz === 'any' ? [0, others] : [offsetHz, [0]]
    const read = withoutStrongDc(this.reader(stretch, { ...timingAt(from), offsetHz: known }))
    const correlator = offsets.length > 1 ? this.quickCorrelator(sent) : this.correlator(sent)
    const found = correlator.findNext(read, 0, this.lagsOf(search), offsets, onProgress)
    return (
      found && {
        ...timingAt(Math.round(from + found.lag * this.step)),
        offsetHz: known + found.cyclesPerSample * sampleRateHz(this.waveform),
        isWhole: found.isWhole,
      }
    )
  }

  /** `clockSince` gives the clock that a start implies, by an earlier frame's. */
  lock(stretch: Stretch, sent: Float64Array, guess: Timing, clockSince?: (start: number) => number): Locked {
    const { waveform, step } = this
    // One crystal drives both the carrier and the samples of most radios.
    const tiedTo = (offsetHz: number): number => -offsetHz / waveform.carrierHz
    const middle = (step * frameSamples(waveform)) / 2
    return lockFrame(
      {
        waveform,
        step,
        fitter: this.fitter(sent),
        read: (timing, count) => this.reader(stretch, timing)(0, count),
        measuredClock: clockSince && (({ start, clock }) => clockSince(start + clock * middle)),
        likelyClocks: ({ offsetHz }) => [
          tiedTo(offsetHz),
          tiedTo(offsetHz + this.settings.frequencyOffsetHz),
          0,
        ],
      },
      guess,
    )
  }

  private lagsOf({ from, last }: Search): number {
    return Math.floor((last - from) / this.step) + 1
  }

  /** One scale for all that is read, set by the first samples that are not silent. */
  private reader(stretch: Stretch, timing: Timing): SampleReader {
    const read = receivedReader(this.layout, stretch, timing, this.waveform, this.settings)
    let gain: number | undefined
    return (first, count) => {
      const samples = read(first, count)
      if (gain === undefined && samples.some(Boolean)) gain = unitGain(samples)
      return scaled(samples, gain ?? 1)
    }
  }
}

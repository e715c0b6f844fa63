import type { Diagnostic } from '../../diagnostics/catalogue'
import type { Observation } from '../../frame/observation'
import { InputError } from '../../messages/input-error'
import type { Lock } from '../../results/frame-result'
import { frameSamples } from '../../waveform/schedule'
import { sampleRateHz, type Waveform } from '../../waveform/waveform'
import { type CaptureSettings, MAX_FRAMES, numbersOf, SettingError } from '../settings'
import type { Signal } from '../signal'
import { type Recorded, type Survey, surveyOf } from '../survey'

/** One frame of a recording, and what an `Observation` needs of it beyond the waveform and the settings. */
export interface ReadFrame extends Pick<
  Observation,
  'transmitted' | 'reference' | 'received' | 'emptyCells'
> {
  /** Its place among all that the file holds, from 0. */
  index: number
  timeS: number
  /** Its first sample in the file, or in its row of a stack. A grid has none. */
  startSample?: number
  /** What was taken out of a locked frame. */
  lock?: Lock
  /** The received samples begin this many before the frame's start, to take in paths that come before the locked one. */
  leadSamples?: number
  /** A search put the start on a path. */
  isStartFound?: boolean
  /** The grid was demodulated from samples, under the waveform's symbol phase. */
  isDemodulated?: boolean
  /** What was decided, where the settings do not say. */
  skipSymbols?: number
  windowAdvance?: number
  /** By default, one. */
  antennas?: number
  /** For channel estimates: each packet's time from the frame's first. */
  packetTimesS?: Float64Array
  diagnostics: Diagnostic[]
  /** Why it is to be skipped. Its diagnostics say so too. */
  damage?: Diagnostic
}

/** A frame as the file gives it, with what went wrong in reading it. */
export interface RawFrame extends Omit<ReadFrame, 'diagnostics'> {
  diagnostics?: Diagnostic[]
}

export interface Looked {
  frame: RawFrame
  /** Of the first antenna that has an echo. */
  survey: Survey & { antenna: number }
}

/** Consecutive whole frames. */
export interface Run {
  first: number
  count: number
}

const KEPT_LOOKS = 2

/** No frame start was found under one orientation. Another may have one. */
export class NoFrameError extends SettingError {}

/** The frames of a received signal, each with what was sent in it. A frame reads the same whichever were read before. */
export abstract class Capture {
  /** File samples for each sample of the waveform. */
  readonly step: number = 1
  /** In rising order. Frames between them have a hole. */
  protected abstract readonly runs: Run[]
  /** How many frames to take where the settings do not say. */
  protected abstract readonly usualFrames: number | 'all'
  /** The frames that were last looked at. */
  protected readonly looks = new Map<number, Looked>()

  constructor(
    readonly rx: Signal,
    readonly waveform: Waveform,
    readonly settings: CaptureSettings,
  ) {}

  abstract read(index: number): RawFrame

  /** One more than the index of the last whole frame. */
  get frameCount(): number {
    const last = this.runs.at(-1)
    return last ? last.first + last.count : 0
  }

  /** How many frames the settings ask for, as far as the file has them whole, and the index of the first. */
  selection(): { first: number; count: number } {
    const { firstFrame, track, frames = track ? 'all' : this.usualFrames } = this.settings
    const { name } = this.rx
    if (firstFrame >= this.frameCount) {
      throw new SettingError(
        'firstFrame',
        `${name}: it has no frame ${firstFrame}; the last whole frame is ${this.frameCount - 1}`,
      )
    }
    const runs = this.runsFrom(firstFrame)
    const count = Math.min(
      frames === 'all' ? Infinity : frames,
      runs.reduce((total, run) => total + run.count, 0),
    )
    if (count > MAX_FRAMES)
      throw new SettingError(
        'frames',
        `${name}: it holds ${count} frames, and the limit at a time is ${MAX_FRAMES}`,
      )
    return { first: runs[0].first, count }
  }

  selectedIndices(): number[] {
    const { first, count } = this.selection()
    return this.indices(first, count)
  }

  /** Those of at most `count` whole frames, from an index on. */
  indices(from: number, count: number): number[] {
    const indices: number[] = []
    for (const run of this.runsFrom(from))
      for (let at = 0; at < run.count && indices.length < count; at++) indices.push(run.first + at)
    return indices
  }

  /** One antenna of a frame, as the checks take it. */
  recorded({ transmitted, received, antennas = 1 }: RawFrame, antenna = 0): Recorded {
    const of = (values: Float64Array): Float64Array =>
      values.subarray((antenna * values.length) / antennas, ((antenna + 1) * values.length) / antennas)
    return {
      waveform: this.waveform,
      transmitted,
      received: 'grid' in received ? { grid: of(received.grid) } : { samples: of(received.samples) },
      skipSymbols: this.settings.skipSymbols ?? 0,
    }
  }

  look(index: number): Looked {
    const known = this.looks.get(index)
    if (known) return known
    const frame = this.read(index)
    for (let antenna = 0; ; antenna++) {
      const survey = { ...surveyOf(this.recorded(frame, antenna)), antenna }
      if (survey.echo === 'none' && antenna + 1 < (frame.antennas ?? 1)) continue
      if (this.looks.size >= KEPT_LOOKS) this.looks.delete([...this.looks.keys()][0])
      this.looks.set(index, { frame, survey })
      return { frame, survey }
    }
  }

  /** In file samples. */
  frameLength(): number {
    return frameSamples(this.waveform) * this.step
  }

  /** In file samples, if the settings state it. */
  protected statedPeriod(): number | undefined {
    const { framePeriod } = this.settings
    if (typeof framePeriod !== 'string') return framePeriod
    const samples = parseFloat(framePeriod) * this.step * sampleRateHz(this.waveform)
    if (samples < 1) throw new SettingError('framePeriod', `a period of ${framePeriod} is less than a sample`)
    return samples
  }

  /** The file's channel of each antenna. */
  protected channels(): number[] {
    const order = numbersOf(this.settings.antennaOrder)
    return order.length > 0 ? order : [...this.rx.layouts.keys()]
  }

  protected checkPairing(tx: Signal, sentFrames: number): void {
    if (sentFrames === 1 || sentFrames === this.frameCount) return
    throw new InputError(
      `${tx.name}: it holds ${sentFrames} frames and ${this.rx.name} holds ${this.frameCount}; give one transmitted frame for all, or one for each`,
    )
  }

  private runsFrom(firstFrame: number): Run[] {
    return this.runs
      .map(({ first, count }) => ({
        first: Math.max(first, firstFrame),
        count: count - Math.max(0, firstFrame - first),
      }))
      .filter(({ count }) => count > 0)
  }
}

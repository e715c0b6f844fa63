/** Where the frames lie in received samples: in the rows of a stack, at a steady period, or in bursts. */
import { sum } from '../../numeric/scalar'
import { symbolSamples } from '../../waveform/schedule'
import type { Waveform } from '../../waveform/waveform'
import { NoFrameError, type Run } from '../read/capture'
import type { Stretch } from '../read/signals'
import { type CaptureSettings, MAX_FRAMES, SettingError } from '../settings'
import type { SampleLayout, Signals } from '../signal'
import type { Locked, Timing } from './lock'
import { MAX_DRIFT } from './path-fit'
import { type Search, type Stream, timingAt } from './stream'

export interface Place {
  stretch: Stretch
  timing: Timing | Locked
  /** When it began, in samples from the file's first, lost ones included. */
  time: number
  /** How many samples later a lock found it than the frame before led one to expect, if no clock explains that. */
  slip?: number
}

/** From a frame on, all come earlier by this many samples more. */
export interface Slip {
  frame: number
  lost: number
}

export interface Placement {
  runs: Run[]
  place(index: number): Place
  /** The start of a frame before the first, which the search left because only a part of it matches. */
  passedOver?(): number | undefined
}

/** How the start is to be had. Of the search, `lags` limits the length and `orElse` is the start if it fails. */
export interface StartRule {
  start: number | 'auto'
  /** The start that is given was found on a path. */
  isOnPath?: boolean
  lags?: number
  orElse?: number
  /** The carrier offset that a lock is to begin from, if an earlier reading has shown it. */
  nearHz?: number
  /** The one that is searched and locked. By default the first. */
  antenna?: number
  onProgress?: (share: number) => void
}

export interface Placing extends StartRule {
  signals: Signals
  waveform: Waveform
  settings: CaptureSettings
  stream: Stream
  /** In file samples. */
  period: number
  frameLength: number
  sentFrames: number
  sent(index: number, elapsed?: number): Float64Array
}

/** Samples with no gap among them, and how many were lost before them. `isBroken`: and perhaps more, uncounted. */
interface Segment extends Stretch {
  lost: number
  isBroken: boolean
}

/** How far a search goes, unless two frames are longer: a few seconds of work. */
const SEARCHED_LAGS = { plain: 2 ** 24, locked: 2 ** 21 }
/** Bursts are counted this far into the file even when fewer are wanted. */
const COUNTED_SAMPLES = 2 ** 20
/** A frame is locked from the earlier one whose index is its own with the last digit in this base, but zeros, cleared. */
const RELAY = 16
/** A path with less of its former SNR may not be where it was expected. */
const HELD_SHARE = 0.5
/** With less of another's it is too weak to lock to. */
const FADED_SHARE = 0.01
/** Paths have all moved if their profile is this many times nearer to an earlier one when it is moved back. */
const SLIPPED = 4
/** A frame is out of step beyond this many samples, and this many standard deviations of the clock. */
const SLIP = { samples: 0.7, deviations: 8 }

const layoutOf = ({ signals }: Placing): SampleLayout => signals.rx.layout as SampleLayout

/** 1 − the cosine between two delay profiles. */
function unlikeness(a: Float64Array, b: Float64Array): number {
  const product = (x: Float64Array, y: Float64Array): number => sum(x.map((value, lag) => value * y[lag]))
  return 1 - product(a, b) / Math.sqrt(product(a, a) * product(b, b))
}

function segmentsOf(placing: Placing): Segment[] {
  const { length } = layoutOf(placing)
  const segments: Segment[] = [{ row: 0, from: 0, end: length, lost: 0, isBroken: false }]
  for (const { atSample, lostSamples } of placing.signals.rx.gaps ?? []) {
    const last = segments[segments.length - 1]
    if (atSample <= 0 || atSample >= length) continue
    last.end = atSample
    const lost = last.lost + (lostSamples ?? 0)
    segments.push({ row: 0, from: atSample, end: length, lost, isBroken: lostSamples === undefined })
  }
  return segments
}

function noFrame({ signals, settings }: Placing, place: string, isCutShort: boolean): NoFrameError {
  const checked = settings.lock ? 'the files, the waveform and the carrier' : 'the files and the waveform'
  const remedy = isCutShort ? 'search from a later sample' : 'state the start'
  return new NoFrameError(
    isCutShort ? 'searchFrom' : 'start',
    `${signals.rx.name}: no whole frame starts in ${place}: nothing there matches ${signals.tx.name}. Check ${checked}, or ${remedy}`,
  )
}

/** The first sample at which a frame may start. */
function searchOrigin(placing: Placing): number {
  const { start, settings, signals } = placing
  const { length } = layoutOf(placing)
  const last = length - Math.floor(placing.frameLength)
  const from = start === 'auto' ? settings.searchFrom : start
  if (from > last) {
    throw new SettingError(
      start === 'auto' ? 'searchFrom' : 'start',
      `${signals.rx.name}: a frame of ${length - last} samples that starts at ${from} runs past the end of the ${length} samples; the latest start is ${last}`,
    )
  }
  const isRough = start !== 'auto' && (settings.lock || settings.bursts)
  return isRough
    ? Math.max(0, from - Math.round(symbolSamples(placing.waveform) * placing.stream.step))
    : from
}

/** The first frame of some stretches, and which of them holds it. */
function firstFrame(placing: Placing, stretches: Stretch[], index: number): [Timing | Locked, Stretch] {
  const { start, orElse, settings, stream, frameLength, onProgress } = placing
  const origin = searchOrigin(placing)
  const holding = (sample: number): Stretch => stretches.find(({ end }) => sample < end)!
  if (start !== 'auto' && !settings.lock) return [timingAt(start), holding(start)]
  const lags = placing.lags ?? SEARCHED_LAGS[settings.lock ? 'locked' : 'plain']
  const possible = layoutOf(placing).length - Math.floor(frameLength)
  const limit = Math.min(possible, Math.round(origin + Math.max(lags * stream.step, 2 * frameLength)))
  const sent = placing.sent(index)
  for (const stretch of stretches) {
    const [from, last] = [
      Math.max(origin, stretch.from),
      Math.min(limit, stretch.end - Math.floor(frameLength)),
    ]
    if (from > last) continue
    const search: Search = { stretch, from, last, sent, onProgress }
    const guess = settings.lock ? stream.findNext(search, 'any') : stream.findStart(search)
    if (guess === undefined) continue
    if (typeof guess !== 'number') return [stream.lock(stretch, sent, guess), stretch]
    return [timingAt(guess - stream.leadAt(stretch, sent, guess)), stretch]
  }
  if (orElse !== undefined) return [timingAt(orElse), holding(orElse)]
  const row = layoutOf(placing).frames ? `row ${index}, ` : ''
  throw noFrame(placing, `${row}samples ${origin} to ${limit}`, limit < possible)
}

export function stackPlacement(placing: Placing): Placement {
  const { frames, length } = layoutOf(placing)
  return {
    runs: [{ first: 0, count: frames! }],
    place(row) {
      const [timing, stretch] = firstFrame(
        { ...placing, onProgress: undefined },
        [{ row, from: 0, end: length }],
        row,
      )
      const gap = placing.signals.rx.gaps?.find(({ atSample }) => atSample > row * length + timing.start)
      const end = Math.min(length, (gap?.atSample ?? Infinity) - row * length)
      return { stretch: { ...stretch, end }, timing, time: row * placing.period }
    },
  }
}

export function burstPlacement(placing: Placing): Placement {
  const { settings, stream, frameLength, onProgress } = placing
  const { length } = layoutOf(placing)
  const { frames = 'all', firstFrame: skipped } = settings
  const wanted = skipped + (frames === 'all' ? MAX_FRAMES : frames) + 1
  const origin = searchOrigin(placing)
  const limit = origin + (placing.lags ?? Infinity)
  const bursts: { stretch: Segment; guess: Timing }[] = []
  for (const stretch of segmentsOf(placing)) {
    for (let from = Math.max(origin, stretch.from); ;) {
      const reach = bursts.length < wanted ? limit : origin + COUNTED_SAMPLES
      const last = Math.min(reach, stretch.end - Math.floor(frameLength))
      const report = (share: number): void => onProgress?.((from + share * (last - from)) / length)
      const search = { stretch, from, last, sent: placing.sent(bursts.length), onProgress: report }
      const guess = from <= last ? stream.findNext(search, settings.lock ? 'any' : 0) : undefined
      if (!guess?.isWhole) break
      bursts.push({ stretch, guess })
      from = guess.start + Math.ceil(frameLength - (symbolSamples(placing.waveform) * stream.step) / 2)
    }
  }
  if (bursts.length === 0)
    throw noFrame(placing, `samples ${origin} to ${length - Math.floor(frameLength)}`, false)
  const [first] = bursts
  const lead = settings.lock ? 0 : stream.leadAt(first.stretch, placing.sent(0), first.guess.start)
  return {
    runs: [{ first: 0, count: bursts.length }],
    place(index) {
      const { stretch, guess } = bursts[index]
      const sent = placing.sent(index, guess.start - first.guess.start)
      const timing = settings.lock ? stream.lock(stretch, sent, guess) : timingAt(guess.start - lead)
      return { stretch, timing, time: timing.start + stretch.lost }
    },
  }
}

/** The frame that one is locked from, and how many frames apart those of its rank lie. */
function relayOf(index: number, { first }: Run): { earlier: number; stride: number } {
  let stride = 1
  while (index > first && (index - first) % (stride * RELAY) === 0) stride *= RELAY
  const digit = (index - first) % (stride * RELAY)
  return { earlier: index === first ? 0 : index - digit, stride }
}

/** Frames at a steady period. The count goes on across gaps, and frames that a gap cuts are left out. */
export class SteadyPlacement implements Placement {
  readonly runs: (Run & { segment: Segment })[] = []
  readonly slips: Slip[] = []
  private readonly origin: Timing | Locked
  private readonly segments: Segment[]
  private readonly home: Segment
  private readonly relays = new Map<number, Locked>()

  constructor(private readonly placing: Placing) {
    const segments = segmentsOf(placing)
    const [origin, home] = firstFrame(placing, segments, 0)
    this.origin = origin
    this.home = home as Segment
    this.segments = segments.slice(segments.indexOf(this.home))
    this.layRuns()
    if (this.runs.length === 0) {
      throw new SettingError(
        'start',
        `${placing.signals.rx.name}: from sample ${Math.round(origin.start)} on, samples were lost in every frame, as the recording declares`,
      )
    }
  }

  place(index: number): Place {
    const run = this.runs.find(({ first, count }) => index < first + count)!
    const { segment } = run
    const start = this.nominalStart(index, segment)
    const locked = 'snr' in this.origin ? this.followed(index, run) : undefined
    const timing = locked ?? timingAt(this.placing.stream.step === 1 ? Math.round(start) : start)
    const slip = locked && this.slipOf(locked, index, run)
    return { stretch: segment, timing, time: timing.start + segment.lost, slip }
  }

  follow(frame: number): boolean {
    const { waveform, stream, period, sentFrames } = this.placing
    const { stretch, timing } = this.place(frame)
    const symbol = symbolSamples(waveform) * stream.step
    const loop = period * sentFrames
    // The frame itself may hold the loss, so the ones after it are tried first.
    for (const from of [timing.start + symbol, timing.start + symbol - loop]) {
      const early = this.lostAt({ ...(stretch as Segment), from: Math.max(stretch.from, Math.round(from)) })
      if (early === undefined) continue
      const lost = early > loop - symbol ? early - loop : early
      if (Math.abs(lost) < stream.step / 2) return false
      this.slips.push({ frame, lost })
      this.layRuns()
      return true
    }
    return false
  }

  private layRuns(): void {
    const { placing, runs } = this
    const period = placing.period * (1 + this.origin.clock)
    const slack = placing.settings.lock ? 1 + placing.waveform.cpSamples / 2 : 0
    const slips = [...this.slips]
    let uncounted = 0
    runs.length = 0
    for (const given of this.segments) {
      let more =
        given.isBroken && given !== this.home ? this.lostAt({ ...given, lost: given.lost + uncounted }) : 0
      while (more !== undefined) {
        const segment = { ...given, lost: given.lost + (uncounted += more) }
        const zero = this.nominalStart(0, segment)
        const first = Math.max(this.nextIndex(), Math.ceil((segment.from - slack - zero) / period))
        const room = 1 + Math.floor((segment.end + slack - Math.floor(placing.frameLength) - zero) / period)
        const slip = slips[0]?.frame < room ? slips.shift() : undefined
        const end = slip?.frame ?? room
        if (end > first) runs.push({ first, count: end - first, segment })
        more = slip?.lost
      }
    }
  }

  passedOver(): number | undefined {
    const { stream, period, frameLength, start } = this.placing
    const end = Math.floor(this.origin.start)
    const from = Math.max(searchOrigin(this.placing), this.home.from, Math.floor(end - 1.5 * period))
    const last = Math.floor(end - frameLength / 2)
    if (start !== 'auto' || from > last) return undefined
    const search = { stretch: { ...this.home, end }, from, last, sent: this.placing.sent(0) }
    return stream.findStart(search, this.origin.offsetHz)
  }

  /** The frame before is locked only for a frame that is not where its relay says. */
  private slipOf(locked: Locked, index: number, run: Run & { segment: Segment }): number | undefined {
    if (index === run.first) return undefined
    const { period, stream } = this.placing
    const least = SLIP.samples * stream.step
    const since = (earlier: number): [Locked, number] => {
      const from = this.followed(earlier, run)
      return [from, locked.start - from.start - (index - earlier) * period * (1 + from.clock)]
    }
    if (Math.abs(since(relayOf(index, run).earlier)[1]) < least) return undefined
    const [before, slip] = since(index - 1)
    const byClock = period * Math.min(2 * MAX_DRIFT, SLIP.deviations * before.clockStd)
    return Math.abs(slip) > least + byClock ? slip : undefined
  }

  private nextIndex(): number {
    const last = this.runs.at(-1)
    return last ? last.first + last.count : 0
  }

  private nominalStart(index: number, { lost }: Segment): number {
    const { start, clock } = this.origin
    return start + index * this.placing.period * (1 + clock) - (lost - this.home.lost)
  }

  /** The least loss that explains where the frames lie after a break of unknown length. Nothing, if there are none. */
  private lostAt(segment: Segment): number | undefined {
    const { stream, period, sentFrames, frameLength } = this.placing
    const loop = period * sentFrames * (1 + this.origin.clock)
    const find = (stretch: Stretch, from: number, reach: number): number | undefined => {
      const last = Math.min(from + reach, stretch.end - Math.floor(frameLength))
      const search = { stretch, from, last, sent: this.placing.sent(0) }
      return from <= last ? stream.findStart(search, this.origin.offsetHz) : undefined
    }
    const found = find(segment, segment.from, loop)
    if (found === undefined) return undefined
    // The start may lie ahead of the strongest path, which is what the search finds.
    const { start } = this.origin
    const symbol = symbolSamples(this.placing.waveform) * stream.step
    const path = 'snr' in this.origin ? 0 : (find(this.home, start, symbol) ?? start) - start
    const early = this.nominalStart(0, segment) + path - found
    return early - loop * Math.floor(early / loop)
  }

  /**
   * Locks a frame from where an earlier one says it should be. Which one depends on the index alone, so any frame
   * can be read first, after a few others have been locked, and frames in order cost one lock each.
   */
  private followed(index: number, run: Run & { segment: Segment }): Locked {
    const origin = this.origin as Locked
    const known = index === 0 ? origin : this.relays.get(index)
    if (known) return known
    const { earlier, stride } = relayOf(index, run)
    const from = index === run.first ? origin : this.followed(earlier, run)
    const lost = index === run.first ? run.segment.lost - this.home.lost : 0
    const locked = this.lockAfter(from, earlier, lost, index, run.segment)
    if (stride > 1 || index === run.first) this.relays.set(index, locked)
    return locked
  }

  private lockAfter(earlier: Locked, since: number, lost: number, index: number, stretch: Stretch): Locked {
    const { stream, period, frameLength } = this.placing
    const [sent, elapsed] = [this.placing.sent(index, index * period), (index - since) * period]
    const expected = { ...earlier, start: earlier.start + elapsed * (1 + earlier.clock) - lost }
    const clockSince = (start: number): number =>
      (start + lost - earlier.start - (earlier.clock * frameLength) / 2) / elapsed - 1
    const near = stream.lock(stretch, sent, expected, clockSince)
    if (near.snr >= HELD_SHARE * earlier.snr) return near
    const from = Math.round(expected.start - period / 2)
    const search = { stretch, from, last: from + period - 1, sent }
    const guess = stream.findNext(search, earlier.offsetHz) ?? stream.findNext(search, 'any')
    if (!guess) return expected
    const far = stream.lock(stretch, sent, { ...guess, clock: 0 }, clockSince)
    if (far.snr <= near.snr) return near
    const ahead = (expected.start - far.start) / stream.step
    const { cpSamples } = this.placing.waveform
    if (Math.abs(ahead) < 2 || Math.abs(ahead) > cpSamples + 1 || lost !== 0) return far
    const before = stream.profile(stretch, this.placing.sent(since, since * period), earlier)
    const [stayed, moved] = [{ ...far, start: expected.start }, far].map((timing) =>
      stream.profile(stretch, sent, timing),
    )
    if (SLIPPED * unlikeness(before, moved) < unlikeness(before, stayed)) return far
    // Fading has made another path the strongest. Where it has taken the followed one, the other keeps its place.
    if (near.snr > FADED_SHARE * far.snr) return near
    const leadSamples = Math.max(0, Math.ceil(far.leadSamples + ahead))
    return { ...far, start: expected.start, leadSamples }
  }
}

/** Settles how two files fit together: the start, and the order of a grid's rows. */
import type { AntennaArray } from '../../geometry/array'
import { wrap } from '../../numeric/scalar'
import { maximum, median } from '../../numeric/select'
import { frameSamples, recordSamples, symbolSamples } from '../../waveform/schedule'
import type { Waveform } from '../../waveform/waveform'
import { findJump } from '../checks/jumps'
import { type Capture, type Looked, NoFrameError } from '../read/capture'
import { GridCapture } from '../read/grid-capture'
import { AS_STORED, mayLackDc, type Orientation, orientations } from '../read/orientation'
import { SampleCapture } from '../read/sample-capture'
import { rateRatio } from '../read/signals'
import {
  findSentFrame,
  isOneRecording,
  type SentFrames,
  sentFramesOf,
  Transmission,
} from '../read/transmission'
import { lagOf } from '../reference/lag'
import type { CaptureSettings } from '../settings'
import type { SampleLayout, Signals } from '../signal'
import type { Survey } from '../survey'
import { withoutAlias } from './comb-delay'
import type { StartRule } from './placement'
import { Stream } from './stream'

export interface Files {
  signals: Signals
  waveform: Waveform
  array: AntennaArray
  settings: CaptureSettings
  /** Limits on a search for the start. */
  search: Pick<StartRule, 'lags' | 'nearHz' | 'antenna' | 'onProgress'>
  /** All is judged on the recording's first frame, and not on the first that is selected. */
  isFromStart?: boolean
  /** See `Orientation`. */
  rowShift?: number
}

/** One way to read the files, and how its first selected frame looks. */
export interface Pairing extends Looked {
  capture: Capture
  transmission: Transmission
  orientation: Orientation
  rule: StartRule
  /** With no start given: how many samples too late the one that was taken is, if it plainly is. */
  lateBy?: number
  /** A search has found an echo that is too late for the windows to hold. */
  hasLateEcho?: boolean
}

type Way = Pick<Pairing, 'orientation' | 'rule'> & { sent: SentFrames }

/** A strongest path with this share of the received energy is no chance match of a part of the frame. */
export const PLAIN_SHARE = 0.1
/** How much higher the correlation must peak before the start, or far after it, for the frame not to be there. */
const HIGHER = { before: 1.5, after: 4 }
/** A first symbol in which the strongest path is this many times weaker does not hold it. */
const EMPTY_BEGINNING = 10
/** A path may come this many samples early by rounding alone. */
const EARLY_SAMPLES = 2
/** Another reading must gather this much more of the energy in the strongest path. */
const BETTER_ROWS = 1.3
/** So many more rows of a stack are looked at, if they have room to begin anywhere. */
const ROWS_LOOKED_AT = 3
/** How many more antennas are searched when the first shows nothing, and over how many samples they are ranked. */
const SPARE = { antennas: 2, samples: 2 ** 16 }

function pairingOf(
  { signals, waveform: stated, settings, search, isFromStart }: Files,
  { orientation, rule: given, sent }: Way,
): Pairing {
  const rule = { antenna: search.antenna, ...given }
  const waveform = { ...stated, centred: orientation.centred }
  const transmission = new Transmission(signals, waveform, settings, sent, orientation)
  const capture =
    signals.rx.layout.kind === 'grid'
      ? new GridCapture(signals, waveform, settings, orientation, transmission)
      : new SampleCapture(signals, waveform, settings, transmission, rule)
  const first = isFromStart ? capture.indices(0, 1)[0] : capture.selection().first
  return { capture, transmission, orientation, rule, ...capture.look(first) }
}

export function attempt(files: Files, way: Way): Pairing | NoFrameError {
  try {
    return pairingOf(files, way)
  } catch (error) {
    if (error instanceof NoFrameError) return error
    throw error
  }
}

export const hasEcho = (tried: Pairing | NoFrameError): tried is Pairing =>
  !(tried instanceof NoFrameError) && tried.survey.echo !== 'none'

export function strongestDelay({ capture, frame, survey }: Pairing): number {
  const { waveform, transmitted, received } = capture.recorded(frame, survey.antenna)
  const delay = wrap(survey.delay, -EARLY_SAMPLES, waveform.subcarriers)
  return 'grid' in received ? delay : withoutAlias(waveform, transmitted, received.samples, delay)
}

/** The first orientation that shows an echo, or else the stated one. The others are tried as any cause of no match is. */
function oriented(
  files: Files,
  [first, ...others]: Orientation[],
  sent: SentFrames,
  rule: StartRule,
): Pairing | NoFrameError {
  const stated = attempt(files, { orientation: first, rule, sent })
  const isWhole = rule.start !== 'auto' || rule.lags !== undefined
  const short = isWhole ? rule : { ...rule, lags: TRIED_LAGS.withPrefixes }
  for (const orientation of hasEcho(stated) ? [] : others) {
    const tried = attempt(files, { orientation, rule: short, sent })
    if (hasEcho(tried)) return isWhole ? tried : attempt(files, { orientation, rule, sent })
  }
  return stated
}

/** Where the frame's correlation peaks clearly higher than within a symbol after its start, in samples from there. */
function strongerLag({ capture, frame, survey }: Pairing): number | undefined {
  const { waveform, step } = capture
  const symbol = symbolSamples(waveform)
  const after = survey.share > PLAIN_SHARE ? symbol : Math.max(symbol, frameSamples(waveform) - symbol)
  const power = (capture as SampleCapture).correlation(
    frame.index,
    Math.round(frame.startSample! - symbol * step),
    symbol + after,
  )
  const [early, inPlace, late] = [
    [0, symbol - EARLY_SAMPLES],
    [symbol - EARLY_SAMPLES, 2 * symbol],
    [2 * symbol],
  ].map(([first, end]) => Math.max(0, maximum(power.subarray(first, end))))
  const peak = late > HIGHER.after * inPlace ? late : early > HIGHER.before * inPlace ? early : undefined
  return peak === undefined ? undefined : power.indexOf(peak) - symbol
}

/** Symbols that are all alike match from any of them, so a frame that begins later shows only by what its first lacks. */
function beginsEmpty({ profiles, delay }: Survey): boolean {
  const usual = median(Float64Array.from(profiles, ({ power }) => power[delay]))
  const { power } = profiles[0]
  return usual > EMPTY_BEGINNING * Math.max(power[delay], median(Float64Array.from(power)))
}

/** At `origin` if the frame is there, and otherwise where a search finds it. */
function withAnyStart(files: Files, ways: Orientation[], sent: SentFrames, origin: number): Pairing {
  const there = oriented(files, ways, sent, { start: origin }) as Pairing
  const lag = there.survey.echo === 'found' ? strongerLag(there) : undefined
  const isWhole = (): boolean => {
    const jump = findJump(there.capture.recorded(there.frame, there.survey.antenna), there.survey)
    return (!jump || jump.samples !== undefined) && !beginsEmpty(there.survey)
  }
  if (there.survey.echo === 'found' && lag === undefined && isWhole()) return there
  const found = oriented(files, ways, sent, { start: 'auto', ...files.search })
  const symbol = symbolSamples(files.waveform) * there.capture.step
  if (!hasEcho(found)) return { ...there, lateBy: lag !== undefined && lag < 0 ? -lag : undefined }
  const moved = found.frame.startSample! - there.frame.startSample!
  // An echo within a symbol is a target beyond the prefix, whose range must stay true.
  if (moved < 0 || moved > symbol || (lag ?? 0) < 0)
    return { ...found, rule: { ...found.rule, orElse: origin } }
  return {
    ...pairingOf(files, { orientation: found.orientation, rule: { start: origin }, sent }),
    hasLateEcho: true,
  }
}

/** A row of a stack may begin near its frame by chance. The first that does not shows whether each begins at a place of its own. */
function withRowsApart(files: Files, there: Pairing): Pairing {
  const { capture, frame, rule, orientation, transmission } = there
  const { layout } = files.signals.rx
  if (layout.kind === 'grid' || !layout.frames || rule.start === 'auto') return there
  if (layout.length <= recordSamples(files.waveform) * capture.step) return there
  const row = capture
    .indices(frame.index + 1, ROWS_LOOKED_AT)
    .find((index) => capture.look(index).survey.echo !== 'found')
  if (row === undefined) return there
  const searched = { ...files.search, start: 'auto', orElse: rule.start } as const
  const apart = pairingOf(files, { orientation, rule: searched, sent: transmission.frames })
  const moved = Math.abs(apart.capture.look(row).frame.startSample! - rule.start)
  return moved > symbolSamples(files.waveform) * capture.step ? apart : there
}

/** Files are taken to begin together, so a frame that lies later in TX is looked for as late in RX, and then at 0. */
function withLikelyStart(files: Files, ways: Orientation[], sent: SentFrames): Pairing {
  const { layout } = files.signals.rx
  const fits = layout.kind === 'samples' && sent.start + frameSamples(files.waveform) <= layout.length
  if (sent.isAlongside) return withAnyStart(files, ways, sent, sent.start)
  if (sent.start > 0 && fits && files.settings.sampleRateHz === undefined) {
    const together = withAnyStart(files, ways, sent, sent.start)
    if (together.rule.start === sent.start && hasEcho(together)) return together
  }
  return withAnyStart(files, ways, sent, 0)
}

/**
 * Where RX lags or leads a reference channel, its earliest strong still path is the direct one. A path that is less than a
 * symbol late is an echo if it moves, or if one radio has recorded both channels.
 */
function withLag(files: Files, ways: Orientation[], first: SentFrames): Pairing | undefined {
  const { signals, settings, search } = files
  const waveform = { ...files.waveform, centred: ways[0].centred }
  const isOpen = first.isAlongside && typeof settings.start !== 'number' && !settings.bursts
  const lag = isOpen ? lagOf(signals, settings) : undefined
  if (lag === undefined || (lag === 0 && first.start >= settings.searchFrom)) return undefined
  const step = rateRatio(waveform, settings)
  const mayBeEcho = lag > 0 && lag < symbolSamples(waveform) * step
  if (mayBeEcho && isOneRecording(signals, settings)) return undefined
  const least = settings.searchFrom - lag + waveform.cpSamples * step
  const start = first.start < least ? findSentFrame(signals, waveform, settings, true, least) : first.start
  const layout = signals.rx.layouts[search.antenna ?? 0] as SampleLayout
  if (start === undefined || start + lag + frameSamples(waveform) * step > layout.length) return undefined
  const sent = { ...first, start }
  const { transmitted } = new Transmission(signals, waveform, settings, sent, ways[0]).frame(0)
  const stretch = { row: 0, from: 0, end: layout.length }
  const lead = settings.lock
    ? 0
    : new Stream(layout, waveform, settings).leadAt(stretch, transmitted, start + lag)
  const found = oriented(files, ways, sent, { ...search, start: start + lag - lead, isOnPath: true })
  return hasEcho(found) && !(mayBeEcho && found.survey.dopplerBin !== 0) ? found : undefined
}

/** A grid of the used rows may have one for DC or not. The wrong reading misplaces half of the band. */
function withBetterRows(files: Files, stated: Pairing): Pairing {
  const { rx, tx } = files.signals
  if (stated.survey.share > 0.5 || !(mayLackDc(rx) || mayLackDc(tx))) return stated
  const orientation = { ...stated.orientation, skipsDc: !stated.orientation.skipsDc }
  const other = attempt(files, { orientation, rule: stated.rule, sent: stated.transmission.frames })
  return hasEcho(other) && other.survey.share > BETTER_ROWS * stated.survey.share ? other : stated
}

function pairedOnOne(files: Files): Pairing | NoFrameError {
  const { signals, waveform, settings, search, rowShift } = files
  const sent = sentFramesOf(signals, waveform, settings)
  const stored = new Transmission(
    signals,
    waveform,
    { ...settings, remodulate: false },
    sent,
    AS_STORED,
  ).frame(0).transmitted
  const ways = orientations(signals, stored, waveform, settings).map((way) => ({ ...way, rowShift }))
  const isSearched = settings.lock || settings.bursts || settings.searchFrom > 0
  const start = signals.rx.layout.kind === 'grid' ? 0 : (settings.start ?? (isSearched ? 'auto' : undefined))
  const found =
    withLag(files, ways, sent) ??
    (start === undefined
      ? withRowsApart(files, withLikelyStart(files, ways, sent))
      : oriented(files, ways, sent, { start, ...search }))
  if (!hasEcho(found)) return found
  const { rule, transmission, orientation } = found
  const isStack = signals.rx.layout.frames !== undefined && rule.orElse !== undefined
  // Each row of a stack is searched on its own, and one with no echo must not stop the others.
  const kept = isStack ? pairingOf(files, { rule, orientation, sent: transmission.frames }) : found
  return withBetterRows(files, { ...kept, lateBy: found.lateBy })
}

/** The other antennas that are worth a search, loudest first. */
function spareAntennas({ signals: { rx }, settings }: Files): number[] {
  const powers = (rx.layouts as SampleLayout[]).map(({ length, read }) => {
    const first = Math.min(settings.searchFrom, length)
    return read(0, first, Math.min(SPARE.samples, length - first)).reduce((total, x) => total + x * x, 0)
  })
  const others = [...powers.keys()].slice(1)
  return others.sort((a, b) => powers[b] - powers[a]).slice(0, SPARE.antennas)
}

/** The start and the lock come from the first antenna, unless only another has an echo. */
export function pair(files: Files): Pairing | NoFrameError {
  const first = pairedOnOne(files)
  const { layout, layouts } = files.signals.rx
  if (layout.kind === 'grid' || layouts.length === 1 || (hasEcho(first) && first.survey.antenna === 0))
    return first
  for (const antenna of hasEcho(first) ? [first.survey.antenna] : spareAntennas(files)) {
    const other = pairedOnOne({ ...files, search: { ...files.search, antenna } })
    if (hasEcho(other)) return other
  }
  return first
}

/** A cause of no match is tried on no more of the file than this, or two frames. */
export const TRIED_LAGS = { withPrefixes: 2 ** 19, blind: 2 ** 16 }

import type { Waveform } from '../../core/waveform/waveform'
import {
  SettingError,
  type CapturePaths,
  type CaptureSettings,
  type FileRole,
} from '../../shared/capture/settings'
import { counted } from '../../shared/text/numbers'
import { InputError } from '../../core/messages/input-error'
import { openRecording, type Recording } from '../recording'
import { type Capture, NoFrameError, type RawFrame, type ReadFrame } from './capture'
import { logDecisions } from './card-notes'
import { causeOfMismatch, exchangeWarnings } from './causes'
import { chooseArray, type Signal } from './choose-array'
import {
  antennaWarnings,
  centringDoubts,
  checkSettings,
  gapWarnings,
  metadataWarnings,
  preambleOf,
  transmissionWarnings,
  windowWarnings,
} from './contradictions'
import { emptyCellsOf, placeDecisions } from './decisions'
import { EstimateCapture } from './estimate-capture'
import { gainWarnings, type Looked, shiftWarnings, slideWarnings, timingFault } from './frame-checks'
import { orientationWarnings } from './orientation'
import { type Files, hasEcho, pair } from './pairing'
import { withShiftedRows } from './row-shift'
import { rateRatio } from './signals'
import { startDoubts } from './start-doubts'
import { withTransmitter } from './transmitter'

export interface OpenCapture {
  capture: Capture
  /** The first selected frame, which has been read already. */
  firstFrame: ReadFrame
  /** Reads and checks any frame. It reads the same whichever were read before. */
  frame(index: number): ReadFrame
  /** About the files as a whole. */
  warnings: string[]
  decisions: string[]
}

export async function openRole(role: FileRole, path: string, settings: CaptureSettings): Promise<Recording> {
  const { type, channels } = settings[role]
  try {
    return await openRecording(path, { type, channels })
  } catch (error) {
    if (error instanceof SettingError) error.setting = `${role}.${error.setting}`
    throw error
  }
}

export function signalOf(
  role: FileRole,
  recording: Recording,
  waveform: Waveform,
  settings: CaptureSettings,
  antennas = 1,
): Signal {
  if ((settings.skipSymbols ?? 0) >= waveform.symbols) {
    throw new SettingError(
      'skipSymbols',
      `skipping ${settings.skipSymbols} of ${counted(waveform.symbols, 'symbol')} leaves none`,
    )
  }
  const expected =
    role === 'rx' ? { antennas, step: rateRatio(waveform, settings) } : { antennas: 1, step: 1 }
  return chooseArray(recording, { role, waveform, settings, ...expected })
}

function finished(
  { settings }: Capture,
  { damage, warnings = [], ...frame }: RawFrame,
  more: string[],
): ReadFrame {
  if (damage === undefined) return { ...frame, warnings: [...warnings, ...more] }
  return { ...frame, warnings: [...warnings, damage], ...(!settings.keepDamaged && { damage }) }
}

function shortfallWarnings(capture: Capture): string[] {
  const { frames } = capture.settings
  const { count } = capture.selection()
  if (typeof frames !== 'number' || count >= frames) return []
  return [`${capture.rx.name}: it ends after ${count} of the ${frames} frames that were asked for`]
}

function openEstimates(rx: Signal, waveform: Waveform, settings: CaptureSettings): OpenCapture {
  const capture = new EstimateCapture(rx, waveform, settings)
  const frame = (index: number): ReadFrame => finished(capture, capture.read(index), [])
  return {
    capture,
    frame,
    firstFrame: frame(capture.selection().first),
    warnings: [...rx.warnings, ...capture.warnings, ...shortfallWarnings(capture)],
    decisions: [...logDecisions(rx, waveform), ...rx.decisions, ...capture.decisions],
  }
}

function openPair(files: Files): OpenCapture {
  const { signals, waveform, settings } = files
  const { rx, tx } = signals
  const asStated = pair(files)
  const shifted = withShiftedRows(files, asStated)
  const found = shifted?.pairing ?? asStated
  const cause = hasEcho(found) ? undefined : causeOfMismatch(files)
  if (found instanceof NoFrameError) {
    found.message = [found.message, ...(cause ? [cause] : []), ...metadataWarnings(files)].join('\n')
    throw found
  }
  const settled = shifted ?? withTransmitter(files, found)
  const { pairing } = settled
  const { capture, lateBy } = pairing
  const { emptyCells, decisions } = emptyCellsOf(files, pairing)
  const preamble = preambleOf(files, pairing)
  const mismatch = `${tx.name} does not match ${rx.name}: nothing received correlates with what was transmitted. ${cause ?? 'The files, the waveform or the start may be wrong, or there is no echo'}`
  const adrift = `${rx.name}: nothing matches ${tx.name} here, though frame ${pairing.frame.index} does. The frames may have gaps, which --frame-period states, or samples lost between them. Use --lock.`
  const isAdrift = ({ startSample }: RawFrame): boolean =>
    hasEcho(pairing) && startSample !== undefined && !rx.layout.frames && !settings.lock && !settings.bursts
  const checked = (looked: Looked): ReadFrame => {
    const { frame, survey } = looked
    const isSilent = !('grid' in frame.received ? frame.received.grid : frame.received.samples).some(Boolean)
    const doubts = isSilent
      ? [`${rx.name}: the received frame is all zero`]
      : [
          ...(survey.echo === 'none' ? [isAdrift(frame) ? adrift : mismatch] : []),
          ...slideWarnings(capture, looked),
          ...(looked === pairing ? [] : shiftWarnings(capture, pairing, looked)),
        ]
    const { damage, doubt } = frame.damage ? { damage: frame.damage } : timingFault(capture, looked)
    const steps = doubt ? [doubt] : damage ? [] : gainWarnings(capture, looked)
    return {
      ...finished(capture, { ...frame, damage }, [...steps, ...doubts]),
      ...(emptyCells === 'unknown' && { emptyCells }),
      ...(preamble.decisions.length > 0 && { skipSymbols: 1 }),
      ...(tx.layout.kind === 'samples' && { isDemodulated: true }),
    }
  }
  const exchanged = exchangeWarnings(files, pairing)
  const late = `${rx.name}: the strongest path comes ${counted(lateBy ?? 0, 'sample')} before the file begins, so ranges are short by as much, and the nearest wrap round`
  const firstFrame = checked(pairing)
  const isSound = !firstFrame.damage && exchanged.length === 0
  return {
    capture,
    firstFrame,
    frame(index) {
      const frame = capture.read(index)
      return checked({ frame, survey: capture.survey(frame) })
    },
    warnings: [
      ...new Set([...rx.warnings, ...tx.warnings]),
      ...exchanged,
      ...(lateBy && exchanged.length === 0 ? [late] : []),
      ...metadataWarnings(files),
      ...gapWarnings(rx),
      ...transmissionWarnings(files, pairing),
      ...orientationWarnings(pairing.orientation, signals, waveform, settings),
      ...shortfallWarnings(capture),
      ...settled.warnings,
      ...(hasEcho(pairing) ? [...centringDoubts(files, pairing), ...preamble.warnings] : []),
      ...(isSound
        ? [
            ...antennaWarnings(files, pairing),
            ...windowWarnings(files, pairing),
            ...startDoubts(files, pairing),
          ]
        : []),
    ],
    decisions: [
      ...rx.decisions,
      ...tx.decisions,
      ...placeDecisions(files, pairing),
      ...preamble.decisions,
      ...settled.decisions,
      ...decisions,
    ],
  }
}

/** Settles all that holds for the whole capture, from its first selected frame. */
export function captureOf(
  { rx, tx }: { rx: Signal; tx?: Signal },
  waveform: Waveform,
  settings: CaptureSettings,
  onSearch?: (share: number) => void,
): OpenCapture {
  checkSettings(rx, waveform, settings)
  if (settings.estimates) return openEstimates(rx, waveform, settings)
  if (!tx) throw missingTransmitted()
  return openPair({ signals: { rx, tx }, waveform, settings, search: { onProgress: onSearch } })
}

function missingTransmitted(): InputError {
  return new InputError(
    'what was transmitted is missing: give it with --tx, or --estimates if RX holds channel estimates',
  )
}

export async function withCapture<Value>(
  paths: CapturePaths,
  waveform: Waveform,
  settings: CaptureSettings,
  use: (opened: OpenCapture) => Value,
  onSearch?: (share: number) => void,
  antennas = 1,
  /** Sees RX before any of it is searched, and may throw to refuse it. */
  checkReceived?: (rx: Signal) => void,
): Promise<Value> {
  if (!settings.estimates && paths.tx === undefined) throw missingTransmitted()
  if (settings.estimates && paths.tx !== undefined && paths.tx !== paths.rx)
    throw new SettingError(
      'estimates',
      `${paths.tx}: channel estimates have no transmitted file; leave out one or the other`,
    )
  const recordings: Recording[] = []
  const open = async (role: FileRole, path: string, own: CaptureSettings): Promise<Signal> => {
    recordings.unshift(await openRole(role, path, own))
    return signalOf(role, recordings[0], waveform, own, antennas)
  }
  try {
    const rx = await open('rx', paths.rx, settings)
    checkReceived?.(rx)
    // Two channels of one raw file have its type and its number of channels in common.
    const { type, channels } = paths.tx === paths.rx ? settings.rx : ({} as Partial<CaptureSettings['rx']>)
    const sent = {
      ...settings.tx,
      type: settings.tx.type ?? type,
      channels: settings.tx.channels ?? channels,
    }
    const tx = settings.estimates ? undefined : await open('tx', paths.tx!, { ...settings, tx: sent })
    return use(captureOf({ rx, tx }, waveform, settings, onSearch))
  } finally {
    for (const recording of recordings) recording.close()
  }
}

/** The selected frames at the wanted positions, from 0, damaged ones included. */
export function* selectedFrames(
  { capture, firstFrame, frame }: OpenCapture,
  wanted: (position: number) => boolean = () => true,
): Generator<ReadFrame> {
  let position = 0
  for (const index of capture.selectedIndices()) {
    if (wanted(position)) yield position === 0 ? firstFrame : frame(index)
    position++
  }
}

/** Settles all that holds for a whole capture, and then reads and checks its frames. */
import { type Diagnostic, levelOf } from '../diagnostics/catalogue'
import type { Waveform } from '../waveform/waveform'
import {
  antennaDoubts,
  checkSettings,
  gapNotes,
  metadataDoubts,
  preambleOf,
  transmissionDoubts,
} from './checks/contradictions'
import { gainDoubts, shiftDoubts, slideDoubts, timingFault } from './checks/frame-checks'
import { decide } from './decide/decide'
import { followSlips, slipNotes } from './decide/frame-spacing'
import { emptyCellsOf, placeNotes } from './decide/place-notes'
import { Capture, type Looked, NoFrameError, type RawFrame, type ReadFrame } from './read/capture'
import { EstimateCapture, type EstimateSignal } from './read/estimate-capture'
import { orientationNotes } from './read/orientation'
import type { CaptureSettings, Chosen } from './settings'
import { type Files, hasEcho, type Pairing } from './sync/pairing'

export interface OpenCapture {
  capture: Capture
  /** The first selected frame, which has been read already. */
  firstFrame: ReadFrame
  /** Reads and checks any frame. It reads the same whichever were read before. */
  frame(index: number): ReadFrame
  /** About the files as a whole. */
  diagnostics: Diagnostic[]
  /** The settings that were chosen for the user. */
  decided: Chosen
}

function finished(
  { settings }: Capture,
  { damage, diagnostics = [], ...frame }: RawFrame,
  more: Diagnostic[],
): ReadFrame {
  if (!damage) return { ...frame, diagnostics: [...diagnostics, ...more] }
  return { ...frame, diagnostics: [...diagnostics, damage], ...(!settings.keepDamaged && { damage }) }
}

function shortfall(capture: Capture): Diagnostic[] {
  const { frames: wanted } = capture.settings
  const { count } = capture.selection()
  if (typeof wanted !== 'number' || count >= wanted) return []
  return [{ code: 'too-few-frames', file: capture.rx.name, values: { count, wanted } }]
}

export function openEstimates(
  rx: EstimateSignal,
  waveform: Waveform,
  settings: CaptureSettings,
): OpenCapture {
  checkSettings(rx, waveform, settings)
  const capture = new EstimateCapture(rx, waveform, settings)
  const frame = (index: number): ReadFrame => finished(capture, capture.read(index), [])
  return {
    capture,
    frame,
    firstFrame: frame(capture.selection().first),
    diagnostics: [...rx.diagnostics, ...capture.diagnostics, ...shortfall(capture)],
    decided: {},
  }
}

/** What one frame shows to be wrong. `isExplained` says that the cause of a missing echo is known. */
function doubtsOn(files: Files, pairing: Pairing, looked: Looked, isExplained: boolean): Diagnostic[] {
  const { rx, tx } = files.signals
  const { frame, survey } = looked
  const file = rx.name
  if (!('grid' in frame.received ? frame.received.grid : frame.received.samples).some(Boolean))
    return [{ code: 'silent', file }]
  const doubts = [
    ...slideDoubts(pairing.capture, looked),
    ...(looked === pairing ? [] : shiftDoubts(pairing.capture, pairing, looked)),
  ]
  if (survey.echo !== 'none' || isExplained) return doubts
  return hasEcho(pairing)
    ? [{ code: 'frame-unmatched', file, values: { matching: pairing.frame.index } }, ...doubts]
    : [{ code: 'no-match', file, values: { tx: tx.name } }, ...doubts]
}

export function openPair(stated: Files): OpenCapture {
  checkSettings(stated.signals.rx, stated.waveform, stated.settings)
  const { files, pairing, decided, diagnostics: said } = decide(stated)
  const { rx, tx } = files.signals
  const ofFiles = [...said, ...rx.diagnostics, ...tx.diagnostics, ...metadataDoubts(files)]
  if (pairing instanceof NoFrameError) {
    pairing.causes = ofFiles.filter((each) => levelOf(each) === 'warning')
    throw pairing
  }
  const { capture, lateBy, hasLateEcho } = pairing
  followSlips(files, pairing)
  const { emptyCells, diagnostics: ofCells } = emptyCellsOf(files, pairing)
  const preamble = preambleOf(files, pairing)
  const isExplained = !hasEcho(pairing) && (hasLateEcho ?? said.some((each) => levelOf(each) === 'warning'))
  const checked = (looked: Looked): ReadFrame => {
    const { frame } = looked
    const { damage, doubt } = frame.damage ? { damage: frame.damage } : timingFault(capture, looked)
    const steps = doubt ? [doubt] : damage ? [] : gainDoubts(capture, looked)
    return {
      ...finished(capture, { ...frame, damage }, [
        ...steps,
        ...doubtsOn(files, pairing, looked, isExplained),
      ]),
      ...(emptyCells === 'unknown' && { emptyCells }),
      ...(preamble?.code === 'preamble' && { skipSymbols: 1 }),
      ...(decided.windowAdvance && { windowAdvance: decided.windowAdvance }),
      ...(tx.layout.kind === 'samples' && { isDemodulated: true }),
    }
  }
  const isExchanged = said.some(({ code }) => code === 'files-exchanged')
  const { first } = capture.selection()
  const firstFrame = checked(first === pairing.frame.index ? pairing : capture.look(first))
  const isSound = !firstFrame.damage && !isExchanged
  return {
    capture,
    firstFrame,
    decided,
    frame: (index) => checked(capture.look(index)),
    diagnostics: [
      ...ofFiles,
      ...(lateBy && !isExchanged
        ? [{ code: 'start-before-file', file: rx.name, values: { samples: lateBy } } as const]
        : []),
      ...gapNotes(rx),
      ...slipNotes(pairing),
      ...transmissionDoubts(files, pairing),
      ...orientationNotes(pairing.orientation, files),
      ...shortfall(capture),
      ...(preamble && (preamble.code === 'preamble' || hasEcho(pairing)) ? [preamble] : []),
      ...(isSound ? antennaDoubts(files, pairing) : []),
      ...placeNotes(files, pairing),
      ...ofCells,
    ],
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

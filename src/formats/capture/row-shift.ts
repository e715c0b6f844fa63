/** Finds a transmitted grid that lies a few rows from where the recording has it. */
import { repeatsOf } from '../../core/capture/comb-delay'
import { BETTER, betterRowShift } from '../../core/capture/row-shift'
import { statedAccount } from '../../core/capture/symbol-phase'
import { prefixed } from '../../shared/text/numbers'
import { NoFrameError } from './capture'
import { TRIED_LAGS } from './causes'
import { type Files, hasEcho, pair, type Pairing } from './pairing'
import { SampleCapture } from './sample-capture'
import { MOST_ROWS, type Settled, verdictOn, withTransmitter } from './transmitter'

const SHIFTS = Array.from({ length: 2 * MOST_ROWS }, (_, index) => (index % 2 ? -1 : 1) * (1 + (index >> 1)))

function shiftElsewhere({ settings }: Files, { capture, frame }: Pairing): number | undefined {
  const isSearched = typeof settings.start !== 'number' || settings.lock || settings.bursts
  return isSearched && capture instanceof SampleCapture
    ? capture.findShifted(frame, SHIFTS, TRIED_LAGS)
    : undefined
}

/** A comb in the wrong rows matches in part at a start that is some of its repeats away. */
function mayBeFalseStart({ capture, frame, rule, survey }: Pairing): boolean {
  const isWeak = rule.start === 'auto' && !frame.lock && BETTER * survey.share < 1
  return isWeak && repeatsOf(frame.transmitted, capture.waveform.subcarriers) > 1
}

function cutAnywhere(files: Files): Pairing | NoFrameError {
  const { start, searchFrom } = files.settings
  const plain = { start: typeof start === 'number' ? start : searchFrom, lock: false, bursts: false }
  return pair({ ...files, settings: { ...files.settings, ...plain, firstFrame: 0 } })
}

/** Nothing, if the rows are right, or if it is rather the carrier that is some subcarriers off. */
export function withShiftedRows(files: Files, stated: Pairing | NoFrameError): Settled | undefined {
  if (files.signals.tx.layout.kind !== 'grid') return undefined
  const cut = stated instanceof NoFrameError ? cutAnywhere(files) : stated
  if (cut instanceof NoFrameError) return undefined
  const rowShift =
    betterRowShift(cut.capture.recorded(cut.frame, cut.survey.antenna), cut.survey, SHIFTS) ??
    (hasEcho(stated) && !mayBeFalseStart(stated) ? undefined : shiftElsewhere(files, cut))
  if (!rowShift) return undefined
  const moved = { ...files, rowShift }
  const pairing = pair(moved)
  if (!hasEcho(pairing) || (hasEcho(stated) && pairing.survey.share < BETTER * stated.survey.share))
    return undefined
  const verdict = verdictOn(moved, pairing)
  const account = verdict?.account ?? statedAccount(files.waveform)
  const isSure =
    files.signals.rx.layout.kind === 'grid' || verdict?.excludes({ ...account, shift: -rowShift })
  // Under a lock, any shift but none says that the carrier was off.
  const isCarrier = files.settings.lock ? !isSure || account.shift !== 0 : account.shift === -rowShift
  if (isCarrier || verdict?.apart !== undefined) return undefined
  const settled = withTransmitter(moved, pairing, verdict)
  if (isSure) return settled
  const offset = prefixed(rowShift * files.waveform.spacingHz, 'Hz', 3)
  const doubt = `The carrier may instead be about ${offset} off, as two radios' are, and then velocities are wrong. For two radios: Use --lock.`
  return { ...settled, warnings: [...settled.warnings, doubt] }
}

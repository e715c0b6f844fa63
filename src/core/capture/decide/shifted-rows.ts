/** Finds a transmitted grid that lies a few rows from where the recording has it. */
import type { Diagnostic } from '../../diagnostics/catalogue'
import { NoFrameError } from '../read/capture'
import { SampleCapture } from '../read/sample-capture'
import { repeatsOf } from '../sync/comb-delay'
import { type Files, hasEcho, pair, type Pairing, TRIED_LAGS } from '../sync/pairing'
import { BETTER, betterRowShift } from './row-shift'
import { statedAccount } from './symbol-phase'
import { MOST_ROWS, type Settled, verdictOn, withTransmitter } from './transmitter'

const SHIFTS = Array.from({ length: 2 * MOST_ROWS }, (_, index) => (index % 2 ? -1 : 1) * (1 + (index >> 1)))

function shiftElsewhere({ settings }: Files, { capture, frame }: Pairing): number | undefined {
  const isSearched = typeof settings.start !== 'number' || settings.lock || settings.bursts
  return isSearched && capture instanceof SampleCapture
    ? capture.findShifted(frame, SHIFTS, TRIED_LAGS.blind)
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
  const doubt: Diagnostic = {
    code: 'rows-or-carrier',
    values: { offsetHz: rowShift * files.waveform.spacingHz },
  }
  return { ...settled, diagnostics: [...settled.diagnostics, doubt] }
}

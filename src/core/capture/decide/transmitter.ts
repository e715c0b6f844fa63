/** Settles what the transmitter did that its grid does not show, and says what was taken or is to be changed. */
import type { Diagnostic } from '../../diagnostics/catalogue'
import type { Waveform } from '../../waveform/waveform'
import { timingFault } from '../checks/frame-checks'
import { attempt, type Files, hasEcho, pair, type Pairing, strongestDelay } from '../sync/pairing'
import {
  type Account,
  holdsSymbolPhase,
  judgeTransmitter,
  mayHaveNrPhase,
  NR_CARRIERS,
  type Verdict,
} from './symbol-phase'
import { turningOf } from './turning'

export interface Settled {
  pairing: Pairing
  diagnostics: Diagnostic[]
}

/** A grid is tried this many rows up and down: half a resource block. */
export const MOST_ROWS = 6
/** Another phase must gather this much more of the energy in the strongest path. */
const BETTER = 1.05
const TRIED_FRAMES = 4

const settledAs = (pairing: Pairing, ...diagnostics: Diagnostic[]): Settled => ({ pairing, diagnostics })

/** The pairing with the first of its frames that has an echo and no damage, which would pass for some phase. */
function withSoundFrame(pairing: Pairing): Pairing | undefined {
  const { capture } = pairing
  for (const index of capture.indices(pairing.frame.index, TRIED_FRAMES)) {
    const tried = index === pairing.frame.index ? pairing : { ...pairing, ...capture.look(index) }
    if (hasEcho(tried) && !tried.frame.damage && !timingFault(capture, tried).damage) return tried
  }
  return undefined
}

/** Of a transmitted grid and received samples. Two lots of samples agree, whatever the transmitter did. */
export function verdictOn(
  { signals, settings }: Files,
  pairing: Pairing,
  mayShift = true,
): Verdict | undefined {
  const isJudged = signals.tx.layout.kind === 'grid' && signals.rx.layout.kind === 'samples'
  const sound = isJudged ? withSoundFrame(pairing) : undefined
  if (!sound) return undefined
  const { capture, frame, survey, orientation } = sound
  const { waveform } = capture
  const turning = turningOf(capture.recorded(frame, survey.antenna), strongestDelay(sound))
  // A lock takes any shift for a carrier offset. Without one, the path is not found unless the rows are nearly right.
  // Where symbols repeat, the lock itself may be some subcarriers off.
  const most = frame.lock ? (turning?.distinctCells === Infinity ? 2 * MOST_ROWS : 0) : 1
  const halves = mayShift ? most : 0
  const shifts = Array.from({ length: 2 * halves + 1 }, (_, index) => (index - halves) / 2)
  if (mayShift && orientation.rowShift) shifts.push(-orientation.rowShift)
  const locked = frame.lock && (frame.lock.carrierOffsetHz - settings.frequencyOffsetHz) / waveform.spacingHz
  return turning && judgeTransmitter(waveform, turning, shifts.filter(Boolean), locked)
}

function turned(files: Files, { orientation, rule, transmission }: Pairing): Pairing | undefined {
  const waveform: Waveform = { ...files.waveform, phaseCompensation: 'nr' }
  const tried = attempt({ ...files, waveform }, { orientation, rule, sent: transmission.frames })
  return hasEcho(tried) ? tried : undefined
}

/** Transmitted samples hold the phase, and a standard demodulator has taken it off the received grid. */
function phaseOfGrid(files: Files, stated: Pairing): Account['phaseCompensation'] | undefined {
  if (files.signals.tx.layout.kind === 'grid' || files.waveform.longCpExtraSamples === 0) return undefined
  const gain = (turned(files, stated)?.survey.share ?? 0) / stated.survey.share
  return gain > BETTER ? 'nr' : gain < 1 / BETTER ? 'none' : undefined
}

/** A demodulator of one's own making leaves NR's phase in the grid. Transmitted samples with no stated phase keep it too. */
function withPhaseTakenOff(files: Files, stated: Pairing): Settled | undefined {
  const { rx, tx } = files.signals
  const { capture, frame, survey, orientation } = stated
  const { phaseCompensation = tx.layout.kind === 'grid' ? 'nr' : 'none', longCpExtraSamples } =
    capture.waveform
  const mayHold = phaseCompensation === 'nr' && longCpExtraSamples > 0 && mayHaveNrPhase(capture.waveform)
  if (rx.layout.kind !== 'grid' || !mayHold) return undefined
  const turning = turningOf(capture.recorded(frame, survey.antenna), survey.delay)
  if (!turning || !holdsSymbolPhase(capture.waveform, turning)) return undefined
  const pairing = turned(files, { ...stated, orientation: { ...orientation, holdsPhase: true } })
  return pairing && settledAs(pairing, { code: 'phase-taken-off', file: rx.name })
}

/** Where the waveform leaves NR's symbol phase open. */
function withSymbolPhase(files: Files, stated: Pairing, verdict?: Verdict): Settled {
  const { rx, tx } = files.signals
  const { waveform } = stated.capture
  const areBothSamples = rx.layout.kind === 'samples' && tx.layout.kind === 'samples'
  if (waveform.phaseCompensation || areBothSamples || !mayHaveNrPhase(waveform)) return settledAs(stated)
  let phase =
    rx.layout.kind === 'grid' && !waveform.halfSubcarrierShift ? phaseOfGrid(files, stated) : undefined
  if (verdict) {
    const { phaseCompensation } = verdict.account
    const opposite = phaseCompensation === 'nr' ? 'none' : 'nr'
    if (verdict.excludes({ ...verdict.account, phaseCompensation: opposite })) phase = phaseCompensation
  }
  // Without a long prefix it is not NR as the standard has it, and the phase is like any Doppler.
  const isStandard = waveform.longCpExtraSamples > 0
  const other = phase === 'nr' && isStandard ? turned(files, stated) : undefined
  if (other) return settledAs(other, { code: 'symbol-phase', values: { phase: 'nr' } })
  if (phase === 'nr') return settledAs(stated, { code: 'other-phase', values: { phase } })
  if (!isStandard || waveform.halfSubcarrierShift) return settledAs(stated)
  if (phase === 'none') return settledAs(stated, { code: 'symbol-phase', values: { phase } })
  const areGrids = rx.layout.kind === 'grid' && tx.layout.kind === 'grid'
  return settledAs(stated, { code: 'phase-unknown', values: { areGrids } })
}

/** Where the path contradicts the stated phase or carrier, or fits no account at all. */
function phaseDoubt(waveform: Waveform, { account, apart }: Verdict): Diagnostic | undefined {
  const { carrierHz, phaseCompensation: phase } = account
  const stated = waveform.phaseCompensation
  if (apart !== undefined) {
    const mayBeNr = stated === 'nr' || mayHaveNrPhase(waveform)
    return { code: 'symbols-turn', values: { apartHz: Math.abs(apart) * waveform.spacingHz, mayBeNr } }
  }
  if (carrierHz !== waveform.carrierHz) {
    const values = {
      statedHz: waveform.carrierHz,
      carrierHz,
      periodHz: NR_CARRIERS.periodHz,
      isOpen: !stated,
    }
    return { code: 'other-carrier', values }
  }
  return phase === (stated ?? phase) ? undefined : { code: 'other-phase', values: { phase } }
}

/** The files read again with their subcarriers where the verdict puts them. A stated half shift is only doubted. */
function withShift(files: Files, stated: Pairing, { account }: Verdict): Settled | undefined {
  const isHalf = !Number.isInteger(account.shift)
  if (isHalf && files.waveform.halfSubcarrierShift)
    return settledAs(stated, { code: 'half-shift', file: files.signals.rx.name, values: { isUp: false } })
  const rowShift = (files.rowShift ?? 0) + Math.floor(account.shift)
  const waveform = { ...files.waveform, ...(isHalf && { halfSubcarrierShift: true }) }
  const moved = { ...files, waveform, rowShift }
  const pairing = pair(moved)
  const verdict = hasEcho(pairing) ? verdictOn(moved, pairing) : undefined
  if (!hasEcho(pairing) || verdict?.account.shift !== 0) return undefined
  const settled = withTransmitter(moved, pairing, verdict)
  return isHalf ? settledAs(settled.pairing, { code: 'half-shift-taken' }, ...settled.diagnostics) : settled
}

export function withTransmitter(files: Files, stated: Pairing, known?: Verdict): Settled {
  if (stated.survey.echo === 'none') return settledAs(stated)
  let verdict = known ?? verdictOn(files, stated)
  if (verdict?.account.shift) {
    const shifted = withShift(files, stated, verdict)
    if (shifted) return shifted
    verdict = verdictOn(files, stated, false)
  }
  const doubt = verdict && phaseDoubt(stated.capture.waveform, verdict)
  const settled = doubt
    ? settledAs(stated, doubt)
    : (withPhaseTakenOff(files, stated) ?? withSymbolPhase(files, stated, verdict))
  if (!files.rowShift) return settled
  const shifted: Diagnostic = {
    code: 'rows-shifted',
    file: files.signals.tx.name,
    values: { rows: files.rowShift },
  }
  return settledAs(settled.pairing, shifted, ...settled.diagnostics)
}

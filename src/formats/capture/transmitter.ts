/** Settles what the transmitter did that its grid does not show, and says what was taken or is to be changed. */
import {
  type Account,
  holdsSymbolPhase,
  judgeTransmitter,
  mayHaveNrPhase,
  NR_CARRIERS,
  type Verdict,
} from '../../core/capture/symbol-phase'
import { turningOf } from '../../core/capture/turning'
import type { Waveform } from '../../core/waveform/waveform'
import { counted, prefixed } from '../../shared/text/numbers'
import { shiftAdvice } from './contradictions'
import { timingFault } from './frame-checks'
import { attempt, type Files, hasEcho, pair, type Pairing, strongestDelay } from './pairing'

export interface Settled {
  pairing: Pairing
  warnings: string[]
  decisions: string[]
}

/** A grid is tried this many rows up and down: half a resource block. */
export const MOST_ROWS = 6
/** Another phase must gather this much more of the energy in the strongest path. */
const BETTER = 1.05
const TRIED_FRAMES = 4
const TURNED = "the symbols are turned as 5G NR's are (TS 38.211 §5.4)"

const settledAs = (pairing: Pairing, said: Partial<Settled> = {}): Settled => ({
  pairing,
  warnings: [],
  decisions: [],
  ...said,
})

/** The pairing with the first of its frames that has an echo and no damage, which would pass for some phase. */
function withSoundFrame(pairing: Pairing): Pairing | undefined {
  const { capture } = pairing
  let tries = TRIED_FRAMES
  for (const index of capture.selectedIndices()) {
    const frame = index === pairing.frame.index ? pairing.frame : capture.read(index)
    const tried = frame === pairing.frame ? pairing : { ...pairing, frame, survey: capture.survey(frame) }
    if (hasEcho(tried) && !frame.damage && !timingFault(capture, tried).damage) return tried
    if (--tries === 0) break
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

function rowWarning({ signals: { rx, tx } }: Files, rowShift: number): string {
  return `${tx.name}: its rows are taken to lie ${counted(Math.abs(rowShift), 'subcarrier')} ${rowShift > 0 ? 'higher' : 'lower'} than the waveform puts them, because ${rx.name} holds them there. Check where the grid has DC.`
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
  const decision = `${rx.name}: the strongest echo shows that ${TURNED}, and that the demodulator left this in, so it is taken off. With waveform.phaseCompensation as none, it stays.`
  return pairing && settledAs(pairing, { decisions: [decision] })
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
  const taken = `waveform.phaseCompensation is taken as ${phase}, because the strongest echo`
  if (other) return settledAs(other, { decisions: [`${taken} shows that ${TURNED}.`] })
  if (phase === 'nr') return settledAs(stated, { warnings: [phaseAdvice('nr')] })
  if (!isStandard || waveform.halfSubcarrierShift) return settledAs(stated)
  if (phase === 'none')
    return settledAs(stated, { decisions: [`${taken} does not show 5G NR's symbol phase.`] })
  const cost =
    rx.layout.kind === 'grid' && tx.layout.kind === 'grid'
      ? 'echoes beyond the prefix cannot be cancelled'
      : 'velocities are wrong'
  const warning = `The files do not show whether ${TURNED}; if they are, ${cost}. State waveform.phaseCompensation: none, or for a standard transmitter, nr. Set waveform.phaseCompensation to nr.`
  return settledAs(stated, { warnings: [warning] })
}

function phaseAdvice(phase: Account['phaseCompensation']): string {
  return `The strongest echo fits better ${phase === 'nr' ? 'if' : 'unless'} ${TURNED}, which would change every velocity. Set waveform.phaseCompensation to ${phase}.`
}

/** Where the path contradicts the stated phase or carrier, or fits no account at all. */
function phaseDoubt(waveform: Waveform, { account, apart }: Verdict): string | undefined {
  const { carrierHz, phaseCompensation } = account
  if (apart !== undefined) {
    const cause =
      waveform.phaseCompensation === 'nr' || mayHaveNrPhase(waveform)
        ? "5G NR's symbol phase needs waveform.carrierHz to be exactly the transmitter's. Check that and waveform.phaseCompensation."
        : 'The transmitter turns each symbol by a phase that its grid lacks, or the prefix is not as long as the waveform says. Give TX as samples. With --lock and symbols that repeat, the lock may be wrong instead.'
    return `The strongest echo's Doppler between symbols is ${prefixed(Math.abs(apart) * waveform.spacingHz, 'Hz', 2)} from that within them, so velocities are wrong, or weak echoes hidden. ${cause}`
  }
  if (carrierHz !== waveform.carrierHz) {
    const phase = waveform.phaseCompensation ? '' : 'waveform.phaseCompensation to nr and '
    return `5G NR's symbol phase needs waveform.carrierHz to be exactly the transmitter's, or velocities are wrong and there are ghosts. The strongest echo does not fit ${prefixed(waveform.carrierHz, 'Hz', 9)}. It fits ${prefixed(carrierHz, 'Hz', 9)}, and carriers a multiple of ${prefixed(NR_CARRIERS.periodHz, 'Hz')} from that; so, by chance, may a moving target that was simulated with the ideal echo model. Set ${phase}waveform.carrierHz to ${carrierHz}.`
  }
  const isContradicted = phaseCompensation !== (waveform.phaseCompensation ?? phaseCompensation)
  return isContradicted ? phaseAdvice(phaseCompensation) : undefined
}

/** The files read again with their subcarriers where the verdict puts them. A stated half shift is only doubted. */
function withShift(files: Files, stated: Pairing, { account }: Verdict): Settled | undefined {
  const isHalf = !Number.isInteger(account.shift)
  if (isHalf && files.waveform.halfSubcarrierShift)
    return settledAs(stated, { warnings: [shiftAdvice('The strongest echo fits better', false)] })
  const rowShift = (files.rowShift ?? 0) + Math.floor(account.shift)
  const waveform = { ...files.waveform, ...(isHalf && { halfSubcarrierShift: true }) }
  const moved = { ...files, waveform, rowShift }
  const pairing = pair(moved)
  const verdict = hasEcho(pairing) ? verdictOn(moved, pairing) : undefined
  if (!hasEcho(pairing) || verdict?.account.shift !== 0) return undefined
  const settled = withTransmitter(moved, pairing, verdict)
  const half =
    'waveform.halfSubcarrierShift: taken as true, because the strongest echo has every subcarrier half a spacing up, as in an LTE uplink'
  return { ...settled, warnings: [...(isHalf ? [half] : []), ...settled.warnings] }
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
    ? settledAs(stated, { warnings: [doubt] })
    : (withPhaseTakenOff(files, stated) ?? withSymbolPhase(files, stated, verdict))
  const rows = files.rowShift ? [rowWarning(files, files.rowShift)] : []
  return { ...settled, warnings: [...rows, ...settled.warnings] }
}

/** What a demodulator did, or a scenario left out, that the echoes show. */
import { fitsOtherCentring } from '../checks/contents'
import type { Files, Pairing } from '../sync/pairing'
import { otherWindowAdvance } from './edges'
import { fitsNoWorse } from './judge'
import type { Proposal } from './reading'

/** A transmitted grid shows where DC lies. Transmitted samples that fill the band do not. */
export function* centring(
  { signals: { tx }, settings }: Files,
  { capture, frame, survey }: Pairing,
): Generator<Proposal> {
  if (tx.layout.kind === 'grid' || !fitsOtherCentring(capture.recorded(frame, survey.antenna))) return
  const centred = !capture.waveform.centred
  yield {
    waveform: { centred },
    isAllowed: centred && settings.tx.order === 'auto',
    said: (isApplied) => [{ code: 'centred', file: tx.name, values: { centred, isApplied } }],
  }
}

/** A window that opened early gives late echoes more interference than the receivers expect. */
export function* earlyWindow(
  { signals: { rx }, settings }: Files,
  { capture, frame, survey }: Pairing,
): Generator<Proposal> {
  const recorded = capture.recorded(frame, survey.antenna)
  if (!('grid' in recorded.received) || survey.echo !== 'found' || frame.damage) return
  const stated = settings.windowAdvance
  const windowAdvance = otherWindowAdvance(recorded, recorded.received.grid, survey.delay, stated ?? 0)
  if (windowAdvance === undefined) return
  yield {
    settings: { windowAdvance },
    isAllowed: stated === undefined,
    isPreferred: fitsNoWorse,
    said: (isApplied) => [{ code: 'early-window', file: rx.name, values: { windowAdvance, isApplied } }],
  }
}

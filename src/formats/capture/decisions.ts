/** What was chosen for a pair of files, in words that name the flag to override it. */
import { judgeEmptyCells } from '../../core/capture/empty-cells'
import { wrap } from '../../core/numeric/scalar'
import type { EmptyCells } from '../../core/waveform/resource-map'
import { mayLackDc } from './orientation'
import { type Files, type Pairing, strongestDelay } from './pairing'
import { SampleCapture } from './sample-capture'

export function placeDecisions({ signals: { rx, tx }, settings }: Files, pairing: Pairing): string[] {
  const { frame, rule, survey, orientation, transmission } = pairing
  const { start, isAlongside } = transmission.frames
  const decisions: string[] = []
  if (start > 0 || isAlongside) {
    const kind = isAlongside
      ? 'is taken as a reference channel, recorded along with RX, and its prefixes put'
      : 'has prefixes that put'
    decisions.push(`${tx.name} ${kind} its first frame at sample ${start}.`)
  }
  if (orientation.skipsDc && (mayLackDc(tx) || mayLackDc(rx)))
    decisions.push(
      `${(mayLackDc(tx) ? tx : rx).name}: its rows lie on both sides of DC, with none for DC itself. --first-subcarrier places them otherwise.`,
    )
  if (rule.antenna && (rule.start === 'auto' || settings.lock))
    decisions.push(
      `${rx.name}: the frame is found on antenna ${rule.antenna}, because antenna 0 has no echo.`,
    )
  const passed = pairing.capture instanceof SampleCapture ? pairing.capture.passedOver() : undefined
  if (passed !== undefined)
    decisions.push(
      `${rx.name}: a frame near sample ${passed} is passed over, because it matches only in part: samples lost in it, or other symbols were sent. --start takes it.`,
    )
  if (frame.startSample === undefined || settings.start !== undefined || settings.lock || settings.bursts)
    return decisions
  if (rule.start === 'auto') {
    const where = rx.layout.frames
      ? 'each row is searched for it'
      : `it is found at sample ${frame.startSample}`
    decisions.push(
      `The frame is not at sample ${rule.orElse ?? 0}: ${where}, with the strongest path at range zero. --start gives true ranges.`,
    )
  } else if (survey.echo === 'found' && !pairing.lateBy) {
    const mayBeDirect =
      survey.dopplerBin === 0 && survey.delay > 1 && survey.delay < pairing.capture.waveform.subcarriers - 1
    const advice = mayBeDirect
      ? `The strongest path is ${survey.delay} samples late and does not move; if it is the leakage, it belongs at range zero. Use --start auto.`
      : '--start gives another.'
    decisions.push(`The start is taken as sample ${rule.start}, because the frame is there. ${advice}`)
  }
  return decisions
}

export function emptyCellsOf(
  { settings }: Files,
  pairing: Pairing,
): { emptyCells: EmptyCells; decisions: string[] } {
  const { capture, frame, survey } = pairing
  const { emptyCells = 'auto', decode } = settings
  if (emptyCells !== 'auto') return { emptyCells, decisions: [] }
  const delay = wrap(strongestDelay(pairing), 0, capture.waveform.subcarriers)
  const judged =
    survey.echo === 'none'
      ? undefined
      : judgeEmptyCells(capture.recorded(frame, survey.antenna), { ...survey, delay })
  if (!judged) return { emptyCells: 'silent', decisions: [] }
  const finding =
    judged === 'silent'
      ? 'nothing was sent, because RX is quiet there'
      : `unknown symbols were sent, because RX is not quiet there${decode ? '' : '. Only the known cells are used, and --decode adds the others'}`
  return {
    emptyCells: judged,
    decisions: [`Where TX is zero, it is taken that ${finding}. --empty-cells states it.`],
  }
}

/** What was chosen in placing the frames of a pair of files, and in judging their empty cells. */
import type { Diagnostic } from '../../diagnostics/catalogue'
import { wrap } from '../../numeric/scalar'
import type { EmptyCells } from '../../waveform/resource-map'
import { mayLackDc } from '../read/orientation'
import { SampleCapture } from '../read/sample-capture'
import { type Files, type Pairing, strongestDelay } from '../sync/pairing'
import { judgeEmptyCells } from './empty-cells'
import { strongestIsAtZero, strongestMoves } from './two-radios'

function startNotes({ signals: { rx }, settings }: Files, pairing: Pairing): Diagnostic[] {
  const { frame, rule, survey, capture } = pairing
  if (frame.startSample === undefined || settings.lock) return []
  const onMover: Diagnostic[] =
    (rule.start === 'auto' || settings.bursts) &&
    survey.echo === 'found' &&
    strongestIsAtZero(pairing) &&
    strongestMoves(pairing) &&
    settings.zeroRangeM === 0
      ? [{ code: 'start-on-mover', file: rx.name }]
      : []
  if (settings.start !== undefined || settings.bursts) return onMover
  if (rule.start === 'auto') {
    const values = { origin: rule.orElse ?? 0, ...(!rx.layout.frames && { start: frame.startSample }) }
    return [...onMover, { code: 'start-found', values }]
  }
  if (survey.echo !== 'found' || pairing.lateBy) return []
  const mayBeDirect =
    survey.dopplerBin === 0 && survey.delay > 1 && survey.delay < capture.waveform.subcarriers - 1
  return [
    { code: 'start-kept', values: { start: rule.start, ...(mayBeDirect && { stillDelay: survey.delay }) } },
  ]
}

export function placeNotes(files: Files, pairing: Pairing): Diagnostic[] {
  const { rx, tx } = files.signals
  const { capture, rule, orientation, transmission } = pairing
  const { start, isAlongside } = transmission.frames
  const notes = startNotes(files, pairing)
  if (start > 0 || isAlongside)
    notes.push({ code: 'first-sent-frame', file: tx.name, values: { start, isAlongside } })
  if (orientation.skipsDc && (mayLackDc(tx) || mayLackDc(rx)))
    notes.push({ code: 'rows-around-dc', file: (mayLackDc(tx) ? tx : rx).name })
  if (rule.antenna && (rule.start === 'auto' || files.settings.lock))
    notes.push({ code: 'found-on-antenna', file: rx.name, values: { antenna: rule.antenna } })
  const passed = capture instanceof SampleCapture ? capture.passedOver() : undefined
  if (passed !== undefined)
    notes.push({ code: 'frame-passed-over', file: rx.name, values: { start: passed } })
  return notes
}

export function emptyCellsOf(
  { settings }: Files,
  pairing: Pairing,
): { emptyCells: EmptyCells; diagnostics: Diagnostic[] } {
  const { capture, frame, survey } = pairing
  const { emptyCells = 'auto', decode } = settings
  if (emptyCells !== 'auto') return { emptyCells, diagnostics: [] }
  const delay = wrap(strongestDelay(pairing), 0, capture.waveform.subcarriers)
  const judged =
    survey.echo === 'none'
      ? undefined
      : judgeEmptyCells(capture.recorded(frame, survey.antenna), { ...survey, delay })
  if (!judged) return { emptyCells: 'silent', diagnostics: [] }
  return {
    emptyCells: judged,
    diagnostics: [{ code: 'empty-cells', values: { emptyCells: judged, isDecoded: Boolean(decode) } }],
  }
}

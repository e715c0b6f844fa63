import type { Diagnostic } from '../../diagnostics/catalogue'
import type { Files, Pairing } from '../sync/pairing'
import { prefixError } from '../sync/prefixes'

/** Prefixes that differ from their symbols' ends by less have been through no receiver. */
const CLEAN = 1e-4

/** Whether few enough values occur for these to be symbols of a constellation. */
function isConstellation(grid: Float64Array): boolean {
  const values = grid.subarray(0, 2 ** 14)
  const distinct = new Set(Array.from(values, (value) => Math.round(1e4 * value))).size
  return distinct <= 65 && values.length > 16 * distinct && values.some(Boolean)
}

/** Exchanged files still correlate, but the noise is in the wrong one, and echoes come before what was sent. */
export function exchangeDoubts({ signals: { rx, tx } }: Files, pairing: Pairing): Diagnostic[] {
  const { capture, frame, survey, transmission } = pairing
  const { waveform } = capture
  if (tx.layout.kind === 'grid' || waveform.cpSamples === 0) return []
  const { received } = capture.recorded(frame)
  const sentError = prefixError(waveform, transmission.samples(0), 0.5)
  const error =
    'grid' in received ? +!isConstellation(received.grid) : prefixError(waveform, received.samples, 0.5)
  const isLate = survey.echo === 'found' && survey.delay > 1 && survey.delay < waveform.cpSamples / 2
  if (isLate || error > CLEAN || sentError < Math.max(30 * error, CLEAN / 10)) return []
  return [{ code: 'files-exchanged', file: rx.name, values: { tx: tx.name } }]
}

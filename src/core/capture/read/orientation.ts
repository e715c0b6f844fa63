/** Where DC lies in the rows of each grid. Files do not say, but usually the band or the echo shows it. */
import type { Diagnostic } from '../../diagnostics/catalogue'
import { dcRow, type Waveform } from '../../waveform/waveform'
import { isSplitBand } from '../checks/contents'
import type { CaptureSettings, FileRole } from '../settings'
import type { GridLayout, Signal, Signals } from '../signal'
import { mirrored, movedUp } from './signals'

export interface Orientation {
  centred: boolean
  /** For each grid: its row 0 is DC, and the band is centred, so its halves must change places. */
  fftOrder: Record<FileRole, boolean>
  /** Grids of the used rows alone have none for DC. */
  skipsDc: boolean
  /** The transmitted grid's rows are moved up by this many. */
  rowShift?: number
  /** The received grid was demodulated from samples with I and Q exchanged, which mirrors it about DC. */
  isMirrored?: boolean
  /** The received grid still holds the waveform's symbol phase. */
  holdsPhase?: boolean
}

export const AS_STORED: Orientation = { centred: false, fftOrder: { rx: false, tx: false }, skipsDc: false }

/** Reads a frame with rows that rise in frequency. */
export function gridReader(
  layout: GridLayout,
  { fftOrder, skipsDc, rowShift, isMirrored }: Orientation,
  role: FileRole,
  waveform: Waveform,
): GridLayout['read'] {
  const { subcarriers } = waveform
  const { read } = (skipsDc && layout.aroundDc) || layout
  // FFT order has DC in row 0, and it belongs in the middle row.
  const up = (fftOrder[role] ? Math.floor(subcarriers / 2) : 0) + (role === 'tx' ? (rowShift ?? 0) : 0)
  const rising: GridLayout['read'] = up === 0 ? read : (frame) => movedUp(read(frame), subcarriers, up)
  return isMirrored && role === 'rx'
    ? (frame) => mirrored(rising(frame), subcarriers, dcRow(waveform))
    : rising
}

export const mayLackDc = ({ layout }: Signal): boolean => layout.kind === 'grid' && Boolean(layout.aroundDc)

export function isEmptyRow(grid: Float64Array, rows: number, row: number): boolean {
  for (let index = 2 * row; index < grid.length; index += 2 * rows)
    if (grid[index] || grid[index + 1]) return false
  return true
}

/** With a DC null, used rows that leave no row empty for it lie around it. Received rows follow those that were sent. */
function skipsDcOf({ rx, tx }: Signals, sent: Float64Array, waveform: Waveform): boolean {
  const { subcarriers, edgeSubcarriers, dcNull } = waveform
  if (mayLackDc(tx)) return dcNull && !isEmptyRow(sent, subcarriers, dcRow(waveform))
  return (
    mayLackDc(rx) &&
    isEmptyRow(sent, subcarriers, dcRow(waveform)) &&
    !isEmptyRow(sent, subcarriers, subcarriers - edgeSubcarriers)
  )
}

/** The orientation that the scenario and the settings state, or that the transmitted band shows; then other ones to
 * try. `sent` is the first transmitted grid as it is stored. */
export function orientations(
  signals: Signals,
  sent: Float64Array,
  waveform: Waveform,
  settings: CaptureSettings,
): Orientation[] {
  const { rx, tx } = signals
  const isWholeGrid = ({ layout }: Signal): boolean =>
    layout.kind === 'grid' && layout.rows.length === waveform.subcarriers
  const skipsDc = skipsDcOf(signals, sent, waveform)
  const isOpen = (role: FileRole): boolean => isWholeGrid(signals[role]) && settings[role].order === 'auto'
  const oriented = (centred: boolean, txGuess: boolean, rxGuess: boolean): Orientation => {
    const isFft = (role: FileRole, guess: boolean): boolean =>
      centred && (isOpen(role) ? guess : isWholeGrid(signals[role]) && settings[role].order === 'fft')
    return { centred, skipsDc, fftOrder: { tx: isFft('tx', txGuess), rx: isFft('rx', rxGuess) } }
  }
  const mayBeSplit =
    tx.layout.kind === 'samples' ? !waveform.centred && settings.tx.order === 'auto' : isOpen('tx')
  const isSplit = mayBeSplit && isSplitBand(sent, waveform.subcarriers)
  const first = oriented(waveform.centred || isSplit, isSplit, isSplit && tx.layout.kind === 'grid')
  // A grid that is not centred has DC in row 0, so it is in FFT order already.
  const [txFft, rxFft] = (['tx', 'rx'] as const).map((role) => first.fftOrder[role] || !first.centred)
  const mirror = settings.swapIq && rx.layout.kind === 'grid' ? [{ ...first, isMirrored: true }] : []
  if (isOpen('rx')) return [first, oriented(true, txFft, !rxFft), ...mirror]
  return isOpen('tx') && (rx.layout.kind === 'samples' || first.centred)
    ? [first, oriented(true, !txFft, rxFft), ...mirror]
    : [first, ...mirror]
}

/** What was taken otherwise than stated. */
export function orientationNotes(
  { centred, fftOrder }: Orientation,
  { signals, waveform, settings }: { signals: Signals; waveform: Waveform; settings: CaptureSettings },
): Diagnostic[] {
  const notes = (['rx', 'tx'] as const)
    .filter((role) => fftOrder[role] && settings[role].order === 'auto')
    .map((role): Diagnostic => ({ code: 'fft-order', file: signals[role].name, values: { role } }))
  if (centred === waveform.centred) return notes
  return [{ code: 'centred', file: signals.tx.name, values: { centred, isApplied: true } }, ...notes]
}

/** What cleaning some frames of channel estimates did. */
import type { Diagnostic } from '../../diagnostics/catalogue'
import { sum } from '../../numeric/scalar'
import { dcRow, type Waveform } from '../../waveform/waveform'
import type { Cleaned } from './clean'

const CODES = {
  hasOwnPhases: 'packet-phases',
  hasSteps: 'card-steps',
  isLevelled: 'card-filter',
  isTurned: 'band-turns',
  isRetimed: 'bunched-times',
} as const

export type CleanedFrame = Cleaned & { isRetimed: boolean }

/** For the first frames, which are all of them unless `isPart`. */
export function cleaningNotes(
  file: string,
  frames: CleanedFrame[],
  isPart: boolean,
  waveform: Waveform,
): Diagnostic[] {
  const notes = Object.entries(CODES)
    .filter(([key]) => frames.some((frame) => frame[key as keyof typeof CODES]))
    .map(([, code]): Diagnostic => ({ code, file }))
  const odd = sum(frames.map(({ oddPackets }) => oddPackets))
  if (odd > 0)
    notes.push({
      code: 'odd-packets',
      file,
      values: { odd, packets: frames.length * waveform.symbols, isPart },
    })
  const rows = [...new Set(frames.flatMap(({ oddRows }) => oddRows))]
    .map((row) => row - dcRow(waveform))
    .sort((a, b) => a - b)
  if (rows.length > 0) notes.push({ code: 'odd-rows', file, values: { rows } })
  return notes
}

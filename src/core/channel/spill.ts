import { guardSamples, hasTails, type Schedule } from '../waveform/schedule'
import type { Position } from '../waveform/steering'

/** About the share of an echo's power that falls on other cells: by its delay, its Doppler and a symbol's hard edges. */
export function spilledShare(schedule: Schedule, { delaySamples, dopplerBins }: Position): number {
  if (!hasTails(schedule)) return 0
  const late = delaySamples - guardSamples(schedule)
  const outside = Math.max(late, -late - schedule.cpSamples)
  const edge = outside > 0 ? 2 * outside + 0.2 : 0.2 / (1 - outside)
  return edge / schedule.subcarriers + ((Math.PI * dopplerBins) / schedule.symbols) ** 2 / 3
}

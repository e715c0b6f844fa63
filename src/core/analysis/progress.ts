import type { FrameOptions } from '../results/frame-result'
import type { Scenario } from '../scenario/scenario'

/** About what a stage takes for each cell of each antenna's grid, within a factor of three. */
const MS_A_CELL = 3e-4

/** Begins the next stage, and returns what it calls with the share of itself that it has done. */
export type NextStage = (label: string) => (share?: number) => void

/**
 * Reports on a run of some equal stages. Few of them know how far they are, so a stage's share also creeps up with the
 * time that it has taken, and never reaches its end.
 */
export function stagesOf(
  count: number,
  { waveform, array }: Scenario,
  onProgress: FrameOptions['onProgress'],
): NextStage {
  const usualMs = MS_A_CELL * waveform.subcarriers * waveform.symbols * array.antennas
  let begun = 0
  return (label) => {
    const [index, startedMs] = [begun++, performance.now()]
    let done = 0
    const report = (share = 0): void => {
      if (!onProgress) return
      const elapsedMs = performance.now() - startedMs
      done = Math.max(done, share, elapsedMs / (elapsedMs + usualMs))
      onProgress((index + done) / count, label)
    }
    report()
    return report
  }
}

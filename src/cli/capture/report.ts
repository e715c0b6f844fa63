import type { CaptureSettings } from '../../core/capture/settings'
import type { Scenario } from '../../core/scenario/scenario'
import { analysisOf } from '../../shared/jobs/join-parts'
import type { CapturePart } from '../../shared/jobs/recording'
import { newRun } from '../../shared/project/run'
import { withTracks } from '../../shared/project/with-tracks'
import type { FramesReport } from '../frames'

/** What there is to print of analysed frames. Without settings, there are no tracks. */
export function reportOf(
  part: CapturePart,
  stated: Scenario,
  settings: Partial<CaptureSettings> = {},
): FramesReport {
  const { results, waveform, ...capture } = analysisOf(part)
  const scenario = { ...stated, waveform }
  const { tracking } = withTracks(newRun(scenario, results, settings), capture.frames)
  return { scenario, results, capture, tracking }
}

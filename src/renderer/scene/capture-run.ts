import type { FrameOptions } from '../../core/results/frame-result'
import { runFrames } from '../../shared/jobs/frame-runner'
import { workersFor } from '../../shared/jobs/workers'
import type { CaptureItem } from '../../shared/project/capture-item'
import { newRun, type Run } from '../../shared/project/run'
import { withTracks } from '../../shared/project/with-tracks'
import { useReceivers } from '../stores/receivers'
import type { TaskOptions } from '../stores/tasks'

/** Analyses every stored frame. The one that is shown gets maps, and so does the first. Reports use one of them. */
export async function runCapture(
  item: CaptureItem,
  view: { maps: FrameOptions['maps']; shown: number },
  options: TaskOptions,
): Promise<Run> {
  const { scenario, settings, excerpt } = item
  // Chromium tells the memory in GiB, and no more than 8.
  const { hardwareConcurrency, deviceMemory = 8 } = navigator as Navigator & { deviceMemory?: number }
  const workers = workersFor(scenario, hardwareConcurrency, deviceMemory * 2 ** 30)
  const runJob = useReceivers().jobsOf(item.id, scenario)
  const results = await runFrames(item, { ...options, ...view, runJob, workers })
  return withTracks(newRun(scenario, results, settings), excerpt.frames)
}

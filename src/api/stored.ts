import type { FrameOptions } from '../core/results/frame-result'
import { runFrames } from '../shared/jobs/frame-runner'
import type { CaptureItem } from '../shared/project/capture-item'
import { newRun, type Run } from '../shared/project/run'
import { withTracks } from '../shared/project/with-tracks'
import { type Crew, usualWorkers } from './crew'

/** Runs the frames that a capture keeps. One worker, or one frame, needs no team. */
export async function runStored(
  item: Pick<CaptureItem, 'excerpt' | 'scenario' | 'settings'>,
  maps: FrameOptions['maps'],
  crew: Crew,
  wanted = usualWorkers(item.scenario),
): Promise<Run> {
  const { excerpt, scenario, settings } = item
  const workers = Math.min(wanted, excerpt.frames.length)
  const runJob = workers > 1 ? crew.team(workers) : crew.runJob
  const results = await runFrames(item, { ...crew, runJob, workers, maps })
  return withTracks(newRun(scenario, results, settings), excerpt.frames)
}

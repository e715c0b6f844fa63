import type { FrameOptions, FrameResult } from '../../core/results/frame-result'
import { scenarioAt } from '../../core/scenario/motion'
import type { Scenario } from '../../core/scenario/scenario'
import { newRun, type Run } from '../project/run'
import { withTracks } from '../project/with-tracks'
import type { JobOptions, RunJob } from './contract'

/** Runs each frame of a scenario, and tracks them if it has `time`. Only the first gets maps. A draft has no other. */
export async function simulateRun(
  runJob: RunJob,
  scenario: Scenario,
  maps: FrameOptions['maps'],
  options: JobOptions<'runScenario'> = {},
): Promise<Run> {
  const { time } = scenario
  if (!time || maps?.draft)
    return newRun(scenario, [
      await runJob('runScenario', { scenario: scenarioAt(scenario, 0), maps }, options),
    ])

  const moments = Array.from({ length: time.frames }, (_, index) => ({
    index,
    timeS: index * time.intervalS,
  }))
  const frames: FrameResult[] = []
  for (const { index } of moments) {
    const request = { scenario: scenarioAt(scenario, index), maps: index === 0 ? maps : undefined }
    const onProgress: typeof options.onProgress = ({ share, label }) =>
      options.onProgress?.({ share: (index + share) / time.frames, label: `frame ${index}, ${label}` })
    frames.push(await runJob('runScenario', request, { ...options, onProgress }))
  }
  return withTracks(newRun(scenario, frames), moments)
}

import { defaultsOf } from '../core/messages/keys'
import type { FrameOptions } from '../core/results/frame-result'
import { TIME_KEYS } from '../core/scenario/motion-keys'
import { asSimulated, type Scenario } from '../core/scenario/scenario'
import { frameSeconds } from '../core/waveform/schedule'
import { simulateRun } from '../shared/jobs/scenario-runner'
import type { Run } from '../shared/project/run'
import { parse } from '../shared/schema/check'
import { seedSchema } from '../shared/schema/scenario'
import type { Crew } from './crew'
import type { FramesReport } from './frames'
import { withMethods } from './methods'
import type { RunOptions } from './options'

/** What a run found, to save and to print. */
export interface Outcome {
  run: Run
  report: FramesReport
}

export function withChoices(scenario: Scenario, { methods, seed }: RunOptions, crew: Crew): Scenario {
  return {
    ...withMethods(scenario, methods, crew.receivers),
    seed: parse(seedSchema, seed ?? scenario.seed, '--seed'),
  }
}

/** Tracks need several frames, so `track` gives time to a scenario that has none. */
export async function simulated(
  stated: Scenario,
  { track }: RunOptions,
  crew: Crew,
  maps?: FrameOptions['maps'],
): Promise<Outcome> {
  const { frames, intervalS } = defaultsOf(TIME_KEYS.time.keys)
  const time = track &&
    !stated.time && { frames, intervalS: Math.max(intervalS, frameSeconds(stated.waveform)) }
  const scenario = asSimulated(time ? { ...stated, time } : stated)
  const run = await simulateRun(crew.runJob, scenario, maps, { onProgress: crew.onProgress })
  const notes = time ? [{ code: 'time-given', values: time } as const] : []
  return { run, report: { scenario, results: run.frames, tracking: run.tracking, notes } }
}

import type { CaptureSettings } from '../core/capture/settings'
import type { Diagnostic } from '../core/diagnostics/catalogue'
import { InputError } from '../core/messages/input-error'
import type { Shard } from '../core/study/spans'
import { analyseOnThreads } from '../jobs/runner/team'
import { estimateNotes } from '../shared/capture/estimates'
import type { CapturePaths } from '../shared/capture/settings'
import { checkSomeSound } from '../shared/jobs/join-parts'
import type { CapturePart } from '../shared/jobs/recording'
import { chooseScenario, type ChosenScenario, type ScenarioSource } from './capture-scenario'
import { type Crew, usualWorkers } from './crew'
import { type FramesReport, reportOf } from './frames'
import { withMethods } from './methods'
import type { AnalyzeOptions } from './options'
import { parseWorkers } from './parallel'

export interface Task extends ChosenScenario {
  reads: CapturePaths
  settings: CaptureSettings
  workers: number
  crew: Crew
}

/** Settles what the files are, and by which scenario they are read. */
export async function taskOf(
  reads: CapturePaths,
  stated: CaptureSettings,
  options: ScenarioSource & Pick<AnalyzeOptions, 'methods' | 'workers'>,
  crew: Crew,
): Promise<Task> {
  const isAlone = reads.tx === undefined
  const found = isAlone ? await crew.runJob('findEstimates', { reads, settings: stated }) : null
  const settings = found ? { ...stated, estimates: true } : stated
  if (isAlone && !settings.estimates)
    throw new InputError('--tx: give the transmitted file, or --estimates if RX holds channel estimates')
  if (!isAlone && settings.estimates) throw new InputError('--tx: channel estimates have no transmitted file')
  const chosen = await chooseScenario(reads, settings, options, found, crew.runJob)
  const scenario = withMethods(chosen.scenario, options.methods, crew.receivers)
  return {
    diagnostics: [...(found && !stated.estimates ? estimateNotes(found) : []), ...chosen.diagnostics],
    scenario,
    reads,
    settings,
    workers: parseWorkers(options.workers ?? usualWorkers(scenario)),
    crew,
  }
}

/** Puts first what was said in choosing the scenario. */
export function withNotes<Notes extends { diagnostics: Diagnostic[] }>(notes: Notes, task: Task): Notes {
  return { ...notes, diagnostics: [...task.diagnostics, ...notes.diagnostics] }
}

export async function analysePart(task: Task, shard?: Shard): Promise<CapturePart> {
  const { reads, scenario, settings, workers, crew } = task
  return withNotes(await analyseOnThreads({ reads, scenario, settings, shard }, workers, crew), task)
}

export async function analyseWhole(task: Task): Promise<FramesReport> {
  return reportOf(checkSomeSound(await analysePart(task)), task.scenario, task.settings)
}

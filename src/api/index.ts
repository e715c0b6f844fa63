/** The library. Each function takes what a file holds, and resolves to what its command prints with `--json`. */
import { readFile } from 'node:fs/promises'
import { captureSettingsSchema } from '../shared/capture/settings'
import { worded } from '../shared/diagnostics/words'
import { runStudy } from '../shared/jobs/study-runner'
import { parse } from '../shared/schema/check'
import { parseScenario } from '../shared/schema/scenario'
import { newStudyRun } from '../shared/study/run'
import { parseStudy } from '../shared/study/schema'
import { decodeJson } from '../shared/text/json'
import { analyseWhole, taskOf } from './analyze'
import { coverageOf } from './coverage'
import { type Crew, withCrew } from './crew'
import { framesJson } from './frames'
import { asFiles } from './held-arrays'
import type {
  AnalyzeOptions,
  ComplexArray,
  Control,
  CoverageOptions,
  ReceiverOptions,
  RunOptions,
  ScenarioFile,
  StudyFile,
  StudyOptions,
} from './options'
import type { CoverageJson, FramesJson, StudyJson, TheoryJson } from './results'
import { simulated, withChoices } from './run'
import { planOf, studyJson } from './study'

export { InputError } from '../core/messages/input-error'
export { CancelledError } from '../shared/outcome'
export type * from './options'
export type * from './results'

/** Going through JSON drops what is undefined, and makes null of what is not finite, as printing does. */
async function printed<Json>(
  options: Control & ReceiverOptions,
  work: (crew: Crew) => Promise<Json>,
): Promise<Json> {
  return JSON.parse(JSON.stringify(await withCrew('library', options, work))) as Json
}

/** Simulates a scenario and runs its receivers. */
export function run(scenario: ScenarioFile, options: RunOptions = {}): Promise<FramesJson> {
  return printed(options, async (crew) => {
    const { report } = await simulated(withChoices(parseScenario(scenario), options, crew), options, crew)
    return framesJson(report)
  })
}

/** Runs receivers on a recording, which is a file's path or an array. */
export function analyze(rx: string | ComplexArray, options: AnalyzeOptions = {}): Promise<FramesJson> {
  const { tx, scenario, settings = {}, ...choices } = options
  const source = {
    stated: scenario && { json: scenario },
    readJson: async (path: string): Promise<unknown> => decodeJson(await readFile(path), path),
  }
  return printed(options, (crew) =>
    asFiles({ rx, tx }, async (reads) => {
      const stated = parse(captureSettingsSchema, settings, 'settings')
      return framesJson(await analyseWhole(await taskOf(reads, stated, { ...choices, ...source }, crew)))
    }),
  )
}

/** Sweeps a parameter over many random trials. */
export function study(given: StudyFile, options: StudyOptions = {}): Promise<StudyJson> {
  return printed(options, async (crew) => {
    const { study, shard, workers } = planOf(parseStudy(given), options, crew)
    const run = await runStudy(newStudyRun(study), { ...crew, runJob: crew.team(workers), workers, shard })
    return studyJson({ run, shard })
  })
}

/** Predicts SINR, sidelobes, range and the Cramér-Rao bound, with no simulation. */
export function theory(scenario: ScenarioFile, options: Control = {}): Promise<TheoryJson> {
  return printed(options, async ({ runJob }) => {
    const answer = await runJob('theory', { scenario: parseScenario(scenario) })
    return { ...answer, ...worded(answer.diagnostics) }
  })
}

/** Says how far each receiver finds the weakest target in 90% of frames, and what limits it. */
export function coverage(scenario: ScenarioFile, options: CoverageOptions = {}): Promise<CoverageJson> {
  return printed(options, async (crew) => {
    const answer = await coverageOf(parseScenario(scenario), options, crew)
    return { ...answer, ...worded(answer.diagnostics) }
  })
}

import type { Command } from 'commander'
import { InputError } from '../../core/messages/input-error'
import { defaultsOf } from '../../core/messages/keys'
import type { FrameOptions } from '../../core/results/frame-result'
import { TIME_KEYS } from '../../core/scenario/motion-keys'
import { asSimulated, type Scenario } from '../../core/scenario/scenario'
import { frameSeconds } from '../../core/waveform/schedule'
import { runJob } from '../../jobs/runner/in-process'
import { simulateRun } from '../../shared/jobs/scenario-runner'
import type { CaptureItem } from '../../shared/project/capture-item'
import { emptyProject, type ProjectDocument } from '../../shared/project/document'
import { newItem } from '../../shared/project/item'
import type { Run } from '../../shared/project/run'
import type { ScenarioItem } from '../../shared/project/scenario-item'
import { parse } from '../../shared/schema/check'
import { seedSchema } from '../../shared/schema/scenario'
import { prefixed } from '../../core/messages/numbers'
import { quoted, suggestion } from '../../shared/text/suggest'
import { runStored } from '../capture/stored'
import { destinationOf, type OutOptions, REPLACE_HELP, saveAndPrint } from '../destination'
import { type FramesReport, printFrames, PROJECT_MAPS } from '../frames'
import { isProjectFile, readScenario, withMethods } from '../input'
import { printNote, showProgress } from '../output'
import { checkProject, saveItem } from '../project-output'
import { coversCapture, coversSimulation } from '../same-work'

interface Options extends OutOptions {
  methods?: string
  seed?: string
  item?: string
  track?: boolean
  json?: boolean
}

/** The project that a file is, or one of just its scenario. */
async function projectOf(path: string, isProject: boolean): Promise<ProjectDocument> {
  if (isProject) return (await import('../../formats/project/file')).readProject(path)
  const scenario = await readScenario(path)
  return { ...emptyProject(), scenarios: [{ ...newItem(scenario.name), scenario }] }
}

function chooseItem(
  project: ProjectDocument,
  path: string,
  name: string | undefined,
): ScenarioItem | CaptureItem {
  const items = [...project.scenarios, ...project.captures]
  if (items.length === 0) throw new InputError(`${path}: the project has no scenario and no capture`)
  const item = name === undefined ? items[0] : items.find((candidate) => candidate.name === name)
  if (!item) {
    throw new InputError(
      `${path}: --item: nothing is called ${quoted(name)}; ${suggestion(
        name!,
        items.map((other) => other.name),
      )}`,
    )
  }
  if (name === undefined && items.length > 1)
    printNote(`Running ${quoted(item.name)}, the first of ${items.length}. Choose another with --item.`)
  return item
}

/** What a run found, to save and to print. */
interface Outcome {
  run: Run
  report: FramesReport
}

const PROGRESS = { onProgress: showProgress }

async function runCapture(
  { excerpt, settings, scenario }: CaptureItem,
  maps: FrameOptions['maps'],
): Promise<Outcome> {
  const run = await runStored({ excerpt, scenario, settings }, maps)
  const results = run.frames
  return {
    run,
    report: {
      scenario,
      results,
      capture: { ...excerpt, frameCount: results.length },
      tracking: run.tracking,
    },
  }
}

async function runSimulation({ scenario }: ScenarioItem, maps: FrameOptions['maps']): Promise<Outcome> {
  const run = await simulateRun(runJob, scenario, maps, PROGRESS)
  return { run, report: { scenario, results: run.frames, tracking: run.tracking } }
}

/** Tracks need several frames, so `--track` gives time to a scenario that has none. */
function withTime(scenario: Scenario): Scenario {
  if (scenario.time) return scenario
  const { frames, intervalS: usualS } = defaultsOf(TIME_KEYS.time.keys)
  const intervalS = Math.max(usualS, frameSeconds(scenario.waveform))
  printNote(
    `note: Running ${frames} frames, ${prefixed(intervalS, 's')} apart. Choose others with time.frames and time.intervalS.`,
  )
  return { ...scenario, time: { frames, intervalS } }
}

async function run(path: string, options: Options): Promise<void> {
  const { methods, seed, item: name, track, json } = options
  const to = destinationOf(options)
  const isProject = await isProjectFile(path)
  const project = await projectOf(path, isProject)
  const file = isProject ? undefined : path
  if (to) await checkProject(to, isProject ? [] : [path])
  const chosen = chooseItem(project, path, name)
  const scenario: Scenario = {
    ...withMethods(chosen.scenario, methods),
    seed: parse(seedSchema, seed ?? chosen.scenario.seed, '--seed'),
  }
  const item =
    'excerpt' in chosen
      ? { ...chosen, scenario, settings: { ...chosen.settings, ...(track && { track }) } }
      : { ...chosen, scenario: asSimulated(track ? withTime(scenario) : scenario) }
  const maps = to && PROJECT_MAPS
  const { run, report } = await ('excerpt' in item ? runCapture(item, maps) : runSimulation(item, maps))
  const from = { file, home: project }
  const saving =
    to &&
    ('excerpt' in item
      ? saveItem(to, { collection: 'captures', item: { ...item, run }, covers: coversCapture, ...from })
      : saveItem(to, { collection: 'scenarios', item: { ...item, run }, covers: coversSimulation, ...from }))
  await saveAndPrint(saving?.then(printNote), () => printFrames(report, json))
}

export function define(command: Command): void {
  command
    .description('simulate a scenario and run its receivers')
    .argument('<scenario>', 'a scenario in JSON, or a project')
    .option('--methods <a,b>', "receivers to run, in place of the scenario's")
    .option('--seed <n>', "the random seed, in place of the scenario's")
    .option('--item <name>', "which of a project's scenarios or captures to run (default: the first)")
    .option('--track', "join each method's detections into tracks, as a scenario with time always does")
    .option('--out <project>', 'save the results, with their maps, in a project')
    .option('--replace', REPLACE_HELP)
    .option('--json', 'print one JSON document')
    .action(run)
}

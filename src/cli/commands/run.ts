import type { Command } from 'commander'
import { type Crew, withCrew } from '../../api/crew'
import { type Outcome, simulated, withChoices } from '../../api/run'
import { runStored } from '../../api/stored'
import { InputError } from '../../core/messages/input-error'
import type { FrameOptions } from '../../core/results/frame-result'
import type { CaptureItem } from '../../shared/project/capture-item'
import { emptyProject, type ProjectDocument } from '../../shared/project/document'
import { newItem } from '../../shared/project/item'
import type { ScenarioItem } from '../../shared/project/scenario-item'
import { quoted, suggestion } from '../../shared/text/suggest'
import { destinationOf, type OutOptions, REPLACE_HELP, saveAndPrint } from '../destination'
import { printFrames, PROJECT_MAPS } from '../frames'
import { isProjectFile, readScenario } from '../input'
import { printNote } from '../output'
import { checkProject, saveItem } from '../project-output'
import { addReceiverFlags, choicesOf, type ReceiverFlags } from '../receivers'
import { coversCapture, coversSimulation } from '../same-work'

interface Options extends OutOptions, ReceiverFlags {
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

async function runCapture(
  { excerpt, settings, scenario }: CaptureItem,
  maps: FrameOptions['maps'],
  crew: Crew,
): Promise<Outcome> {
  const run = await runStored({ excerpt, scenario, settings }, maps, crew)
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

async function run(path: string, options: Options, crew: Crew): Promise<void> {
  const { seed, item: name, track, json } = options
  const to = destinationOf(options)
  const isProject = await isProjectFile(path)
  const project = await projectOf(path, isProject)
  const file = isProject ? undefined : path
  if (to) await checkProject(to, isProject ? [] : [path])
  const chosen = chooseItem(project, path, name)
  const scenario = withChoices(chosen.scenario, { ...choicesOf(options), seed }, crew)
  const capture = 'excerpt' in chosen && {
    ...chosen,
    scenario,
    settings: { ...chosen.settings, ...(track && { track }) },
  }
  const maps = to && PROJECT_MAPS
  const { run, report } = await (capture
    ? runCapture(capture, maps, crew)
    : simulated(scenario, { track }, crew, maps))
  const from = { file, home: project }
  const saving =
    to &&
    (capture
      ? saveItem(to, { collection: 'captures', item: { ...capture, run }, covers: coversCapture, ...from })
      : saveItem(to, {
          collection: 'scenarios',
          item: { ...chosen, scenario: report.scenario, run },
          covers: coversSimulation,
          ...from,
        }))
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
    .action((path: string, options: Options) =>
      withCrew('command', choicesOf(options), (crew) => run(path, options, crew)),
    )
  addReceiverFlags(command)
}

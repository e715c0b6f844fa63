import { rm } from 'node:fs/promises'
import { basename, resolve } from 'node:path'
import type { Command } from 'commander'
import { analysePart, analyseWhole, type Task, taskOf, withNotes } from '../../api/analyze'
import { type Crew, withCrew } from '../../api/crew'
import { reportOf } from '../../api/frames'
import { parseShard } from '../../api/parallel'
import { runStored } from '../../api/stored'
import type { FileRole } from '../../core/capture/settings'
import { InputError } from '../../core/messages/input-error'
import type { Shard } from '../../core/study/spans'
import { writeAtomically } from '../../formats/atomic'
import { scenarioBeside } from '../../formats/scenario-beside'
import { collectLess, optimiseLess } from '../../jobs/runner/v8-settings'
import { FORMAT_LIST } from '../../shared/capture/formats'
import type { CapturePart } from '../../shared/jobs/recording'
import { newItem } from '../../shared/project/item'
import { APP_VERSION } from '../../shared/version'
import { addCaptureFlags, captureSettingsOf, nameFlag } from '../capture/flags'
import {
  checkWritable,
  type Destination,
  destinationOf,
  hasContents,
  type OutOptions,
  outputKind,
  REPLACE_HELP,
  saveAndPrint,
} from '../destination'
import { printFrames, PROJECT_MAPS } from '../frames'
import { checkNotAnInput, readJsonOf } from '../input'
import { printJson, printNote, showProgress } from '../output'
import { checkProject, saveItem } from '../project-output'
import { addReceiverFlags, choicesOf, type ReceiverFlags } from '../receivers'
import { coversCapture } from '../same-work'

interface Options extends OutOptions, ReceiverFlags {
  tx?: string
  scenario?: string
  carrier?: string
  workers?: string
  shard?: string
  resume?: boolean
  name?: string
  json?: boolean
}

/** For each recording, the files that its reader opens. */
async function recordingFiles({ reads, settings }: Task): Promise<{ path: string; files: string[] }[]> {
  const { openRole } = await import('../../formats/capture/open-capture')
  const recordings = []
  for (const [role, path] of Object.entries(reads)) {
    const { files, close } = await openRole(role as FileRole, path, settings)
    close()
    recordings.push({ path, files })
  }
  return recordings
}

async function analyseShard(
  task: Task,
  shard: Shard,
  to: Destination | undefined,
  { resume, json }: Options,
): Promise<void> {
  if (to && (await outputKind(to.path)) !== 'json')
    throw new InputError('--out: a shard is saved as JSON, for farecho merge')
  const { shardText } = await import('../capture/shard-file')
  const { checkShardFits, currentShard, describeRecording } = await import('../capture/shard-output')
  const { scenario, settings } = task
  const recordings = await recordingFiles(task)
  const files = await Promise.all(recordings.map(({ path, files }) => describeRecording(path, files)))
  const origin = { appVersion: APP_VERSION, shard, files, scenario, settings }
  const print = (part: CapturePart): void =>
    json
      ? printJson(JSON.parse(shardText({ ...origin, part })))
      : printFrames(reportOf(part, scenario), false)
  if (!to) return print(await analysePart(task, shard))

  await checkWritable(
    to.path,
    recordings.flatMap(({ files }) => files),
  )
  const current = resume && (await currentShard(to.path, origin))
  if (current) {
    printNote(`${to.path} is up to date.`)
    return print(current.part)
  }
  await checkShardFits(to, origin)
  // If this run is cut short, no stale shard must be left for merge to take.
  if (resume && to.replace && (await hasContents(to.path))) await rm(to.path)
  const part = await analysePart(task, shard)
  const saving = checkShardFits(to, origin).then(() =>
    writeAtomically(to.path, `${shardText({ ...origin, part })}\n`),
  )
  await saveAndPrint(saving, () => print(part))
}

async function analyseIntoProject(task: Task, to: Destination, { name, json }: Options): Promise<void> {
  // Only --replace could take the data behind a header for a file to write over.
  await checkProject(to, to.replace ? (await recordingFiles(task)).flatMap(({ files }) => files) : [])
  const { reads, settings, workers, crew } = task
  const request = {
    reads,
    waveform: task.scenario.waveform,
    array: task.scenario.array,
    settings,
  }
  const excerpt = withNotes(await crew.runJob('readCapture', request, { onProgress: showProgress }), task)
  const scenario = { ...task.scenario, waveform: excerpt.waveform }
  const run = await runStored({ excerpt, scenario, settings }, PROJECT_MAPS, crew, workers)
  const source = { rx: resolve(reads.rx), tx: resolve(reads.tx ?? reads.rx) }
  const item = { ...newItem(name?.trim() || basename(reads.rx)), scenario, source, settings, excerpt, run }
  const saving = saveItem(to, { collection: 'captures', item, file: reads.rx, covers: coversCapture })
  await saveAndPrint(saving.then(printNote), () =>
    printFrames({ scenario, results: run.frames, capture: excerpt, tracking: run.tracking }, json),
  )
}

async function analyze(rx: string, options: Options, crew: Crew): Promise<void> {
  const { tx, out, scenario: path } = options
  const to = destinationOf(options)
  const stated = captureSettingsOf(options)
  const shard = options.shard === undefined ? undefined : parseShard(options.shard)
  if (options.resume && !(shard && to)) throw new InputError('--resume: needs --shard and --out')
  await checkNotAnInput(out, [rx, tx ?? rx, path ?? scenarioBeside(rx) ?? rx])
  const readJson = (file: string): Promise<unknown> => readJsonOf('scenario', file)
  const source = { stated: path === undefined ? undefined : { json: await readJson(path), path }, readJson }
  const reads = { rx, ...(tx !== undefined && { tx }) }
  const task = await taskOf(
    reads,
    stated,
    { ...options, methods: choicesOf(options).methods, ...source },
    crew,
  )
  collectLess()
  optimiseLess()
  if (shard) return analyseShard(task, shard, to, options)
  return to ? analyseIntoProject(task, to, options) : printFrames(await analyseWhole(task), options.json)
}

export function define(command: Command): void {
  command
    .description('run receivers on a recording')
    .argument(
      '<rx>',
      `the received samples, grid or channel estimates, or a Wi-Fi card's log: ${FORMAT_LIST}`,
    )
    .option(
      '--tx <file>',
      'the transmitted grid or samples, for all frames or for each (not with --estimates)',
    )
    .option(
      '--scenario <file>',
      'gives the waveform, detector and echo model; its targets serve only for scoring (default: a radio.json beside RX, or else the waveform that the files show)',
    )
    .option('--carrier <hz>', "the carrier frequency, in place of the scenario's or the files'")
    .option('--methods <a,b>', "receivers to run, in place of the scenario's")
    .option('--workers <n>', 'threads to use (default: one for each core, as far as memory allows)')
    .option(
      '--shard <i/n>',
      'analyse the i-th of n equal runs of the frames, counting from 1, for farecho merge',
    )
    .option('--out <project>', 'save the frames and the results in a project, or a shard in JSON')
    .option('--replace', REPLACE_HELP)
    .option('--resume', 'do nothing if --out already holds this shard, and no file has changed since')
    .option('--name <text>', "the capture's name in the project (default: that of the received file)")
    .option('--json', 'print one JSON document')
    .action((rx: string, options: Options) =>
      withCrew('command', choicesOf(options), (crew) => analyze(rx, options, crew)).catch(nameFlag),
    )
  addReceiverFlags(command)
  addCaptureFlags(command)
}

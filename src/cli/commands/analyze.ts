import { stat } from 'node:fs/promises'
import { basename, resolve } from 'node:path'
import type { Command } from 'commander'
import { InputError } from '../../core/messages/input-error'
import type { Shard } from '../../core/study/spans'
import { writeAtomically } from '../../formats/atomic'
import { recordingDigest } from '../../formats/file-digest'
import { runJob } from '../../jobs/runner/in-process'
import { analyseOnThreads } from '../../jobs/runner/team'
import { FORMAT_LIST } from '../../shared/capture/formats'
import type { CapturePaths, CaptureSettings } from '../../shared/capture/settings'
import { checkSomeSound } from '../../shared/jobs/join-parts'
import type { CapturePart } from '../../shared/jobs/recording'
import { newItem } from '../../shared/project/item'
import { APP_VERSION } from '../../shared/version'
import { addCaptureFlags, captureSettingsOf, nameFlag } from '../capture/flags'
import { reportOf } from '../capture/report'
import { chooseScenario, type ChosenScenario } from '../capture/scenario'
import { runStored, usualWorkers } from '../capture/stored'
import { printFrames, PROJECT_MAPS } from '../frames'
import { checkNotAnInput, withMethods } from '../input'
import { printJson, showProgress } from '../output'
import { parseShard, parseWorkers } from '../parallel'
import { existingProject, saveItem } from '../project-output'

interface Options {
  tx?: string
  scenario?: string
  carrier?: string
  methods?: string
  workers?: string
  shard?: string
  out?: string
  name?: string
  json?: boolean
}

interface Task extends ChosenScenario {
  reads: CapturePaths
  settings: CaptureSettings
  workers: number
}

/** Puts first what was said in choosing the scenario. */
function withNotes<Notes extends { warnings: string[]; decisions?: string[] }>(
  notes: Notes,
  task: Task,
): Notes {
  return {
    ...notes,
    warnings: [...task.warnings, ...notes.warnings],
    decisions: [...task.decisions, ...(notes.decisions ?? [])],
  }
}

async function analysePart(task: Task, shard?: Shard): Promise<CapturePart> {
  const { reads, scenario, settings, workers } = task
  return withNotes(await analyseOnThreads({ reads, scenario, settings, shard }, workers, showProgress), task)
}

async function analyseWhole(task: Task, { json }: Options): Promise<void> {
  printFrames(reportOf(checkSomeSound(await analysePart(task)), task.scenario, task.settings), json)
}

async function analyseShard(task: Task, shard: Shard, { out, json }: Options): Promise<void> {
  const { checkOutput, outputKind } = await import('../study-output')
  if (out !== undefined) {
    if ((await outputKind(out)) !== 'json')
      throw new InputError('--out: a shard is saved as JSON, for farecho merge')
    await checkOutput(out, [])
  }
  const { reads, scenario, settings } = task
  const part = await analysePart(task, shard)
  const files = await Promise.all(
    Object.values(reads).map(async (path) => ({
      name: basename(path),
      bytes: (await stat(path).catch(() => undefined))?.size,
      digest: await recordingDigest(path),
    })),
  )
  const { shardText } = await import('../capture/shard-file')
  const text = shardText({ appVersion: APP_VERSION, shard, files, scenario, settings, part })
  if (out !== undefined) await writeAtomically(out, `${text}\n`)
  if (json) printJson(JSON.parse(text))
  else printFrames(reportOf(part, scenario), false)
}

async function analyseIntoProject(task: Task, out: string, { name, json }: Options): Promise<void> {
  await existingProject(out)
  const { reads, settings, workers } = task
  const request = {
    reads,
    waveform: task.scenario.waveform,
    antennas: task.scenario.array?.antennas,
    settings,
  }
  const excerpt = withNotes(await runJob('readCapture', request, { onProgress: showProgress }), task)
  const scenario = { ...task.scenario, waveform: excerpt.waveform }
  const run = await runStored({ excerpt, scenario, settings }, PROJECT_MAPS, workers)
  const source = { rx: resolve(reads.rx), tx: resolve(reads.tx ?? reads.rx) }
  const item = { ...newItem(name?.trim() || basename(reads.rx)), scenario, source, settings, excerpt, run }
  await saveItem(out, 'captures', item)
  printFrames({ scenario, results: run.frames, capture: excerpt, tracking: run.tracking }, json)
}

async function analyze(rx: string, options: Options): Promise<void> {
  const { tx, out } = options
  const settings = captureSettingsOf(options)
  const shard = options.shard === undefined ? undefined : parseShard(options.shard)
  if (tx === undefined && !settings.estimates)
    throw new InputError('--tx: give the transmitted file, or --estimates if RX holds channel estimates')
  if (tx !== undefined && settings.estimates)
    throw new InputError('--tx: channel estimates have no transmitted file')
  const reads = { rx, ...(tx !== undefined && { tx }) }
  await checkNotAnInput(out, [rx, tx ?? rx, options.scenario ?? rx])
  const chosen = await chooseScenario(reads, settings, options)
  const scenario = withMethods(chosen.scenario, options.methods)
  const task = {
    ...chosen,
    scenario,
    reads,
    settings,
    workers: parseWorkers(options.workers ?? usualWorkers(scenario)),
  }
  if (shard) return analyseShard(task, shard, options)
  return out === undefined ? analyseWhole(task, options) : analyseIntoProject(task, out, options)
}

export function define(command: Command): void {
  command
    .description('run receivers on a recording')
    .argument('<rx>', `the received samples, grid or channel estimates: ${FORMAT_LIST}`)
    .option(
      '--tx <file>',
      'the transmitted grid or samples, for all frames or for each (not with --estimates)',
    )
    .option(
      '--scenario <file>',
      'gives the waveform, detector and echo model; its targets serve only for scoring (default: the waveform that the files show)',
    )
    .option('--carrier <hz>', "the carrier frequency, in place of the scenario's or the files'")
    .option('--methods <a,b>', "receivers to run, in place of the scenario's")
    .option('--workers <n>', 'threads to use (default: one for each core, as far as memory allows)')
    .option(
      '--shard <i/n>',
      'analyse the i-th of n equal runs of the frames, counting from 1, for farecho merge',
    )
    .option('--out <project>', 'save the frames and the results in a project, or a shard in JSON')
    .option('--name <text>', "the capture's name in the project (default: that of the received file)")
    .option('--json', 'print one JSON document')
    .action((rx: string, options: Options) => analyze(rx, options).catch(nameFlag))
  addCaptureFlags(command)
}

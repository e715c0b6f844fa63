import { resolve } from 'node:path'
import { simulateParts, simulateRecord } from '../core/analysis/run-frame'
import { scenarioWarnings } from '../core/analysis/scenario-warnings'
import { MAX_FRAMES } from '../core/capture/settings'
import { upload, withScratch } from '../core/kernels/heap'
import { InputError } from '../core/messages/input-error'
import { scenarioAt } from '../core/scenario/motion'
import type { Scenario } from '../core/scenario/scenario'
import { checkMemory } from '../core/simulation/memory'
import { modulate } from '../core/waveform/ofdm'
import { frameSamples, recordSamples } from '../core/waveform/schedule'
import { sampleRateHz } from '../core/waveform/waveform'
import { antennaAxis, checkHeldSize, gridArray, type OutputArray, transposed } from '../formats/writers/array'
import { ARRAY_FILE, MULTI_ARRAY_FILE, writeArrays } from '../formats/writers/arrays'
import { isSampleFile, recordingKey, writeSamples } from '../formats/writers/samples'
import { parse } from '../shared/schema/check'
import { integer } from '../shared/schema/fields'
import { parseScenario } from '../shared/schema/scenario'
import type { JobHandler } from './job'

type Record = ReturnType<typeof simulateRecord>

function partArrays(scenario: Scenario): OutputArray[] {
  return Object.entries(simulateParts(scenarioAt(scenario, 0), 0)).map(([name, grids]) =>
    gridArray(name, grids, scenario.waveform),
  )
}

/** Gathers the arrays of each file, and refuses what cannot be written before anything is. */
function byFile(outputs: [path: string, array: OutputArray][]): { path: string; arrays: OutputArray[] }[] {
  const files = new Map<string, { path: string; arrays: OutputArray[] }>()
  for (const [path, array] of outputs) {
    if (!ARRAY_FILE.test(path) && !isSampleFile(path)) {
      throw new InputError(
        `${path}: the name must end in .npy, .npz, .mat, .sigmf, .sigmf-meta, .sigmf-data, .cf32 or .cf64`,
      )
    }
    const key = recordingKey(resolve(path))
    const arrays = [...(files.get(key)?.arrays ?? []), array]
    files.set(key, { path, arrays })
    if (MULTI_ARRAY_FILE.test(path)) checkHeldSize(path, arrays)
    else if (arrays.length > 1)
      throw new InputError(`${path}: only a .mat or .npz file can hold several arrays`)
  }
  return [...files.values()]
}

export const handler: JobHandler<'simulateFiles'> = async (request, context) => {
  const scenario = parseScenario(request.scenario)
  const frames = parse(integer(1, MAX_FRAMES).optional(), request.frames, 'frames') ?? scenario.time?.frames
  checkMemory({ ...scenario, methods: [] })
  const { waveform } = scenario
  const { rx, tx, parts } = request.writes
  const count = frames ?? 1
  let made = 0

  // Each file simulates its frames afresh, so that no stack is held in memory.
  const stack = (name: string, shape: number[], valuesOf: (record: Record) => Float64Array): OutputArray => ({
    name,
    shape: frames === undefined ? shape : [frames, ...shape],
    complex: true,
    *pieces() {
      for (let frame = 0; frame < count; frame++) {
        context.progress(made++ / (2 * count), 'Simulating')
        yield valuesOf(simulateRecord(scenarioAt(scenario, frame), scenario.time ? 0 : frame))
      }
    },
  })
  const sent = ARRAY_FILE.test(tx)
    ? stack('tx', [waveform.subcarriers, waveform.symbols], ({ transmitted }) =>
        transposed(transmitted, waveform.subcarriers, 2),
      )
    : stack('tx', [frameSamples(waveform)], ({ transmitted }) =>
        withScratch(() => modulate(waveform, upload(transmitted)).slice()),
      )
  // A format with no axes holds the antennas as interleaved channels.
  const length = recordSamples(waveform)
  const channels = ARRAY_FILE.test(rx) ? 1 : scenario.array.antennas
  const received =
    channels > 1
      ? stack('rx', [length, channels], ({ samples }) => transposed(samples, length, 2))
      : stack('rx', [...antennaAxis(scenario.array.antennas), length], ({ samples }) => samples)
  const files = byFile([
    [rx, received],
    [tx, sent],
    ...(parts === undefined
      ? []
      : partArrays(scenario).map((array): [string, OutputArray] => [parts, array])),
  ])

  const facts = {
    description: scenario.name,
    sampleRateHz: sampleRateHz(waveform),
    carrierHz: waveform.carrierHz,
  }
  for (const { path, arrays } of files) {
    await (ARRAY_FILE.test(path)
      ? writeArrays(path, arrays)
      : writeSamples(path, arrays[0], { ...facts, channels: arrays[0] === received ? channels : 1 }))
  }
  return {
    files: files.flatMap(({ path, arrays }) => arrays.map(({ name, shape }) => ({ path, name, shape }))),
    diagnostics: scenarioWarnings(scenario),
  }
}

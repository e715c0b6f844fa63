import { InputError } from './errors'
import { bandOf, fittedPart, type Frame } from './frame'
import { countOf, type HeapArray, upload } from './kernels/heap'
import { energy, scale } from './kernels/vector'
import { real } from './numeric/complex'
import type { Observation } from './observation'
import { demodulate } from './signal/ofdm'
import { frameSamples, recordSamples } from './signal/waveform'

/** Copies an array to the heap at a scale where its powers can neither overflow nor vanish. */
function uploadScaled(values: Float64Array, name: string): HeapArray {
  let largest = 0
  for (let index = 0; index < values.length; index++) largest = Math.max(largest, Math.abs(values[index]))
  if (!Number.isFinite(largest)) {
    const index = values.findIndex((value) => !Number.isFinite(value))
    throw new InputError(`The ${name} has ${values[index]} at element ${index >> 1}.`)
  }
  const array = upload(values)
  if (largest > 1e-300) scale(array, array, real(1 / largest))
  return array
}

function check({ waveform, transmitted, received, skipSymbols }: Observation): void {
  const { subcarriers, symbols } = waveform
  const checkGrid = (name: string, grid: Float64Array): void => {
    if (countOf(grid) === subcarriers * symbols) return
    throw new InputError(
      `The ${name} grid has ${countOf(grid)} cells, but the waveform has ${subcarriers} × ${symbols}.`,
    )
  }
  checkGrid('transmitted', transmitted)
  if ('grid' in received) checkGrid('received', received.grid)
  else if (countOf(received.samples) < frameSamples(waveform)) {
    throw new InputError(
      `The record has ${countOf(received.samples)} samples, but a frame takes ${frameSamples(waveform)}.`,
    )
  }
  if (skipSymbols >= symbols)
    throw new InputError(`Skipping ${skipSymbols} of ${symbols} symbols leaves none.`)
}

/** Checks an observation and readies it for the receivers, with symbols of unit power. */
export function receive(observation: Observation): Frame {
  check(observation)
  const { waveform, received, skipSymbols, neighbours } = observation
  const transmitted = uploadScaled(observation.transmitted, 'transmitted grid')
  const fitted = fittedPart(observation, transmitted)
  if (energy(fitted) === 0) throw new InputError('The transmitted symbols are all zero.')
  scale(transmitted, transmitted, real(bandOf(fitted, waveform.subcarriers).symbolPower ** -0.5))

  const frame = { waveform, transmitted, band: bandOf(fitted, waveform.subcarriers), skipSymbols, neighbours }
  if ('grid' in received) return { ...frame, grid: uploadScaled(received.grid, 'received grid') }
  const samples = uploadScaled(received.samples.subarray(0, 2 * recordSamples(waveform)), 'record')
  return { ...frame, samples, grid: demodulate(waveform, samples) }
}

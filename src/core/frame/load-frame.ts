import type { Site } from '../geometry/site'
import { InputError } from '../messages/input-error'
import { ONE_ANTENNA } from '../geometry/array'
import { bandOf } from '../waveform/resource-map'
import { byAntenna, fittedPart, type Frame, occupancyOf } from './frame'
import { complexes, countOf, type HeapArray, part, upload, withScratch } from '../kernels/heap'
import { copy, energy, largest, scale } from '../kernels/vector'
import { real } from '../numeric/complex'
import type { Observation } from './observation'
import { demodulate, takeWindows } from '../waveform/ofdm'
import { frameSamples, recordSamples } from '../waveform/schedule'

/** Copies an array to the heap at a scale where its powers can neither overflow nor vanish. */
function uploadScaled(values: Float64Array, name: string): HeapArray {
  const array = upload(values)
  const size = largest(array)
  if (Number.isNaN(size)) {
    const index = values.findIndex((value) => !Number.isFinite(value))
    throw new InputError(`The ${name} has ${values[index]} at element ${index >> 1}.`)
  }
  if (size > 1e-300) scale(array, array, real(1 / size))
  return array
}

function check({ waveform, transmitted, received, skipSymbols, array = ONE_ANTENNA }: Observation): void {
  const { subcarriers, symbols } = waveform
  const checkGrid = (name: string, cells: number): void => {
    if (cells === subcarriers * symbols) return
    throw new InputError(
      `The ${name} grid has ${cells} cells, but the waveform has ${subcarriers} × ${symbols}.`,
    )
  }
  checkGrid('transmitted', countOf(transmitted))
  if ('grid' in received) checkGrid('received', countOf(received.grid) / array.antennas)
  else if (countOf(received.samples) / array.antennas < frameSamples(waveform)) {
    throw new InputError(
      `The record has ${countOf(received.samples) / array.antennas} samples, but a frame takes ${frameSamples(waveform)}.`,
    )
  }
  if (skipSymbols >= symbols)
    throw new InputError(`Skipping ${skipSymbols} of ${symbols} symbols leaves none.`)
}

/** The given samples, with the energy in their windows that the grid has. */
function referenceOf({ waveform }: Observation, given: Float64Array, transmitted: HeapArray): HeapArray {
  const reference = uploadScaled(given.subarray(0, 2 * recordSamples(waveform)), 'transmitted record')
  const inWindows = withScratch(() => energy(takeWindows(waveform, reference)))
  scale(reference, reference, real(Math.sqrt(energy(transmitted) / inWindows)))
  return reference
}

/** Each antenna's samples, as far as a record goes. */
function recordsOf({ waveform, array = ONE_ANTENNA }: Observation, given: Float64Array): HeapArray {
  const pitch = countOf(given) / array.antennas
  const length = Math.min(pitch, recordSamples(waveform))
  const samples = uploadScaled(given.subarray(0, 2 * ((array.antennas - 1) * pitch + length)), 'record')
  for (let antenna = 1; antenna < array.antennas; antenna++)
    copy(samples, antenna * length, samples, antenna * pitch, length)
  return part(samples, 0, array.antennas * length)
}

/** Each antenna's grid. */
export function demodulateAll(frame: Pick<Frame, 'waveform' | 'array'>, samples: HeapArray): HeapArray {
  const { waveform, array } = frame
  const grid = complexes(array.antennas * waveform.subcarriers * waveform.symbols)
  const grids = byAntenna(frame, grid)
  byAntenna(frame, samples).forEach((record, antenna) => demodulate(waveform, record, grids[antenna]))
  return grid
}

/** Checks an observation and readies it for the receivers, with symbols of unit power. */
export function loadFrame(observation: Observation, site?: Site): Frame {
  check(observation)
  const { waveform, received, skipSymbols, neighbours, array = ONE_ANTENNA } = observation
  const transmitted = uploadScaled(observation.transmitted, 'transmitted grid')
  const fitted = fittedPart(observation, transmitted)
  if (energy(fitted) === 0) throw new InputError('The transmitted symbols are all zero.')
  scale(transmitted, transmitted, real(bandOf(fitted, waveform.subcarriers).symbolPower ** -0.5))

  const sent = { waveform, transmitted, skipSymbols }
  const reference = observation.reference && referenceOf(observation, observation.reference, transmitted)
  const frame = { ...sent, ...occupancyOf(sent, observation.emptyCells), reference, neighbours, array, site }
  if ('grid' in received) return { ...frame, grid: uploadScaled(received.grid, 'received grid') }
  const samples = recordsOf(observation, received.samples)
  return { ...frame, samples, grid: demodulateAll(frame, samples) }
}

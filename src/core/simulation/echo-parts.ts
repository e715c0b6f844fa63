import { addEchoes } from '../channel/add-echoes'
import { countOf, type HeapArray, withScratch, zeros } from '../kernels/heap'
import { addScaled, clear, duplicate } from '../kernels/vector'
import { MINUS_ONE, ONE } from '../numeric/complex'
import type { EchoModel } from '../scenario/scenario'
import { echoRenderer } from '../channel/echo-models'
import { ONE_ANTENNA } from '../geometry/array'
import { toBodies, toGrid } from '../waveform/ofdm'
import { byAntenna } from '../frame/frame'
import { demodulateAll } from '../frame/load-frame'
import type { Simulation } from './simulate'
import { addFreeEchoes, amplitudeAt, latticeOf } from '../waveform/steering'
import { prefixSamples } from '../waveform/schedule'
import { delayTap, excessDelay } from '../waveform/waveform'

/** The terms of Y = Y_free + Y_ISI − Y_ICI + Z. */
export interface EchoParts<Grid = HeapArray> {
  received: Grid
  free: Grid
  isi: Grid
  ici: Grid
  noise: Grid
}

/** Y_free of each antenna, one after another. */
export function freeGrid(simulation: Simulation): HeapArray {
  const { waveform, array, sent, echoes } = simulation
  const free = zeros(array.antennas * waveform.subcarriers * waveform.symbols)
  addFreeEchoes(free, latticeOf(waveform), sent, echoes)
  return free
}

/**
 * Splits a simulated frame. Y_ICI = Σ Φ_q Y_free,q, where Φ keeps the first l − N_cp samples of each window. Y_ISI is
 * the rest of the echoes, so it includes what a bandlimited echo adds, and Z includes any impairments.
 */
export function echoParts(simulation: Simulation, model: EchoModel = 'ideal'): EchoParts {
  const { waveform, array, sent, samples, echoes } = simulation
  const rows = waveform.subcarriers
  const ici = zeros(array.antennas * rows * waveform.symbols)
  const iciGrids = byAntenna(simulation, ici)
  for (const echo of echoes) {
    withScratch(() => {
      const bodies = toBodies(
        waveform,
        freeGrid({ ...simulation, array: ONE_ANTENNA, echoes: [{ ...echo, amplitude: ONE }] }),
      )
      for (let symbol = 0; symbol < waveform.symbols; symbol++) {
        const extra = prefixSamples(waveform, symbol) - waveform.cpSamples
        const lost = Math.round(rows * excessDelay(waveform, delayTap(echo.delaySamples) - extra))
        clear(bodies, symbol * rows + lost, (symbol + 1) * rows)
      }
      iciGrids.forEach((grid, antenna) => addScaled(grid, bodies, amplitudeAt(echo, antenna)))
    })
  }
  for (const grid of iciGrids) toGrid(waveform, grid)

  const echoSamples = zeros(countOf(samples))
  withScratch(() =>
    addEchoes(
      echoSamples,
      simulation.array.antennas,
      echoRenderer(model, { waveform, transmitted: sent }, { exact: true }),
      echoes,
    ),
  )
  const received = demodulateAll(simulation, samples)
  const free = freeGrid(simulation)
  const isi = demodulateAll(simulation, echoSamples)
  const noise = duplicate(received)
  addScaled(noise, isi, MINUS_ONE)
  addScaled(isi, free, MINUS_ONE)
  addScaled(isi, ici, ONE)
  return { received, free, isi, ici, noise }
}

import { bandOf, type Frame } from './frame'
import type { MethodEntry, Scenario } from './scenario'
import type { Truth } from './scoring/measures'
import { freeGrid } from './signal/echo-parts'
import { demodulate } from './signal/ofdm'
import { simulate } from './signal/simulate'
import { waveformFor } from './signal/waveform'

/** A simulated frame, split into what a receiver gets and what scoring gets. */
export interface Scene {
  frame: Frame
  truth: Truth
}

function simulateScene(scenario: Scenario, trial: number): Scene {
  const simulation = simulate(scenario, trial)
  const { waveform, transmitted, samples, echoes } = simulation
  const grid = demodulate(waveform, samples)
  const band = bandOf(transmitted, waveform.subcarriers)
  return {
    frame: { waveform, transmitted, samples, grid, band, skipSymbols: 0, neighbours: 'silent' },
    truth: { echoes, free: freeGrid(simulation) },
  }
}

/** The scene for each method entry. All see one trial; those with a sufficient prefix see the same symbols and targets. */
export function scenesOf(scenario: Scenario, trial: number): (entry: MethodEntry) => Scene {
  const wanted = new Set(scenario.methods.map((entry) => entry.sufficientCp === true))
  const scenes = new Map<boolean, Scene>()
  for (const long of wanted) {
    const waveform = waveformFor({ sufficientCp: long }, scenario.waveform)
    scenes.set(long, simulateScene({ ...scenario, waveform }, trial))
  }
  return (entry) => scenes.get(entry.sufficientCp === true) as Scene
}

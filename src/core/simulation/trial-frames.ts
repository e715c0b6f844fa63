import type { Pulse } from '../channel/add-echoes'
import type { Diagnostic } from '../diagnostics/catalogue'
import { calibrateArray } from '../fitting/calibration/reflector'
import { type Frame, occupancyOf } from '../frame/frame'
import { demodulateAll } from '../frame/load-frame'
import type { HeapArray } from '../kernels/heap'
import type { MethodEntry, Scenario } from '../scenario/scenario'
import type { Truth } from '../scoring/measures'
import { waveformFor } from '../waveform/waveform'
import { freeGrid } from './echo-parts'
import { checkMemory } from './memory'
import { simulate } from './simulate'

/** A simulated frame, split into what a receiver gets and what scoring gets. */
export interface TrialFrame {
  frame: Frame
  truth: Truth
  /** What calibrating the array had to say. */
  diagnostics: Diagnostic[]
}

function simulateFrame(scenario: Scenario, trial: number, pulse?: Pulse): TrialFrame {
  const simulation = simulate(scenario, trial, pulse)
  pulse?.()
  const { waveform, array, site, transmitted, samples, echoes } = simulation
  const grid = demodulateAll(simulation, samples)
  const sent = { waveform, transmitted, skipSymbols: 0 }
  const empty = simulation.sent === transmitted ? 'silent' : 'unknown'
  const frame: Frame = {
    ...sent,
    ...occupancyOf(sent, empty),
    array,
    site,
    samples,
    grid,
    neighbours: 'silent',
  }
  // Only the known cells are scored.
  const free = (): HeapArray => freeGrid({ ...simulation, sent: transmitted })
  return {
    frame,
    truth: { echoes, impairments: scenario.impairments, free },
    diagnostics: calibrateArray(frame),
  }
}

/** The frame for each method entry. All see one trial; those with a sufficient prefix see the same symbols and targets. */
export function trialFrames(
  scenario: Scenario,
  trial: number,
  pulse?: Pulse,
): (entry: MethodEntry) => TrialFrame {
  checkMemory(scenario)
  const wanted = new Set(scenario.methods.map((entry) => entry.sufficientCp === true))
  const frames = new Map<boolean, TrialFrame>()
  for (const long of wanted) {
    const waveform = waveformFor({ sufficientCp: long }, scenario.waveform)
    frames.set(long, simulateFrame({ ...scenario, waveform }, trial, pulse))
  }
  return (entry) => frames.get(entry.sufficientCp === true) as TrialFrame
}

import { match } from '../detection/matched-grid'
import { gridOf } from '../fitting/method'
import { withScratch } from '../kernels/heap'
import { methodOf, runMethod } from '../analysis/run-method'
import type { Detection } from '../results/frame-result'
import type { Scenario } from '../scenario/scenario'
import { trialFrames } from '../simulation/trial-frames'
import { detectionsOf } from '../scoring/detections'
import { measure, type Measures } from '../scoring/measures'
import { withSite } from '../scoring/site'

/** What one method did in one Monte Carlo trial. */
export interface TrialOutcome {
  /** Each paired detection carries its target's index, and each of the site's own echoes its `site`. */
  detections: Detection[]
  /** Of the method's map, if that is its own. */
  measures?: Measures
  iterations: number
  elapsedMs: number
  declined: boolean
  /** When asked for: the measures of each stage that has a grid, the received frame first. */
  history?: Measures[]
}

/** Runs the scenario's methods on one trial, in their order. The scenario's seed and `trial` fix every draw. */
export function runTrial(scenario: Scenario, trial: number, { history = false } = {}): TrialOutcome[] {
  const { detector, echoModel, targets } = scenario
  return withScratch(() => {
    const sceneOf = trialFrames(scenario, trial)
    return scenario.methods.map((entry) =>
      withScratch(() => {
        const { frame, truth } = sceneOf(entry)
        const { estimate, elapsedMs } = runMethod(frame, entry, { detector, echoModel })
        const stages = estimate.history ?? []
        return {
          detections: withSite(detectionsOf(frame, estimate, targets), frame.waveform, truth.impairments),
          measures: methodOf(entry).onlyDetects ? undefined : measure(truth, estimate.matched, estimate.grid),
          iterations: Math.max(0, stages.length - 1),
          elapsedMs,
          declined: estimate.findings?.declined !== undefined,
          ...(history && {
            history: stages.flatMap((stage) =>
              withScratch(() => {
                const grid = gridOf(stage)
                return grid ? [measure(truth, match(frame, grid, estimate.matched.filter), grid)] : []
              }),
            ),
          }),
        }
      }),
    )
  })
}

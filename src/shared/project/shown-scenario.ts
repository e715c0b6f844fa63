import { scenarioAt, targetAt } from '../../core/scenario/motion'
import type { Scenario } from '../../core/scenario/scenario'
import type { Run } from './run'

/** The scenario with its targets where they were in one of a run's frames. */
export function shownScenario(scenario: Scenario, run: Run | undefined, position: number): Scenario {
  if (!run?.captureSettings) return scenarioAt(scenario, position)
  const moment = run.tracking?.moments[position]
  return moment
    ? { ...scenario, targets: scenario.targets.map((target) => targetAt(target, moment.timeS, scenario)) }
    : scenario
}

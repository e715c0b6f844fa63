import { scenarioAt } from '../scenario/motion'
import type { MethodEntry, Scenario } from '../scenario/scenario'
import { questionOf } from '../theory/reach'
import type { Study } from './study'

/** Trials of one receiver with the scenario's weakest target, which comes first, at a range. */
export function reachStudy(scenario: Scenario, entry: MethodEntry, rangeM: number, trials: number): Study {
  const { subject, rest } = questionOf(scenarioAt(scenario, 0))
  return {
    name: scenario.name,
    description: '',
    scenario: { ...rest, targets: [{ ...subject, rangeM }, ...rest.targets], methods: [entry] },
    sweep: { parameter: 'targets.0.rangeM', values: [rangeM] },
    trials,
    toleranceBins: 1,
    charts: ['pd'],
  }
}

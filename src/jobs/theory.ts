import { scenarioWarnings } from '../core/analysis/scenario-warnings'
import { predict, targetBounds } from '../core/theory/predict'
import { rangeBudget } from '../core/theory/range-budget'
import { parseScenario } from '../shared/schema/scenario'
import { asCaveat } from '../shared/study/summary'
import type { JobHandler } from './job'

export const handler: JobHandler<'theory'> = (request) => {
  const scenario = parseScenario(request.scenario)
  const { caveats, ...prediction } = predict(scenario)
  const bounds = targetBounds(scenario)
  return {
    ...prediction,
    targets: prediction.targets.map((target, index) => ({ ...target, ...bounds[index] })),
    linkBudget: rangeBudget(scenario),
    diagnostics: [...scenarioWarnings(scenario), ...caveats.map(asCaveat)],
  }
}

import type { Command } from 'commander'
import { scenarioWarnings } from '../../core/analysis/scenario-warnings'
import type { Scenario } from '../../core/scenario/scenario'
import { predict, targetBounds } from '../../core/theory/predict'
import { rangeBudget, type RangeBudget } from '../../core/theory/range-budget'
import { worded } from '../../shared/diagnostics/words'
import { asCaveat } from '../../shared/study/summary'
import { floorTable, targetTheoryTable } from '../../shared/tables/theory'
import { budgetSentence } from '../../shared/text/link-budget'
import { printSummary } from '../frames'
import { readScenario } from '../input'
import { printJson, printLine, printTable, printWarnings } from '../output'

function printTheory(scenario: Scenario, budget: RangeBudget): void {
  printSummary(scenario)
  for (const table of [floorTable(scenario), targetTheoryTable(scenario)]) {
    if (table.rows.length === 0) continue
    printLine()
    printTable(table)
  }
  printLine()
  printLine(budgetSentence(scenario, budget))
}

async function theory(path: string, { json }: { json?: boolean }): Promise<void> {
  const scenario = await readScenario(path)
  const { caveats, ...prediction } = predict(scenario)
  const linkBudget = rangeBudget(scenario)
  const { warnings, diagnostics } = worded([...scenarioWarnings(scenario), ...caveats.map(asCaveat)])
  if (json) {
    const bounds = targetBounds(scenario)
    const targets = prediction.targets.map((target, index) => ({ ...target, ...bounds[index] }))
    printJson({ ...prediction, targets, linkBudget, warnings, diagnostics })
  } else printTheory(scenario, linkBudget)
  printWarnings(warnings)
}

export function define(command: Command): void {
  command
    .description('predict SINR, sidelobes, range and the Cramér-Rao bound, with no simulation')
    .argument('<scenario>', 'a scenario in JSON')
    .option('--json', 'print one JSON document')
    .action(theory)
}

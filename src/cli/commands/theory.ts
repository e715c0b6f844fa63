import type { Command } from 'commander'
import type { Scenario } from '../../core/scenario/scenario'
import type { RangeBudget } from '../../core/theory/range-budget'
import { runJob } from '../../jobs/runner/in-process'
import { worded } from '../../shared/diagnostics/words'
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
  const answer = await runJob('theory', { scenario })
  const said = worded(answer.diagnostics)
  if (json) printJson({ ...answer, ...said })
  else printTheory(scenario, answer.linkBudget)
  printWarnings(said.warnings)
}

export function define(command: Command): void {
  command
    .description('predict SINR, sidelobes, range and the Cramér-Rao bound, with no simulation')
    .argument('<scenario>', 'a scenario in JSON')
    .option('--json', 'print one JSON document')
    .action(theory)
}

import type { Command } from 'commander'
import { coverageOf } from '../../api/coverage'
import { withCrew } from '../../api/crew'
import { worded } from '../../shared/diagnostics/words'
import { CHECK_TRIALS } from '../../shared/jobs/coverage-check'
import { reachTable } from '../../shared/tables/coverage'
import { questionText } from '../../shared/text/coverage'
import { readScenario } from '../input'
import { printDiagnostics, printJson, printLine, printTable, showProgress } from '../output'

async function coverage(path: string, options: { json?: boolean; check?: string | true }): Promise<void> {
  const scenario = await readScenario(path)
  const answer = await withCrew('command', { onProgress: showProgress }, (crew) =>
    coverageOf(scenario, options, crew),
  )
  if (options.json) printJson({ ...answer, ...worded(answer.diagnostics) })
  else {
    printLine(questionText(scenario, answer))
    printLine()
    printTable(reachTable(answer, answer.checked ?? {}))
  }
  printDiagnostics(answer.diagnostics)
}

export function define(command: Command): void {
  command
    .description('say how far each receiver finds the weakest target in 90% of frames, and what limits it')
    .argument('<scenario>', 'a scenario in JSON')
    .option('--check [trials]', `also simulate at each reach (default: ${CHECK_TRIALS} trials)`)
    .option('--json', 'print one JSON document')
    .action(coverage)
}

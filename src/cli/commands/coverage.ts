import { availableParallelism, totalmem } from 'node:os'
import type { Command } from 'commander'
import { scenarioWarnings } from '../../core/analysis/scenario-warnings'
import type { Scenario } from '../../core/scenario/scenario'
import type { SiteCoverage } from '../../core/theory/site-coverage'
import { runJob } from '../../jobs/runner/in-process'
import { JobPool } from '../../jobs/runner/pool'
import { startThread } from '../../jobs/runner/thread'
import { worded } from '../../shared/diagnostics/words'
import { CHECK_TRIALS, checkReaches } from '../../shared/jobs/coverage-check'
import { workersFor } from '../../shared/jobs/workers'
import type { CheckedReaches } from '../../shared/project/scenario-item'
import { parse } from '../../shared/schema/check'
import { trialsSchema } from '../../shared/study/schema'
import { reachTable } from '../../shared/tables/coverage'
import { questionText } from '../../shared/text/coverage'
import { readScenario } from '../input'
import { printDiagnostics, printJson, printLine, printTable, showProgress } from '../output'

async function check(scenario: Scenario, answer: SiteCoverage, trials: number): Promise<CheckedReaches> {
  const workers = workersFor(scenario, availableParallelism(), totalmem())
  const pool = new JobPool((onMessage) => startThread(onMessage, ['runTrials']), workers)
  try {
    return await checkReaches(scenario, answer, trials, {
      runJob: pool.run,
      workers,
      onProgress: showProgress,
    })
  } finally {
    await pool.close()
  }
}

async function coverage(path: string, options: { json?: boolean; check?: string | true }): Promise<void> {
  const trials =
    options.check === true ? CHECK_TRIALS : parse(trialsSchema.optional(), options.check, '--check')
  const scenario = await readScenario(path)
  const answer = await runJob('coverage', { scenario })
  const checked = trials ? await check(scenario, answer, trials) : undefined
  const diagnostics = [...scenarioWarnings(scenario), ...answer.diagnostics]
  if (options.json) printJson({ ...answer, checked, ...worded(diagnostics) })
  else {
    printLine(questionText(scenario, answer))
    printLine()
    printTable(reachTable(answer, checked ?? {}))
  }
  printDiagnostics(diagnostics)
}

export function define(command: Command): void {
  command
    .description('say how far each receiver finds the weakest target in 90% of frames, and what limits it')
    .argument('<scenario>', 'a scenario in JSON')
    .option('--check [trials]', `also simulate at each reach (default: ${CHECK_TRIALS} trials)`)
    .option('--json', 'print one JSON document')
    .action(coverage)
}

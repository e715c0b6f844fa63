import { scenarioWarnings } from '../core/analysis/scenario-warnings'
import type { Diagnostic } from '../core/diagnostics/catalogue'
import type { Scenario } from '../core/scenario/scenario'
import type { SiteCoverage } from '../core/theory/site-coverage'
import { CHECK_TRIALS, checkReaches } from '../shared/jobs/coverage-check'
import type { CheckedReaches } from '../shared/project/scenario-item'
import { parse } from '../shared/schema/check'
import { trialsSchema } from '../shared/study/schema'
import { type Crew, usualWorkers } from './crew'
import type { CoverageOptions } from './options'

export interface Coverage extends SiteCoverage {
  checked?: CheckedReaches
  diagnostics: Diagnostic[]
}

export async function coverageOf(
  scenario: Scenario,
  { check }: CoverageOptions,
  crew: Crew,
): Promise<Coverage> {
  const trials = check === true ? CHECK_TRIALS : parse(trialsSchema.optional(), check || undefined, '--check')
  const answer = await crew.runJob('coverage', { scenario })
  const workers = usualWorkers(scenario)
  const checked = trials
    ? await checkReaches(scenario, answer, trials, { ...crew, runJob: crew.team(workers), workers })
    : undefined
  return { ...answer, checked, diagnostics: [...scenarioWarnings(scenario), ...answer.diagnostics] }
}

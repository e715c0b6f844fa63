import { InputError } from '../../core/messages/input-error'
import type { Scenario } from '../../core/scenario/scenario'
import { reachStudy } from '../../core/study/reach-study'
import type { SiteCoverage } from '../../core/theory/site-coverage'
import type { CheckedReaches } from '../project/scenario-item'
import { newStudyRun } from '../study/run'
import { summarise } from '../study/summary'
import { runStudy, type StudyOptions } from './study-runner'

/** A rate of 90% is then known to within 6 points or so. */
export const CHECK_TRIALS = 100

/** Runs trials at the reach of each receiver that has one. */
export async function checkReaches(
  scenario: Scenario,
  { methods }: SiteCoverage,
  trials: number,
  options: StudyOptions,
): Promise<CheckedReaches> {
  const entries = scenario.methods.filter(({ label }) => methods[label].reachM)
  const checked: [string, CheckedReaches[string]][] = []
  for (const [index, entry] of entries.entries()) {
    const rangeM = methods[entry.label].reachM!
    const run = await runStudy(newStudyRun(reachStudy(scenario, entry, rangeM, trials)), {
      ...options,
      onProgress: ({ run, share, label }) =>
        options.onProgress?.({
          run,
          share: (index + share) / entries.length,
          label: `${entry.label}: ${label}`,
        }),
    })
    const [point] = summarise(run)
    if (point.trials === 0) throw new InputError(`${entry.label}: ${point.failures[0].message}`)
    const { value, interval } = point.methods[0].targetPd[0]
    checked.push([entry.label, { rangeM, trials: point.trials, found: value, interval: interval! }])
  }
  return Object.fromEntries(checked)
}

import type { JobKind } from '../shared/jobs/contract'
import type { JobHandler } from './job'

/** The code of each kind of job, read on first use. */
export const JOB_HANDLERS: { [Kind in JobKind]: () => Promise<JobHandler<Kind>> } = {
  runScenario: async () => (await import('./run-scenario')).handler,
}

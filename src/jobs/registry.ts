import type { JobKind } from '../shared/jobs/contract'
import type { JobHandler } from './job'

/** One line a kind: `kind: async () => (await import('./file')).handler`. Code is read on first use. */
export const JOB_HANDLERS: { [Kind in JobKind]?: () => Promise<JobHandler<Kind>> } = {}

import type { JobKind, JobRequest, JobResult, Jobs } from '../shared/jobs/contract'

export interface JobContext<Kind extends JobKind> {
  /**
   * Reports progress, and throws CancelledError once the job is cancelled. A cancelled job that goes long
   * without calling it costs its worker a restart.
   */
  progress(share: number, label: string, partial?: Jobs[Kind]['partial']): void
}

/** The code of one kind of job. A request may come from the window, so the handler checks it. */
export type JobHandler<Kind extends JobKind> = (
  request: JobRequest<Kind>,
  context: JobContext<Kind>,
) => JobResult<Kind> | Promise<JobResult<Kind>>

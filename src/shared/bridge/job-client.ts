import type { Bridge } from './ipc'
import { CancelledError, unwrap } from '../outcome'
import type { JobKind, JobOptions, JobProgress, JobRequest, JobResult, RunJob } from '../jobs/contract'

/** Runs jobs from the window, on the app's pool of processes. Requests must hold no Vue proxies. */
export function createJobClient(bridge: Bridge): RunJob {
  const listeners = new Map<string, (progress: JobProgress) => void>()
  bridge.onJobProgress(({ id, progress }) => listeners.get(id)?.(progress))

  return async <Kind extends JobKind>(
    kind: Kind,
    request: JobRequest<Kind>,
    { onProgress, signal, background = false, receivers }: JobOptions<Kind> = {},
  ): Promise<JobResult<Kind>> => {
    if (signal?.aborted) throw new CancelledError()
    const id = crypto.randomUUID()
    const cancel = (): void => {
      listeners.delete(id)
      void bridge.cancelJob({ id })
    }
    if (onProgress) listeners.set(id, onProgress as (progress: JobProgress) => void)
    signal?.addEventListener('abort', cancel)
    try {
      const outcome = await bridge.runJob({ id, kind, request, background, receivers })
      if (signal?.aborted) throw new CancelledError()
      return unwrap(outcome) as JobResult<Kind>
    } finally {
      listeners.delete(id)
      signal?.removeEventListener('abort', cancel)
    }
  }
}

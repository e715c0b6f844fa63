import type { JobRequest, JobResult, RunJob } from './contract'
import { CrashError } from '../outcome'

const TICK_MS = 1000
/** A trial counts as stuck once it has taken both this long and this many times the usual. */
const PATIENCE = { ms: 120_000, factor: 200 }

/**
 * Runs a batch, and ends it with a CrashError if one of its trials is stuck. Time is counted in ticks from the job's
 * first report, so neither a wait for a worker nor a sleeping laptop counts.
 */
export async function watched(
  runJob: RunJob,
  request: JobRequest<'runTrials'>,
  signal: AbortSignal,
  usualTrialMs: () => number,
): Promise<JobResult<'runTrials'>> {
  const controller = new AbortController()
  const abort = (): void => controller.abort()
  let silentMs = -Infinity
  const timer = setInterval(() => {
    silentMs += TICK_MS
    if (silentMs > Math.max(PATIENCE.ms, PATIENCE.factor * usualTrialMs())) abort()
  }, TICK_MS)
  signal.addEventListener('abort', abort)
  if (signal.aborted) abort()
  try {
    const onProgress = (): void => void (silentMs = 0)
    return await runJob('runTrials', request, { signal: controller.signal, background: true, onProgress })
  } catch (error) {
    const isStuck = controller.signal.aborted && !signal.aborted
    throw isStuck ? new CrashError('The trial did not end, and was stopped.') : error
  } finally {
    clearInterval(timer)
    signal.removeEventListener('abort', abort)
  }
}

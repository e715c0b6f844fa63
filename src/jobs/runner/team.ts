import { setFlagsFromString } from 'node:v8'
import { MAX_FRAMES } from '../../shared/capture/settings'
import type { JobOptions, JobRequest } from '../../shared/jobs/contract'
import { joinParts } from '../../shared/jobs/join-parts'
import type { CapturePart } from '../../shared/jobs/recording'
import { CrashError, type Outcome, toFailure, unwrap } from '../../shared/outcome'
import { runJob } from './in-process'
import { startThread } from './thread'
import type { JobWorker } from './worker'

interface Helper {
  thread: JobWorker
  number: number
  outcome: Promise<Outcome<unknown>>
}

/** Needs no turn of this thread's event loop to begin: the request waits in the new thread's queue. */
function startHelper(request: JobRequest<'analysePart'>, owners: Int32Array, number: number): Helper {
  let settle: (outcome: Outcome<unknown>) => void
  const outcome = new Promise<Outcome<unknown>>((resolve) => (settle = resolve))
  const thread = startThread((message) => {
    if (message.type === 'done') settle(message.outcome)
    if (message.type === 'died')
      settle({ ok: false, failure: toFailure(new CrashError(`A worker stopped (${message.reason}).`)) })
  })
  thread.post({ type: 'run', kind: 'analysePart', request: { ...request, team: { owners, worker: number } } })
  return { thread, number, outcome }
}

/**
 * Left alone, V8 collects a small heap in full after every few frames' arrays. Each time it drops the optimised code
 * of closures, and compiling that again takes a third of a core for each worker.
 */
function spareCollections(): void {
  // Electron may have frozen V8's flags by now, and changing one would then end the process.
  if (!process.versions.electron) setFlagsFromString('--heap-growing-percent=400')
}

/**
 * Analyses a recording in this thread and up to `workers − 1` more. Each opens the files itself and takes the next
 * frame that is free, so no samples are copied, and a short recording never waits for a thread to start.
 */
export async function analyseOnThreads(
  request: Omit<JobRequest<'analysePart'>, 'team'>,
  workers: number,
  onProgress?: JobOptions<'analysePart'>['onProgress'],
): Promise<CapturePart> {
  spareCollections()
  const owners = new Int32Array(new SharedArrayBuffer(MAX_FRAMES * Int32Array.BYTES_PER_ELEMENT))
  const helpers: Helper[] = []
  try {
    const own = await runJob(
      'analysePart',
      { ...request, team: { owners, worker: 1 } },
      {
        onProgress(progress) {
          for (let number = 2; number <= Math.min(workers, progress.partial ?? 0); number++)
            helpers.push(startHelper(request, owners, number))
          onProgress?.(progress)
        },
      },
    )
    const busy = helpers.filter(({ number }) => owners.includes(number))
    const outcomes = await Promise.all(busy.map(({ outcome }) => outcome))
    return joinParts([own, ...outcomes.map((outcome) => unwrap(outcome) as CapturePart)])
  } finally {
    for (const { thread } of helpers) thread.kill()
  }
}

import { statSync } from 'node:fs'
import { MAX_FRAMES } from '../../core/capture/settings'
import { frameSamples } from '../../core/waveform/schedule'
import type { JobOptions, JobRequest, RunJob } from '../../shared/jobs/contract'
import { joinParts } from '../../shared/jobs/join-parts'
import type { CapturePart } from '../../shared/jobs/recording'
import { CancelledError, CrashError, type Outcome, toFailure, unwrap } from '../../shared/outcome'
import type { JobWorker, StartWorker } from './worker'

type Request = Omit<JobRequest<'analysePart'>, 'team'>

interface Team extends Pick<JobOptions<'analysePart'>, 'signal' | 'receivers' | 'onProgress'> {
  /** For the worker that leads, which may be this thread. */
  runJob: RunJob
  startWorker: StartWorker
}

interface Helper {
  thread: JobWorker
  number: number
  outcome: Promise<Outcome<unknown>>
}

/** Needs no turn of this thread's event loop to begin: the request waits in the new thread's queue. */
function startHelper(
  request: Request,
  owners: Int32Array,
  number: number,
  { startWorker, receivers }: Team,
): Helper {
  let settle: (outcome: Outcome<unknown>) => void
  const outcome = new Promise<Outcome<unknown>>((resolve) => (settle = resolve))
  const thread = startWorker((message) => {
    if (message.type === 'done') settle(message.outcome)
    if (message.type === 'died')
      settle({ ok: false, failure: toFailure(new CrashError(`A worker stopped (${message.reason}).`)) })
  })
  thread.post({
    type: 'run',
    kind: 'analysePart',
    request: { ...request, team: { owners, worker: number } },
    receivers,
  })
  return { thread, number, outcome }
}

/** The frames that the files' sizes promise, were their samples complex doubles. */
function promisedFrames({ reads, scenario, settings, shard }: Request): number {
  const framesIn = (path: string, antennas = 1): number => {
    try {
      return statSync(path).size / (16 * antennas * frameSamples(scenario.waveform))
    } catch {
      // Opening the file will say what is wrong with it.
      return 0
    }
  }
  const { frames = settings.track || !reads.tx ? 'all' : framesIn(reads.tx) } = settings
  const held = framesIn(reads.rx, scenario.array?.antennas) - settings.firstFrame
  return Math.floor(Math.min(held, frames === 'all' ? Infinity : frames) / (shard?.count ?? 1))
}

/**
 * Analyses a recording on up to `workers` threads. Each opens the files itself and takes the next
 * frame that is free, so no samples are copied, and a short recording never waits for a thread to start. Opening takes
 * as long as a few frames, so helpers start before it where they will plainly have work.
 */
export async function analyseOnThreads(request: Request, workers: number, team: Team): Promise<CapturePart> {
  const { runJob, signal, onProgress } = team
  const owners = new Int32Array(new SharedArrayBuffer(MAX_FRAMES * Int32Array.BYTES_PER_ELEMENT))
  const helpers: Helper[] = []
  const staffFor = (frames: number): void => {
    while (helpers.length + 1 < Math.min(workers, frames))
      helpers.push(startHelper(request, owners, helpers.length + 2, team))
  }
  const dismiss = (): void => helpers.forEach(({ thread }) => thread.kill())
  signal?.addEventListener('abort', dismiss)
  try {
    staffFor(promisedFrames(request))
    const own = await runJob(
      'analysePart',
      { ...request, team: { owners, worker: 1 } },
      {
        onProgress(progress) {
          staffFor(progress.partial ?? 0)
          onProgress?.(progress)
        },
      },
    )
    const busy = helpers.filter(({ number }) => owners.includes(number))
    const outcomes = await Promise.all(busy.map(({ outcome }) => outcome))
    if (signal?.aborted) throw new CancelledError()
    return joinParts([own, ...outcomes.map((outcome) => unwrap(outcome) as CapturePart)])
  } finally {
    signal?.removeEventListener('abort', dismiss)
    dismiss()
  }
}

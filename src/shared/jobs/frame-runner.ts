/** Runs a scenario's methods on a capture's stored frames, on several workers at once. */
import type { FrameOptions, FrameResult } from '../../core/results/frame-result'
import { sum } from '../../core/numeric/scalar'
import { storedBytes } from '../project/capture-item'
import type { JobOptions, JobRequest, RunJob } from './contract'

/** Frames go to a worker in messages of at most about this size, which take a few milliseconds to copy. */
const BATCH_BYTES = 2 ** 20
/** Each worker gets at least this many batches, so that none is left long at work alone. */
const BATCHES_A_WORKER = 4

export interface FrameRunOptions extends Pick<JobOptions<'analyseFrames'>, 'signal' | 'onProgress'> {
  runJob: RunJob
  workers: number
  /** The first frame gets maps of this size, and so does the one at `shown`. */
  maps: FrameOptions['maps']
  shown?: number
}

/** A capture's first frame settles the echo model for the others. */
export async function settledModelOf(
  { excerpt: { waveform, frames }, scenario, settings }: JobRequest<'settleEchoModel'>,
  runJob: RunJob,
  signal?: AbortSignal,
): Promise<FrameOptions['settledModel']> {
  if (frames.length < 2 || scenario.echoModel) return undefined
  const request = { excerpt: { waveform, frames: frames.slice(0, 1) }, scenario, settings }
  return (await runJob('settleEchoModel', request, { signal })) ?? undefined
}

/** The results in the frames' order. The first failure ends the other workers' batches too. */
export async function runFrames(
  item: JobRequest<'settleEchoModel'>,
  { runJob, workers, maps, shown = 0, signal, onProgress }: FrameRunOptions,
): Promise<FrameResult[]> {
  const {
    excerpt: { waveform, frames },
    scenario,
    settings,
  } = item
  const settledModel = await settledModelOf(item, runJob, signal)
  const length = Math.ceil(
    Math.min(BATCH_BYTES / storedBytes(frames.slice(0, 1)), frames.length / (BATCHES_A_WORKER * workers)),
  )
  // A job makes maps only of its first frame.
  const starts = [...frames.keys()].filter((position) => position % length === 0 || position === shown)
  const done = starts.map(() => 0)
  const results: FrameResult[][] = []
  // One for each worker, since Node warns of a signal with many listeners.
  const stops = Array.from({ length: Math.min(workers, starts.length) }, () => new AbortController())
  const abort = (): void => stops.forEach((stop) => stop.abort())
  if (signal?.aborted) abort()
  signal?.addEventListener('abort', abort)

  let next = 0
  async function work(stop: AbortController): Promise<void> {
    for (let batch = next++; batch < starts.length; batch = next++) {
      const first = starts[batch]
      const excerpt = { waveform, frames: frames.slice(first, starts[batch + 1]) }
      const report = (share: number, label: string): void => {
        done[batch] = share * excerpt.frames.length
        onProgress?.({ share: sum(done) / frames.length, label })
      }
      results[batch] = await runJob(
        'analyseFrames',
        {
          excerpt,
          scenario,
          settings,
          settledModel,
          maps: first === 0 || first === shown ? maps : undefined,
        },
        {
          signal: stop.signal,
          background: frames.length > 1,
          onProgress: ({ share, label }) => report(share, label),
        },
      )
      report(1, 'Frames')
    }
  }

  try {
    await Promise.all(stops.map(work))
    return results.flat()
  } finally {
    abort()
    signal?.removeEventListener('abort', abort)
  }
}

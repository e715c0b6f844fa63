/** Runs a study on a pool of workers. The window and the command line both use this. */
import { checkMemory } from '../../core/simulation/memory'
import { remaining, type Shard, shardSpan, WHOLE } from '../../core/study/spans'
import { pointStudies, trialsAt } from '../../core/study/study'
import { addFailure, emptyTally, type Tally } from '../../core/study/tally'
import type { RunJob } from './contract'
import { CrashError } from '../outcome'
import { mergePoints, newStudyRun, type StudyRun, trialsDone, trialsLeft } from '../study/run'
import { type Batch, Schedule } from '../study/schedule'
import { watched } from './study-watchdog'

export interface StudyProgress {
  /** All that has finished. Keep the last one to resume from. */
  run: StudyRun
  share: number
  label: string
}

export interface StudyOptions {
  runJob: RunJob
  workers: number
  shard?: Shard
  signal?: AbortSignal
  onProgress?: (progress: StudyProgress) => void
}

/** After this many deaths in a row, beyond two for each worker, the fault is not one trial's. */
const MAX_CRASHES = 10

/** A study in which this many trials have failed at every point, and none has succeeded, is not worth finishing. */
const HOPELESS_TRIALS = 5

const hasSuccess = ({ state }: StudyRun): boolean => state.some(({ tally }) => tally.trials > 0)

function isHopeless(run: StudyRun): boolean {
  return !hasSuccess(run) && run.state.every(({ tally }) => tally.failed >= HOPELESS_TRIALS)
}

function timeText(ms: number): string {
  const seconds = Math.ceil(ms / 1000)
  if (seconds < 100) return `${seconds} s`
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`
}

/** Runs the trials that a run lacks, or all if none of them succeeded. Throws CancelledError when the signal aborts. */
export async function runStudy(earlier: StudyRun, options: StudyOptions): Promise<StudyRun> {
  const start = hasSuccess(earlier) ? earlier : newStudyRun(earlier.study)
  const { runJob, workers, shard = WHOLE, onProgress } = options
  const { study } = start
  const points = pointStudies(study)
  for (const point of points) checkMemory(trialsAt(point, point.sweep.values[0])(0))
  const wanted = shardSpan(study.trials, shard)
  const schedule = new Schedule(
    start.state.map(({ done }) => remaining(wanted, done)),
    workers,
  )
  const total = trialsDone(start) + trialsLeft(start, shard)
  const stop = new AbortController()
  const abort = (): void => stop.abort()
  let run = start
  let crashes = 0

  function keep(batch: Batch, { tally, elapsedMs }: { tally: Tally; elapsedMs?: number }): void {
    schedule.finish(batch, elapsedMs)
    const state = run.state.map((before, point) =>
      point === batch.point ? mergePoints(before, { done: [batch.span], tally }) : before,
    )
    run = { ...run, state, computedAt: new Date().toISOString() }
    const done = trialsDone(run)
    const label = `${done} of ${total} trials, ${timeText(schedule.msLeft)} left`
    onProgress?.({ run, share: done / total, label })
  }

  /** A batch that loses its worker runs again, a trial at a time. A trial that loses one again has failed. */
  async function runBatch(batch: Batch, isRetry = false): Promise<void> {
    const { point, span } = batch
    try {
      keep(
        batch,
        await watched(runJob, { study: points[point], span }, stop.signal, () => schedule.slowestTrialMs),
      )
      crashes = 0
    } catch (error) {
      if (!(error instanceof CrashError) || ++crashes > MAX_CRASHES + 2 * workers) throw error
      if (isRetry) {
        const tally = emptyTally(study.scenario.methods.length)
        addFailure(tally, { trial: span[0], message: error.message })
        return keep(batch, { tally })
      }
      for (let trial = span[0]; trial < span[1]; trial++)
        await runBatch({ point, span: [trial, trial + 1] }, true)
    }
  }

  async function lane(): Promise<void> {
    for (let batch = schedule.next(); batch && !isHopeless(run); batch = schedule.next())
      await runBatch(batch)
  }

  options.signal?.addEventListener('abort', abort)
  if (options.signal?.aborted) abort()
  try {
    // One batch more than there are workers, so that none of them waits for a message.
    await Promise.all(Array.from({ length: workers + 1 }, lane))
    return run
  } finally {
    abort()
    options.signal?.removeEventListener('abort', abort)
  }
}

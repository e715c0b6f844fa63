/** The threads and programs that one call of the library, or one command, works with. */
import { availableParallelism, totalmem } from 'node:os'
import type { Scenario } from '../core/scenario/scenario'
import { runJob as runHere } from '../jobs/runner/in-process'
import { JobPool } from '../jobs/runner/pool'
import { startThread } from '../jobs/runner/thread'
import type { StartWorker } from '../jobs/runner/worker'
import type { RunJob } from '../shared/jobs/contract'
import type { Receivers } from '../shared/jobs/receivers'
import { workersFor } from '../shared/jobs/workers'
import type { Control, Progress, ReceiverOptions } from './options'
import { receiversOf } from './methods'

export interface Crew extends Control {
  receivers?: Receivers
  /** For jobs that go one after another. */
  runJob: RunJob
  /** For up to this many at once. */
  team(workers: number): RunJob
  startWorker: StartWorker
}

/** Threads serve call after call, since a fresh one is slow until V8 has optimised it. They give up their memory after this. */
const WARM_MS = 10_000

const warm = { pools: new Map<number, JobPool>(), calls: 0, timer: undefined as NodeJS.Timeout | undefined }

function close(pools: Map<number, JobPool>): void {
  for (const pool of pools.values()) pool.close()
  pools.clear()
}

/**
 * A command has its process to itself, so its jobs may block the calling thread, unless that must attend to programs.
 * The library leaves the thread free.
 */
export async function withCrew<Value>(
  caller: 'command' | 'library',
  options: Control & ReceiverOptions,
  work: (crew: Crew) => Promise<Value>,
): Promise<Value> {
  const { signal, onProgress } = options
  const receivers = receiversOf(options)
  const isWarm = caller === 'library' && !receivers
  const pools = isWarm ? warm.pools : new Map<number, JobPool>()
  const plain: StartWorker = (onMessage) => startThread(onMessage, { holdsProcess: !isWarm })
  const startWorker = receivers ? (await import('../jobs/own/host')).withPrograms(plain) : plain
  const bound =
    (run: RunJob): RunJob =>
    (kind, request, more) =>
      run(kind, request, { signal, receivers, ...more })
  const team = (workers: number): RunJob =>
    bound((...job) => {
      if (!pools.has(workers)) pools.set(workers, new JobPool(startWorker, workers))
      return pools.get(workers)!.run(...job)
    })
  const runJob = caller === 'command' && !receivers ? bound(runHere) : team(availableParallelism())
  const report = onProgress && (({ share, label }: Progress): void => onProgress({ share, label }))

  clearTimeout(warm.timer)
  warm.calls++
  try {
    return await work({ signal, onProgress: report, receivers, runJob, team, startWorker })
  } finally {
    if (--warm.calls === 0) warm.timer = setTimeout(close, WARM_MS, warm.pools).unref()
    if (!isWarm) close(pools)
    if (receivers) await (await import('../jobs/own/program')).programsEnded()
  }
}

/** A cluster's job may have less memory than its node. */
export function usualWorkers(scenario: Scenario): number {
  return workersFor(
    scenario,
    availableParallelism(),
    Math.min(totalmem(), process.constrainedMemory() || Infinity),
  )
}

import type { JobKind, JobOptions, JobResult, RunJob } from '../../shared/jobs/contract'
import { CancelledError, CrashError, toError } from '../../shared/outcome'
import type { FromWorker, JobWorker, StartWorker } from './worker'

/** How long a cancelled job may take to notice, before its worker is killed. Its core is free within a second. */
export const CANCEL_GRACE_MS = 800

/** A worker holds the memory of its largest job, so all but a few end after this long without one. */
export const IDLE_MS = 60_000
const KEPT_WARM = 2

interface Job extends JobOptions<JobKind> {
  kind: JobKind
  request: object
  resolve(result: unknown): void
  reject(error: Error): void
}

interface Slot {
  worker: JobWorker
  ready: boolean
  job?: Job
  killTimer?: NodeJS.Timeout
}

/**
 * Runs jobs on workers, which start on demand and stay warm. Background jobs get up to `cores` of them, and one
 * more serves the rest, so that an edit never waits for a study.
 */
export class JobPool {
  private readonly slots = new Set<Slot>()
  private readonly waiting = { foreground: new Set<Job>(), background: new Set<Job>() }

  constructor(
    private readonly startWorker: StartWorker,
    readonly cores: number,
  ) {}

  readonly run: RunJob = <Kind extends JobKind>(
    kind: Kind,
    request: object,
    options: JobOptions<Kind> = {},
  ) => {
    const { signal } = options
    if (signal?.aborted) return Promise.reject(new CancelledError())
    let cancel: () => void
    return new Promise<JobResult<Kind>>((resolve, reject) => {
      const job = { ...options, kind, request, resolve, reject } as Job
      cancel = () => this.cancel(job)
      signal?.addEventListener('abort', cancel)
      this.queueOf(job).add(job)
      this.dispatch()
    }).finally(() => signal?.removeEventListener('abort', cancel))
  }

  /** Starts a worker ahead of need. */
  warmUp(): void {
    if (this.slots.size > this.cores) return
    const slot: Slot = { ready: false, worker: this.startWorker((message) => this.receive(slot, message)) }
    this.slots.add(slot)
  }

  /** Cancels every job and ends the workers. */
  close(): void {
    for (const queue of Object.values(this.waiting)) {
      for (const job of queue) job.reject(new CancelledError())
      queue.clear()
    }
    for (const slot of this.slots) this.retire(slot, new CancelledError())
  }

  private queueOf(job: Job): Set<Job> {
    return job.background ? this.waiting.background : this.waiting.foreground
  }

  /** The waiting jobs that could start now if there were workers for them, most urgent first. */
  private *runnable(): Generator<Job, void> {
    yield* this.waiting.foreground
    let room = this.cores - [...this.slots].filter((slot) => slot.job?.background).length
    for (const job of this.waiting.background) {
      if (room-- <= 0) return
      yield job
    }
  }

  /** A job goes to the first worker that comes free, and so never waits for one that is still starting. */
  private dispatch(): void {
    let starting = [...this.slots].filter((slot) => !slot.ready).length
    for (const job of this.runnable()) {
      const idle = [...this.slots].find((slot) => slot.ready && !slot.job)
      if (idle) this.assign(job, idle)
      else if (starting-- <= 0) this.warmUp()
    }
  }

  private assign(job: Job, slot: Slot): void {
    this.queueOf(job).delete(job)
    try {
      slot.worker.post({ type: 'run', kind: job.kind, request: job.request, receivers: job.receivers })
      slot.job = job
      clearTimeout(slot.killTimer)
    } catch (error) {
      job.reject(error as Error)
    }
  }

  private receive(slot: Slot, message: FromWorker): void {
    const { job } = slot
    if (!this.slots.has(slot)) return
    switch (message.type) {
      case 'progress':
        if (!job?.signal?.aborted) job?.onProgress?.(message.progress)
        return
      case 'ready':
        slot.ready = true
        this.rest(slot)
        break
      case 'done':
        this.rest(slot)
        if (message.outcome.ok) job?.resolve(message.outcome.value)
        else job?.reject(toError(message.outcome.failure))
        break
      case 'died':
        return this.replace(slot, new CrashError(`The worker stopped unexpectedly (${message.reason}).`))
    }
    this.dispatch()
  }

  private rest(slot: Slot): void {
    slot.job = undefined
    clearTimeout(slot.killTimer)
    slot.killTimer = setTimeout(() => {
      if (this.slots.size > KEPT_WARM) this.retire(slot, new CancelledError())
    }, IDLE_MS).unref()
  }

  private cancel(job: Job): void {
    job.reject(new CancelledError())
    this.queueOf(job).delete(job)
    const slot = [...this.slots].find((candidate) => candidate.job === job)
    if (!slot) return
    slot.worker.post({ type: 'cancel' })
    slot.killTimer = setTimeout(() => this.replace(slot, new CancelledError()), CANCEL_GRACE_MS)
  }

  private replace(slot: Slot, cause: Error): void {
    this.retire(slot, cause)
    if (slot.ready) {
      this.warmUp()
    } else {
      // A worker that cannot start costs a job, or the pool would start them for ever.
      const [job] = this.runnable()
      job?.reject(cause)
      if (job) this.queueOf(job).delete(job)
    }
    this.dispatch()
  }

  private retire(slot: Slot, cause: Error): void {
    this.slots.delete(slot)
    clearTimeout(slot.killTimer)
    slot.job?.reject(cause)
    slot.worker.kill()
  }
}

import type { JobKind, JobOptions, JobResult, RunJob } from '../../shared/jobs/contract'
import { CancelledError, CrashError, toError } from '../../shared/outcome'
import type { FromWorker, JobWorker, StartWorker } from './worker'

/** How long a cancelled job may take to notice, before its worker is killed. */
export const CANCEL_GRACE_MS = 2000

interface Job extends JobOptions<JobKind> {
  kind: JobKind
  request: object
  resolve(result: unknown): void
  reject(error: Error): void
}

interface Slot {
  worker: JobWorker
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

  private nextJob(): Job | undefined {
    const [foreground] = this.waiting.foreground
    const [background] = this.waiting.background
    const busy = [...this.slots].filter((slot) => slot.job?.background).length
    return foreground ?? (busy < this.cores ? background : undefined)
  }

  private dispatch(): void {
    for (let job = this.nextJob(); job; job = this.nextJob()) {
      const slot = [...this.slots].find((candidate) => !candidate.job) ?? this.addSlot()
      if (!slot) return
      this.queueOf(job).delete(job)
      try {
        slot.worker.post({ type: 'run', kind: job.kind, request: job.request })
        slot.job = job
      } catch (error) {
        job.reject(error as Error)
      }
    }
  }

  private addSlot(): Slot | undefined {
    if (this.slots.size > this.cores) return undefined
    const slot: Slot = { worker: this.startWorker((message) => this.receive(slot, message)) }
    this.slots.add(slot)
    return slot
  }

  private receive(slot: Slot, message: FromWorker): void {
    const { job } = slot
    if (message.type === 'died') {
      this.retire(slot, new CrashError(`The worker stopped unexpectedly (${message.reason}). Run it again.`))
    } else if (message.type === 'progress') {
      if (!job?.signal?.aborted) job?.onProgress?.(message.progress)
    } else {
      clearTimeout(slot.killTimer)
      slot.job = undefined
      if (message.outcome.ok) job?.resolve(message.outcome.value)
      else job?.reject(toError(message.outcome.failure))
      this.dispatch()
    }
  }

  private cancel(job: Job): void {
    job.reject(new CancelledError())
    this.queueOf(job).delete(job)
    const slot = [...this.slots].find((candidate) => candidate.job === job)
    if (!slot) return
    slot.worker.post({ type: 'cancel' })
    slot.killTimer = setTimeout(() => this.retire(slot, new CancelledError()), CANCEL_GRACE_MS)
  }

  private retire(slot: Slot, cause: Error): void {
    if (!this.slots.delete(slot)) return
    clearTimeout(slot.killTimer)
    slot.job?.reject(cause)
    slot.job = undefined
    slot.worker.kill()
    this.dispatch()
  }
}

import type { JobKind, JobProgress } from '../../shared/jobs/contract'
import type { Outcome } from '../../shared/outcome'

export type ToWorker = { type: 'run'; kind: JobKind; request: object } | { type: 'cancel' }

export type FromWorker =
  | { type: 'ready' }
  | { type: 'progress'; progress: JobProgress }
  | { type: 'done'; outcome: Outcome<unknown> }
  /** May come more than once. */
  | { type: 'died'; reason: string }

/** A thread or process that, once `ready`, runs one job at a time and ends each with `done` or `died`. */
export interface JobWorker {
  post(message: ToWorker): void
  kill(): void
}

export type StartWorker = (onMessage: (message: FromWorker) => void) => JobWorker

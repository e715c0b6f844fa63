import type { JobKind, JobProgress } from '../../shared/jobs/contract'
import type { Receivers } from '../../shared/jobs/receivers'
import type { Outcome } from '../../shared/outcome'
import type { Answer, Question } from '../own/protocol'

export type ToWorker =
  | { type: 'run'; kind: JobKind; request: object; receivers?: Receivers }
  | { type: 'cancel' }
  | { type: 'answer'; answer: Answer }

export type FromWorker =
  | { type: 'ready' }
  | { type: 'progress'; progress: JobProgress }
  | { type: 'done'; outcome: Outcome<unknown> }
  /** To one of the user's programs. The worker stands still until the `answer`. */
  | { type: 'ask'; question: Question }
  /** May come more than once. */
  | { type: 'died'; reason: string }

/** A thread or process that, once `ready`, runs one job at a time and ends each with `done` or `died`. */
export interface JobWorker {
  post(message: ToWorker): void
  kill(): void
}

export type StartWorker = (onMessage: (message: FromWorker) => void) => JobWorker

import { join } from 'node:path'
import { Worker } from 'node:worker_threads'
import type { JobKind } from '../../shared/jobs/contract'
import type { FromWorker, JobWorker } from './worker'

export interface ThreadData {
  cancelFlag: Int32Array
  /** Raised when an answer waits in the thread's queue. */
  answerFlag: Int32Array
  /** Jobs whose code is read before the thread reports ready. */
  preload: JobKind[]
}

interface ThreadOptions extends Partial<Pick<ThreadData, 'preload'>> {
  /** False lets the process end while the thread is idle. */
  holdsProcess?: boolean
}

/**
 * Starts a worker thread. A busy thread reads no messages, so cancelling sets a flag in shared memory, which the
 * job sees when it next reports progress.
 */
export function startThread(
  onMessage: (message: FromWorker) => void,
  { preload = [], holdsProcess = true }: ThreadOptions = {},
): JobWorker {
  const [cancelFlag, answerFlag] = [0, 1].map(() => new Int32Array(new SharedArrayBuffer(4)))
  const workerData: ThreadData = { cancelFlag, answerFlag, preload }
  const thread = new Worker(join(__dirname, 'job-thread.js'), { workerData })
  // A job may be posted before the thread is ready.
  let hasJob = false
  thread.on('message', (message: FromWorker) => {
    if (message.type === 'done') hasJob = false
    if (!holdsProcess && !hasJob) thread.unref()
    onMessage(message)
  })
  thread.on('error', (error) => onMessage({ type: 'died', reason: error.message }))
  thread.on('exit', (code) => onMessage({ type: 'died', reason: `exit code ${code}` }))
  return {
    post(message) {
      if (message.type === 'cancel') return void Atomics.store(cancelFlag, 0, 1)
      if (message.type === 'run') {
        Atomics.store(cancelFlag, 0, 0)
        hasJob = true
        thread.ref()
      }
      thread.postMessage(message)
      if (message.type !== 'answer') return
      Atomics.store(answerFlag, 0, 1)
      Atomics.notify(answerFlag, 0)
    },
    kill: () => void thread.terminate(),
  }
}

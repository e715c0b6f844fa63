import { join } from 'node:path'
import { Worker } from 'node:worker_threads'
import type { JobKind } from '../../shared/jobs/contract'
import type { FromWorker, JobWorker } from './worker'

export interface ThreadData {
  cancelFlag: Int32Array
  /** Jobs whose code is read before the thread reports ready. */
  preload: JobKind[]
}

/**
 * Starts a worker thread. A busy thread reads no messages, so cancelling sets a flag in shared memory, which the
 * job sees when it next reports progress.
 */
export function startThread(onMessage: (message: FromWorker) => void, preload: JobKind[] = []): JobWorker {
  const cancelFlag = new Int32Array(new SharedArrayBuffer(4))
  const workerData: ThreadData = { cancelFlag, preload }
  const thread = new Worker(join(__dirname, 'job-thread.js'), { workerData })
  thread.on('message', onMessage)
  thread.on('error', (error) => onMessage({ type: 'died', reason: error.message }))
  thread.on('exit', (code) => onMessage({ type: 'died', reason: `exit code ${code}` }))
  return {
    post(message) {
      Atomics.store(cancelFlag, 0, message.type === 'cancel' ? 1 : 0)
      if (message.type === 'run') thread.postMessage(message)
    },
    kill: () => void thread.terminate(),
  }
}

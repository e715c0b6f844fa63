import { join } from 'node:path'
import { Worker } from 'node:worker_threads'
import type { FromWorker, JobWorker } from './worker'

/**
 * Starts a worker thread. A busy thread reads no messages, so cancelling sets a flag in shared memory, which the
 * job sees when it next reports progress.
 */
export function startThread(onMessage: (message: FromWorker) => void): JobWorker {
  const cancelFlag = new Int32Array(new SharedArrayBuffer(4))
  const thread = new Worker(join(__dirname, 'job-thread.js'), { workerData: cancelFlag })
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

import { parentPort, workerData } from 'node:worker_threads'
import type { JobKind, JobProgress, JobRequest } from '../../shared/jobs/contract'
import { attempt } from '../../shared/outcome'
import { JOB_HANDLERS } from '../registry'
import { runJob } from './in-process'
import type { ThreadData } from './thread'
import type { FromWorker } from './worker'

const { cancelFlag, preload } = workerData as ThreadData
const port = parentPort!
const post = (message: FromWorker): void => port.postMessage(message)
const onProgress = (progress: JobProgress): void => post({ type: 'progress', progress })
const signal = {
  get aborted(): boolean {
    return Atomics.load(cancelFlag, 0) === 1
  },
}

port.on('message', async ({ kind, request }: { kind: JobKind; request: JobRequest<JobKind> }) => {
  post({ type: 'done', outcome: await attempt(() => runJob(kind, request, { onProgress, signal })) })
})

// Ends the thread, whatever the runtime's default, so that the pool reports the job and does not wait for ever.
process.on('unhandledRejection', (reason) => {
  throw reason
})

void Promise.all(preload.map((kind) => JOB_HANDLERS[kind]())).then(() => post({ type: 'ready' }))

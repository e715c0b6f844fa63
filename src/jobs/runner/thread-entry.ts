import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads'
import type { JobKind, JobProgress, JobRequest } from '../../shared/jobs/contract'
import { attempt } from '../../shared/outcome'
import type { Answer, Question } from '../own/protocol'
import { JOB_HANDLERS } from '../registry'
import { runJob } from './in-process'
import type { ThreadData } from './thread'
import type { FromWorker, ToWorker } from './worker'

const { cancelFlag, answerFlag, preload } = workerData as ThreadData
const port = parentPort!
const post = (message: FromWorker): void => port.postMessage(message)
const onProgress = (progress: JobProgress): void => post({ type: 'progress', progress })
const signal = {
  get aborted(): boolean {
    return Atomics.load(cancelFlag, 0) === 1
  },
}

function ask(question: Question): Answer {
  Atomics.store(answerFlag, 0, 0)
  post({ type: 'ask', question })
  // On a busy machine, the call that announces one answer may come while the next is awaited.
  while (Atomics.load(answerFlag, 0) === 0) Atomics.wait(answerFlag, 0, 0)
  return (receiveMessageOnPort(port)!.message as Extract<ToWorker, { type: 'answer' }>).answer
}

port.on('message', async ({ kind, request, receivers }: Extract<ToWorker, { type: 'run' }>) => {
  const outcome = await attempt(async () => {
    if (receivers) (await import('../own/exchange')).exchangeThrough(ask)
    return runJob(kind, request as JobRequest<JobKind>, { onProgress, signal })
  })
  post({ type: 'done', outcome })
})

// Ends the thread, whatever the runtime's default, so that the pool reports the job and does not wait for ever.
process.on('unhandledRejection', (reason) => {
  throw reason
})

void Promise.all(preload.map((kind) => JOB_HANDLERS[kind]())).then(() => post({ type: 'ready' }))

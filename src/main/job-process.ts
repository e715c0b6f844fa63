// The entry of a utility process. Its job runs on a thread, which leaves this one free to hear a cancel.
import { startThread } from '../jobs/runner/thread'
import { optimiseLess } from '../jobs/runner/v8-settings'
import type { ToWorker } from '../jobs/runner/worker'

optimiseLess()
const thread = startThread((message) => process.parentPort.postMessage(message), { preload: ['runScenario'] })
process.parentPort.on('message', ({ data }: { data: ToWorker }) => thread.post(data))

import { availableParallelism, homedir } from 'node:os'
import { join } from 'node:path'
import { utilityProcess } from 'electron'
import { withPrograms } from '../jobs/own/host'
import { JobPool } from '../jobs/runner/pool'
import type { FromWorker, JobWorker } from '../jobs/runner/worker'

function startProcess(onMessage: (message: FromWorker) => void): JobWorker {
  const child = utilityProcess.fork(join(__dirname, 'job-process.js'), [], { serviceName: 'FarEcho worker' })
  child.on('message', onMessage)
  child.on('exit', (code) => onMessage({ type: 'died', reason: `exit code ${code}` }))
  return { post: (message) => child.postMessage(message), kill: () => void child.kill() }
}

export function createJobPool(): JobPool {
  return new JobPool(withPrograms(startProcess, homedir()), availableParallelism())
}

import type { BrowserWindow } from 'electron'
import type { JobPool } from '../../jobs/runner/pool'
import type { JobFiles, JobKind, JobRequest } from '../../shared/jobs/contract'
import { emit } from '../window'
import type { Handlers } from './gateway'
import type { Grants } from './grants'

export function jobCalls(
  window: BrowserWindow,
  pool: JobPool,
  grants: Grants,
): Pick<Handlers, 'runJob' | 'cancelJob'> {
  const running = new Map<string, AbortController>()
  window.webContents.on('render-process-gone', () => running.forEach((job) => job.abort()))

  return {
    async runJob({ id, kind, request, background }) {
      const { reads = {}, writes = {} } = request as JobFiles
      for (const path of Object.values(reads)) if (path !== undefined) grants.require('read', path)
      for (const path of Object.values(writes)) if (path !== undefined) grants.require('write', path)

      const controller = new AbortController()
      running.set(id, controller)
      try {
        return await pool.run(kind, request as JobRequest<JobKind>, {
          background,
          signal: controller.signal,
          onProgress: (progress) => emit(window, 'jobProgress', { id, progress }),
        })
      } finally {
        running.delete(id)
      }
    },
    cancelJob: ({ id }) => running.get(id)?.abort(),
  }
}

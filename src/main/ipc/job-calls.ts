import type { BrowserWindow } from 'electron'
import { InputError } from '../../core/messages/input-error'
import type { JobPool } from '../../jobs/runner/pool'
import type { JobFiles, JobKind, JobRequest } from '../../shared/jobs/contract'
import type { Dialogs } from '../dialogs'
import { emit } from '../window'
import type { Handlers } from './gateway'
import type { Grants } from './grants'

export function jobCalls(
  window: BrowserWindow,
  pool: JobPool,
  grants: Grants,
  dialogs: Dialogs,
): Pick<Handlers, 'runJob' | 'cancelJob' | 'allowProgram'> {
  const running = new Map<string, AbortController>()
  window.webContents.on('render-process-gone', () => running.forEach((job) => job.abort()))

  return {
    async runJob({ id, kind, request, background, receivers }) {
      const { reads = {}, writes = {} } = request as JobFiles
      for (const path of Object.values(reads)) if (path !== undefined) grants.require('read', path)
      for (const path of Object.values(writes)) if (path !== undefined) grants.require('write', path)
      for (const { command } of Object.values(receivers ?? {}))
        if (!grants.has('run', command)) throw new InputError(`${command}: this program was not allowed`)

      const controller = new AbortController()
      running.set(id, controller)
      try {
        return await pool.run(kind, request as JobRequest<JobKind>, {
          background,
          receivers,
          signal: controller.signal,
          onProgress: (progress) => emit(window, 'jobProgress', { id, progress }),
        })
      } finally {
        running.delete(id)
      }
    },
    cancelJob: ({ id }) => running.get(id)?.abort(),
    async allowProgram({ label, command }) {
      const answer = await dialogs.ask(
        `Run this program as the receiver “${label}”?`,
        `${command}\n\nIt gets this item's frames, and can do whatever you can on this computer.`,
        { run: 'Run', cancel: 'Cancel' },
      )
      if (answer === 'run') grants.allow('run', [command])
      return answer === 'run'
    },
  }
}

import { app, nativeTheme, type BrowserWindow } from 'electron'
import { programsEnded } from '../jobs/own/program'
import type { JobPool } from '../jobs/runner/pool'
import { Dialogs } from './dialogs'
import type { FileInbox } from './inbox'
import { fileCalls } from './ipc/file-calls'
import { openGateway } from './ipc/gateway'
import type { Grants } from './ipc/grants'
import { jobCalls } from './ipc/job-calls'
import { projectCalls } from './ipc/project-calls'
import { installMenu } from './menu'
import { Autosave } from './project/autosave'
import { RecentFiles } from './project/recent'
import { ProjectThread } from './project/thread'
import { UnsavedWork } from './project/unsaved-work'
import { emit } from './window'

interface Shell {
  window: BrowserWindow
  pool: JobPool
  grants: Grants
  inbox: FileInbox
}

/** Wires the window to all that the main process does for it. */
export function startServices({ window, pool, grants, inbox }: Shell): void {
  const dialogs = new Dialogs(window)
  const store = new ProjectThread((text) => emit(window, 'saveWaits', text))
  const autosave = new Autosave(app.getPath('userData'), store)
  const unsaved = new UnsavedWork(window, dialogs, autosave)
  const recent = new RecentFiles(app.getPath('userData'), () => installMenu(window, recent, inbox))

  openGateway(window.webContents, {
    appInfo: () => ({ electron: process.versions.electron, platform: process.platform, workers: pool.cores }),
    setTheme: ({ source }) => void (nativeTheme.themeSource = source),
    ...jobCalls(window, pool, grants, dialogs),
    ...fileCalls(dialogs, grants, inbox),
    ...projectCalls({ dialogs, grants, store, autosave, unsaved, recent }),
  })
  installMenu(window, recent, inbox)

  inbox.onAdded = () => {
    if (window.isDestroyed()) return
    if (window.isMinimized()) window.restore()
    window.focus()
    emit(window, 'filesToOpen', undefined)
  }

  // The app quits with its window, once the last write has ended.
  app.once('will-quit', (event) => {
    event.preventDefault()
    pool.close()
    const writes = [autosave.settled(), store.settled(), recent.settled(), programsEnded()]
    void Promise.allSettled(writes).then(() => setImmediate(() => app.quit()))
  })
}

import { app, dialog, Menu } from 'electron'
import { OPTIMISE_LESS, TAKES_SETTINGS } from '../jobs/runner/v8-settings'
import { FileInbox, filesInArguments } from './inbox'
import { Grants } from './ipc/grants'
import { createJobPool } from './job-pool'
import { lockDownBeforeReady, lockDownSession } from './lockdown'
import { registerAppScheme, serveAppScheme } from './protocol'
import { createWindow } from './window'

async function start(files: string[]): Promise<void> {
  lockDownBeforeReady()
  registerAppScheme()
  // This reaches the page, but not the workers.
  if (TAKES_SETTINGS) app.commandLine.appendSwitch('js-flags', OPTIMISE_LESS)
  // Spares building Electron's default menu.
  Menu.setApplicationMenu(null)

  const grants = new Grants()
  const inbox = new FileInbox(grants)
  inbox.add(files)
  app.on('second-instance', (_event, _argv, _folder, data) => inbox.add((data as { files: string[] }).files))
  app.on('open-file', (event, path) => {
    event.preventDefault()
    inbox.add([path])
  })

  await app.whenReady()
  lockDownSession()
  serveAppScheme()
  const window = createWindow()
  // The first worker and the services start while the page loads.
  const pool = createJobPool()
  pool.warmUp()
  const { startServices } = await import('./services')
  startServices({ window, pool, grants, inbox })
}

const files = filesInArguments()
if (app.requestSingleInstanceLock({ files })) {
  start(files).catch((error: Error) => {
    dialog.showErrorBox('FarEcho could not start', error.message)
    app.exit(1)
  })
} else {
  app.quit()
}

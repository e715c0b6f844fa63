import { basename, dirname } from 'node:path'
import { app, dialog, Menu, type BrowserWindow, type MenuItemConstructorOptions as Item } from 'electron'
import type { Command } from '../shared/bridge/ipc'
import type { FileInbox } from './inbox'
import type { RecentFiles } from './project/recent'
import { emit } from './window'

const SEPARATOR: Item = { type: 'separator' }

function showAbout(window: BrowserWindow): void {
  void dialog.showMessageBox(window, {
    title: 'About FarEcho',
    message: `FarEcho ${app.getVersion()}`,
    detail: `An offline workbench for OFDM radar.\nMIT licence. Electron ${process.versions.electron}.`,
  })
}

function recentItems(recent: RecentFiles, inbox: FileInbox): Item[] {
  const files = recent.paths.map((path): Item => ({
    // A lone & would mark a mnemonic.
    label: `${basename(path)} — ${dirname(path)}`.replaceAll('&', '&&'),
    click: () => inbox.add([path]),
  }))
  const clear: Item = { label: 'Clear List', enabled: files.length > 0, click: () => recent.clear() }
  return [...files, SEPARATOR, clear]
}

export function installMenu(window: BrowserWindow, recent: RecentFiles, inbox: FileInbox): void {
  const isMac = process.platform === 'darwin'
  const item = (label: string, command: Command, accelerator?: string): Item => ({
    id: command,
    label,
    accelerator,
    click: () => emit(window, 'command', command),
  })
  const menus: Record<string, Item[]> = {
    '&File': [
      item('&New Project', 'new', 'CmdOrCtrl+N'),
      item('&Open…', 'open', 'CmdOrCtrl+O'),
      { id: 'recent', label: 'Open &Recent', submenu: recentItems(recent, inbox) },
      SEPARATOR,
      item('&Save', 'save', 'CmdOrCtrl+S'),
      item('Save &As…', 'save-as', 'CmdOrCtrl+Shift+S'),
      SEPARATOR,
      item('&Import Capture…', 'import-capture', 'CmdOrCtrl+I'),
      SEPARATOR,
      isMac ? { role: 'close' } : { role: 'quit' },
    ],
    '&Edit': [
      item('&Undo', 'undo', 'CmdOrCtrl+Z'),
      item('&Redo', 'redo', process.platform === 'win32' ? 'Ctrl+Y' : 'CmdOrCtrl+Shift+Z'),
      SEPARATOR,
      { role: 'cut' },
      { role: 'copy' },
      { role: 'paste' },
      { role: 'selectAll' },
    ],
    '&Run': [
      item('&Run', 'run', 'CmdOrCtrl+R'),
      item('&Cancel', 'cancel', 'CmdOrCtrl+.'),
      item('&Pin Run', 'pin', 'CmdOrCtrl+D'),
    ],
    '&View': [
      item('&Scene', 'view-scene', 'CmdOrCtrl+1'),
      item('S&tudies', 'view-studies', 'CmdOrCtrl+2'),
      item('&Compare', 'view-compare', 'CmdOrCtrl+3'),
      item('&Report', 'view-report', 'CmdOrCtrl+4'),
      item('Co&verage', 'view-coverage', 'CmdOrCtrl+5'),
      SEPARATOR,
      item('Show or Hide &Every Detail', 'toggle-detail', 'CmdOrCtrl+E'),
      item('Switch T&heme', 'toggle-theme', 'CmdOrCtrl+Shift+L'),
      { role: 'zoomIn' },
      { role: 'zoomOut' },
      { role: 'resetZoom' },
      { role: 'togglefullscreen' },
      ...(app.isPackaged ? [] : [{ role: 'toggleDevTools' } as const]),
    ],
    '&Help': [item('&Manual', 'help', 'F1'), { label: '&About FarEcho', click: () => showAbout(window) }],
  }
  const template: Item[] = Object.entries(menus).map(([label, submenu]) => ({ label, submenu }))
  if (isMac) template.splice(-1, 0, { role: 'windowMenu' })
  Menu.setApplicationMenu(Menu.buildFromTemplate(isMac ? [{ role: 'appMenu' }, ...template] : template))
}

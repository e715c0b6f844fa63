import { existsSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { app, dialog, type BrowserWindow } from 'electron'
import { safeFileName } from '../formats/file-name'
import type { FileFilter } from '../shared/bridge/ipc'

/** Electron throws where the system names no such folder, or does not let the app enter it. */
function systemFolder(name: 'documents' | 'home'): string | undefined {
  try {
    const path = app.getPath(name)
    return existsSync(path) ? path : undefined
  } catch {
    return undefined
  }
}

/** The native dialogs. File dialogs start in the folder that was last used. */
export class Dialogs {
  folder = systemFolder('documents') ?? systemFolder('home') ?? process.cwd()

  constructor(private readonly window: BrowserWindow) {}

  async open(title: string, filters: FileFilter[], multiple = false): Promise<string[]> {
    const { filePaths } = await dialog.showOpenDialog(this.window, {
      title,
      filters: [...filters, { name: 'All files', extensions: ['*'] }],
      defaultPath: this.folder,
      properties: multiple ? ['openFile', 'multiSelections'] : ['openFile'],
    })
    if (filePaths.length > 0) this.folder = dirname(filePaths[0])
    return filePaths
  }

  async save(suggestedName: string, filters: FileFilter[]): Promise<string | null> {
    const { canceled, filePath } = await dialog.showSaveDialog(this.window, {
      filters,
      defaultPath: join(this.folder, safeFileName(suggestedName)),
      properties: ['createDirectory', 'showOverwriteConfirmation'],
    })
    if (canceled || !filePath) return null
    this.folder = dirname(filePath)

    // Linux's dialog adds no extension, and so has not asked about replacing the file that has one.
    const extensions = filters.flatMap((filter) => filter.extensions)
    const hasExtension = (extension: string): boolean => filePath.toLowerCase().endsWith(`.${extension}`)
    if (extensions.length === 0 || extensions.includes('*') || extensions.some(hasExtension)) return filePath
    const path = `${filePath}.${extensions[0]}`
    return (await this.mayWrite(path)) ? path : null
  }

  /** For a path that no save dialog has asked about. */
  async mayWrite(path: string): Promise<boolean> {
    if (!existsSync(path)) return true
    const answer = await this.ask(`Replace “${basename(path)}”?`, 'A file of that name exists.', {
      replace: 'Replace',
      cancel: 'Cancel',
    })
    return answer === 'replace'
  }

  /** Enter gives the first choice. Escape gives `escape`, by default the last. */
  async ask<Choice extends string>(
    message: string,
    detail: string,
    buttons: Record<Choice, string>,
    escape?: NoInfer<Choice>,
  ): Promise<Choice> {
    const choices = Object.keys(buttons) as Choice[]
    const { response } = await dialog.showMessageBox(this.window, {
      type: 'question',
      title: 'FarEcho',
      message,
      detail,
      buttons: Object.values(buttons),
      defaultId: 0,
      cancelId: escape ? choices.indexOf(escape) : choices.length - 1,
      noLink: true,
    })
    return choices[response]
  }
}

import { resolve } from 'node:path'
import type { Grants } from './ipc/grants'

/** The files named on this process's command line. */
export function filesInArguments(): string[] {
  const names = process.argv.slice(1).filter((argument) => !argument.startsWith('-'))
  // Run from a checkout, the first is the app's own folder.
  return names.slice(process.defaultApp ? 1 : 0).map((name) => resolve(name))
}

/** Files that the user asked for from outside the page, held until the page takes them. */
export class FileInbox {
  onAdded?: () => void
  private readonly paths: string[] = []

  constructor(private readonly grants: Grants) {}

  add(paths: string[]): void {
    this.paths.push(...this.grants.allow('read', paths))
    this.onAdded?.()
  }

  take(): string[] {
    return this.paths.splice(0)
  }
}

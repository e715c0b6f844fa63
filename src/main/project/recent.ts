import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { writeAtomically } from '../../formats/atomic'

const MOST_RECENT = 10

function readPaths(file: string): string[] {
  try {
    return (JSON.parse(readFileSync(file, 'utf8')) as unknown[]).filter((path) => typeof path === 'string')
  } catch {
    return []
  }
}

/** The projects last opened or saved, newest first. A list that cannot be read or written is no error. */
export class RecentFiles {
  paths: string[]
  private readonly file: string
  private lastWrite = Promise.resolve()

  constructor(
    settingsFolder: string,
    private readonly onChange: () => void,
  ) {
    this.file = join(settingsFolder, 'recent.json')
    this.paths = readPaths(this.file)
  }

  add(path: string): void {
    if (this.paths[0] === path) return
    this.update([path, ...this.paths.filter((other) => other !== path)].slice(0, MOST_RECENT))
  }

  clear(): void {
    this.update([])
  }

  /** Resolves when the list is on the disk. */
  settled(): Promise<void> {
    return this.lastWrite
  }

  private update(paths: string[]): void {
    this.paths = paths
    this.lastWrite = this.lastWrite
      .then(() => writeAtomically(this.file, JSON.stringify(paths)))
      .catch(() => {})
    this.onChange()
  }
}

import { InputError } from '../../core/messages/input-error'

/** `save` is for a project that was opened or saved, which Save may replace without asking again. `run` is for a command. */
export type Access = 'read' | 'write' | 'save' | 'run'

/** The paths that the user chose. The page can name no others. */
export class Grants {
  private readonly chosen = {
    read: new Set<string>(),
    write: new Set<string>(),
    save: new Set<string>(),
    run: new Set<string>(),
  }

  allow(access: Access, paths: string[]): string[] {
    for (const path of paths) this.chosen[access].add(path)
    return paths
  }

  has(access: Access, path: string): boolean {
    return this.chosen[access].has(path)
  }

  require(access: Access, path: string): string {
    if (this.has(access, path)) return path
    throw new InputError(`${path}: this file was not chosen in FarEcho. Choose it in a dialog first.`)
  }
}

import { statSync } from 'node:fs'
import { dirname, join } from 'node:path'

/** The scenario that is kept with a recording, if there is one. */
export function scenarioBeside(recording: string): string | undefined {
  const path = join(dirname(recording), 'radio.json')
  return statSync(path, { throwIfNoEntry: false })?.isFile() ? path : undefined
}

/** All that FarEcho can say of a result, most important first. A diagnostic is a code of this list, with its values. */
import type { Entry, Level } from './entry'
import { ESTIMATES } from './estimates'
import { FILES } from './files'
import { FRAMES } from './frames'
import { READERS } from './readers'
import { RECEIVERS } from './receivers'
import { REMEDIES } from './remedies'
import { SCENES } from './scenes'
import { TRANSMITTERS } from './transmitters'

/** A sentence from a project whose release had another catalogue, or none. */
const saved: Entry<{ level: Level; text: string }> = {
  level: ({ level }) => level,
  text: ({ text }) => text,
  isDistinct: true,
}

export const CATALOGUE = {
  ...REMEDIES,
  ...READERS,
  ...FILES,
  ...TRANSMITTERS,
  ...FRAMES,
  ...ESTIMATES,
  ...SCENES,
  ...RECEIVERS,
  saved,
}

export type Code = keyof typeof CATALOGUE
type ValuesOf<Of extends Code> = (typeof CATALOGUE)[Of] extends Entry<infer Values> ? Values : never
type Coded<Of extends Code> =
  undefined extends ValuesOf<Of> ? { code: Of; values?: undefined } : { code: Of; values: ValuesOf<Of> }

export type Diagnostic<Of extends Code = Code> = { [Each in Of]: Coded<Each> }[Of] & {
  /** The file, or the scenario's key, that it is about. Two diagnostics of one code and subject have one cause. */
  file?: string
  key?: string
  /** The labels of the methods, and the indices of the frames, unless it holds for all. */
  methods?: string[]
  frames?: number[]
  /** The values are those of the first of its frames, and the others have their own. */
  varies?: boolean
}

export function entryOf({ code }: Diagnostic): Entry<unknown> {
  return CATALOGUE[code] as Entry<unknown>
}

export function levelOf(diagnostic: Diagnostic): Level {
  return entryOf(diagnostic).level(diagnostic.values)
}

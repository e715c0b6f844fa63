/** Diagnostics as the command line prints them, and as files hold them. */
import { type Diagnostic, entryOf, levelOf } from '../../core/diagnostics/catalogue'
import type { Fix, Level, Names } from '../../core/diagnostics/entry'
import { merged } from '../../core/diagnostics/merge'
import { flagOf, flagWith } from '../capture/flags'

const MAX_LISTED_FRAMES = 6

const COMMAND_LINE: Names = { key: (path) => path, setting: flagOf }

function framesText({ frames, varies }: Diagnostic): string | undefined {
  if (!frames) return undefined
  const rest = frames.length > MAX_LISTED_FRAMES ? ` and ${frames.length - MAX_LISTED_FRAMES} more` : ''
  const [first, ...others] = frames.slice(0, MAX_LISTED_FRAMES)
  if (others.length === 0) return `frame ${first}`
  return `${varies ? `frame ${first}, and likewise` : `frames ${first},`} ${others.join(', ')}${rest}`
}

/** What it is about, and then its sentences. `heading` names a key that it is about. */
export function textOf(diagnostic: Diagnostic, names: Names, heading = names.key): string {
  const { methods, file, key, values } = diagnostic
  const subjects = [framesText(diagnostic), methods?.join(', '), file, key && heading(key)]
  return [...subjects.filter(Boolean), entryOf(diagnostic).text(values, names)].join(': ')
}

export function fixOf(diagnostic: Diagnostic): Fix | undefined {
  return entryOf(diagnostic).fix?.(diagnostic.values)
}

function fixText(fix: Fix): string {
  if ('settings' in fix)
    return `use ${Object.entries(fix.settings)
      .map(([path, value]) => flagWith(path, value))
      .join(' ')}`
  return `set ${Object.entries(fix.scenario)
    .map(([path, value]) => `${path} to ${value}`)
    .join(' and ')}`
}

export function messageOf(diagnostic: Diagnostic): string {
  const [text, fix] = [textOf(diagnostic, COMMAND_LINE), fixOf(diagnostic)]
  if (!fix) return text
  const clause = fixText(fix)
  return levelOf(diagnostic) === 'note'
    ? `${text} To change that, ${clause}.`
    : `${text} ${clause[0].toUpperCase()}${clause.slice(1)}.`
}

export interface Worded {
  decisions: string[]
  warnings: string[]
  diagnostics: (Omit<Diagnostic, 'values'> & { level: Level; message: string; values: object; fix: object })[]
}

/** Each cause once, as data and as a line of text. */
export function worded(given: readonly Diagnostic[]): Worded {
  const diagnostics = merged(given).map((diagnostic) => {
    const { code, values = {}, ...about } = diagnostic
    return {
      code,
      level: levelOf(diagnostic),
      message: messageOf(diagnostic),
      values,
      fix: fixOf(diagnostic) ?? {},
      ...about,
    }
  })
  const linesAt = (wanted: Level): string[] =>
    diagnostics.filter(({ level }) => level === wanted).map(({ message }) => message)
  return { decisions: linesAt('note'), warnings: linesAt('warning'), diagnostics }
}

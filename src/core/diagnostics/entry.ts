/** The form of the catalogue's entries. */

/** A warning is for what FarEcho cannot mend or cannot know. A note says what it decided. */
export type Level = 'warning' | 'note'

export type Changes = Record<string, string | number | boolean>

/** Values for dotted paths: those that would mend what a warning is about, or undo a decision. */
export type Fix = { scenario: Changes } | { settings: Changes }

/** What the reader calls a scenario's key and a capture's setting: a path and a flag, or the titles of fields. */
export interface Names {
  key(path: string): string
  setting(path: string): string
}

export interface Entry<Values> {
  level(values: Values): Level
  /** Whole sentences, but for the first letter, which may follow the name of a file or a method. */
  text(values: Values, names: Names): string
  fix?(values: Values): Fix | undefined
  /** Other values are another cause, and are said too. */
  isDistinct?: boolean
}

type Maker = <Values = undefined>(text: Entry<Values>['text'], fix?: Entry<Values>['fix']) => Entry<Values>

export const warning: Maker = (text, fix) => ({ level: () => 'warning', text, fix })
export const note: Maker = (text, fix) => ({ level: () => 'note', text, fix })

export const distinct = <Values>(entry: Entry<Values>): Entry<Values> => ({ ...entry, isDistinct: true })

interface Remedy<Values> {
  finding(values: Values, names: Names): string
  /** What was done about it, and what it costs if nothing is. */
  done: string
  cost: string
  apply(values: Values): Fix
  undo(values: Values): Fix
}

/** A fault that FarEcho mends, unless the user has stated otherwise. */
export function remedy<Values = object>({
  finding,
  done,
  cost,
  apply,
  undo,
}: Remedy<Values>): Entry<Values & { isApplied: boolean }> {
  return {
    level: ({ isApplied }) => (isApplied ? 'note' : 'warning'),
    text: (values, names) => `${finding(values, names)}${values.isApplied ? `. ${done}` : `, so ${cost}`}`,
    fix: (values) => (values.isApplied ? undo : apply)(values),
  }
}

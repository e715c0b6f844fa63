/**
 * How a key of a user's file is declared. Its type, its default, its check, its field in the window and its row in a
 * table of parameters all follow from this one entry.
 */

/** What can be shown of a key. */
export interface KeyInfo {
  title: string
  help: string
  /** A physical unit also lets users type any other of its kind, such as "28 GHz". */
  unit?: string
  choices?: readonly string[]
  /** What it means to leave out a key that has no default. */
  whenAbsent?: string
  /** Another key beside it. This one takes no room until that one departs from its default. */
  needs?: string
  /** Another key beside it, which takes its place once it is given. */
  unless?: string
  /** Few need it: the window folds it away, and tables leave it out, until it departs from its default. */
  rare?: boolean
}

/** A key with no default may be left out, unless it is `required`. */
export type KeySpec = KeyInfo & { required?: boolean } & (
    | { kind: 'boolean'; default?: boolean }
    | { kind: 'choice'; choices: readonly string[]; default?: string }
    | { kind: 'text'; maxCharacters?: number; default?: string }
    /** The bounds are inclusive. `words` may stand for a number, as "auto" or "all" do. */
    | {
        kind: 'number' | 'integer'
        min: number
        max: number
        words?: readonly string[]
        default?: number | string
      }
    /** A list of up to `most` places, each of three numbers. */
    | { kind: 'points'; most: number; farthest: number; default?: undefined }
    /** An object of further keys. With a default of `{}` it is always there, filled with their defaults. */
    | { kind: 'section'; keys: KeySpecs; default?: Record<string, never> }
    /** A list of such objects. */
    | { kind: 'list'; keys: KeySpecs; min: number; max: number; default?: readonly [] }
  )

/** Declare these `as const satisfies KeySpecs`, so that `ValuesOf` sees the choices and the defaults. */
export type KeySpecs = Record<string, KeySpec>

type ValueOf<Spec> = Spec extends { keys: infer Keys }
  ? Spec extends { kind: 'list' }
    ? ValuesOf<Keys>[]
    : ValuesOf<Keys>
  : Spec extends { choices: readonly (infer Choice)[] }
    ? Choice
    : Spec extends { kind: 'boolean' }
      ? boolean
      : Spec extends { kind: 'text' }
        ? string
        : Spec extends { kind: 'points' }
          ? [number, number, number][]
          : number | (Spec extends { words: readonly (infer Word)[] } ? Word : never)

type Present = { default: unknown } | { required: true }

/** The checked object that some keys describe. */
export type ValuesOf<Keys> = {
  -readonly [Key in keyof Keys as Keys[Key] extends Present ? Key : never]: ValueOf<Keys[Key]>
} & { -readonly [Key in keyof Keys as Keys[Key] extends Present ? never : Key]?: ValueOf<Keys[Key]> }

export function defaultsOf<Keys extends KeySpecs>(keys: Keys): ValuesOf<Keys> {
  const entries = Object.entries(keys).flatMap(([key, spec]) => {
    if (spec.default === undefined) return []
    return [[key, spec.kind === 'section' ? defaultsOf(spec.keys) : structuredClone(spec.default)]]
  })
  return Object.fromEntries(entries) as ValuesOf<Keys>
}

export function isNumeric(spec: KeySpec): boolean {
  return spec.kind === 'number' || spec.kind === 'integer'
}

type Shown = Record<string, Omit<KeyInfo, 'help'> & { default?: unknown }>

export function isAtDefault(keys: Shown, values: object, key: string): boolean {
  const value: unknown = Reflect.get(values, key)
  return value === undefined || value === keys[key].default
}

/** Whether a key has any effect, given the one that it needs. */
export function applies(keys: Shown, values: object, key: string): boolean {
  const { needs, unless } = keys[key]
  if (unless !== undefined && !isAtDefault(keys, values, unless)) return false
  return needs === undefined || !isAtDefault(keys, values, needs)
}

/** Whether a key deserves room on a screen or a page. */
export function isInUse(keys: Shown, values: object, key: string): boolean {
  return !isAtDefault(keys, values, key) || (applies(keys, values, key) && !keys[key].rare)
}

/**
 * Warnings and decisions name a scenario's key by its path and a capture's setting by its flag, and may end with their
 * one fix: "Set waveform.centred to true." or "Use --start auto.". Here they get the words of the window and reports.
 */
import { METHODS } from '../core/methods/registry'
import { TIME_KEYS, TRACKER_KEYS } from '../core/scenario/motion-keys'
import { SCENE_KEYS, SECTIONS, type Scenario } from '../core/scenario/scenario'
import { TARGET_KEYS } from '../core/scenario/target'
import { CAPTURE_FIELDS, FILE_FIELDS, flagOf } from './capture/fields'
import { withFileNames } from './text/file-names'
import { targetName } from './text/target-name'

export interface Fix {
  /** What a button says: "Turn on Centred band". */
  label: string
  scope: 'scenario' | 'settings'
  /** Values for dotted paths of the scenario or of the capture's settings, as they would be typed. */
  changes: Record<string, unknown>
}

export interface Advice {
  /** Without the fix. */
  text: string
  fix?: Fix
}

/** What a message is about. */
export interface AdviceContext {
  scenario?: Pick<Scenario, 'targets' | 'methods'>
  /** Files that it may name, which lose their folders. */
  paths?: Partial<Record<string, string>>
}

interface Field {
  path: string
  title: string
}

type Titles = Partial<Record<string, { title: string; keys?: Titles }>>

/** A dotted path or a name in camel case, which no English word is, and which is no part of a file's name. */
const KEY = /(?<![\w./\\-])(?:[a-z][\w-]*(?:\.\w+)+|[a-z]+(?:[A-Z][a-z]*)+)(?![\w/\\-]|\.\w)/g
const FLAG = /(?<![\w/\\-])--[a-z]+(?:-[a-z]+)*/g
const SET_KEYS =
  /(?<=^|[.:;] )Set (\S+ to (?:"[^"]*"|[\w.+-]+(?: (?!and )[\w/]+)?)(?: and \S+ to [\w.+-]+)*)\.$/
const USE_FLAG = /(?<=^|[.:;] )Use (--[a-z-]+)(?: ("[^"]*"|[\w.,+-]+))?\.$/

const SETTINGS = new Map(
  [
    ...Object.entries(CAPTURE_FIELDS).map(([path, { title }]) => ({ path, title })),
    ...Object.entries({ rx: 'received', tx: 'transmitted' }).flatMap(([role, adjective]) =>
      Object.entries(FILE_FIELDS).map(([key, { title }]) => ({
        path: `${role}.${key}`,
        title: `${title} of the ${adjective} file`,
      })),
    ),
  ].map((field) => [flagOf(field.path), field]),
)

const KEYS: Titles = {
  ...SCENE_KEYS,
  ...Object.fromEntries(
    Object.entries({ ...SECTIONS, time: TIME_KEYS, tracker: TRACKER_KEYS }).map(([name, keys]) => [
      name,
      { title: '', keys },
    ]),
  ),
}

function titleIn(fields: Titles | undefined, key: string, ...deeper: string[]): string | undefined {
  const field = fields && Object.hasOwn(fields, key) ? fields[key] : undefined
  return deeper.length > 0 ? titleIn(field?.keys, deeper[0], ...deeper.slice(1)) : field?.title
}

/** A method's option is `methods.2.calibrate`, or `joint-ml.calibrate` where its place is not known. */
function methodField(keys: string[], methods: Scenario['methods']): Field | undefined {
  const index =
    keys[0] === 'methods' ? Number(keys[1]) : methods.findIndex(({ method }) => method === keys[0])
  const key = keys[keys.length - 1]
  const title = titleIn(METHODS.find(({ name }) => name === methods[index]?.method)?.options, key)
  return title ? { path: `methods.${index}.${key}`, title: `${title} of ${methods[index].label}` } : undefined
}

function scenarioField(path: string, { scenario }: AdviceContext): Field | undefined {
  const keys = path.split('.')
  const target = keys[0] === 'targets' ? scenario?.targets[Number(keys[1])] : undefined
  const ofTarget =
    target && (titleIn(TARGET_KEYS, keys[2], ...keys.slice(3)) ?? titleIn(TARGET_KEYS, keys[2]))
  const title = ofTarget
    ? `${ofTarget} of ${targetName(target, Number(keys[1]))}`
    : titleIn(KEYS, keys[0], ...keys.slice(1))
  return title ? { path, title } : methodField(keys, scenario?.methods ?? [])
}

function fixOf(scope: Fix['scope'], field: Field | undefined, stated: string): Fix | undefined {
  if (!field) return undefined
  const text = stated.replace(/^"(.*)"$/, '$1')
  const value = text === 'true' || text === 'false' ? text === 'true' : text
  const label =
    typeof value === 'boolean'
      ? `Turn ${value ? 'on' : 'off'} “${field.title}”`
      : `Set “${field.title}” to ${value}`
  return { label, scope, changes: { [field.path]: value } }
}

function closingFix(message: string, context: AdviceContext): Fix | undefined {
  const [, clauses] = SET_KEYS.exec(message) ?? []
  if (clauses) {
    const fixes = clauses.split(' and ').map((clause) => {
      const [path, value] = clause.split(' to ')
      return fixOf('scenario', scenarioField(path, context), value)
    })
    if (!fixes.every((fix) => fix !== undefined)) return undefined
    const label = fixes
      .map((fix, at) => (at === 0 ? fix.label : fix.label.replace(/^Set /, '').replace(/^T/, 't')))
      .join(' and ')
    return { label, scope: 'scenario', changes: Object.assign({}, ...fixes.map(({ changes }) => changes)) }
  }
  const [, flag, argument = 'true'] = USE_FLAG.exec(message) ?? []
  const isNegated = flag?.startsWith('--no-') && !SETTINGS.has(flag)
  return isNegated
    ? fixOf('settings', SETTINGS.get(flag.replace('--no-', '--')), 'false')
    : fixOf('settings', SETTINGS.get(flag), argument)
}

function withLabels(message: string, context: AdviceContext): string {
  const text = withFileNames(message, Object.values(context.paths ?? {}))
  const labelled = (name: string, field: Field | undefined, at: number, whole: string): string => {
    if (!field) return name
    const isHeading = whole[at + name.length] === ':' && /(^|: )$/.test(whole.slice(0, at))
    if (name.startsWith('--') && /^ -?\d/.test(whole.slice(at + name.length))) return `“${field.title}” at`
    return isHeading ? field.title : `“${field.title}”`
  }
  // In one pass, so that a name in one label is not taken for another key.
  return text.replace(new RegExp(`${KEY.source}|${FLAG.source}`, 'g'), (name, at: number, whole: string) =>
    labelled(name, name.startsWith('--') ? SETTINGS.get(name) : scenarioField(name, context), at, whole),
  )
}

export function adviceOf(message: string, context: AdviceContext = {}): Advice {
  const fix = closingFix(message, context)
  const rest = fix ? message.replace(fix.scope === 'scenario' ? SET_KEYS : USE_FLAG, '').trimEnd() : message
  return { text: withLabels(rest, context), fix }
}

/** The whole message, for where there can be no button. */
export function inWindowWords(message: string, context: AdviceContext = {}): string {
  const { text, fix } = adviceOf(message, context)
  return fix ? `${text} ${fix.label}.`.trimStart() : text
}

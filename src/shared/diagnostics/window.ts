/** Diagnostics and errors in the words of the window and of reports, where a key or a setting is the title of its field. */
import { CAPTURE_FIELDS, FILE_FIELDS } from '../../core/capture/settings'
import { type Diagnostic, levelOf } from '../../core/diagnostics/catalogue'
import type { Fix, Level, Names } from '../../core/diagnostics/entry'
import { METHODS } from '../../core/methods/registry'
import { TIME_KEYS, TRACKER_KEYS } from '../../core/scenario/motion-keys'
import { type Scenario, SCENE_KEYS, SECTIONS } from '../../core/scenario/scenario'
import { TARGET_KEYS } from '../../core/scenario/target'
import { flagOf } from '../capture/flags'
import { targetName } from '../text/target-name'
import { withFileNames } from '../text/file-names'
import { fixOf, textOf } from './words'

export interface Advice {
  level: Level
  text: string
  /** `label` is what a button says: "Turn on Centred band". A method's option has its place in the scenario. */
  fix?: Fix & { label: string }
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

/** With what the command line gives by flags of their own. */
const SETTING_TITLES: Record<string, string> = {
  ...Object.fromEntries([
    ...Object.entries(CAPTURE_FIELDS).map(([path, { title }]) => [path, title]),
    ...Object.entries({ rx: 'received', tx: 'transmitted' }).flatMap(([role, adjective]) =>
      Object.entries(FILE_FIELDS).map(([key, { title }]) => [
        `${role}.${key}`,
        `${title} of the ${adjective} file`,
      ]),
    ),
  ]),
  carrier: 'Carrier',
  sampleRate: 'Sample rate',
  scenario: 'Take from',
  tx: 'Transmitted',
}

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

function labelled(fix: Fix, context: AdviceContext): Advice['fix'] {
  const isSetting = 'settings' in fix
  const changes = Object.entries(isSetting ? fix.settings : fix.scenario).map(([path, value]) => ({
    value,
    ...((isSetting ? { path, title: SETTING_TITLES[path] } : scenarioField(path, context)) ?? {
      path,
      title: path,
    }),
  }))
  const clauses = changes.map(({ title, value }) =>
    typeof value === 'boolean' ? `turn ${value ? 'on' : 'off'} “${title}”` : `set “${title}” to ${value}`,
  )
  const label = clauses.join(' and ').replace(/^./, (letter) => letter.toUpperCase())
  const values = Object.fromEntries(changes.map(({ path, value }) => [path, value]))
  return isSetting ? { label, settings: values } : { label, scenario: values }
}

export function adviceOf(diagnostic: Diagnostic, context: AdviceContext = {}): Advice {
  const titleOf = (path: string): string | undefined => scenarioField(path, context)?.title
  const names: Names = {
    key: (path) => (titleOf(path) ? `“${titleOf(path)}”` : path),
    setting: (path) => `“${SETTING_TITLES[path]}”`,
  }
  const text = textOf(diagnostic, names, (path) => titleOf(path) ?? path)
  const fix = fixOf(diagnostic)
  return {
    level: levelOf(diagnostic),
    text: withFileNames(text, Object.values(context.paths ?? {})),
    fix: fix && labelled(fix, context),
  }
}

/** The whole of it, for where there can be no button. */
export function adviceText({ level, text, fix }: Advice): string {
  return fix && level === 'warning' ? `${text} ${fix.label}.` : text
}

/** An error names keys by their paths, and settings by their flags. */
export function withTitles(message: string, context: AdviceContext = {}): string {
  const text = withFileNames(message, Object.values(context.paths ?? {}))
  // In one pass, so that a name in one title is not taken for another key.
  return text.replace(new RegExp(`${KEY.source}|${FLAG.source}`, 'g'), (name, at: number, whole: string) => {
    const setting = Object.keys(SETTING_TITLES).find((path) => flagOf(path) === name)
    const title = setting ? SETTING_TITLES[setting] : scenarioField(name, context)?.title
    if (!title) return name
    return whole[at + name.length] === ':' && /(^|: )$/.test(whole.slice(0, at)) ? title : `“${title}”`
  })
}

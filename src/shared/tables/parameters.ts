/** All the parameters of a run or a study as text, for reports and comparisons. */
import { isInUse, type KeyInfo, type KeySpecs } from '../../core/messages/keys'
import { METHODS } from '../../core/methods/registry'
import {
  asSimulated,
  type MethodEntry,
  SCENE_KEYS,
  type Scenario,
  SECTIONS,
} from '../../core/scenario/scenario'
import { TARGET_KEYS } from '../../core/scenario/target'
import type { Study, Sweep } from '../../core/study/study'
import { CAPTURE_FIELDS, FILE_FIELDS } from '../../core/capture/settings'
import { isRecord } from '../schema/fields'
import { sweptParameter } from '../study/parameters'
import { targetName } from '../text/target-name'
import type { Table } from './table'
import { prefixed, significant } from '../../core/messages/numbers'

export interface Parameter {
  /** The same in every scenario, whatever its targets are called. */
  path: string
  group: string
  title: string
  value: string
}

type Fields = Record<string, Omit<KeyInfo, 'help'> & { kind?: string; keys?: KeySpecs }>

/** Enough for any value that is typed, and too few to show rounding errors. */
const DIGITS = 12

function valueText(value: unknown, unit?: string): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no'
  if (Array.isArray(value))
    return value.map((entry) => valueText(entry)).join(typeof value[0] === 'number' ? ' ' : '; ')
  if (isRecord(value))
    return Object.entries(value)
      .map(([key, entry]) => `${key} ${valueText(entry)}`)
      .join(', ')
  if (typeof value !== 'number') return String(value)
  if (unit === 'Hz') return prefixed(value, unit, DIGITS)
  const number = Number.isSafeInteger(value) && value > 0 ? String(value) : significant(value, DIGITS)
  return unit ? `${number} ${unit}` : number
}

function listed(path: string, group: string, fields: Fields, values: object): Parameter[] {
  return Object.entries(fields).flatMap(
    ([key, { title, unit, whenAbsent, keys, kind }]): Parameter | Parameter[] => {
      if (!isInUse(fields, values, key)) return []
      const stated: unknown = Reflect.get(values, key)
      if (kind === 'section' && keys && isRecord(stated)) return listed(`${path}.${key}`, title, keys, stated)
      const value = stated === undefined ? whenAbsent : valueText(stated, unit)
      return value === undefined ? [] : { path: `${path}.${key}`, group, title, value }
    },
  )
}

function targetParameters({ targets }: Scenario): Parameter[] {
  const { name: _, ...fields } = TARGET_KEYS
  return targets.flatMap((target, index) =>
    listed(`targets.${index}`, 'Targets', fields, target).map((parameter) => ({
      ...parameter,
      group: 'Targets',
      title: `${parameter.title} of ${targetName(target, index)}`,
    })),
  )
}

/** The receiver, and the options that are not at their defaults. */
function methodParameter(entry: MethodEntry): Parameter {
  const info = METHODS.find(({ name }) => name === entry.method)
  const options = Object.entries(info?.options ?? {}).flatMap(([key, spec]) =>
    entry[key] === undefined || entry[key] === spec.default
      ? []
      : `${spec.title}: ${valueText(entry[key], 'unit' in spec ? spec.unit : undefined)}`,
  )
  const value = [
    info?.title ?? entry.method,
    ...(entry.sufficientCp ? ['sufficient prefix'] : []),
    ...options,
  ]
  return { path: `methods.${entry.label}`, group: 'Methods', title: entry.label, value: value.join('; ') }
}

/** A setting that is left out then takes no room. */
function statedOnly(fields: Fields): Fields {
  return Object.fromEntries(
    Object.entries(fields).map(([key, info]) => [key, { ...info, whenAbsent: undefined }]),
  )
}

function captureParameters(settings: Record<string, unknown>): Parameter[] {
  const files = Object.entries({ rx: 'received', tx: 'transmitted' }).flatMap(([role, adjective]) =>
    listed(`capture.${role}`, 'Files', statedOnly(FILE_FIELDS), settings[role] ?? {}).map((parameter) => ({
      ...parameter,
      title: `${parameter.title}, ${adjective}`,
    })),
  )
  return [...listed('capture', 'Capture', statedOnly(CAPTURE_FIELDS), settings), ...files]
}

/** With `captureSettings`, what only a simulation uses is left out. */
export function runParameters(scenario: Scenario, captureSettings?: Record<string, unknown>): Parameter[] {
  const section = (name: keyof typeof SECTIONS, group: string): Parameter[] =>
    listed(name, group, SECTIONS[name], scenario[name])
  return [
    ...section('waveform', 'Waveform'),
    ...(scenario.array.antennas > 1 ? section('array', 'Array') : []),
    ...section('site', 'Site'),
    ...section('detector', 'Detector'),
    ...(captureSettings
      ? [
          ...listed(
            'scene',
            'Capture',
            { echoModel: SCENE_KEYS.echoModel, tracker: SCENE_KEYS.tracker },
            scenario,
          ),
          ...captureParameters(captureSettings),
        ]
      : [
          ...listed('scene', 'Simulation', SCENE_KEYS, asSimulated(scenario)),
          ...section('radio', 'Radio'),
          ...section('impairments', 'Impairments'),
        ]),
    ...scenario.methods.map(methodParameter),
    ...targetParameters(scenario),
  ]
}

export function studyParameters(study: Study): Parameter[] {
  const { sweep, series, trials, toleranceBins, randomTargets, blindRangeM, requirements } = study
  const span = (ends: readonly number[]): string =>
    [...new Set(ends)].map((end) => valueText(end)).join(' to ')
  const valuesOf = (swept: Sweep): string =>
    `${swept.values.map((value) => valueText(value)).join(', ')} ${sweptParameter(study, swept).unit ?? ''}`.trim()
  const rows = {
    Sweeps: sweptParameter(study).title,
    Values: valuesOf(sweep),
    ...(series && { Series: sweptParameter(study, series).title, 'Its values': valuesOf(series) }),
    'Trials for each value': valueText(trials),
    'Found within (bins)': valueText(toleranceBins),
    ...(randomTargets && {
      'Random targets': valueText(randomTargets.count),
      'Their range': `${span(randomTargets.rangeM)} m`,
      'Their velocity': `${span(randomTargets.velocityMps)} m/s`,
      ...(randomTargets.azimuthDeg && { 'Their azimuth': `${span(randomTargets.azimuthDeg)}°` }),
      ...(randomTargets.heightM && { 'Their height': `${span(randomTargets.heightM)} m` }),
      ...(randomTargets.snrDb && { 'Their SNR': `${span(randomTargets.snrDb)} dB` }),
      ...(randomTargets.class && { 'Their class': randomTargets.class }),
      ...(randomTargets.lengthM !== undefined && { 'Their length': valueText(randomTargets.lengthM, 'm') }),
      ...Object.fromEntries(
        listed('', '', { rotors: TARGET_KEYS.rotors }, randomTargets).map(({ title, value }) => [
          `Their ${title.toLowerCase()}`,
          value,
        ]),
      ),
      ...(randomTargets.spread && { 'Spread evenly in': randomTargets.spread }),
    }),
    ...(blindRangeM !== undefined && { 'Blind to': `${valueText(blindRangeM)} m` }),
    ...(requirements && {
      'Most missed, false': `${valueText(requirements.missedRate)}, ${valueText(requirements.falseRate)}`,
      'Most error at 90%': `${valueText(requirements.positionP90M)} m, ${valueText(requirements.velocityP90Mps)} m/s`,
      ...(requirements.heightP90M && { 'Most height error at 90%': valueText(requirements.heightP90M, 'm') }),
    }),
  }
  return [
    ...Object.entries(rows).map(([name, value]) => ({ path: name, group: 'Study', title: name, value })),
    ...runParameters(study.scenario).map((parameter) =>
      [sweep.parameter, series?.parameter].includes(parameter.path)
        ? { ...parameter, value: 'swept' }
        : parameter,
    ),
  ]
}

/** A row for each parameter that is not the same in all the lists, and a column for each list. */
export function differenceTable(title: string, lists: { name: string; parameters: Parameter[] }[]): Table {
  const titles = new Map<string, string>()
  const values = lists.map(({ parameters }) => {
    for (const { path, title: name } of parameters) if (!titles.has(path)) titles.set(path, name)
    return new Map(parameters.map(({ path, value }) => [path, value]))
  })
  const rows = [...titles]
    .map(([path, name]) => ({ name, cells: values.map((list) => list.get(path)) }))
    .filter(({ cells }) => new Set(cells).size > 1)
  // A parameter that some lists merely lack says less than one that changed, so it comes later.
  const isChanged = ({ cells }: (typeof rows)[number]): boolean => new Set(cells.filter(Boolean)).size > 1
  return {
    title,
    columns: ['Parameter', ...lists.map(({ name }) => name)].map((name) => ({ title: name, isText: true })),
    rows: [...rows.filter(isChanged), ...rows.filter((row) => !isChanged(row))].map(({ name, cells }) => [
      name,
      ...cells,
    ]),
  }
}

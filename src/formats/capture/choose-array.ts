import { type FileRole, SettingError } from '../../core/capture/settings'
import type { Signal } from '../../core/capture/signal'
import type { Diagnostic } from '../../core/diagnostics/catalogue'
import { InputError } from '../../core/messages/input-error'
import { quoted, suggestion } from '../../shared/text/suggest'
import { type NumericArray, sizeText } from '../arrays/array'
import type { Recording } from '../recording'
import { paired } from './complex-view'
import { type Expectation, type Recognised, whatFits } from './layout'
import { layoutsOf } from './recognise'

/** A signal, with the file's array that it is read from. */
export interface FileSignal extends Signal {
  recording: Recording
  array: NumericArray
  layout: Recognised
}

export const ROLE_NAMES: Record<FileRole, RegExp> = {
  rx: /(^|[._/])(rx|received)/i,
  tx: /(^|[._/])(tx|transmitted)/i,
}
const MAX_LISTED = 12

function listed(arrays: NumericArray[]): string {
  const names = arrays.slice(0, MAX_LISTED).map(({ name, shape }) => `${quoted(name)} (${sizeText(shape)})`)
  return names.join(', ') + (arrays.length > MAX_LISTED ? ` and ${arrays.length - MAX_LISTED} more` : '')
}

export function namedArray({ path, arrays }: Recording, variable: string, setting: string): NumericArray {
  const fail = (cause: string): never => {
    throw new SettingError(setting, `${path}: ${cause}`)
  }
  const names = arrays.map(({ name }) => name)
  const find = (name: string): NumericArray =>
    arrays[names.indexOf(name)] ??
    fail(`it has no array ${quoted(name)}; ${suggestion(name, names.slice(0, 100))}`)
  if (names.includes(variable) || !variable.includes(',')) return find(variable)
  const parts = variable.split(',').map((name) => find(name.trim()))
  if (
    parts.length > 2 ||
    parts.some(({ complex, shape }) => complex || shape.join() !== parts[0].shape.join())
  ) {
    fail(`I and Q must be two real arrays of one size, not ${listed(parts)}`)
  }
  return { ...paired(parts[0], parts[1]), name: variable }
}

/** A fix of the sample type needs to know which file it is for. */
function withRole(diagnostic: Diagnostic, role: FileRole): Diagnostic {
  return diagnostic.code === 'sample-type'
    ? { ...diagnostic, values: { ...diagnostic.values, role } }
    : diagnostic
}

export function chooseArray(recording: Recording, expected: Expectation): FileSignal {
  const { path, arrays } = recording
  const { role, settings } = expected
  const { variable } = settings[role]
  const signalOf = (array: NumericArray, notes: Diagnostic[] = []): FileSignal => {
    const name = arrays.length > 1 ? `${path}: ${array.name}` : path
    const layouts = layoutsOf(array, expected, name)
    const [layout] = layouts
    return {
      name,
      path,
      recording,
      array,
      sampleRateHz: array.sampleRateHz,
      carrierHz: array.carrierHz,
      gaps: array.gaps,
      antennas: expected.antennas,
      layouts,
      layout,
      diagnostics: [
        ...recording.diagnostics.map((each) => withRole(each, role)),
        ...notes,
        ...(layout.said ? [layout.said] : []),
      ],
    }
  }
  if (arrays.length === 0) throw new InputError(`${path}: the file holds no array of numbers`)
  if (variable !== undefined) return signalOf(namedArray(recording, variable, `${role}.variable`))
  // A log's commonest kind of packet comes first.
  if (arrays.length === 1 || arrays[0].card) return signalOf(arrays[0])

  const fitOf = (array: NumericArray): 'firm' | 'loose' | undefined => {
    try {
      return signalOf(array).layout.isLoose ? 'loose' : 'firm'
    } catch (error) {
      if (!(error instanceof InputError)) throw error
      const needsChannel = error instanceof SettingError && error.setting === `${role}.channel`
      return needsChannel ? (array.hasChannels ? 'firm' : 'loose') : undefined
    }
  }
  const fits = arrays.map(fitOf)
  // A name that says which signal it is makes up for a loose fit.
  const isFirm = (index: number): boolean =>
    fits[index] === 'firm' || (fits[index] === 'loose' && ROLE_NAMES[role].test(arrays[index].name))
  const firm = arrays.filter((_, index) => isFirm(index))
  const fitting = firm.length > 0 ? firm : arrays.filter((_, index) => fits[index])
  if (fitting.length === 1) return signalOf(fitting[0])
  if (fitting.length === 0) {
    throw new SettingError(
      `${role}.variable`,
      `${path}: ${whatFits(expected)}, and none of its arrays fits: ${listed(arrays)}`,
    )
  }
  // One file often holds both signals, under names that leave no doubt.
  const rest = fitting.filter(({ name }) => !ROLE_NAMES[role === 'rx' ? 'tx' : 'rx'].test(name))
  if (rest.length === 1 && ROLE_NAMES[role].test(rest[0].name)) {
    const isPlain = rest[0].name === role
    return signalOf(
      rest[0],
      isPlain ? [] : [{ code: 'array-by-name', file: path, values: { role, name: quoted(rest[0].name) } }],
    )
  }
  throw new SettingError(
    `${role}.variable`,
    `${path}: several arrays fit the waveform: ${listed(fitting)}; name the variable to use`,
  )
}

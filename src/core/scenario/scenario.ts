import { SITE_KEYS } from '../geometry/site'
import { defaultsOf, type KeySpecs, type ValuesOf } from '../messages/keys'
import { ARRAY_KEYS } from '../geometry/array'
import { WAVEFORM_KEYS } from '../waveform/waveform-keys'
import { DETECTOR_KEYS } from './detector'
import { IMPAIRMENT_KEYS } from './impairments'
import { TIME_KEYS } from './motion-keys'
import { RADIO_KEYS } from './radio'
import type { Target } from './target'

export { LIMITS } from '../waveform/limits'
export { CONSTELLATIONS } from '../waveform/waveform-keys'
export { CFAR_KINDS, type Detector, type WindowName, WINDOWS } from './detector'
export type { Impairments } from './impairments'
export type { Radio } from './radio'
export type { Target } from './target'

export const ECHO_MODELS = ['ideal', 'bandlimited', 'physical'] as const
export const FLUCTUATIONS = ['none', 'swerling1'] as const

export type EchoModel = (typeof ECHO_MODELS)[number]

/** A scenario's objects of keys. Each is always there, filled with its defaults. */
export const SECTIONS = {
  waveform: WAVEFORM_KEYS,
  array: ARRAY_KEYS,
  site: SITE_KEYS,
  radio: RADIO_KEYS,
  impairments: IMPAIRMENT_KEYS,
  detector: DETECTOR_KEYS,
} as const

export type ScenarioSection = keyof typeof SECTIONS

/** The keys that stand at the top of a scenario. */
export const SCENE_KEYS = {
  echoModel: {
    kind: 'choice',
    choices: ECHO_MODELS,
    whenAbsent: 'auto',
    title: 'Echo model',
    help: 'Ideal has hard symbol edges. Bandlimited interpolates the delay and turns the phase every sample. Physical also moves the delay.',
  },
  fluctuation: {
    kind: 'choice',
    default: 'none',
    title: 'Fluctuation',
    choices: FLUCTUATIONS,
    help: 'Fixed power with a random phase, or Swerling I: a Rayleigh amplitude drawn each frame.',
  },
  noise: {
    kind: 'boolean',
    default: true,
    title: 'Thermal noise',
    help: 'Without it, levels stay relative to the noise that would be there.',
  },
  seed: {
    kind: 'integer',
    min: 0,
    max: Number.MAX_SAFE_INTEGER,
    default: 1,
    title: 'Seed',
    help: 'Fixes the symbols, the phases and the noise. The same seed gives the same frame.',
  },
  ...TIME_KEYS,
} as const satisfies KeySpecs

export type OptionValue = number | string | boolean

/** One receiver to run. Further keys are the options that its registry entry declares. */
export interface MethodEntry {
  method: string
  /** Keys the results; unique within a scenario. */
  label: string
  /** Simulate the same scene with a prefix as long as the symbol. */
  sufficientCp?: boolean
  [option: string]: OptionValue | undefined
}

type Sections = { [Name in ScenarioSection]: ValuesOf<(typeof SECTIONS)[Name]> }

/** A checked scenario with every default filled in. It is itself a valid scenario file. */
export interface Scenario extends Sections, ValuesOf<typeof SCENE_KEYS> {
  name: string
  targets: Target[]
  methods: MethodEntry[]
}

export const DEFAULT_SCENARIO: Scenario = {
  name: 'Untitled',
  ...(Object.fromEntries(
    Object.entries(SECTIONS).map(([name, keys]) => [name, defaultsOf(keys)]),
  ) as Sections),
  ...defaultsOf(SCENE_KEYS),
  targets: [],
  methods: ['dft', 'sic-dft', 'sic-esprit', 'joint-ml'].map((method) => ({ method, label: method })),
}

/** The scenario with the echo model stated. Left out, it is ideal in a simulation, and chosen from a capture's data. */
export function asSimulated(scenario: Scenario): Scenario & { echoModel: EchoModel } {
  return { ...scenario, echoModel: scenario.echoModel ?? 'ideal' }
}

/** What the library's functions take. */
import type { CaptureSettings } from '../core/capture/settings'
import type { MethodEntry, Scenario } from '../core/scenario/scenario'
import type { Study } from '../core/study/study'

/** As a file holds it: any key may be left out, and a number may be a text with its unit, such as "28 GHz". */
export type Written<Value> = Value extends number
  ? number | string
  : Value extends string
    ? string
    : Value extends readonly (infer Entry)[]
      ? readonly Written<Entry>[] | (Entry extends number ? number | string : never)
      : Value extends object
        ? { [Key in keyof Value]?: Written<Value[Key]> }
        : Value

type MethodsFile = readonly (string | Written<MethodEntry>)[]

export type ScenarioFile = Written<Omit<Scenario, 'methods'>> & { methods?: MethodsFile }
export type StudyFile = Written<Omit<Study, 'scenario'>> & { scenario?: ScenarioFile; methods?: MethodsFile }

/** Complex numbers, with real and imaginary parts in turn and the last index fastest. */
export interface ComplexArray {
  data: Float32Array | Float64Array
  /** By default, one axis. */
  shape?: readonly number[]
}

export interface Progress {
  /** From 0 to 1. */
  share: number
  label: string
}

export interface Control {
  /** Aborting rejects with a CancelledError. */
  signal?: AbortSignal
  onProgress?: (progress: Progress) => void
}

export interface ReceiverOptions {
  /** The commands of your own receivers, by label. */
  receivers?: Record<string, string>
  /** How long one of them may take to answer. */
  receiverTimeoutS?: number | string
}

export interface RunOptions extends Control, ReceiverOptions {
  /** In place of the scenario's. A name that is one of its labels keeps that entry's options. */
  methods?: readonly string[]
  seed?: number | string
  track?: boolean
}

export interface AnalyzeOptions extends Control, ReceiverOptions, Pick<RunOptions, 'methods'> {
  tx?: string | ComplexArray
  scenario?: ScenarioFile
  carrier?: number | string
  /** How the files are read and cut into frames. */
  settings?: Written<CaptureSettings>
  workers?: number | string
}

export interface StudyOptions extends Control, ReceiverOptions {
  trials?: number | string
  /** Such as "2/8". */
  shard?: string
  workers?: number | string
}

export interface CoverageOptions extends Control {
  /** Also simulate at each reach, with this many trials or the usual number. */
  check?: boolean | number | string
}

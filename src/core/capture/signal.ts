/** What the core is given of a file: its samples or grids, on axes that have been recognised from the waveform. */
import type { Diagnostic } from '../diagnostics/catalogue'
import { InputError } from '../messages/input-error'
import type { FileRole } from './settings'

export interface SampleLayout {
  kind: 'samples'
  /** Rows of a stack. A stream has none. */
  frames?: number
  length: number
  /** With zeros in place of NaN and infinity, which radios write where they have nothing. */
  read(frame: number, first: number, count: number): Float64Array
  /** The same, or a NotFiniteError. */
  readStrictly(frame: number, first: number, count: number): Float64Array
}

export interface GridLayout {
  kind: 'grid'
  frames: number
  /** The waveform's row for each of the file's. If it has them all, their order is in question. */
  rows: number[]
  /** The other reading of the used rows: on both sides of DC, with none for DC itself. */
  aroundDc?: GridLayout
  /** N × M, a symbol at a time, with zeros where the file has no row or symbol. */
  read(frame: number): Float64Array
}

export type Layout = SampleLayout | GridLayout

/** Samples that a recording says it lost. */
export interface Gap {
  /** The first stored sample after the gap, counted from 0. */
  atSample: number
  /** Absent where the recording tells of a break but not how long it lasted, as when its clock is set back. */
  lostSamples?: number
}

/** The array of a file that serves as the received or the transmitted signal. */
export interface Signal {
  /** The file, and the array too if the file has several: how messages name it. */
  name: string
  path: string
  /** How many antennas the scenario has. */
  antennas: number
  /** One for each antenna, and the first of them. */
  layouts: Layout[]
  layout: Layout
  /** What the file itself states. Gaps are in rising order. */
  sampleRateHz?: number
  carrierHz?: number
  gaps?: Gap[]
  diagnostics: Diagnostic[]
}

export type Signals = Record<FileRole, Signal>

export class NotFiniteError extends InputError {
  readonly damage: Diagnostic

  constructor(file: string, place: string, value: number) {
    super(`${file}: ${place} (counting from 0) is ${value}`)
    this.damage = { code: 'not-finite', file, values: { place, value: String(value) } }
  }
}

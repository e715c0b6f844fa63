import type { Axis, Lock } from '../../core/results/frame-result'
import type { FileRole } from './settings'

export interface ArraySummary {
  name: string
  shape: number[]
  /** Such as "complex float32". */
  type: string
  /** How many channels the last axis counts, if it does. */
  channels?: number
  sampleRateHz?: number
  carrierHz?: number
  /** For the packets of a Wi-Fi card's log. */
  card?: { sender?: string; bandwidthHz: number; seconds: number }
}

/** Samples that a recording says it lost. */
export interface Gap {
  /** The first stored sample after the gap, counted from 0. */
  atSample: number
  /** Absent where the recording tells of a break but not how long it lasted, as when its clock is set back. */
  lostSamples?: number
}

/** Levels in dB, at even steps. */
export interface Trace {
  axis: Axis
  levelsDb: Float32Array
}

/** As much as can be shown of two files under some settings. */
export interface CapturePreview {
  /** Each file that opens, and once that is known, how it is read. */
  files: Partial<Record<FileRole, { format: string; arrays: ArraySummary[]; reading?: string }>>
  /** Against received samples, or against symbols in a grid. */
  power?: Trace
  /** Against hertz from the centre of the recording. */
  spectrum?: Trace
  /** Against the sample at which the frame would start. */
  correlation?: Trace
  /** The first frame that would be imported. */
  frame?: { startSample?: number; lock?: Lock; samples: number; available: number; selected: number }
  warnings: string[]
  /** What was chosen for the user. */
  decisions?: string[]
  /** Why the import cannot go ahead, and which setting may help. */
  problem?: { message: string; setting?: string }
}

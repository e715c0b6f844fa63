import type { Chosen, FileRole } from '../../core/capture/settings'
import type { Diagnostic } from '../../core/diagnostics/catalogue'
import type { Axis, Lock } from '../../core/results/frame-result'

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
  diagnostics: Diagnostic[]
  /** The settings that were chosen for the user. */
  decided?: Chosen
  /** Why the import cannot go ahead, and which setting may help. */
  problem?: { message: string; setting?: string }
}

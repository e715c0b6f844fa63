import type { Axis, DisplayMap, FrameOptions, FrameResult } from '../../core/results'
import type { Scenario } from '../../core/scenario'
import type { Waveform } from '../../core/signal/waveform'
import type { Excerpt, FramePlace } from '../project/capture-item'
import type { CaptureSettings, FileRole } from '../schema/capture'

export interface ArraySummary {
  name: string
  shape: number[]
  /** Such as "complex float32". */
  type: string
  /** How many channels the last axis counts, if it does. */
  channels?: number
  sampleRateHz?: number
  carrierHz?: number
}

export interface InspectFileJob {
  request: { reads: { file: string }; type?: string; verify?: boolean }
  partial: never
  result: {
    format: string
    /** `head` is the first 8 values, last index fastest. */
    arrays: (ArraySummary & { head: [re: number, im: number][] })[]
    warnings: string[]
  }
}

interface CaptureRequest {
  reads: Record<FileRole, string>
  waveform: Waveform
  settings: CaptureSettings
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
  frame?: { startSample?: number; samples: number; available: number; selected: number }
  warnings: string[]
  /** Why the import cannot go ahead, and which setting may help. */
  problem?: { message: string; setting?: string }
}

export interface PreviewCaptureJob {
  request: Omit<CaptureRequest, 'reads'> & { reads: Partial<CaptureRequest['reads']> }
  partial: never
  result: CapturePreview
}

export interface ReadCaptureJob {
  request: CaptureRequest
  partial: never
  result: Excerpt
}

/** Runs a scenario's methods on stored frames. Only the first gets maps. */
export interface AnalyseFramesJob {
  request: {
    excerpt: Pick<Excerpt, 'waveform' | 'frames'>
    scenario: Scenario
    settings: CaptureSettings
    maps?: FrameOptions['maps']
  }
  partial: never
  result: FrameResult[]
}

/** Reads and analyses a frame at a time, so that memory does not grow with the recording. */
export interface AnalyseCaptureJob {
  request: Omit<CaptureRequest, 'waveform'> & { scenario: Scenario }
  partial: never
  result: Omit<Excerpt, 'frames'> & { frames: FramePlace[]; results: FrameResult[] }
}

/** Writes simulated records, each file in the format of its extension. Without `frames`, one that is not a stack. */
export interface SimulateFilesJob {
  request: { scenario: Scenario; frames?: number; writes: Record<FileRole, string> & { parts?: string } }
  partial: never
  result: { files: { path: string; name: string; shape: number[] }[]; warnings: string[] }
}

/** Writes a map as range × velocity. NPY takes the levels alone; MAT and NPZ take the axes and threshold too. */
export interface ExportMapJob {
  request: { writes: { path: string }; map: DisplayMap }
  partial: never
  result: null
}

import type { CaptureSettings, FileRole } from '../../core/capture/settings'
import type { Gap } from '../../core/capture/signal'
import type { Diagnostic } from '../../core/diagnostics/catalogue'
import type { AntennaArray } from '../../core/geometry/array'
import type { DisplayMap, FrameOptions, FrameResult } from '../../core/results/frame-result'
import type { EchoModel, Scenario } from '../../core/scenario/scenario'
import type { Waveform } from '../../core/waveform/waveform'
import type { ArraySummary, CapturePreview } from '../capture/preview'
import type { CapturePaths } from '../capture/settings'
import type { Excerpt } from '../project/capture-item'

export interface InspectFileJob {
  request: { reads: { file: string }; type?: string; verify?: boolean }
  partial: never
  result: {
    format: string
    /** `head` is the first 8 values, last index fastest. */
    arrays: (ArraySummary & { head: [re: number, im: number][]; gaps?: Gap[] })[]
    diagnostics: Diagnostic[]
  }
}

interface CaptureRequest {
  reads: CapturePaths
  waveform: Waveform
  /** By default, one antenna. */
  array?: AntennaArray
  settings: CaptureSettings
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

interface StoredFrames {
  excerpt: Pick<Excerpt, 'waveform' | 'frames'>
  scenario: Scenario
  settings: CaptureSettings
}

/** The echo model that the first frame shows for its whole recording, if it shows one. */
export interface SettleEchoModelJob {
  request: StoredFrames
  partial: never
  result: EchoModel | null
}

/** Runs a scenario's methods on stored frames. Only the first gets maps. */
export interface AnalyseFramesJob {
  request: StoredFrames & Pick<FrameOptions, 'maps' | 'settledModel'>
  partial: never
  result: FrameResult[]
}

/** Writes simulated records, each file in the format of its extension. Without `frames`, one that is not a stack. */
export interface SimulateFilesJob {
  request: { scenario: Scenario; frames?: number; writes: Record<FileRole, string> & { parts?: string } }
  partial: never
  result: { files: { path: string; name: string; shape: number[] }[]; diagnostics: Diagnostic[] }
}

/** Writes a map as range × velocity. NPY takes the levels alone; MAT and NPZ take the axes and threshold too. */
export interface ExportMapJob {
  request: { writes: { path: string }; map: DisplayMap }
  partial: never
  result: null
}

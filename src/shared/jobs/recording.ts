import type { CaptureSettings } from '../../core/capture/settings'
import type { Diagnostic } from '../../core/diagnostics/catalogue'
import type { FrameResult } from '../../core/results/frame-result'
import type { Scenario } from '../../core/scenario/scenario'
import type { Shard } from '../../core/study/spans'
import type { Waveform } from '../../core/waveform/waveform'
import type { FoundEstimates } from '../capture/estimates'
import type { FileGuess } from '../capture/guess'
import type { CapturePaths } from '../capture/settings'
import type { FramePlace } from '../project/capture-item'

/** Works out the waveform from either file or both. Null if neither shows one. */
export interface GuessWaveformJob {
  request: { reads: Partial<CapturePaths>; settings: CaptureSettings }
  partial: never
  result: FileGuess | null
}

/** One frame of a recording. A damaged one has no result. */
export interface AnalysedFrame {
  place: FramePlace
  /** From reading it. */
  diagnostics: Diagnostic[]
  /** Why it was skipped, in words. */
  damage?: string
  result?: FrameResult
}

/** Some of a recording's frames. All else is about the files as a whole, and so the same in every part. */
export interface CapturePart {
  waveform: Waveform
  frameCount: number
  diagnostics: Diagnostic[]
  frames: AnalysedFrame[]
}

/** Whether a file that comes with nothing transmitted holds channel estimates. */
export interface FindEstimatesJob {
  request: { reads: { rx: string }; settings: CaptureSettings }
  partial: never
  result: FoundEstimates | null
}

/** Reads and analyses a frame at a time, so that memory does not grow with the recording. */
export interface AnalysePartJob {
  request: {
    reads: CapturePaths
    scenario: Scenario
    settings: CaptureSettings
    /** By default, all the selected frames. */
    shard?: Shard
    /**
     * For threads that share the frames. `owners` lies in shared memory, and has an element for each selected frame:
     * 0 until a worker takes the frame by writing its own number there.
     */
    team?: { owners: Int32Array; worker: number }
  }
  /** Once, when the files are open: how many frames the shard has. */
  partial: number
  result: CapturePart
}

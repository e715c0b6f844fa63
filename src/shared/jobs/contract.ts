import type {
  AnalyseFramesJob,
  ExportMapJob,
  InspectFileJob,
  PreviewCaptureJob,
  ReadCaptureJob,
  SettleEchoModelJob,
  SimulateFilesJob,
} from './capture'
import type { CoverageJob } from './coverage'
import type { AnalysePartJob, FindEstimatesJob, GuessWaveformJob } from './recording'
import type { Receivers } from './receivers'
import type { PreviewScenarioJob, RunScenarioJob, TheoryJob } from './scenario'
import type { RunTrialsJob } from './study'

/**
 * Every kind of job, with its request, its partial results and its result. All three are plain data and typed
 * arrays. The code of each kind is listed in src/jobs/registry.ts.
 */
export interface Jobs {
  runScenario: RunScenarioJob
  previewScenario: PreviewScenarioJob
  runTrials: RunTrialsJob
  theory: TheoryJob
  coverage: CoverageJob
  simulateFiles: SimulateFilesJob
  exportMap: ExportMapJob
  inspectFile: InspectFileJob
  previewCapture: PreviewCaptureJob
  readCapture: ReadCaptureJob
  guessWaveform: GuessWaveformJob
  findEstimates: FindEstimatesJob
  settleEchoModel: SettleEchoModelJob
  analyseFrames: AnalyseFramesJob
  analysePart: AnalysePartJob
}

export type JobKind = keyof Jobs
export type JobRequest<Kind extends JobKind> = Jobs[Kind]['request']
export type JobResult<Kind extends JobKind> = Jobs[Kind]['result']

/**
 * The only place in a request for file paths. The app refuses a job unless the user chose each of `reads` in an
 * open dialog or by a drop, and each of `writes` in a save dialog.
 */
export interface JobFiles {
  reads?: Record<string, string | undefined>
  writes?: Record<string, string | undefined>
}

export interface JobProgress<Kind extends JobKind = JobKind> {
  /** From 0 to 1. */
  share: number
  label: string
  /** Reports with a partial result always arrive, in order. Others are thinned out. */
  partial?: Jobs[Kind]['partial']
}

export interface JobOptions<Kind extends JobKind> {
  onProgress?: (progress: JobProgress<Kind>) => void
  /** Aborting rejects the job at once with a CancelledError. */
  signal?: AbortSignal
  /** Long batch work, such as a study's trials. It waits behind other jobs and leaves them a worker. */
  background?: boolean
  /** The programs that this job may start. No request can name one. */
  receivers?: Receivers
}

/** The one way to run a job, whether in this thread, on a pool of workers or from the window. */
export type RunJob = <Kind extends JobKind>(
  kind: Kind,
  request: JobRequest<Kind>,
  options?: JobOptions<Kind>,
) => Promise<JobResult<Kind>>

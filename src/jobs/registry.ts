import type { JobKind } from '../shared/jobs/contract'
import type { JobHandler } from './job'

/** The code of each kind of job, read on first use. */
export const JOB_HANDLERS: { [Kind in JobKind]: () => Promise<JobHandler<Kind>> } = {
  runScenario: async () => (await import('./run-scenario')).handler,
  previewScenario: async () => (await import('./run-scenario')).preview,
  runTrials: async () => (await import('./run-trials')).handler,
  theory: async () => (await import('./theory')).handler,
  coverage: async () => (await import('./coverage')).handler,
  simulateFiles: async () => (await import('./simulate-files')).handler,
  exportMap: async () => (await import('./export-map')).handler,
  inspectFile: async () => (await import('./capture/inspect')).handler,
  previewCapture: async () => (await import('./capture/preview')).handler,
  readCapture: async () => (await import('./capture/read')).handler,
  settleEchoModel: async () => (await import('./capture/analyse')).settleEchoModel,
  analyseFrames: async () => (await import('./capture/analyse')).analyseFrames,
  analysePart: async () => (await import('./capture/analyse-part')).handler,
  findEstimates: async () => (await import('./capture/find-estimates')).handler,
  guessWaveform: async () => (await import('./capture/guess')).handler,
}

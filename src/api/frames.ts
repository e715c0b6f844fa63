/** Frames' results, as `run` and `analyze` give them. */
import type { CaptureSettings } from '../core/capture/settings'
import type { Diagnostic } from '../core/diagnostics/catalogue'
import type { FrameResult, MethodResult } from '../core/results/frame-result'
import type { Tracking } from '../core/results/tracks'
import type { Scenario } from '../core/scenario/scenario'
import { gathered } from '../shared/diagnostics/gather'
import { worded } from '../shared/diagnostics/words'
import { analysisOf } from '../shared/jobs/join-parts'
import type { CapturePart } from '../shared/jobs/recording'
import type { FramePlace } from '../shared/project/capture-item'
import { newRun } from '../shared/project/run'
import { withTracks } from '../shared/project/with-tracks'
import { withoutMaps } from '../shared/project/without-maps'
import type { FramesJson, MethodJson } from './results'

export interface FramesReport {
  scenario: Scenario
  results: FrameResult[]
  tracking?: Tracking
  /** What was chosen for the user before any frame. */
  notes?: Diagnostic[]
  /** For a capture: where each frame lies, how many the file holds, and what was noticed in reading it. */
  capture?: { frames: FramePlace[]; frameCount: number; diagnostics: Diagnostic[] }
}

/** What there is to print of analysed frames. Without settings, there are no tracks. */
export function reportOf(
  part: CapturePart,
  stated: Scenario,
  settings: Partial<CaptureSettings> = {},
): FramesReport {
  const { results, waveform, ...capture } = analysisOf(part)
  const scenario = { ...stated, waveform }
  const { tracking } = withTracks(newRun(scenario, results, settings), capture.frames)
  return { scenario, results, capture, tracking }
}

function methodJson(whole: MethodResult): MethodJson {
  const { profiles: _profiles, history, ...result } = withoutMaps(whole)
  return {
    ...result,
    history: history.map(({ detections, ...step }) => ({ ...step, found: detections.length })),
  }
}

export const placesOf = ({ capture, tracking }: FramesReport): FramePlace[] =>
  capture?.frames ?? tracking?.moments ?? []

export function diagnosticsOf(report: FramesReport): Diagnostic[] {
  const { results, capture, tracking, notes = [] } = report
  return [
    ...notes,
    ...gathered(capture?.diagnostics, results, placesOf(report)),
    ...(tracking?.diagnostics ?? []),
  ]
}

export function framesJson(report: FramesReport): FramesJson {
  const { results, capture, tracking } = report
  const places = placesOf(report)
  const frames = results.map(({ methods, lock, zeroRangeM }, position) => ({
    index: places[position]?.index,
    startSample: places[position]?.startSample,
    timeS: places[position]?.timeS,
    lock,
    zeroRangeM,
    methods: Object.fromEntries(
      Object.entries(methods).map(([label, result]) => [label, methodJson(result)]),
    ),
  }))
  return {
    frames,
    frameCount: capture?.frameCount,
    tracks: tracking?.tracks,
    trackScores: tracking?.scores,
    ...worded(diagnosticsOf(report)),
  }
}

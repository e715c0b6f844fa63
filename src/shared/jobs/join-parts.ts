import { SettingError } from '../../core/capture/settings'
import { overFrames } from '../../core/diagnostics/merge'
import type { FrameResult } from '../../core/results/frame-result'
import type { FramePlace } from '../project/capture-item'
import type { CapturePart } from './recording'

/** A recording's sound frames in order, each with its result. */
export interface CaptureAnalysis extends Omit<CapturePart, 'frames'> {
  frames: FramePlace[]
  results: FrameResult[]
}

/** The same part, however its frames were shared out. */
export function joinParts(parts: CapturePart[]): CapturePart {
  return {
    ...parts[0],
    frames: parts.flatMap(({ frames }) => frames).sort((a, b) => a.place.index - b.place.index),
  }
}

export function analysisOf({ frames, ...files }: CapturePart): CaptureAnalysis {
  const sound = frames.filter(({ result }) => result)
  const notes = frames.map(({ place, diagnostics }) => ({ index: place.index, diagnostics }))
  return {
    ...files,
    diagnostics: [...files.diagnostics, ...overFrames(notes)],
    frames: sound.map(({ place }) => place),
    results: sound.map(({ result }) => result!),
  }
}

/** One shard may be all damage, but the whole may not. */
export function checkSomeSound(whole: CapturePart): CapturePart {
  if (whole.frames.some(({ result }) => result)) return whole
  throw new SettingError('keepDamaged', whole.frames[0].damage!)
}

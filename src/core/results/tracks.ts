/** Detections joined over frames. Plain data, like a frame's results. */
import type { Diagnostic } from '../diagnostics/catalogue'
import type { Located } from './frame-result'

/** A frame's place among all that a recording or a scenario has, and when it began. */
export interface Moment {
  index: number
  timeS: number
}

/** What the filter believed after one frame. */
export interface TrackPoint extends Located {
  frame: number
  timeS: number
  rangeM: number
  velocityMps: number
  rangeStdM: number
  velocityStdMps: number
  /** Which of the frame's detections it took. Absent where it coasted. */
  detection?: number
}

export interface Track {
  /** From 0, in order of their first frames. */
  id: number
  /** One for each frame from its first detection to its last. */
  points: TrackPoint[]
}

export interface TrackScore {
  /** The root mean square of GOSPA over the frames. */
  gospaM: number
  /** The root mean square distance of the pairs. Absent where nothing pairs. */
  errorM?: number
  /** Targets with no track, and tracks with no target, in a mean frame. */
  missedTargets: number
  falseTracks: number
  /** How often a target's track became another. */
  switches: number
}

export interface Tracking {
  /** One for each frame of the run. */
  moments: Moment[]
  /** Keyed by the methods' labels. */
  tracks: Record<string, Track[]>
  /** When the truth is known. */
  scores?: Record<string, TrackScore>
  diagnostics: Diagnostic[]
}

/** What a plan view shows of a run. */
import { type Detection, isFalseAlarm } from '../../../core/results/frame-result'
import type { Track } from '../../../core/results/tracks'
import { planPoint, type PlanPoint, stateAt } from '../../../core/scenario/motion'
import type { Scenario, Target } from '../../../core/scenario/scenario'
import { coverage } from '../../../core/waveform/coverage'
import type { Run } from '../../project/run'
import { targetName } from '../../text/target-name'
import { methodWaveform } from '../map/panel'
import { resultColours } from '../method-colours'
import { type PlanView, viewAround } from './geometry'

export interface PlanTarget {
  name: string
  place: PlanPoint
  /** Through the whole run; empty where the target stays put. */
  path: PlanPoint[]
}

export interface Plan {
  label: string
  colourIndex: number
  protectedRangeM: number
  targets: PlanTarget[]
  /** Of the frame that is shown. */
  detections: Detection[]
  falseAlarms: Detection[]
  tracks: Track[]
  /** The index of that frame. Tracks are faint after it. */
  frame: number
}

/** A plan shows at least this many range cells. */
const LEAST_CELLS = 10

export function hasPlan({ array }: Scenario): boolean {
  return array.antennas > 1
}

/** The times at which a target's path begins, turns and ends. */
export function turningTimesS({ waypoints = [] }: Target, fromS: number, toS: number): number[] {
  return [fromS, ...waypoints.map(({ timeS }) => timeS).filter((timeS) => timeS > fromS && timeS < toS), toS]
}

/** `scenario` gives the targets, so that an edit can show ahead of its results. `position` counts the run's frames. */
export function planOf(scenario: Scenario, run: Run, label: string, position: number): Plan {
  const { moments = [], tracks = {} } = run.tracking ?? {}
  const frame = run.frames[position] ?? run.frames[0]
  const { detections = [], missed } = frame.methods[label] ?? {}
  const { time } = scenario
  const firstS = moments[0]?.timeS ?? 0
  const lastS =
    time && !run.captureSettings ? (time.frames - 1) * time.intervalS : (moments.at(-1)?.timeS ?? 0)
  const placeAt = (target: Target, timeS: number): PlanPoint => planPoint(stateAt(target, timeS))
  const isFalse = (detection: Detection): boolean => missed !== undefined && isFalseAlarm(detection)
  return {
    label,
    colourIndex: resultColours(frame)[Object.keys(frame.methods).indexOf(label)] ?? 0,
    protectedRangeM: coverage(methodWaveform(scenario, label)).protectedRangeM,
    targets: scenario.targets.map((target, index) => ({
      name: targetName(target, index),
      place: placeAt(target, moments[position]?.timeS ?? 0),
      path: lastS > firstS ? turningTimesS(target, firstS, lastS).map((timeS) => placeAt(target, timeS)) : [],
    })),
    detections: detections.filter((detection) => !isFalse(detection)),
    falseAlarms: detections.filter(isFalse),
    tracks: tracks[label] ?? [],
    frame: moments[position]?.index ?? 0,
  }
}

/** The targets and their paths, or where the truth is unknown, what was found. */
export function wholePlan({ targets, tracks, detections }: Plan, { waveform }: Scenario): PlanView {
  const found = tracks.length > 0 ? tracks.flatMap(({ points }) => points) : detections
  const points =
    targets.length > 0 ? targets.flatMap(({ place, path }) => [place, ...path]) : found.map(planPoint)
  return viewAround(points, LEAST_CELLS * coverage(waveform).rangeResolutionM)
}

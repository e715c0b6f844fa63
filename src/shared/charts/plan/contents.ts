/** What a plan view shows of a run. */
import { measures } from '../../../core/geometry/aperture'
import type { Site } from '../../../core/geometry/site'
import { type Detection, isFalseAlarm } from '../../../core/results/frame-result'
import type { Track } from '../../../core/results/tracks'
import { stateAt } from '../../../core/scenario/motion'
import type { Scenario, Target } from '../../../core/scenario/scenario'
import { coverage } from '../../../core/waveform/coverage'
import type { Run } from '../../project/run'
import { targetName } from '../../text/target-name'
import type { MapPoint } from '../map/geometry'
import { methodWaveform } from '../map/panel'
import { resultColours } from '../method-colours'
import { isAllRound, planPoint, type PlanPoint, type PlanView, viewAround } from './geometry'

export interface PlanTarget {
  name: string
  place: PlanPoint
  /** Through the whole run; empty where the target stays put. */
  path: PlanPoint[]
}

export interface Plan {
  label: string
  colourIndex: number
  site: Site
  isAllRound: boolean
  transmitter?: PlanPoint
  /** Packets have no prefix to pass. */
  protectedRangeM?: number
  targets: PlanTarget[]
  /** Of the frame that is shown. */
  detections: Detection[]
  falseAlarms: Detection[]
  /** With a transmitter apart, the one whose ellipse of equal range is drawn. */
  selected?: Detection
  tracks: Track[]
  /** The index of that frame. Tracks are drawn up to it. */
  frame: number
}

/** A plan shows at least this many range cells. */
const LEAST_CELLS = 10

export function hasPlan(scenario: Scenario): boolean {
  return measures(scenario, 'azimuthDeg')
}

/** The times at which a target's path begins, turns and ends. */
export function turningTimesS({ waypoints = [] }: Target, fromS: number, toS: number): number[] {
  return [fromS, ...waypoints.map(({ timeS }) => timeS).filter((timeS) => timeS > fromS && timeS < toS), toS]
}

/** The cursor's target, or the nearest to the cursor. With none, the strongest that is not the direct path. */
function selectedOf(
  detections: Detection[],
  { waveform }: Scenario,
  cursor?: MapPoint | number,
): Detection | undefined {
  const { rangeResolutionM, velocityResolutionMps } = coverage(waveform)
  if (cursor === undefined) return detections.find(({ rangeM }) => rangeM > rangeResolutionM)
  if (typeof cursor === 'number') return detections.find(({ target }) => target === cursor)
  const gap = ({ rangeM, velocityMps }: Detection): number =>
    Math.hypot(
      (rangeM - cursor.rangeM) / rangeResolutionM,
      (velocityMps - cursor.velocityMps) / velocityResolutionMps,
    )
  return [...detections].sort((a, b) => gap(a) - gap(b)).at(0)
}

/** `scenario` gives the targets, so that an edit can show ahead of its results. `position` counts the run's frames. */
export function planOf(
  scenario: Scenario,
  run: Run,
  label: string,
  position: number,
  cursor?: MapPoint | number,
): Plan {
  const { moments = [], tracks = {} } = run.tracking ?? {}
  const frame = run.frames[position] ?? run.frames[0]
  const { detections = [], missed } = frame.methods[label] ?? {}
  const { time, site } = scenario
  const firstS = moments[0]?.timeS ?? 0
  const lastS =
    time && !run.captureSettings ? (time.frames - 1) * time.intervalS : (moments.at(-1)?.timeS ?? 0)
  const placeAt = (target: Target, timeS: number): PlanPoint =>
    planPoint(stateAt(target, timeS, scenario), site)
  const isFalse = (detection: Detection): boolean => missed !== undefined && isFalseAlarm(detection)
  return {
    label,
    colourIndex: resultColours(frame)[Object.keys(frame.methods).indexOf(label)] ?? 0,
    site,
    isAllRound: isAllRound(scenario),
    ...(site.transmitter && {
      transmitter: { xM: site.transmitter.rightM, yM: site.transmitter.forwardM },
      selected: selectedOf(detections, scenario, cursor),
    }),
    protectedRangeM: frame.coverage ? undefined : coverage(methodWaveform(scenario, label)).protectedRangeM,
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
export function wholePlan(
  { site, transmitter, targets, tracks, detections }: Plan,
  { waveform }: Scenario,
): PlanView {
  const found = tracks.length > 0 ? tracks.flatMap(({ points }) => points) : detections
  const points =
    targets.length > 0
      ? targets.flatMap(({ place, path }) => [place, ...path])
      : found.map((each) => planPoint(each, site))
  return viewAround(
    transmitter ? [...points, transmitter] : points,
    LEAST_CELLS * coverage(waveform).rangeResolutionM,
  )
}

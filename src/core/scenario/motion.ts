/** Where targets are as time passes. */
import { measures, seesBehind } from '../geometry/aperture'
import { ONE_ANTENNA } from '../geometry/array'
import { type Bearing, observe, offsetOf } from '../geometry/paths'
import type { Station } from '../geometry/site'
import { added, stretched, wrapDeg } from '../geometry/vector'
import { defaultsOf, type ValuesOf } from '../messages/keys'
import { derivedSeed } from '../numeric/random'
import { hasSite } from './impairments'
import { type MOTION_KEYS, TRACKER_KEYS } from './motion-keys'
import type { Scenario } from './scenario'

export type TrackerSettings = ValuesOf<typeof TRACKER_KEYS>
export const DEFAULT_TRACKER: TrackerSettings = defaultsOf(TRACKER_KEYS)

export type Waypoint = ValuesOf<typeof MOTION_KEYS.waypoints.keys>

export interface Mover extends Bearing {
  velocityMps: number
  /** In order of time. */
  waypoints?: Waypoint[]
}

type State = Mover & { azimuthDeg: number }

/** The corners of a target's path. */
export function pathOf({ rangeM, azimuthDeg, heightM, waypoints = [] }: Mover): Waypoint[] {
  const path: Waypoint[] = [{ timeS: 0, rangeM, azimuthDeg, heightM }]
  for (const next of waypoints) {
    const last = path[path.length - 1]
    path.push({
      ...next,
      azimuthDeg: next.azimuthDeg ?? last.azimuthDeg,
      heightM: next.heightM ?? last.heightM,
    })
  }
  return path
}

/** With no waypoints, a target keeps its velocity, azimuth and height, and may pass through the site. */
function steadyState({ rangeM, velocityMps, azimuthDeg = 0, heightM }: Mover, timeS: number): State {
  const left = rangeM - velocityMps * timeS
  return {
    rangeM: Math.abs(left),
    azimuthDeg: left < 0 ? wrapDeg(azimuthDeg + 180) : azimuthDeg,
    velocityMps: left < 0 ? 0 - velocityMps : velocityMps,
    ...(heightM !== undefined && { heightM }),
  }
}

/** With them, it goes from corner to corner in straight lines at steady speeds, and carries on after the last. */
function flownState(target: Mover, timeS: number, { site }: Station): State {
  const path = pathOf(target)
  const ahead = path.findIndex((corner) => corner.timeS > timeS)
  const leg = ahead < 0 ? path.length - 1 : Math.max(1, ahead)
  const [from, to] = [offsetOf(path[leg - 1], site), offsetOf(path[leg], site)]
  const motion = stretched(added(to, from, -1), 1 / (path[leg].timeS - path[leg - 1].timeS))
  const offset = added(from, motion, timeS - path[leg - 1].timeS)
  const hasHeight = path[path.length - 1].heightM !== undefined
  return { ...observe(offset, site, motion), ...(hasHeight && { heightM: (site?.heightM ?? 0) + offset[2] }) }
}

/** Where nothing tells behind from in front, a target behind the site is its mirror image. */
export function stateAt(target: Mover, timeS: number, station: Station = { array: ONE_ANTENNA }): State {
  const state = target.waypoints?.length ? flownState(target, timeS, station) : steadyState(target, timeS)
  const { azimuthDeg } = state
  const isMirrored =
    Math.abs(azimuthDeg) > 90 &&
    !(seesBehind(station) || measures(station, 'elevationDeg') || station.site?.transmitter)
  return isMirrored ? { ...state, azimuthDeg: 180 * Math.sign(azimuthDeg) - azimuthDeg } : state
}

/** The target as one frame sees it, with no path of its own. */
export function targetAt<Moving extends Mover>(target: Moving, timeS: number, station: Station): Moving {
  const { waypoints = [], ...still } = target
  if (timeS === 0 && waypoints.length === 0) return target
  const { azimuthDeg, ...state } = stateAt(target, timeS, station)
  if (timeS === 0) return { ...still, velocityMps: state.velocityMps } as Moving
  const hasAzimuth =
    azimuthDeg !== 0 || [target, ...waypoints].some((corner) => corner.azimuthDeg !== undefined)
  return { ...still, ...state, ...(hasAzimuth && { azimuthDeg }) } as Moving
}

/** One frame of a scenario with `time`, as a scenario of its own: the targets where they then are, new noise, and the same ground. */
export function scenarioAt(scenario: Scenario, frame: number): Scenario {
  const { time, ...still } = scenario
  if (!time) return scenario
  const timeS = frame * time.intervalS
  const { clutterSeed = scenario.seed, clutterTimeS = 0 } = scenario.impairments
  return {
    ...still,
    ...(frame > 0 &&
      hasSite(scenario.impairments) && {
        impairments: { ...scenario.impairments, clutterSeed, clutterTimeS: clutterTimeS + timeS },
      }),
    seed: frame === 0 ? scenario.seed : derivedSeed(scenario.seed, frame),
    targets: scenario.targets.map((target) => targetAt(target, timeS, scenario)),
  }
}

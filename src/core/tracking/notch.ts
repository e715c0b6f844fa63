/**
 * Carries tracks through the ground's notch, where a slow target cannot be seen. A track that went in is joined to one
 * that came out, so that no lone false alarm can take its place meanwhile, and a target that stops for good just ends.
 */
import { DEVIATION_KEYS } from '../geometry/direction'
import type { GroundProfile } from '../results/frame-result'
import type { Moment, TrackPoint } from '../results/tracks'
import type { TrackerSettings } from '../scenario/motion'
import { ANGLES, type Angles, RADIANS_PER_DEGREE, wrapDeg } from '../geometry/vector'
import { bestPairs } from './assignment'
import { CROSSING_MPS } from './target-filter'

/** What a frame hides. */
export interface Notch {
  /** Where still echoes are dropped: the speed under which that is, at every range. */
  stillMps?: number
  ground?: GroundProfile
}

type View = Moment & Notch

/** Deviations within which a track may have reached the notch, and two tracks may be one. */
const GATE = 3

function slowestMps({ stillMps = 0, ground }: Notch, rangeM: number): number {
  const cell = ground ? Math.max(0, Math.round((rangeM - ground.rangeM.first) / ground.rangeM.step)) : 0
  return Math.max(stillMps, ground?.slowestMps[cell] ?? 0)
}

/** Each angle that both points have, and how far it turns from one to the other. */
function turnsBetween(from: TrackPoint, to: TrackPoint): [keyof Angles, number][] {
  return ANGLES.filter((angle) => from[angle] !== undefined && to[angle] !== undefined).map((angle) => [
    angle,
    wrapDeg(to[angle]! - from[angle]!),
  ])
}

/** A point for each frame between two, on the straight line from one to the other. */
function pointsBetween(from: TrackPoint, to: TrackPoint, views: View[]): TrackPoint[] {
  const speedMps = Math.max(Math.abs(from.velocityMps), Math.abs(to.velocityMps))
  return views.map(({ index, timeS }) => {
    const share = (timeS - from.timeS) / (to.timeS - from.timeS)
    const mixed = (key: keyof TrackPoint): number => from[key]! + share * (to[key]! - from[key]!)
    const unseenS = Math.min(timeS - from.timeS, to.timeS - timeS)
    return {
      frame: index,
      timeS,
      rangeM: mixed('rangeM'),
      velocityMps: mixed('velocityMps'),
      rangeStdM: Math.hypot(mixed('rangeStdM'), (speedMps * unseenS) / 2),
      velocityStdMps: Math.hypot(mixed('velocityStdMps'), speedMps / 2),
      ...Object.fromEntries(
        turnsBetween(from, to).flatMap(([angle, turnDeg]) => [
          [angle, wrapDeg(from[angle]! + share * turnDeg)],
          [DEVIATION_KEYS[angle], mixed(DEVIATION_KEYS[angle])],
        ]),
      ),
    }
  })
}

/** The squared deviations from where a target that stayed slow would have come out. */
function squaredGap(from: TrackPoint, to: TrackPoint, notchMps: number): number {
  const seconds = to.timeS - from.timeS
  const expectedM = from.rangeM - (seconds * (from.velocityMps + to.velocityMps)) / 2
  const speedMps = Math.max(notchMps, Math.abs(from.velocityMps), Math.abs(to.velocityMps))
  const along = (to.rangeM - expectedM) / Math.hypot(from.rangeStdM, to.rangeStdM, (speedMps * seconds) / 2)
  const crossingDeg = (CROSSING_MPS * seconds) / (RADIANS_PER_DEGREE * from.rangeM)
  const across = turnsBetween(from, to).map(([angle, turnDeg]) => {
    const key = DEVIATION_KEYS[angle]
    return turnDeg / Math.hypot(from[key]!, to[key]!, crossingDeg)
  })
  return Math.hypot(along, ...across) ** 2
}

/** Tracks come in order of their first frames, and stay so. */
export function joinedThroughNotch(
  tracks: TrackPoint[][],
  views: View[],
  { accelerationMps2, coastFrames, hiddenS }: TrackerSettings,
): TrackPoint[][] {
  const positions = new Map(views.map(({ index }, position) => [index, position]))
  const between = (from: TrackPoint, to: TrackPoint): View[] =>
    views.slice(positions.get(from.frame)! + 1, positions.get(to.frame))

  function gainOf(from: TrackPoint, to: TrackPoint): number {
    const seconds = to.timeS - from.timeS
    if (seconds <= 0 || seconds > hiddenS) return 0
    const unseen = between(from, to)
    const notchMps = unseen.reduce((widest, view) => Math.max(widest, slowestMps(view, from.rangeM)), 0)
    // A target fades before it is hidden, so it has as long as any track coasts to get there.
    const fadingS = seconds * Math.min(1, (coastFrames + 1) / (unseen.length + 1))
    const isNear = ({ velocityMps, velocityStdMps }: TrackPoint): boolean =>
      Math.abs(velocityMps) - notchMps < GATE * Math.hypot(velocityStdMps, accelerationMps2 * fadingS ** 0.5)
    return notchMps > 0 && isNear(from) && isNear(to) ? GATE ** 2 - squaredGap(from, to, notchMps) : 0
  }

  // Of two tracks that fit, the next in time is the target, or a stretch of its path would be skipped.
  const gains = tracks.map((before) =>
    tracks.map(([first]) => {
      const last = before[before.length - 1]
      const gain = gainOf(last, first)
      return gain > 0 ? gain / (first.timeS - last.timeS) : 0
    }),
  )
  const sequels = new Map(bestPairs(gains))
  const whole = (track: number): TrackPoint[] => {
    const [points, next] = [tracks[track], sequels.get(track)]
    if (next === undefined) return points
    const [from, to] = [points[points.length - 1], tracks[next][0]]
    return [...points, ...pointsBetween(from, to, between(from, to)), ...whole(next)]
  }
  const later = new Set(sequels.values())
  return [...tracks.keys()].filter((track) => !later.has(track)).map(whole)
}

/** Where an echo comes from, as an array sees it. A turn is a change of that, in beamwidths along each of its tangents. */
import { inverse, Matrix } from 'ml-matrix'
import { sum } from '../numeric/scalar'
import { type Aperture, apertureOf } from './aperture'
import { type Bearing, sightOf } from './paths'
import type { Station } from './site'
import {
  added,
  type Angles,
  anglesOf,
  combined,
  cross,
  dot,
  FORWARD,
  lengthOf,
  ORIGIN,
  RADIANS_PER_DEGREE,
  stretched,
  unit,
  UP,
  type Vector,
  wrapDeg,
} from './vector'

export interface Direction {
  aperture: Aperture
  /** A unit vector, or a longer one where noise gives phases that no wave has. */
  sight: Vector
  /** 2π p·u at each antenna, from the first. */
  phases: number[]
}

/** The covariance of a turn. */
export type TurnCovariance = number[][]

export interface Deviations {
  azimuthStdDeg?: number
  elevationStdDeg?: number
}

function phasesOf({ places }: Aperture, sight: Vector): number[] {
  return places.map((place) => 2 * Math.PI * dot(place, sight))
}

/** The part of a vector that the antennas measure. */
function measured({ axes }: Aperture, vector: Vector): Vector {
  return axes.reduce((total, { along, reads }) => added(total, along, dot(reads, vector)), ORIGIN)
}

/** The direction that has a vector's measured part. */
export function directionAlong(aperture: Aperture, vector: Vector): Direction {
  const seen = measured(aperture, vector)
  const sight = aperture.front
    ? added(seen, aperture.front, Math.sqrt(Math.max(0, 1 - dot(seen, seen))))
    : unit(seen)
  return { aperture, sight, phases: phasesOf(aperture, sight) }
}

/** One antenna sees none. */
export function directionTo(station: Station, bearing: Bearing): Direction | undefined {
  if (station.array.antennas === 1) return undefined
  const [aperture, sight] = [apertureOf(station), sightOf(bearing, station.site)]
  return { ...directionAlong(aperture, sight), phases: phasesOf(aperture, sight) }
}

/** The numbers that make a direction. */
export function freedomOf({ axes }: Aperture): number {
  return Math.min(2, axes.length)
}

function tangentsOf({ aperture: { axes, front }, sight }: Direction): Vector[] {
  if (front) return axes.map(({ along, beams }) => stretched(along, 1 / beams))
  const aside = unit(cross(Math.abs(sight[2]) < Math.SQRT1_2 ? UP : FORWARD, sight))
  return [aside, cross(sight, aside)].map((way) => stretched(way, 1 / Math.max(1, axes[0].beams)))
}

/** A line's and a plane's are the same in every direction. */
const flatLevers = new WeakMap<Aperture, number[][]>()

/** For each tangent, the slope of each antenna's phase, with the phase held at the array's centre. */
export function leversOf(direction: Direction): number[][] {
  const { aperture } = direction
  const levers =
    flatLevers.get(aperture) ??
    tangentsOf(direction).map((tangent) =>
      aperture.places.map((place) => 2 * Math.PI * (dot(place, tangent) - dot(aperture.centre, tangent))),
    )
  if (aperture.front) flatLevers.set(aperture, levers)
  return levers
}

export function turned(direction: Direction, turn: ArrayLike<number>): Direction {
  return directionAlong(direction.aperture, combined(tangentsOf(direction), turn, direction.sight))
}

/** The phase at the array's centre. */
export function centrePhase(direction?: Direction): number {
  return direction ? sum(direction.phases) / direction.phases.length : 0
}

/** The shortest of a vector's aliases comes first, and its neighbours follow. */
export function aliasesOf(aperture: Aperture, vector: Vector): Vector[] {
  const { periods, steps } = aperture
  const seen = measured(aperture, vector)
  const counts = steps.map((step) => -Math.round(dot(step, seen)))
  return periods
    .reduce(
      (all, period) => all.flatMap((alias) => [0, -1, 1].map((count) => added(alias, period, count))),
      [combined(periods, counts, seen)],
    )
    .sort((a, b) => dot(a, a) - dot(b, b))
}

/** Of the directions that look alike, the one nearest broadside. */
export function folded({ aperture, sight }: Direction): Direction {
  return directionAlong(aperture, aliasesOf(aperture, sight)[0])
}

/** Whether a grating lobe gives another real direction the same phases. */
export function hasTwin({ aperture, sight }: Direction): boolean {
  return aliasesOf(aperture, sight).some((alias, index) => index > 0 && lengthOf(alias) < 1)
}

function gapBetween(a: Direction, b: Direction): Vector {
  return aliasesOf(a.aperture, added(b.sight, a.sight, -1))[0]
}

/** In beamwidths. Directions that the array cannot tell apart count as one. */
export function beamsApart(a?: Direction, b?: Direction): number {
  if (!a || !b) return 0
  const gap = gapBetween(a, b)
  return Math.hypot(...a.aperture.axes.map(({ along, beams }) => beams * dot(along, gap)))
}

/** A share of the way from a to b. */
export function between(a: Direction, b: Direction, share: number): Direction {
  return directionAlong(a.aperture, added(a.sight, gapBetween(a, b), share))
}

/** The Cramér-Rao bound of a lone echo, whose energy over all antennas is 1 / `noiseShare` noise powers. */
export function loneCovariance(direction: Direction, noiseShare: number): TurnCovariance {
  const levers = new Matrix(leversOf(direction))
  return inverse(levers.mmul(levers.transpose()), true)
    .mul((levers.columns * noiseShare) / 2)
    .to2DArray()
}

/** The angles that the array measures of a direction. */
export function measuredAngles({ aperture, sight }: Direction): Angles {
  const angles = anglesOf(sight)
  return Object.fromEntries(aperture.angles.map((angle) => [angle, angles[angle]]))
}

/** An angle is read rightly within this. */
const MISREAD_DEG = 0.1

/** The angles of a bearing that the array would report as others, even with no noise. */
export function misreadAngles(
  station: Station,
  bearing: Bearing,
): { angle: keyof Angles; trueDeg: number; seenDeg: number }[] {
  const direction = directionTo(station, bearing)
  if (!direction) return []
  const [truth, seen] = [sightOf(bearing, station.site), folded(direction).sight].map(anglesOf)
  return direction.aperture.angles
    .map((angle) => ({ angle, trueDeg: truth[angle], seenDeg: seen[angle] }))
    .filter(({ trueDeg, seenDeg }) => Math.abs(wrapDeg(seenDeg - trueDeg)) > MISREAD_DEG)
}

/** Within this angle of broadside, no direction is reported as its alias. */
export function unaliasedDeg({ periods }: Aperture): number {
  return Math.asin(Math.min(2, ...periods.map(lengthOf)) / 2) / RADIANS_PER_DEGREE
}

export const DEVIATION_KEYS = { azimuthDeg: 'azimuthStdDeg', elevationDeg: 'elevationStdDeg' } as const

/** Keeps a slope finite at endfire and at the zenith. */
const TINY = 1e-9

/** The deviations of those angles. They grow toward endfire, and stop at `mostDeg`. */
export function deviationsOf(direction: Direction, covariance: TurnCovariance, mostDeg = 90): Deviations {
  const { front, angles } = direction.aperture
  const sight = unit(direction.sight)
  const [forward, right] = sight
  const level = Math.max(TINY, Math.hypot(forward, right))
  // A line of sight keeps its length, so what it gains along a tangent it loses toward the front.
  const moves = tangentsOf(direction).map((tangent) =>
    front ? added(tangent, front, -dot(sight, tangent) / Math.max(TINY, dot(sight, front))) : tangent,
  )
  const gradients: Record<keyof Angles, Vector> = {
    azimuthDeg: level > TINY ? stretched([-right, forward, 0], level ** -2) : [1 / TINY, 1 / TINY, 0],
    elevationDeg: level > TINY ? stretched(UP, 1 / level) : [1, 1, 0],
  }
  const entries = angles.map((angle) => {
    const slopes = moves.map((move) => dot(gradients[angle], move))
    const variance = sum(covariance.flatMap((row, i) => row.map((entry, j) => slopes[i] * entry * slopes[j])))
    return [DEVIATION_KEYS[angle], Math.min(mostDeg, Math.sqrt(Math.abs(variance)) / RADIANS_PER_DEGREE)]
  })
  return Object.fromEntries(entries)
}

/** The beam's width in those angles. */
export function beamWidthsOf(direction: Direction): Deviations {
  return deviationsOf(direction, Matrix.eye(freedomOf(direction.aperture)).to2DArray(), 180)
}

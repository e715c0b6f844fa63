/** Between paths and places. Range is half of a path's excess over the direct one, and velocity is how fast that falls. */
import type { Site } from './site'
import { added, type Angles, anglesOf, dot, lengthOf, pointing, stretched, unit, type Vector } from './vector'

export const SPEED_OF_LIGHT_MPS = 299_792_458

/** The range of a second of delay, and the velocity whose Doppler shift equals the carrier. */
export const RANGE_PER_SECOND = SPEED_OF_LIGHT_MPS / 2

/** A place as a radar states it. With neither an elevation nor a height, it is level with the antennas. */
export interface Bearing extends Angles {
  rangeM: number
  heightM?: number
}

/** From the ground under the receiver. */
export interface Place {
  forwardM: number
  rightM: number
  heightM: number
}

/** From the receiver to the transmitter. */
export function baselineOf({ heightM = 0, transmitter }: Site = {}): Vector {
  return [transmitter?.forwardM ?? 0, transmitter?.rightM ?? 0, (transmitter?.heightM ?? heightM) - heightM]
}

/** The unit vector toward a bearing. A height that its range cannot reach is taken to lie straight up, or down. */
export function sightOf(bearing: Bearing, site: Site = {}): Vector {
  const { rangeM, elevationDeg, heightM } = bearing
  const [stated, rise] = [pointing(bearing), (heightM ?? NaN) - (site.heightM ?? 0)]
  if (elevationDeg !== undefined || !rise) return stated
  // On the ellipsoid, the distance from the receiver is a + b·ρ at a level distance ρ, and so ρ² + rise² = (a + b·ρ)².
  const baseline = baselineOf(site)
  const path = 2 * rangeM + lengthOf(baseline)
  const a = (path ** 2 - dot(baseline, baseline) + 2 * baseline[2] * rise) / (2 * path)
  const b = dot(baseline, stated) / path
  const level = (a * b + Math.sqrt(a ** 2 - (1 - b ** 2) * rise ** 2)) / (1 - b ** 2)
  return unit(added([0, 0, rise], stated, level > 0 ? level : 0))
}

/** From the receiver to where a line of sight meets the ellipsoid of its range. */
export function offsetOf(bearing: Bearing, site?: Site): Vector {
  const [sight, baseline] = [sightOf(bearing, site), baselineOf(site)]
  const direct = lengthOf(baseline)
  if (direct === 0) return stretched(sight, bearing.rangeM)
  const excess = 2 * Math.max(0, bearing.rangeM)
  return stretched(sight, (excess * (excess / 2 + direct)) / (excess + direct - dot(baseline, sight)) || 0)
}

export function placeOf(bearing: Bearing, site: Site = {}): Place {
  const [forwardM, rightM, rise] = offsetOf(bearing, site)
  return { forwardM, rightM, heightM: (site.heightM ?? 0) + rise }
}

export function reachesHeight(bearing: Bearing, site?: Site): boolean {
  const { heightM } = bearing
  return heightM === undefined || Math.abs(placeOf(bearing, site).heightM - heightM) <= 1e-6 * (1 + heightM)
}

/** As much of a place as the measured angles give. */
export function knownPlaceOf(found: Bearing, site?: Site): Partial<Place> {
  const { heightM, ...inPlan } = placeOf(found, site)
  return {
    ...(found.azimuthDeg !== undefined && inPlan),
    ...(found.elevationDeg !== undefined && { heightM }),
  }
}

/** The distances of a bearing from the receiver and from the transmitter. */
export function legsOf(bearing: Bearing, site?: Site): [number, number] {
  const offset = offsetOf(bearing, site)
  return [lengthOf(offset), lengthOf(added(offset, baselineOf(site), -1))]
}

/** What is measured of a point at an offset from the receiver. At an antenna itself, any motion recedes. */
export function observe(
  offset: Vector,
  site?: Site,
  motion: Vector = [0, 0, 0],
): { rangeM: number; azimuthDeg: number; velocityMps: number } {
  const baseline = baselineOf(site)
  const legs = [offset, added(offset, baseline, -1)]
  const [out, back] = legs.map((leg) => dot(motion, unit(lengthOf(leg) > 0 ? leg : motion)))
  return {
    rangeM: Math.max(0, lengthOf(legs[0]) + lengthOf(legs[1]) - lengthOf(baseline)) / 2,
    azimuthDeg: anglesOf(offset).azimuthDeg,
    velocityMps: 0 - (out + back) / 2,
  }
}

/** An estimate's error in the plan, or in range where it has no azimuth; and in height, where it has an elevation. */
export function errorsOf(found: Bearing, truth: Bearing, site?: Site): { levelM: number; heightM?: number } {
  const [forward, right, up] = added(offsetOf(found, site), offsetOf(truth, site), -1)
  return {
    levelM:
      found.azimuthDeg === undefined ? Math.abs(found.rangeM - truth.rangeM) : Math.hypot(forward, right),
    heightM: found.elevationDeg === undefined ? undefined : Math.abs(up),
  }
}

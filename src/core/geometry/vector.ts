import { wrap } from '../numeric/scalar'

/** Forward, right and up. */
export type Vector = readonly [number, number, number]

export const ORIGIN: Vector = [0, 0, 0]
export const FORWARD: Vector = [1, 0, 0]
export const RIGHT: Vector = [0, 1, 0]
export const UP: Vector = [0, 0, 1]

export const RADIANS_PER_DEGREE = Math.PI / 180

export function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

export function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

export function lengthOf(a: Vector): number {
  return Math.sqrt(dot(a, a))
}

/** a + factor · b */
export function added(a: Vector, b: Vector, factor = 1): Vector {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]]
}

export function stretched(a: Vector, factor: number): Vector {
  return added(ORIGIN, a, factor)
}

/** Zero stays zero. */
export function unit(a: Vector): Vector {
  return stretched(a, 1 / (lengthOf(a) || 1))
}

export function combined(vectors: readonly Vector[], weights: ArrayLike<number>, from = ORIGIN): Vector {
  return vectors.reduce((total, vector, index) => added(total, vector, weights[index]), from)
}

export interface Angles {
  /** From forward, toward the right. */
  azimuthDeg?: number
  /** Over the horizon. */
  elevationDeg?: number
}

export const ANGLES = ['azimuthDeg', 'elevationDeg'] as const

/** The same angle, within half a turn. */
export function wrapDeg(degrees: number): number {
  return wrap(degrees, -180, 360)
}

export function pointing({ azimuthDeg = 0, elevationDeg = 0 }: Angles): Vector {
  const [azimuth, elevation] = [azimuthDeg * RADIANS_PER_DEGREE, elevationDeg * RADIANS_PER_DEGREE]
  const level = Math.cos(elevation)
  return [level * Math.cos(azimuth), level * Math.sin(azimuth), Math.sin(elevation)]
}

export function anglesOf([forward, right, up]: Vector): Required<Angles> {
  return {
    azimuthDeg: Math.atan2(right, forward) / RADIANS_PER_DEGREE,
    elevationDeg: Math.atan2(up, Math.hypot(forward, right)) / RADIANS_PER_DEGREE,
  }
}

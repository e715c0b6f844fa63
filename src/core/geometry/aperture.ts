/** What follows from the antennas' places: which directions they tell apart, how finely, and which they cannot. */
import { EigenvalueDecomposition, inverse, Matrix } from 'ml-matrix'
import { sum } from '../numeric/scalar'
import { placesOf } from './array'
import type { Station } from './site'
import {
  added,
  combined,
  cross,
  dot,
  FORWARD,
  lengthOf,
  ORIGIN,
  pointing,
  RIGHT,
  stretched,
  unit,
  UP,
  type Vector,
} from './vector'

/** One of the directions in which the antennas are spread. */
export interface Axis {
  along: Vector
  /** Its product with a line of sight is the coordinate that the antennas measure. */
  reads: Vector
  /** The beamwidths in one unit of that coordinate: for a line, its antennas times their spacing. */
  beams: number
  /** √12 times the deviation of the places along it. */
  spread: number
}

export interface Aperture {
  /** In wavelengths from the first antenna, after the tilt. */
  places: Vector[]
  centre: Vector
  /** None for one antenna, one for a line, two for a plane, and three for a volume. The widest is first. */
  axes: Axis[]
  /** For a line or a plane: the side on which every echo is taken to lie. */
  front?: Vector
  /** The angles that it measures. */
  angles: ('azimuthDeg' | 'elevationDeg')[]
  /** For places on a lattice: the shifts of a line of sight that change no phase, one for each axis. */
  periods: Vector[]
  /** The lattice's own steps, by which a shift counts in periods. */
  steps: Vector[]
}

/** Places that deviate along an axis by less than these wavelengths, and this share of the widest, are flat in it. */
const FLAT = { wavelengths: 0.02, share: 0.1 }
/** Places this near, in wavelengths or in steps of a lattice, are one. */
export const SAME_PLACE = 1e-3
/** A side faces a way if it has this much of it. */
const FACING = 0.25

/** Of a vector and its opposite: the one that faces forward, or else up, or else right. */
function facing(vector: Vector): Vector {
  const shares = [FORWARD, UP, RIGHT].map((way) => dot(way, vector))
  return stretched(vector, Math.sign(shares.find((share) => Math.abs(share) > FACING) ?? 1))
}

function principalAxes(offsets: Vector[]): Vector[] {
  if (offsets.length === 1) return []
  const places = new Matrix(offsets.map((offset) => [...offset]))
  const moments = places.transpose().mmul(places).div(offsets.length)
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(moments, {
    assumeSymmetric: true,
  })
  const least = Math.min(FLAT.wavelengths ** 2, FLAT.share ** 2 * realEigenvalues[2])
  return [2, 1, 0]
    .filter((index) => realEigenvalues[index] > least)
    .map((index) => facing(combined([FORWARD, RIGHT, UP], eigenvectorMatrix.getColumn(index))))
}

function axisOf(offsets: Vector[], along: Vector, reads = along): Axis {
  const coordinates = offsets.map((offset) => dot(offset, along)).sort((a, b) => a - b)
  const spread = Math.sqrt((12 * sum(coordinates.map((value) => value ** 2))) / offsets.length)
  const rows = coordinates.filter((value, index) => !(value - coordinates[index - 1] < SAME_PLACE)).length
  return { along, reads, spread, beams: spread / Math.sqrt(1 - Math.max(2, rows) ** -2) }
}

/**
 * What an array cannot tell is decided here. A plane takes every echo to lie on the side that faces forward, or up if it
 * is level. A line sees only a cone: it takes echoes to be level and in front, or straight ahead if it is upright.
 */
function viewOf(
  offsets: Vector[],
  tilted: (vector: Vector) => Vector,
): Pick<Aperture, 'axes' | 'front' | 'angles'> {
  const principal = principalAxes(offsets)
  const mounted = offsets.map(tilted)
  if (principal.length !== 1) {
    return {
      axes: principal.map((along) => axisOf(mounted, tilted(along))),
      front: principal.length === 2 ? tilted(facing(cross(principal[0], principal[1]))) : undefined,
      angles: principal.length > 0 ? ['azimuthDeg', 'elevationDeg'] : [],
    }
  }
  const line = tilted(principal[0])
  const isUpright = Math.abs(dot(principal[0], UP)) > Math.SQRT1_2
  const unseen = isUpright ? RIGHT : UP
  const along = unit(added(line, unseen, -dot(line, unseen)))
  return {
    axes: [axisOf(mounted, along, stretched(line, 1 / dot(line, along)))],
    front: facing(cross(along, unseen)),
    angles: [isUpright ? 'elevationDeg' : 'azimuthDeg'],
  }
}

/** The shortest gaps between antennas are the steps of their lattice, if every place is a whole number of them. */
function latticeOf(places: Vector[], axes: Axis[]): Pick<Aperture, 'periods' | 'steps'> {
  const none = { periods: [], steps: [] }
  if (axes.length === 0 || axes.length === 3) return none
  const ways = axes.map(({ along }) => along)
  const coordinatesOf = (vector: Vector): number[] => ways.map((way) => dot(way, vector))
  const gaps = places
    .flatMap((a, index) => places.slice(0, index).map((b) => combined(ways, coordinatesOf(added(a, b, -1)))))
    .filter((gap) => lengthOf(gap) > SAME_PLACE)
    .sort((a, b) => lengthOf(a) - lengthOf(b))
  const across = gaps.filter((gap) => lengthOf(cross(gap, unit(gaps[0]))) > SAME_PLACE)
  const steps = [...gaps.slice(0, 1), ...across.slice(0, 1)]
  if (steps.length !== axes.length) return none
  const dual = inverse(new Matrix(steps.map(coordinatesOf)))
  const periods = steps.map((_, index) => combined(ways, dual.getColumn(index)))
  const isWhole = (count: number): boolean => Math.abs(count - Math.round(count)) < SAME_PLACE
  return places.every((place) => periods.every((period) => isWhole(dot(place, period))))
    ? { periods, steps }
    : none
}

function build({ array, site }: Station): Aperture {
  const tiltDeg = site?.tiltDeg ?? 0
  const [cos, , sin] = pointing({ elevationDeg: tiltDeg })
  const tilted = ([forward, right, up]: Vector): Vector => [
    cos * forward + sin * up,
    right,
    cos * up - sin * forward,
  ]
  const stated = placesOf(array).map((place, _, [first]) => added(place, first, -1))
  const centre = stated.reduce((total, place) => added(total, place, 1 / stated.length), ORIGIN)
  const view = viewOf(
    stated.map((place) => added(place, centre, -1)),
    tilted,
  )
  const places = stated.map(tilted)
  return { places, centre: tilted(centre), ...view, ...latticeOf(places, view.axes) }
}

/** Every stage of every method asks, and a run has only a few. */
const MOST_KEPT = 4
let kept: { key: unknown[]; aperture: Aperture }[] = []

export function apertureOf(station: Station): Aperture {
  const { antennas, spacingWavelengths, positionsWavelengths } = station.array
  const key = [antennas, spacingWavelengths, positionsWavelengths, station.site?.tiltDeg]
  const known = kept.find((entry) => entry.key.every((value, index) => value === key[index]))
  if (known) return known.aperture
  kept = [{ key, aperture: build(station) }, ...kept].slice(0, MOST_KEPT)
  return kept[0].aperture
}

export function measures(station: Station, angle: Aperture['angles'][number]): boolean {
  return apertureOf(station).angles.includes(angle)
}

/** Whether it reports azimuths beyond ±90°. */
export function seesBehind(station: Station): boolean {
  const { axes, front = UP } = apertureOf(station)
  return axes.length > 0 && dot(front, FORWARD) < Math.SQRT1_2
}

/** The measure of all the directions that are searched, each axis in units of its `spread`. */
export function searchedCells({ axes, steps }: Aperture): number {
  const [a, b, c] = axes.map(({ spread }) => spread)
  if (axes.length === 3) return 2 * Math.PI * Math.hypot(a * b, b * c, c * a)
  if (axes.length === 2) return a * b * (steps.length > 0 ? 1 / lengthOf(cross(steps[0], steps[1])) : Math.PI)
  return axes.length === 1 ? a * (steps.length > 0 ? 1 / lengthOf(steps[0]) : 2) : 1
}

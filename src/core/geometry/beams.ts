/** From each antenna's amplitude to a direction: a scan of fixed beams, and Newton's steps from the best of them. */
import { type Complex, powerOf } from '../numeric/complex'
import { clamp, sum } from '../numeric/scalar'
import type { Aperture } from './aperture'
import { aliasesOf, beamsApart, type Direction, directionAlong, folded, leversOf, turned } from './direction'
import { added, dot, FORWARD, lengthOf, ORIGIN, pointing, RADIANS_PER_DEGREE, type Vector } from './vector'

export interface Beam {
  /** At the first antenna. */
  amplitude: Complex
  direction: Direction
}

/** Whether a scan keeps to the directions that exist, or takes all the phases that a lattice of antennas can tell apart. */
export type Reach = 'real' | 'all'

const BEAMS_PER_WIDTH = 4
const LEAST_BEAMS = 8
export const MOST_BEAMS = 2 ** 16
/** A lobe's top may lie between beams of the scan, so any lobe with this share of the highest may be the best. */
export const RIVAL_SHARE = 0.88
const MOST_RIVALS = 4
/** Powers that differ by this share are equal. */
const TIE = 1e-9
const MOST_STEPS = 8
/** In beamwidths. The next step would be about its square. */
const LAST_STEP = 1e-6

/** For each axis, how far the scan goes to either side, and in how many steps. */
function spansOf({ axes, periods }: Aperture): { half: number; count: number }[] {
  return axes.map(({ along, beams }) => {
    const half = sum(periods.map((period) => Math.abs(dot(period, along)))) / 2 || 1
    return { half, count: Math.max(LEAST_BEAMS, Math.round(2 * half * beams * BEAMS_PER_WIDTH)) }
  })
}

export function beamCount(aperture: Aperture): number {
  const counts = spansOf(aperture).map(({ count }) => count + 1)
  return counts.length === 3 ? Math.ceil(Math.PI * counts[0] ** 2) : counts.reduce((a, b) => a * b, 1)
}

const GOLDEN_ANGLE_DEG = 180 * (3 - Math.sqrt(5))

function sightsOf(aperture: Aperture, reach: Reach): Vector[] {
  if (!aperture.front) {
    const count = beamCount(aperture)
    return Array.from({ length: count }, (_, index) =>
      pointing({
        azimuthDeg: index * GOLDEN_ANGLE_DEG,
        elevationDeg: Math.asin((2 * index + 1) / count - 1) / RADIANS_PER_DEGREE,
      }),
    )
  }
  const sights = spansOf(aperture).reduce(
    (all, { half, count }, axis) => {
      const widest = reach === 'real' ? Math.min(1, half) : half
      return all.flatMap((sight) =>
        Array.from({ length: count + 1 }, (_, step) =>
          added(sight, aperture.axes[axis].along, widest * ((2 * step) / count - 1)),
        ),
      )
    },
    [ORIGIN],
  )
  if (reach === 'all' && aperture.periods.length > 0) return sights
  const edge = 1 + 1 / (BEAMS_PER_WIDTH * aperture.axes[0].beams)
  return sights.filter((sight) => lengthOf(aliasesOf(aperture, sight)[0]) <= edge)
}

interface Scan {
  directions: Direction[]
  /** e^(j·phase) for each beam and each antenna. */
  phasors: Float64Array
  /** Room for each beam's power. */
  powers: Float64Array
}

const scans = { real: new WeakMap<Aperture, Scan>(), all: new WeakMap<Aperture, Scan>() }

export function scanOf(aperture: Aperture, reach: Reach): Scan {
  const known = scans[reach].get(aperture)
  if (known) return known
  const directions = sightsOf(aperture, reach).map((sight) => directionAlong(aperture, sight))
  const phasors = new Float64Array(2 * directions.length * aperture.places.length)
  let at = 0
  for (const { phases } of directions) {
    for (const phase of phases) {
      phasors[at++] = Math.cos(phase)
      phasors[at++] = Math.sin(phase)
    }
  }
  const scan = { directions, phasors, powers: new Float64Array(directions.length) }
  scans[reach].set(aperture, scan)
  return scan
}

/** Fills in the scan's powers, and returns the highest. */
function sweep({ phasors, powers }: Scan, amplitudes: Complex[]): number {
  const values = new Float64Array(2 * amplitudes.length)
  amplitudes.forEach(({ re, im }, antenna) => {
    values[2 * antenna] = re / amplitudes.length
    values[2 * antenna + 1] = im / amplitudes.length
  })
  let highest = 0
  for (let beam = 0, at = 0; beam < powers.length; beam++) {
    let re = 0
    let im = 0
    for (let index = 0; index < values.length; index += 2, at += 2) {
      re += values[index] * phasors[at] + values[index + 1] * phasors[at + 1]
      im += values[index + 1] * phasors[at] - values[index] * phasors[at + 1]
    }
    powers[beam] = re * re + im * im
    if (powers[beam] > highest) highest = powers[beam]
  }
  return highest
}

/** A beam's amplitude, and the turn that Newton's method takes from it toward more power. */
function steer(amplitudes: Complex[], direction: Direction): { amplitude: Complex; turn: number[] } {
  const levers = leversOf(direction)
  const count = amplitudes.length
  const [res, ims] = [new Array<number>(count), new Array<number>(count)]
  direction.phases.forEach((phase, antenna) => {
    const { re, im } = amplitudes[antenna]
    const [cos, sin] = [Math.cos(phase) / count, Math.sin(phase) / count]
    res[antenna] = re * cos + im * sin
    ims[antenna] = im * cos - re * sin
  })
  const moment = (first?: number[], second?: number[]): Complex => {
    const total = { re: 0, im: 0 }
    for (let antenna = 0; antenna < count; antenna++) {
      const weight = (first ? first[antenna] : 1) * (second ? second[antenna] : 1)
      total.re += weight * res[antenna]
      total.im += weight * ims[antenna]
    }
    return total
  }
  const inner = (a: Complex, b: Complex): number => a.re * b.re + a.im * b.im
  const amplitude = moment()
  const firsts = levers.map((lever) => moment(lever))
  const slopes = firsts.map(({ re, im }) => im * amplitude.re - re * amplitude.im)
  const curvature = (i: number, j: number): number =>
    inner(moment(levers[i], levers[j]), amplitude) - inner(firsts[i], firsts[j])
  const own = levers.map((_, axis) => curvature(axis, axis))
  const mixed = levers.length > 1 ? curvature(0, 1) : 0
  const turn = slopes.map((slope, axis) => {
    if (!(own[axis] > 0)) return 0
    const share = mixed ** 2 < own[0] * own[1] ? mixed / own[1 - axis] : 0
    const step = share ? (slope - share * slopes[1 - axis]) / (own[axis] - share * mixed) : slope / own[axis]
    return clamp(step, -1 / BEAMS_PER_WIDTH, 1 / BEAMS_PER_WIDTH)
  })
  return { amplitude, turn }
}

function climb(amplitudes: Complex[], direction: Direction): Beam {
  for (let step = 0; step < MOST_STEPS; step++) {
    const { turn } = steer(amplitudes, direction)
    direction = turned(direction, turn)
    if (Math.hypot(...turn) < LAST_STEP) break
  }
  direction = folded(direction)
  return { amplitude: steer(amplitudes, direction).amplitude, direction }
}

/** A thin volume has a lobe on either side of it, though they lie within one of its wide beams. */
function sharesLobe(a: Direction, b: Direction): boolean {
  const thinnest = a.aperture.axes.at(2)?.along ?? ORIGIN
  return beamsApart(a, b) < 0.75 && dot(thinnest, a.sight) * dot(thinnest, b.sight) >= 0
}

/** Of beams that are as strong, the nearest to broadside. */
export function strongestBeam(amplitudes: Complex[], aperture: Aperture, reach: Reach): Beam {
  const scan = scanOf(aperture, reach)
  const { directions, powers } = scan
  const highest = sweep(scan, amplitudes)
  if (!(highest > 0)) return climb(amplitudes, directionAlong(aperture, FORWARD))
  const high: number[] = []
  for (let beam = 0; beam < powers.length; beam++) if (powers[beam] >= RIVAL_SHARE * highest) high.push(beam)
  const starts: Direction[] = []
  for (const beam of high.sort((a, b) => powers[b] - powers[a])) {
    if (starts.length < MOST_RIVALS && !starts.some((start) => sharesLobe(start, directions[beam])))
      starts.push(directions[beam])
  }
  const merit = ({ amplitude, direction }: Beam): number =>
    powerOf(amplitude) * (1 + TIE * dot(direction.sight, aperture.front ?? FORWARD))
  return starts.map((start) => climb(amplitudes, start)).reduce((a, b) => (merit(b) > merit(a) ? b : a))
}

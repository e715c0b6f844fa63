/**
 * One Gauss-Newton step on echoes and the radio together. Their unknowns θ have normal equations Nθ = g. A phase track
 * adds thousands more, with a banded block LLᵀ, and is eliminated first: with C = L⁻¹ Re BᴴJ and
 * c = L⁻¹ (Re Bᴴr − λDφ), the step solves (N − CᵀC) θ = g − Cᵀc.
 */
import { Matrix } from 'ml-matrix'
import type { FitState, Linearised, Unknown } from '../../channel/radio/flaw'
import type { TrackEquations } from '../../channel/radio/phase-track'
import { solveLower, solveUpper } from '../../kernels/banded'
import { gram } from '../../kernels/grid'
import { type HeapArray, part, zeros } from '../../kernels/heap'
import { addScaled, dot } from '../../kernels/vector'
import { Cholesky } from '../../kernels/cholesky'
import type { Complex } from '../../numeric/complex'
import { sum } from '../../numeric/scalar'
import { slopeProducts } from './slope-products'

export interface JointStep {
  /** For the echoes' real parameters. */
  echoStep: number[]
  /** For each term, a step for each of its unknowns. */
  steps: Complex[][]
  trackStep: Float64Array
  /** The energy that the step would save. */
  gain: number
  /** What the radio's unknowns add to the inverse of the echoes' own normal matrix. */
  widening: Matrix
  /** For each term, how much the cost would rise without its unknowns, were all else free to move. */
  worths: number[]
}

/** One real parameter: an unknown's real or imaginary part. */
interface Parameter {
  /** Its unknown, counted over all groups. */
  unknown: number
  /** 0 for the echoes, and then each term. */
  group: number
  axis: keyof Complex
}

/** The damping that keeps a parameter still. */
const HOLD = 1e12

function inverseOf(matrix: Matrix): Matrix {
  return new Matrix(Cholesky.of(Float64Array.from(matrix.to1DArray())).inverse())
}

/** Takes the track out of the equations, in place. Returns what it saves alone, and its step once theirs is known. */
function eliminate(
  track: TrackEquations,
  residual: HeapArray,
  unknowns: Unknown[],
  { normal, gradient }: { normal: Matrix; gradient: number[] },
): { gain: number; stepAfter(step: number[]): Float64Array } {
  const { size } = track.lower
  const width = 2 * (unknowns.length + 1)
  const projections = track.project([...unknowns.map(({ slope }) => slope), residual])
  track.priorPull.forEach((pull, knot) => (projections[(knot + 1) * width - 2] += pull))
  solveLower(track.lower, projections)

  // Each parameter's column of C, and then c, become lines. They count as complex numbers for the sake of the kernels.
  const columns = unknowns.flatMap(({ isReal }, index) => (isReal ? [2 * index] : [2 * index, 2 * index + 1]))
  const [count, pitch] = [columns.length, Math.ceil(size / 2)]
  const height = 3 * Math.ceil((count + 1) / 3)
  const lines = zeros(height * pitch)
  ;[...columns, width - 2].forEach((column, line) => {
    for (let knot = 0; knot < size; knot++)
      lines[2 * line * pitch + knot] = projections[knot * width + column]
  })
  const products = gram(lines, pitch)
  const product = (row: number, column: number): number => products[2 * (row * height + column)]
  for (let row = 0; row < count; row++) {
    gradient[row] -= product(count, row)
    for (let column = 0; column <= row; column++) {
      const value = normal.get(row, column) - product(row, column)
      normal.set(row, column, value).set(column, row, value)
    }
  }
  return {
    gain: product(count, count),
    stepAfter(step) {
      const pull = part(lines, count * pitch, pitch)
      step.forEach((value, row) => addScaled(pull, part(lines, row * pitch), { re: -value, im: 0 }))
      const trackStep = pull.slice(0, size)
      solveUpper(track.lower, trackStep)
      return trackStep
    },
  }
}

export function jointStep(state: FitState, echoUnknowns: Unknown[], terms: Linearised[]): JointStep {
  const groups = [echoUnknowns, ...terms.map(({ unknowns = [] }) => unknowns)]
  const unknowns = groups.flat()
  const parameters = groups.flatMap((members, group) =>
    members.flatMap((member) =>
      (['re', 'im'] as const)
        .slice(0, member.isReal ? 1 : 2)
        .map((axis): Parameter => ({ unknown: unknowns.indexOf(member), group, axis })),
    ),
  )
  const membersOf = (group: number): number[] =>
    [...parameters.keys()].filter((index) => parameters[index].group === group)

  // For columns a, ja and b, jb, the block is [[Re aᴴb, −Im aᴴb], [Im aᴴb, Re aᴴb]].
  const product = slopeProducts(state, [...unknowns, { slope: state.residual }])
  const normal = new Matrix(parameters.length, parameters.length)
  const values = parameters.map(({ unknown, axis }) => unknowns[unknown].value[axis])
  const gradient = parameters.map(({ unknown, axis, group }, row) => {
    let pull = product(unknown, unknowns.length)[axis]
    parameters.forEach((other, column) => {
      const entry = ({ re, im }: Complex): number => (axis === other.axis ? re : axis === 'im' ? im : -im)
      const [own, theirs] = [unknowns[unknown].prior, unknowns[other.unknown].prior]
      const stiffness =
        own && theirs && group === other.group ? state.noisePower * entry(dot(own, theirs)) : 0
      normal.set(row, column, entry(product(unknown, other.unknown)) + stiffness)
      pull -= stiffness * values[column]
    })
    return pull
  })
  const own = membersOf(0)
  const echoesAlone = inverseOf(normal.selection(own, own))

  const track = terms.find((term) => term.track)?.track
  const eliminated = track && eliminate(track, state.residual, unknowns, { normal, gradient })
  const inverse = inverseOf(normal)
  const holding = (index: number): number => (unknowns[parameters[index].unknown].isHeld ? HOLD : 0)
  const step = [...Cholesky.of(Float64Array.from(normal.to1DArray()), holding).solve(gradient)]

  const worthOf = (members: number[]): number => {
    if (members.length === 0) return Infinity
    const stepped = Matrix.columnVector(members.map((index) => values[index] + step[index]))
    return stepped
      .transpose()
      .mmul(inverseOf(inverse.selection(members, members)))
      .mmul(stepped)
      .get(0, 0)
  }
  const steps = unknowns.map((): Complex => ({ re: 0, im: 0 }))
  parameters.forEach(({ unknown, axis }, index) => (steps[unknown][axis] = step[index]))
  return {
    echoStep: step.slice(0, own.length),
    steps: groups.slice(1).map((members) => members.map((member) => steps[unknowns.indexOf(member)])),
    trackStep: eliminated?.stepAfter(step) ?? new Float64Array(0),
    gain: sum([
      ...step.map((value, index) => value * gradient[index]),
      eliminated?.gain ?? 0,
      ...terms.map(({ alone }) => alone?.gain ?? 0),
    ]),
    widening: inverse.selection(own, own).sub(echoesAlone),
    worths: terms.map(({ alone }, term) => alone?.worth ?? worthOf(membersOf(term + 1))),
  }
}

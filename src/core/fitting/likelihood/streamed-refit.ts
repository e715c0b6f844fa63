/**
 * Levenberg-Marquardt steps in memory that does not grow with the echoes, and in time that grows only in proportion.
 * The residual and the gradient are exact, and so is the optimum. The inner products of the echoes are the expected
 * ones, which only slows the last digits of each step.
 */
import type { EchoShape } from '../../channel/echo-renderer'
import type { HeapArray } from '../../kernels/heap'
import { energy } from '../../kernels/vector'
import { type Complex, conjugate, plus, powerOf, scaled, times, ZERO } from '../../numeric/complex'
import { sum } from '../../numeric/scalar'
import type { Products } from '../ambiguity'
import { separation } from './separation'
import { projectOnEchoes, writeResidual } from '../record-passes'
import {
  bestAmplitudes,
  EchoVectors,
  type FittedEcho,
  gradientOf,
  type Linearisation,
  normalOf,
  projectionsLess,
} from './linearisation'
import {
  linearisationError,
  MAX_STEPS,
  moved,
  NEGLIGIBLE_COST,
  nextDamping,
  type Problem,
  type Solution,
  solveStep,
  stepped,
} from './steps'

/** Echoes as they were subtracted, what they left, and its inner products with their vectors. */
interface Point {
  echoes: FittedEcho[]
  cost: number
  vectors: EchoVectors
  inTime: Products
  projections: Complex[]
}

/** The power of the expected products' error is about this many times the echoes over the cells. */
const ERROR_MARGIN = 2
/** Among unknown data, it is taken to be this much. */
const PILOT_ERROR = 0.01
/** Echoes within this many cells overlap. */
const OVERLAP_CELLS = 2
/** Where they do, the expected products say nothing of combinations this much weaker than their parts. */
const LEAST_RIDGE = 1e-5
/** What is not worth another pass grows by this factor at each step after the third, up to a noise power an echo. */
const IMPATIENCE = 2.5
const MOST_SHORTENINGS = 4
/** Beside other components each step is dear, and points that take more are likely to be no points. */
const MOST_STEPS_BESIDE = 8

function pointOf(problem: Problem, echoes: FittedEcho[], residual: HeapArray): Point {
  const { record, renderer, settings, ambiguity } = problem
  const { antennas } = record.frame.array
  problem.work += record.length * echoes.length * (10 + 5 * antennas) + (4 * echoes.length + 60) ** 3 / 2
  const vectors = new EchoVectors(echoes, record.frame)
  const projections = vectors.projections(
    projectOnEchoes(residual, record, renderer, echoes, { slopes: true, pulse: settings.onStep }),
  )
  const inTime = ambiguity.products(renderer, echoes)
  return { echoes, cost: energy(residual), vectors, inTime, projections }
}

function subtract(
  { record, renderer, settings, absorb }: Problem,
  echoes: FittedEcho[],
  out: HeapArray,
): void {
  const present = echoes.filter(({ amplitude }) => powerOf(amplitude) > 0)
  writeResidual(out, record, renderer, present, settings.onStep)
  absorb?.(out)
}

function measure(problem: Problem, echoes: FittedEcho[], out: HeapArray): Point {
  problem.settings.onStep()
  subtract(problem, echoes, out)
  return pointOf(problem, echoes, out)
}

/** The linear model once the amplitudes have moved toward their best, and the cost that this saves. */
function linearise(
  { echoes, vectors, inTime, projections }: Point,
  ridge: number,
): Linearisation & { saving: number } {
  const { amplitudes, explained } = bestAmplitudes(vectors, inTime, projections, ridge)
  const better = echoes.map((echo, index) => ({
    ...echo,
    amplitude: plus(echo.amplitude, amplitudes[index]),
  }))
  const gradient = gradientOf(better, projectionsLess(vectors, inTime, projections, amplitudes))
  return { echoes: better, normal: normalOf(better, vectors, inTime), gradient, saving: explained }
}

/**
 * Where echoes overlap, a step's own amplitudes are far from the best. Returns the moved echoes with the amplitudes
 * that come nearest to the signal that the linear model promised, and the energy by which they still miss it.
 */
function retargeted(
  { record, renderer, ambiguity }: Problem,
  before: FittedEcho[],
  step: Float64Array,
  after: FittedEcho[],
): { echoes: FittedEcho[]; miss: number } {
  const shapes = [...after, ...before]
  const vectors = new EchoVectors(shapes, record.frame)
  const inTime = ambiguity.products(renderer, shapes)
  const { count } = vectors
  // The promised signal less the moved echoes, as weights on all the vectors of both sets.
  const weights = shapes.flatMap(({ amplitude }, index) => {
    const first = (count + 1) * (index - after.length)
    return Array.from({ length: count }, (_, vector): Complex => {
      if (first < 0) return vector === 0 ? scaled(amplitude, -1) : ZERO
      return vector === 0
        ? plus(amplitude, { re: step[first], im: step[first + 1] })
        : scaled(amplitude, step[first + vector + 1])
    })
  })
  const projections = weights.map((_, row) =>
    weights.reduce(
      (total, weight, column) =>
        weight === ZERO ? total : plus(total, times(vectors.product(inTime, row, column), weight)),
      ZERO,
    ),
  )
  const difference = sum(weights.map((weight, row) => times(conjugate(weight), projections[row]).re))
  const { amplitudes, explained } = bestAmplitudes(
    vectors,
    inTime,
    projections.slice(0, count * after.length),
    LEAST_RIDGE,
  )
  return {
    echoes: after.map((echo, index) => ({ ...echo, amplitude: plus(echo.amplitude, amplitudes[index]) })),
    miss: difference - explained,
  }
}

interface Plan {
  model: Linearisation
  step: Float64Array
  gain: number
  next: FittedEcho[]
  /** The damping that it took. */
  used: number
}

function overlap({ settings }: Problem, a: EchoShape, b: EchoShape): boolean {
  return separation(a, b, settings.delayCell) < OVERLAP_CELLS
}

/** The next step, shortened until the moved echoes can keep most of its promise. That takes no pass over the record. */
function plan(problem: Problem, point: Point, damping: number): Plan {
  const overlaps = point.echoes.some((a, index) =>
    point.echoes.slice(index + 1).some((b) => overlap(problem, a, b)),
  )
  for (let used = damping, tries = 1; ; used = nextDamping(used, false), tries++) {
    const ridge = Math.max(damping, overlaps ? LEAST_RIDGE : 0)
    const model = linearise(point, ridge)
    const { step, gain } = solveStep(model, used, ridge)
    const next = stepped(problem, model.echoes, step)
    if (!overlaps) return { model, step, gain: gain + model.saving, next, used }
    const { echoes, miss } = retargeted(problem, model.echoes, step, next)
    if (miss < gain / 2 || tries > MOST_SHORTENINGS || problem.renderer.hardEdges)
      return {
        model,
        step,
        gain: model.saving + Math.max(gain / 2, gain - Math.max(0, miss)),
        next: echoes,
        used,
      }
  }
}

/**
 * Starts for new echoes beside fitted ones. Where none overlaps another, they take their first step alone, on what
 * the fitted ones left, which spares those a pass over the record.
 */
export function startsBeside(
  problem: Problem,
  fitted: EchoShape[],
  peaks: EchoShape[],
  residual: HeapArray,
): EchoShape[] {
  const isCrowded = (peak: EchoShape): boolean =>
    [...fitted, ...peaks].some((other) => other !== peak && overlap(problem, peak, other))
  if (peaks.length === 0 || problem.record.pilotSymbols || peaks.some(isCrowded)) return peaks
  const echoes = peaks.map((peak) => ({ ...moved(peak), amplitude: ZERO }))
  return plan(problem, pointOf(problem, echoes, residual), 0).next
}

/**
 * A start that has an amplitude keeps it, which saves a step. Damping holds back the amplitudes too, since the
 * expected products are least right where a cluster of echoes nearly cancels.
 */
export function streamedRefit(
  problem: Problem,
  starts: (EchoShape | FittedEcho)[],
  out: HeapArray,
): Solution & { isCreeping?: boolean } {
  const { record, settings, absorb } = problem
  const { antennas } = record.frame.array
  const errorShare = record.pilotSymbols
    ? PILOT_ERROR
    : (ERROR_MARGIN * starts.length * antennas) / record.count
  const settle = (echoes: FittedEcho[], normal: Float64Array): Solution => {
    problem.work += record.length * echoes.length * (5 + antennas)
    subtract(problem, echoes, out)
    return { echoes, normal, cost: energy(out) }
  }

  let echoes = starts.map((start) => ({
    ...moved(start),
    amplitude: 'amplitude' in start ? start.amplitude : ZERO,
  }))
  let best: Point | undefined
  let [damping, promised] = [0, 0]
  for (let count = 1; ; count++) {
    const point = measure(problem, echoes, out)
    const saved: number = best ? best.cost - point.cost : Infinity
    if (!best || saved >= 0) best = point
    if (saved < promised / 4 || saved > promised / 2) damping = nextDamping(damping, saved > promised / 2)
    const { model, step, gain, next, used } = plan(problem, best, damping)
    ;[echoes, promised, damping] = [next, gain, used]

    const noise = Math.max(settings.leastNoise, (best.cost - gain) / record.count)
    const patience = absorb ? 1 : NEGLIGIBLE_COST * IMPATIENCE ** Math.max(0, count - 3)
    const enough = noise * starts.length * Math.min(1, patience)
    const isOver =
      gain < enough ||
      count >= (absorb ? MOST_STEPS_BESIDE : MAX_STEPS) ||
      (problem.exhausted && count > 1 && saved >= 0)
    if (isOver) {
      const last = best === point ? { ...point, normal: model.normal } : settle(best.echoes, model.normal)
      return { ...last, isCreeping: gain >= enough }
    }

    // A step that would leave nothing worth another needs no projections after it.
    if (
      best.echoes.some(({ amplitude }) => amplitude === ZERO) ||
      saved < 0 ||
      damping > 0 ||
      errorShare * gain + linearisationError(model, step) > enough
    )
      continue
    const last = settle(echoes, model.normal)
    if ((best.cost - gain - last.cost) ** 2 / gain < enough) return last
  }
}

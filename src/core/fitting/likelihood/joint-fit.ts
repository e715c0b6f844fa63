import { Matrix } from 'ml-matrix'
import type { EchoRenderer, EchoShape } from '../../channel/echo-renderer'
import { Cholesky } from '../../kernels/cholesky'
import { complexes, countOf, type HeapArray, part, withScratch } from '../../kernels/heap'
import { addScaled, energy } from '../../kernels/vector'
import { powerOf } from '../../numeric/complex'
import { negated } from '../../waveform/steering'
import { Ambiguity } from '../ambiguity'
import { applyMask, type MaskedRecord } from '../masked-record'
import { projectOnEchoes, writeResidual } from '../record-passes'
import { heldRefit } from './held-refit'
import {
  EchoVectors,
  type FittedEcho,
  gradientOf,
  normalOf,
  parametersOf,
  stepWeights,
} from './linearisation'
import { type FitSettings, type Problem, type Solution, stepped } from './steps'
import { startsBeside, streamedRefit } from './streamed-refit'

export interface Fit extends Solution {
  /** The inverse of Re(JᴴJ). Times half the noise power, it is the parameters' covariance. */
  readonly inverse: Matrix
}

/** With this many cells, expected inner products are close enough to the true ones. */
const LEAST_STREAMED_CELLS = 2 ** 12
/** The echoes times the samples that are held: where streaming would work as well, and where it would not. */
const MOST_HELD = { usually: 2 ** 19, atMost: 2 ** 22 }
/** A longer residual is not kept twice, and is made again when an attempt fails. */
const LONGEST_SPARE = 2 ** 20

function fitOf({ echoes, normal, cost }: Solution): Fit {
  let inverse: Matrix | undefined
  return {
    echoes,
    normal,
    cost,
    get inverse() {
      return (inverse ??= new Matrix(Cholesky.of(normal).inverse()))
    },
  }
}

/** The current fit of a record and its residual, improved by Levenberg-Marquardt steps on all echoes at once. */
export class JointFit implements Problem {
  fit: Fit
  residual: HeapArray
  work = 0
  /** Once this much work is done, a refit only solves the amplitudes. */
  workLimit = Infinity
  /** The real parameters of each echo. */
  readonly parameters: number
  private spare: HeapArray
  private expected?: Ambiguity

  constructor(
    readonly record: MaskedRecord,
    public renderer: EchoRenderer,
    readonly settings: FitSettings,
  ) {
    const count = countOf(record.samples)
    this.parameters = parametersOf(record.frame)
    this.residual = complexes(count)
    this.spare = count > LONGEST_SPARE ? this.residual : complexes(count)
    this.fit = this.refit([], this.residual)
  }

  get exhausted(): boolean {
    return this.work > this.workLimit
  }

  get ambiguity(): Ambiguity {
    return (this.expected ??= new Ambiguity(this.record))
  }

  /** Whether a fit of this many echoes takes time only in proportion to them. */
  streams(echoes: number): boolean {
    const { length, frame } = this.record
    const suits = frame.resources.knownCount >= LEAST_STREAMED_CELLS
    return echoes * length > (suits ? MOST_HELD.usually : MOST_HELD.atMost)
  }

  /** Fits echoes from the given starts, and adopts the result if `accept` agrees. */
  attempt(starts: EchoShape[], accept: (fit: Fit) => boolean = () => true): boolean {
    const fit = this.refit(starts, this.spare)
    if (accept(fit)) {
      this.fit = fit
      ;[this.residual, this.spare] = [this.spare, this.residual]
      return true
    }
    if (this.spare === this.residual)
      writeResidual(this.residual, this.record, this.renderer, this.fit.echoes, this.settings.onStep)
    return false
  }

  /**
   * The cost once some starts have taken the place of some echoes, with all the others held. Those are nearly
   * orthogonal to the change, so it tells of a whole refit at a small part of its work.
   */
  costWith(starts: EchoShape[], replaced: FittedEcho[]): number {
    const { record, renderer, settings, residual } = this
    return withScratch(() => {
      const rest = { ...record, samples: residual }
      const samples = complexes(countOf(residual))
      writeResidual(samples, rest, renderer, negated(replaced))
      const local = new JointFit({ ...record, samples }, renderer, settings)
      local.workLimit = this.workLimit - this.work
      local.attempt(starts)
      this.work += local.work
      return local.fit.cost
    })
  }

  /** Takes echoes as they are given, with no step. */
  assume(echoes: FittedEcho[]): void {
    writeResidual(this.residual, this.record, this.renderer, echoes, this.settings.onStep)
    this.take(echoes)
  }

  /**
   * Fits echoes together with another component, whose part of them `products` leaves out. `peaks` join them from the
   * residual as it is. There is no way back. Returns whether they came to rest.
   */
  refitBeside(
    starts: EchoShape[],
    products: Ambiguity['products'],
    absorb: (residual: HeapArray) => void,
    peaks: EchoShape[],
  ): boolean {
    const { record, renderer, settings, residual } = this
    const isExhausted = (): boolean => this.work + problem.work > this.workLimit
    const energyAt = (start: number): number => this.ambiguity.energyAt(start)
    const problem: Problem = {
      record,
      renderer,
      settings,
      ambiguity: { products, energyAt },
      absorb,
      work: 0,
      get exhausted() {
        return isExhausted()
      },
    }
    const all = [...starts, ...startsBeside(problem, starts, peaks, residual)]
    if (all.length === 0) {
      writeResidual(residual, record, renderer, [])
      absorb(residual)
    }
    const solution = all.length > 0 ? streamedRefit(problem, all, residual) : undefined
    this.take(solution?.echoes ?? [])
    this.work += problem.work
    return !solution?.isCreeping
  }

  /** Fits new echoes together with those that there are. */
  extend(peaks: EchoShape[]): void {
    const { echoes } = this.fit
    const streams = echoes.length > 0 && this.streams(echoes.length + peaks.length)
    this.attempt([...echoes, ...(streams ? startsBeside(this, echoes, peaks, this.residual) : peaks)])
  }

  /** Re(Jᴴv), for samples that have passed the record's mask. */
  project(samples: HeapArray): Float64Array {
    const { record, renderer } = this
    const { echoes } = this.fit
    if (echoes.length === 0) return new Float64Array(0)
    const inTime = projectOnEchoes(samples, record, renderer, echoes, {
      slopes: true,
      pulse: this.settings.onStep,
    })
    return gradientOf(echoes, new EchoVectors(echoes, record.frame).projections(inTime))
  }

  /** Adds J · step to samples that have passed the record's mask. */
  addStep(out: HeapArray, step: ArrayLike<number>): void {
    const { record, renderer } = this
    const { echoes } = this.fit
    stepWeights(echoes, record.frame, step).forEach((weights, index) => {
      if (weights[0].every((weight) => powerOf(weight) === 0)) return
      for (let first = 0; first < record.length; first += renderer.blockSamples) {
        withScratch(() => {
          const count = Math.min(renderer.blockSamples, record.length - first)
          const triple = complexes(3 * count)
          renderer.renderWithSlopes(echoes[index], triple, first)
          weights.forEach((atAntenna, antenna) =>
            atAntenna.forEach((weight, vector) => {
              if (powerOf(weight) > 0)
                addScaled(
                  part(out, antenna * record.length + first, count),
                  part(triple, vector * count),
                  weight,
                )
            }),
          )
        })
      }
    })
    applyMask(record, out)
  }

  /** Where a step of the linear model takes the echoes. */
  startsAfter(step: ArrayLike<number>): FittedEcho[] {
    return stepped(this, this.fit.echoes, step)
  }

  private take(echoes: FittedEcho[]): void {
    const vectors = new EchoVectors(echoes, this.record.frame)
    const normal = normalOf(echoes, vectors, this.ambiguity.products(this.renderer, echoes))
    this.fit = fitOf({ echoes, normal, cost: energy(this.residual) })
  }

  private refit(starts: EchoShape[], out: HeapArray): Fit {
    if (starts.length > 0)
      return fitOf((this.streams(starts.length) ? streamedRefit : heldRefit)(this, starts, out))
    writeResidual(out, this.record, this.renderer, [])
    return fitOf({ echoes: [], normal: new Float64Array(0), cost: energy(out) })
  }
}

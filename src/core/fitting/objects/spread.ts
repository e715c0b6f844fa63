/**
 * An echo that is spread in range or in Doppler: the echoes of a few delays, each under a gain that varies slowly and is
 * its own at every antenna. It is linear, so it takes its share of any residual in a pass or two.
 */
import { type EchoShape, render } from '../../channel/echo-renderer'
import { byAntenna } from '../../frame/frame'
import { type Cholesky, hermitianFactors } from '../../kernels/cholesky'
import type { EnvelopeSolver, GainSpace } from '../../kernels/envelopes'
import { complexes, countOf, type HeapArray, part, withScratch, zeros } from '../../kernels/heap'
import { addScaled, clear, dot, energy, takeBest } from '../../kernels/vector'
import { type Complex, real, scaled } from '../../numeric/complex'
import type { Echo, Position } from '../../waveform/steering'
import type { JointFit } from '../likelihood/joint-fit'
import { applyMask } from '../masked-record'
import type { FoundEcho } from '../method'

/** Close delays are nearly alike. Their combinations that are this much weaker are rounding. */
const RIDGE = 1e-10

/** What a scene knows of an object that no few points explain. */
export interface SpreadObject {
  readonly spread: Spread
  /** Whether it has taken what there is at a place. */
  covers(place: Position): boolean
  /** Whether it stands in for a point that it covers, which then leaves the scene. */
  replaces(point: FoundEcho): boolean
  /** What would make it start again with a better shape, if the residual shows one. */
  relearned?(noisePower: number): (() => void) | undefined
  /** Puts itself among the echoes that are reported. `drawn` stand for it on a map. */
  report(echoes: FoundEcho[], noisePower: number): { echoes: FoundEcho[]; drawn: Echo[] }
}

export class Spread {
  /** At each antenna in turn, within the mask. */
  readonly echo: HeapArray
  /** For each antenna and each delay. */
  private weights: Float64Array[][] = []
  private readonly carriers: HeapArray[]
  private equations!: { acrossDelays: Cholesky; inTime: EnvelopeSolver }

  constructor(
    private readonly points: JointFit,
    public shapes: EchoShape[],
    public envelopes: GainSpace,
  ) {
    const { samples, length } = points.record
    this.echo = zeros(countOf(samples))
    this.carriers = shapes.map(() => complexes(length))
    this.restart(shapes, envelopes)
  }

  /** The real numbers that it takes from the data. */
  get freedom(): number {
    return 2 * this.weights.length * this.shapes.length * this.envelopes.size
  }

  /** Forgets what it has taken. It keeps its number of delays. */
  restart(shapes: EchoShape[], envelopes: GainSpace): void {
    ;[this.shapes, this.envelopes] = [shapes, envelopes]
    this.weights = byAntenna(this.points.record.frame, this.echo).map(() =>
      shapes.map(() => new Float64Array(2 * envelopes.size)),
    )
    this.renderAnew()
  }

  /** Makes its echo of the stream as that is sent now. */
  renderAnew(): void {
    const { carriers, points, envelopes } = this
    const { record, renderer } = points
    this.shapes.forEach((shape, index) => {
      render(renderer, shape, carriers[index])
      applyMask(record, carriers[index])
    })
    // The equations are taken to be a product of those across the delays and those in time.
    const unit = energy(carriers[0]) || 1
    this.equations = {
      acrossDelays: hermitianFactors(
        carriers.length,
        (row, column) => scaled(dot(carriers[row], carriers[column]), 1 / unit),
        RIDGE,
      ),
      inTime: envelopes.solverFor(carriers[0]),
    }
    byAntenna(record.frame, this.echo).forEach((out, antenna) => this.write(out, this.weights[antenna]))
  }

  /** Takes more of a residual, in place, if that saves more than `enough`. Returns the most that it saved at an antenna. */
  take(residual: HeapArray, enough: number): number {
    const { frame, length } = this.points.record
    const echoes = byAntenna(frame, this.echo)
    const savings = byAntenna(frame, residual).map((left, antenna) => {
      const products = this.carriers.map((carrier) => this.envelopes.project(carrier, left))
      const steps = this.solved(products)
      const promise = steps.reduce(
        (total, step, delay) =>
          step.reduce((all, value, index) => all + value * products[delay][index], total),
        0,
      )
      if (!(promise > enough)) return 0
      withScratch(() => {
        const image = complexes(length)
        this.write(image, steps)
        const stride = takeBest(left, image)
        addScaled(echoes[antenna], image, real(stride))
        this.weights[antenna].forEach((weights, delay) =>
          steps[delay].forEach((value, index) => (weights[index] += stride * value)),
        )
      })
      return promise
    })
    this.points.work += countOf(residual) * this.carriers.length * 20
    return Math.max(...savings)
  }

  /** The samples by which it would fit a residual better, were it moved whole, and the energy that this would save. */
  shiftFor(residual: HeapArray): { samples: number; gain: number } {
    const { record, renderer } = this.points
    return withScratch(() => {
      const [triple, slope] = [complexes(3 * record.length), zeros(countOf(residual))]
      this.shapes.forEach((shape, delay) => {
        renderer.renderWithSlopes(shape, triple)
        byAntenna(record.frame, slope).forEach((out, antenna) =>
          this.envelopes.addTo(out, part(triple, record.length), this.weights[antenna][delay]),
        )
      })
      applyMask(record, slope)
      const pull = dot(slope, residual).re
      const samples = pull / energy(slope) || 0
      return { samples, gain: samples * pull }
    })
  }

  /** Each delay's gain at one antenna, at a share of the record's span. */
  gainsAt(antenna: number, share: number): Complex[] {
    return this.weights[antenna].map((weights) => this.envelopes.gainAt(weights, share))
  }

  private solved(products: Float64Array[]): Float64Array[] {
    const { acrossDelays, inTime } = this.equations
    const steps = products.map(inTime)
    for (let at = 0; steps.length > 1 && at < steps[0].length; at += 2) {
      const across = acrossDelays.solve(steps.flatMap((step) => [step[at], step[at + 1]]))
      steps.forEach((step, delay) => step.set(across.subarray(2 * delay, 2 * delay + 2), at))
    }
    return steps
  }

  private write(out: HeapArray, weights: Float64Array[]): void {
    clear(out)
    weights.forEach((own, delay) => own.some(Boolean) && this.envelopes.addTo(out, this.carriers[delay], own))
    if (this.points.record.pilotSymbols) applyMask(this.points.record, out)
  }
}

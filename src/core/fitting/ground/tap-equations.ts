/**
 * The normal equations of a span of taps, as they would be with nothing masked. They are Toeplitz in the stream's
 * autocorrelation, which makes them a close and cheap stand-in for the true ones.
 *
 * An echo between two samples has a step in its spectrum at half the sample rate, and so tails that fall only as one
 * over the delay. A few echoes at half samples make those tails for all of the ground.
 */
import { complexes, countOf, type HeapArray, part, upload, withScratch } from '../../kernels/heap'
import { ToeplitzInverse } from '../../kernels/toeplitz'
import { addScaled, at, dot } from '../../kernels/vector'
import { type Cholesky, hermitianFactors } from '../../kernels/cholesky'
import { type Complex, conjugate, minus, scaled } from '../../numeric/complex'
import type { Span } from '../masked-record'
import type { StreamProducts } from './stream-products'

/** Of the diagonal. Outside the band, a stream may have no power at all, and its products are in single precision. */
const RIDGE = 1e-6
/** Each echo at a half sample lies this many times further inside its span than the last. */
const HALF_SPACING = 3

/** From each end inwards, since the tails of the nearest scatterers differ most. */
function halvesWithin({ first, end }: Span, margin: number): number[] {
  const taps = new Set([(first + end) >> 1])
  for (let depth = Math.max(1, margin); 3 * depth < end - first; depth *= HALF_SPACING)
    taps.add(first + depth).add(end - 1 - depth)
  return [...taps]
}

export class TapEquations {
  /** The taps that have an echo half a sample after them. */
  readonly halfTaps: number[] = []
  private readonly inverse: ToeplitzInverse
  /** The taps that come nearest to each of those echoes, and the equations of what they leave of them. */
  private readonly standIns: Float64Array[] = []
  private readonly tails?: Cholesky

  constructor(
    readonly span: Span,
    { autocorrelation, halves }: StreamProducts,
    margin: number,
  ) {
    const count = span.end - span.first
    this.inverse = new ToeplitzInverse(autocorrelation, count, RIDGE)
    if (!halves) return
    const taps = (this.halfTaps = halvesWithin(span, margin))
    this.tails = withScratch(() => {
      const cross = upload(halves.crossCorrelation)
      const borders = taps.map((tap) => part(cross, countOf(cross) / 2 + span.first - tap, count))
      const standIns = borders.map((border) => {
        const standIn = complexes(count)
        this.inverse.solve(standIn, border)
        this.standIns.push(standIn.slice())
        return standIn
      })
      const product = (lag: number): Complex =>
        lag < 0 ? conjugate(product(-lag)) : scaled(at(autocorrelation, lag), lag === 0 ? 1 + RIDGE : 1)
      return hermitianFactors(taps.length, (row, column) =>
        minus(product(taps[row] - taps[column]), dot(borders[row], standIns[column])),
      )
    })
  }

  /** Writes the step that the inner products with a residual call for. All are lines over every tap. */
  solve(step: HeapArray, products: HeapArray, halves?: { step: HeapArray; products: HeapArray }): void {
    const [out, right] = [step, products].map((line) => part(line, this.span.first, this.inverse.size))
    const { tails, halfTaps } = this
    this.inverse.solve(out, right)
    if (!tails || !halves) return
    withScratch(() => {
      const standIns = this.standIns.map(upload)
      const left = standIns.map((standIn, half) =>
        minus(at(halves.products, halfTaps[half]), dot(standIn, right)),
      )
      const weights = tails.solve(left.flatMap(({ re, im }) => [re, im]))
      standIns.forEach((standIn, half) => {
        halves.step.set(weights.subarray(2 * half, 2 * half + 2), 2 * halfTaps[half])
        addScaled(out, standIn, scaled(at(weights, half), -1))
      })
    })
  }
}

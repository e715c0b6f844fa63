/** Complex gains that vary slowly on a known carrier: B-splines on even knots, fitted by least squares. */
import type { Complex } from '../numeric/complex'
import { clamp } from '../numeric/scalar'
import { bandedZeros, factorBanded } from './banded'
import { hermitianFactors } from './cholesky'
import { addressOf, type HeapArray, kernels, upload, withScratch, zeros } from './heap'
import { addScaled, at, dot } from './vector'

/** With three knots to a cycle, splines of this order follow a tone to 36 dB, and one of half that rate to 84 dB. */
const ORDER = 6
const KNOTS_A_CYCLE = 3
/** So many straight lines follow a tone to 60 dB. */
const LINES_A_CYCLE = 40
/** Of the largest diagonal entry. A carrier may be silent under some splines. */
const RIDGE = 1e-13
/** Polynomials on close tones are nearly alike. Their combinations that are this much weaker are left alone. */
const ALIKE = 1e-9

/** The coefficients, from the constant up, of the splines that meet on one piece. The one that ends there is first. */
function piecesOf(order: number): number[][] {
  if (order === 1) return [[1]]
  const lower = piecesOf(order - 1)
  const at = (spline: number, power: number): number => lower[spline]?.[power] ?? 0
  return Array.from({ length: order }, (_, spline) =>
    Array.from({ length: order }, (_, power) => {
      const rising = (order - 1 - spline) * at(spline - 1, power) + at(spline - 1, power - 1)
      const falling = (spline + 1) * at(spline, power) - at(spline, power - 1)
      return (rising + falling) / (order - 1)
    }),
  )
}

const PIECES = Array.from({ length: ORDER + 1 }, (_, order) => (order > 0 ? piecesOf(order) : []))

/** Solves the normal equations of one carrier. It lives off the heap. */
export type EnvelopeSolver = (products: Float64Array) => Float64Array

/** The gains that `size` complex weights can make on a span of samples. */
export interface GainSpace {
  readonly size: number
  /** The inner products of some samples with the carrier under each weight. */
  project(carrier: HeapArray, samples: HeapArray): Float64Array
  solverFor(carrier: HeapArray): EnvelopeSolver
  /** Adds the carrier, times the gain that some weights make and times a factor. */
  addTo(out: HeapArray, carrier: HeapArray, weights: Float64Array, factor?: number): void
  /** The gain at a share of the span. */
  gainAt(weights: Float64Array, share: number): Complex
}

/** A weight for each spline. Up to six make a polynomial, and one a constant. */
export class Envelopes implements GainSpace {
  private readonly pieces: number

  constructor(
    readonly size: number,
    readonly span: { first: number; end: number },
    private readonly order = Math.min(size, ORDER),
  ) {
    this.pieces = size - order + 1
  }

  /** Those that follow any gain of up to so many cycles on the span. */
  static upTo(cycles: number, span: Envelopes['span']): Envelopes {
    return new Envelopes(Math.ceil(KNOTS_A_CYCLE * cycles) + ORDER - 1, span)
  }

  project(carrier: HeapArray, samples: HeapArray): Float64Array {
    const { order } = this
    if (order === 1) return withScratch(() => this.moments(carrier, samples, 1).slice())
    const products = new Float64Array(2 * this.size)
    withScratch(() => {
      const moments = this.moments(carrier, samples, order)
      this.eachTerm((weight, term, factor) => (products[weight] += factor * moments[term]))
    })
    return products
  }

  /** The lower triangular L of the normal equations LLᵀ. Entry (i, j) is element (i + 1)·(order − 1) + j. */
  factorFor(carrier: HeapArray): Float64Array {
    const { order, size, pieces } = this
    const [reach, terms, shapes] = [order - 1, 2 * order - 1, PIECES[order]]
    return withScratch(() => {
      const moments = this.moments(carrier, carrier, terms)
      const matrix = bandedZeros(size, reach)
      const { values } = matrix
      shapes.forEach((own, row) =>
        shapes.slice(0, row + 1).forEach((other, column) => {
          const product = new Float64Array(terms)
          own.forEach((a, i) => other.forEach((b, j) => (product[i + j] += a * b)))
          for (let piece = 0; piece < pieces; piece++)
            for (let power = 0; power < terms; power++)
              values[(piece + row + 1) * reach + piece + column] +=
                product[power] * moments[2 * (piece * terms + power)]
        }),
      )
      const ridge = RIDGE * values.reduce((largest, value) => Math.max(largest, value)) || 1
      for (let row = 0; row < size; row++) values[(row + 1) * reach + row] += ridge
      factorBanded(matrix)
      return values.slice()
    })
  }

  solverFor(carrier: HeapArray): EnvelopeSolver {
    const [lower, reach] = [this.factorFor(carrier), this.order - 1]
    return (products) => {
      const x = products.slice()
      for (let at = 0; at < x.length; at++) {
        const row = at >> 1
        for (let back = 1; back <= Math.min(reach, row); back++)
          x[at] -= lower[(row + 1) * reach + row - back] * x[at - 2 * back]
        x[at] /= lower[(row + 1) * reach + row]
      }
      for (let at = x.length - 1; at >= 0; at--) {
        const row = at >> 1
        x[at] /= lower[(row + 1) * reach + row]
        for (let back = 1; back <= Math.min(reach, row); back++)
          x[at - 2 * back] -= lower[(row + 1) * reach + row - back] * x[at]
      }
      return x
    }
  }

  addTo(out: HeapArray, carrier: HeapArray, weights: Float64Array, factor = 1): void {
    withScratch(() => {
      const series = zeros(this.pieces * this.order)
      this.eachTerm((weight, term, own) => (series[term] += factor * own * weights[weight]))
      const { first } = this.span
      kernels().addUnderEnvelope(
        addressOf(out, first),
        addressOf(carrier, first),
        series.byteOffset,
        ...this.places,
        this.order,
      )
    })
  }

  gainAt(weights: Float64Array, share: number): Complex {
    const piece = clamp(Math.floor(share * this.pieces), 0, this.pieces - 1)
    const gain = { re: 0, im: 0 }
    PIECES[this.order].forEach((shape, spline) => {
      const value = shape.reduceRight((total, own) => total * (share * this.pieces - piece) + own)
      gain.re += value * weights[2 * (piece + spline)]
      gain.im += value * weights[2 * (piece + spline) + 1]
    })
    return gain
  }

  private get places(): [count: number, start: number, step: number] {
    const count = this.span.end - this.span.first
    return [count, this.pieces / (2 * count), this.pieces / count]
  }

  private moments(carrier: HeapArray, samples: HeapArray, terms: number): HeapArray {
    const out = zeros(this.pieces * terms)
    const { first } = this.span
    kernels().addPieceMoments(
      out.byteOffset,
      addressOf(carrier, first),
      addressOf(samples, first),
      ...this.places,
      terms,
    )
    return out
  }

  /** Visits what each real part of a weight gives to each real part of the pieces' terms. */
  private eachTerm(visit: (weight: number, term: number, factor: number) => void): void {
    const { order, pieces } = this
    for (let spline = 0; spline < order; spline++)
      for (let power = 0; power < order; power++)
        for (let at = 0; at < 2 * pieces; at++)
          visit(at + 2 * spline, 2 * ((at >> 1) * order + power) + (at & 1), PIECES[order][spline][power])
  }
}

/** Polynomials of some orders, each on a tone of some cycles on the span. Short straight lines make them, and each has one weight. */
export class TurningPolynomials implements GainSpace {
  readonly size: number
  private readonly splines: Envelopes
  /** Each one's weights on the splines, which are its values at their middles. */
  private readonly shapes: Float64Array[]

  constructor(tones: { cycles: number; orders: number }[], span: Envelopes['span']) {
    const fastest = Math.max(...tones.map(({ cycles, orders }) => Math.abs(cycles) + orders / 2))
    this.splines = new Envelopes(Math.ceil(LINES_A_CYCLE * fastest), span, 2)
    const { size } = this.splines
    this.shapes = tones.flatMap(({ cycles, orders }) =>
      Array.from({ length: orders }, (_, order) =>
        new Float64Array(2 * size).map((_, at) => {
          const time = ((at >> 1) - (size - 1) / 2) / (size - 1)
          return (2 * time) ** order * Math.cos(2 * Math.PI * (cycles * time - (at & 1) / 4))
        }),
      ),
    )
    this.size = this.shapes.length
  }

  project(carrier: HeapArray, samples: HeapArray): Float64Array {
    return withScratch(() => {
      const products = upload(this.splines.project(carrier, samples))
      return Float64Array.from(
        this.shapes.map((shape) => dot(upload(shape), products)).flatMap(({ re, im }) => [re, im]),
      )
    })
  }

  solverFor(carrier: HeapArray): EnvelopeSolver {
    const [lower, reach] = [this.splines.factorFor(carrier), 1]
    const factors = withScratch(() => {
      const images = this.shapes.map((shape) =>
        upload(
          shape.map((_, at) => {
            let total = 0
            for (let row = at >> 1; row <= (at >> 1) + reach && row < this.splines.size; row++)
              total += lower[(row + 1) * reach + (at >> 1)] * shape[2 * row + (at & 1)]
            return total
          }),
        ),
      )
      return hermitianFactors(this.size, (row, column) => dot(images[row], images[column]), ALIKE)
    })
    return (products) => factors.solve(products)
  }

  addTo(out: HeapArray, carrier: HeapArray, weights: Float64Array, factor?: number): void {
    this.splines.addTo(out, carrier, this.onSplines(weights), factor)
  }

  gainAt(weights: Float64Array, share: number): Complex {
    return this.splines.gainAt(this.onSplines(weights), share)
  }

  private onSplines(weights: Float64Array): Float64Array {
    return withScratch(() => {
      const total = zeros(this.splines.size)
      this.shapes.forEach((shape, index) => addScaled(total, upload(shape), at(weights, index)))
      return total.slice()
    })
  }
}

/** The inner product of some samples with a carrier, on each of `count` equal pieces of a span. */
export function pieceProducts(
  carrier: HeapArray,
  samples: HeapArray,
  count: number,
  span: Envelopes['span'],
): Float64Array {
  return new Envelopes(count, span, 1).project(carrier, samples)
}

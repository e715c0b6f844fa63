/** The least-squares problem min ‖y − Σ α_q a(τ_q, f_q) ⊗ s(u_q)‖², linearised about given positions. */
import type { EchoShape } from '../../channel/echo-renderer'
import { apertureOf } from '../../geometry/aperture'
import { directionAlong, freedomOf, leversOf } from '../../geometry/direction'
import type { Station } from '../../geometry/site'
import { FORWARD } from '../../geometry/vector'
import { at } from '../../kernels/vector'
import { hermitianFactors } from '../../kernels/cholesky'
import {
  type Complex,
  conjugate,
  innerProduct,
  minus,
  ONE,
  plus,
  scaled,
  times,
  ZERO,
} from '../../numeric/complex'
import { amplitudeAt } from '../../waveform/steering'
import type { Products } from '../ambiguity'
import type { Projections } from '../record-passes'

export interface FittedEcho extends EchoShape {
  amplitude: Complex
}

const J: Complex = { re: 0, im: 1 }

/** Each echo's real parameters, in this order: Re α, Im α, delay, Doppler, and with an array its direction's turn. */
export function parametersOf(station: Station): number {
  return 4 + freedomOf(apertureOf(station))
}

export interface Linearisation {
  /** The echoes, with the amplitudes that are best at these positions. */
  echoes: FittedEcho[]
  /** Re(JᴴJ), a row at a time, and Re(Jᴴr) */
  normal: Float64Array
  gradient: Float64Array
}

const partInTime = (vector: number): number => (vector < 3 ? vector : 0)
const partAcross = (vector: number): number => Math.max(0, vector - 2)

/**
 * An echo's vectors are itself and its slopes by delay, Doppler and turn. Each is a part in time, times a part across
 * the antennas: s[k] = e^(j·phase), or for a turn its slope with the phase held at the array's centre.
 */
export class EchoVectors {
  /** The vectors that each echo has. */
  readonly count: number
  /** For each echo: s and its slopes. */
  private readonly across: Complex[][][]
  private readonly overlaps: Complex[][][] = []

  constructor(shapes: EchoShape[], station: Station) {
    this.count = parametersOf(station) - 1
    this.across = shapes.map((shape) => {
      const unit = { ...shape, amplitude: ONE }
      const steering = Array.from({ length: station.array.antennas }, (_, antenna) =>
        amplitudeAt(unit, antenna),
      )
      const slopes =
        this.count > 3 ? leversOf(shape.direction ?? directionAlong(apertureOf(station), FORWARD)) : []
      return [
        steering,
        ...slopes.map((levers) =>
          steering.map((weight, antenna) => times(weight, scaled(J, levers[antenna]))),
        ),
      ]
    })
  }

  /** What a vector's part in time is multiplied by at one antenna. */
  weightAt(echo: number, vector: number, antenna: number): Complex {
    return this.across[echo][partAcross(vector)][antenna]
  }

  /** The inner products of every vector with the samples, echo after echo. */
  projections(inTime: Projections): Complex[] {
    const products: Complex[] = []
    inTime.forEach((byAntenna, echo) => {
      for (let vector = 0; vector < this.count; vector++) {
        const term = (total: Complex, values: Complex[], antenna: number): Complex =>
          plus(total, times(conjugate(this.weightAt(echo, vector, antenna)), values[partInTime(vector)]))
        products.push(byAntenna.reduce(term, ZERO))
      }
    })
    return products
  }

  /** The inner product of two vectors, numbered as in `projections`. */
  product(inTime: Products, row: number, column: number): Complex {
    if (row > column) return conjugate(this.product(inTime, column, row))
    if (this.count === 3) return inTime(row, column)
    const { count } = this
    const [p, q, left, right] = [
      Math.floor(row / count),
      Math.floor(column / count),
      row % count,
      column % count,
    ]
    const [i, j] = [3 * p + partInTime(left), 3 * q + partInTime(right)]
    const across = this.overlapsOf(p, q)[partAcross(left)][partAcross(right)]
    return times(i <= j ? inTime(i, j) : conjugate(inTime(j, i)), across)
  }

  private overlapsOf(p: number, q: number): Complex[][] {
    return (this.overlaps[p * this.across.length + q] ??= this.across[p].map((left) =>
      this.across[q].map((right) => innerProduct(left, right)),
    ))
  }
}

/** What multiplies a vector to make a parameter's column of J. The first two parameters share the first vector. */
function factorOf({ amplitude }: FittedEcho, parameter: number): Complex {
  return parameter === 0 ? ONE : parameter === 1 ? J : amplitude
}

/** Re(Jᴴr), from the projections of r. */
export function gradientOf(echoes: FittedEcho[], projections: Complex[]): Float64Array {
  const vectors = projections.length / echoes.length
  return Float64Array.from({ length: echoes.length * (vectors + 1) }, (_, index) => {
    const [echo, parameter] = [Math.floor(index / (vectors + 1)), index % (vectors + 1)]
    return times(
      conjugate(factorOf(echoes[echo], parameter)),
      projections[echo * vectors + Math.max(0, parameter - 1)],
    ).re
  })
}

/** Re(JᴴJ) */
export function normalOf(echoes: FittedEcho[], vectors: EchoVectors, inTime: Products): Float64Array {
  const parameters = vectors.count + 1
  const size = echoes.length * parameters
  const factors: Complex[] = []
  const vectorOf: number[] = []
  echoes.forEach((echo, index) => {
    for (let parameter = 0; parameter < parameters; parameter++) {
      factors.push(factorOf(echo, parameter))
      vectorOf.push(index * vectors.count + Math.max(0, parameter - 1))
    }
  })
  const normal = new Float64Array(size * size)
  for (let column = 0; column < size; column++) {
    for (let row = 0; row <= column; row++) {
      const { re, im } = times(factors[column], vectors.product(inTime, vectorOf[row], vectorOf[column]))
      normal[row * size + column] = normal[column * size + row] = factors[row].re * re + factors[row].im * im
    }
  }
  return normal
}

/** The amplitudes that best explain some samples, from their projections, and the energy that they explain. */
export function bestAmplitudes(
  vectors: EchoVectors,
  inTime: Products,
  projections: Complex[],
  ridge = 0,
): { amplitudes: Complex[]; explained: number } {
  const { count } = vectors
  const own = projections.filter((_, index) => index % count === 0)
  const factors = hermitianFactors(own.length, (p, q) => vectors.product(inTime, count * p, count * q), ridge)
  const weights = factors.solve(own.flatMap(({ re, im }) => [re, im]))
  const amplitudes = own.map((_, index) => at(weights, index))
  const explained = own.reduce(
    (total, { re, im }, index) => total + re * weights[2 * index] + im * weights[2 * index + 1],
    0,
  )
  return { amplitudes, explained }
}

/** What the projections would be, once echoes of these amplitudes were taken from the samples. */
export function projectionsLess(
  vectors: EchoVectors,
  inTime: Products,
  projections: Complex[],
  amplitudes: Complex[],
): Complex[] {
  return projections.map((projection, row) =>
    amplitudes.reduce(
      (rest, amplitude, echo) =>
        minus(rest, times(vectors.product(inTime, row, vectors.count * echo), amplitude)),
      projection,
    ),
  )
}

/** For each echo and each antenna, what multiplies its three parts in time in J · step. */
export function stepWeights(echoes: FittedEcho[], station: Station, step: ArrayLike<number>): Complex[][][] {
  const vectors = new EchoVectors(echoes, station)
  return echoes.map(({ amplitude }, echo) => {
    const first = (vectors.count + 1) * echo
    const factors = [{ re: step[first], im: step[first + 1] }]
    for (let vector = 1; vector < vectors.count; vector++)
      factors.push(scaled(amplitude, step[first + vector + 1]))
    return Array.from({ length: station.array.antennas }, (_, antenna) => {
      const [own, byDelay, byDoppler, ...byTurn] = factors.map((factor, vector) =>
        times(factor, vectors.weightAt(echo, vector, antenna)),
      )
      return [byTurn.reduce(plus, own), byDelay, byDoppler]
    })
  })
}

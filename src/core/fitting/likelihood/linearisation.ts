/** The least-squares problem min ‖y − Σ α_q a(τ_q, f_q) ⊗ s(ψ_q)‖², linearised about given positions. */
import type { EchoShape } from '../../channel/echo-renderer'
import { at } from '../../kernels/vector'
import { hermitianFactors } from '../../kernels/cholesky'
import { type Complex, conjugate, minus, ONE, plus, scaled, times, ZERO } from '../../numeric/complex'
import { amplitudeAt } from '../../waveform/steering'
import type { Products } from '../ambiguity'
import type { Projections } from '../record-passes'

export interface FittedEcho extends EchoShape {
  amplitude: Complex
}

const J: Complex = { re: 0, im: 1 }

/** Each echo's real parameters, in this order: Re α, Im α, delay, Doppler, and with an array the phase step. */
export function parametersOf(antennas: number): number {
  return antennas > 1 ? 5 : 4
}

export interface Linearisation {
  /** The echoes, with the amplitudes that are best at these positions. */
  echoes: FittedEcho[]
  /** Re(JᴴJ), a row at a time, and Re(Jᴴr) */
  normal: Float64Array
  gradient: Float64Array
}

/**
 * An echo's vectors are itself and its slopes by delay, Doppler and phase step. Each is a part in time, times a part
 * across the antennas: s[k] = e^(jkψ), or for the last its slope with the phase held at the middle antenna.
 */
export class EchoVectors {
  /** The vectors that each echo has. */
  readonly count: number
  private readonly lever: number[]
  private readonly steering: Complex[][]
  private readonly moments: Complex[][] = []

  constructor(
    private readonly shapes: EchoShape[],
    antennas: number,
  ) {
    this.count = parametersOf(antennas) - 1
    this.lever = Array.from({ length: antennas }, (_, antenna) => antenna - (antennas - 1) / 2)
    this.steering = shapes.map((shape) =>
      this.lever.map((_, antenna) => amplitudeAt({ ...shape, amplitude: ONE }, antenna)),
    )
  }

  /** What a vector's part in time is multiplied by at one antenna. */
  weightAt(echo: number, vector: number, antenna: number): Complex {
    const weight = this.steering[echo][antenna]
    return vector < 3 ? weight : times(weight, scaled(J, this.lever[antenna]))
  }

  /** The inner products of every vector with the samples, echo after echo. */
  projections(inTime: Projections): Complex[] {
    const products: Complex[] = []
    inTime.forEach((byAntenna, echo) => {
      for (let vector = 0; vector < this.count; vector++) {
        const term = (total: Complex, values: Complex[], antenna: number): Complex =>
          plus(total, times(conjugate(this.weightAt(echo, vector, antenna)), values[vector % 3]))
        products.push(byAntenna.reduce(term, ZERO))
      }
    })
    return products
  }

  /** The inner product of two vectors, numbered as in `projections`. */
  product(inTime: Products, row: number, column: number): Complex {
    if (row > column) return conjugate(this.product(inTime, column, row))
    if (this.count === 3) return inTime(row, column)
    const [p, q, left, right] = [row >> 2, column >> 2, row & 3, column & 3]
    const [i, j] = [3 * p + (left % 3), 3 * q + (right % 3)]
    const moment = this.momentsOf(p, q)[+(left === 3) + +(right === 3)]
    const across = (left === 3) === (right === 3) ? moment : times(moment, scaled(J, left === 3 ? -1 : 1))
    return times(i <= j ? inTime(i, j) : conjugate(inTime(j, i)), across)
  }

  private momentsOf(p: number, q: number): Complex[] {
    return (this.moments[p * this.shapes.length + q] ??= [0, 1, 2].map((order) =>
      this.lever.reduce(
        (total, lever, antenna) =>
          plus(
            total,
            scaled(times(conjugate(this.steering[p][antenna]), this.steering[q][antenna]), lever ** order),
          ),
        ZERO,
      ),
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
export function stepWeights(echoes: FittedEcho[], antennas: number, step: ArrayLike<number>): Complex[][][] {
  const vectors = new EchoVectors(echoes, antennas)
  return echoes.map(({ amplitude }, echo) => {
    const first = parametersOf(antennas) * echo
    const factors = [{ re: step[first], im: step[first + 1] }]
    for (let vector = 1; vector < vectors.count; vector++)
      factors.push(scaled(amplitude, step[first + vector + 1]))
    return Array.from({ length: antennas }, (_, antenna) => {
      const [own, byDelay, byDoppler, byPhase = ZERO] = factors.map((factor, vector) =>
        times(factor, vectors.weightAt(echo, vector, antenna)),
      )
      return [plus(own, byPhase), byDelay, byDoppler]
    })
  })
}

/**
 * Fits a few tones to some short responses, which share the tones' rates and have their own amplitudes. Steps that would
 * each take a pass over a record cost next to nothing here. Arrays lie in the caller's scratch scope.
 */
import { Cholesky, hermitianFactors } from '../../kernels/cholesky'
import type { HeapArray } from '../../kernels/heap'
import { addScaled, at, dot, duplicate } from '../../kernels/vector'
import { type Complex, conjugate, plus, scaled, times, ZERO } from '../../numeric/complex'
import { sum } from '../../numeric/scalar'
import { MAX_STEPS, nextDamping } from '../likelihood/steps'

export interface Readings {
  responses: HeapArray[]
  /** Of unit energy. */
  unitAt(rate: number): HeapArray
  slopeOf(unit: HeapArray): HeapArray
  /** A tone as strong as the whole costs a noise power, so that none grow large by cancelling each other. */
  ridge: number
  noisePower: number
}

export interface ToneFit {
  rates: number[]
  /** For each response. */
  amplitudes: Float64Array[]
  left: HeapArray[]
  cost: number
  step(damping: number): number[]
}

export function fitAt({ responses, unitAt, slopeOf, ridge }: Readings, rates: number[]): ToneFit {
  const units = rates.map(unitAt)
  const factors = hermitianFactors(units.length, (row, column) => dot(units[row], units[column]), ridge)
  const split = (response: HeapArray): { amplitudes: Float64Array; left: HeapArray } => {
    const amplitudes = factors.solve(
      units.map((unit) => dot(unit, response)).flatMap(({ re, im }) => [re, im]),
    )
    const left = duplicate(response)
    units.forEach((unit, index) => addScaled(left, unit, scaled(at(amplitudes, index), -1)))
    return { amplitudes, left }
  }
  const parts = responses.map(split)
  return {
    rates,
    amplitudes: parts.map(({ amplitudes }) => amplitudes),
    left: parts.map(({ left }) => left),
    cost: sum(parts.map(({ left }, index) => dot(responses[index], left).re)),
    // Gauss and Newton's, with the amplitudes projected out.
    step(damping) {
      const slopes = units.map(slopeOf)
      const across = slopes.map((slope) => split(slope).left)
      const overAll = (term: (part: (typeof parts)[number]) => Complex): Complex =>
        parts.map(term).reduce(plus, ZERO)
      const normal = slopes.flatMap((slope, row) =>
        across.map(
          (other, column) =>
            times(
              dot(slope, other),
              overAll(({ amplitudes }) => times(conjugate(at(amplitudes, row)), at(amplitudes, column))),
            ).re,
        ),
      )
      const pull = slopes.map(
        (slope, row) =>
          overAll(({ amplitudes, left }) => times(conjugate(at(amplitudes, row)), dot(slope, left))).re,
      )
      const steps = Cholesky.of(Float64Array.from(normal), () => damping).solve(pull)
      return rates.map((rate, index) => rate + steps[index])
    },
  }
}

export function refined(readings: Readings, starts: number[]): ToneFit {
  let best = fitAt(readings, starts)
  for (let [count, damping] = [0, 0]; count < MAX_STEPS; count++) {
    const tried = fitAt(readings, best.step(damping))
    const saved = best.cost - tried.cost
    damping = nextDamping(damping, saved >= 0)
    if (saved >= 0) best = tried
    if (saved >= 0 && saved < readings.noisePower) break
  }
  return best
}

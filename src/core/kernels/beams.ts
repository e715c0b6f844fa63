import type { Complex } from '../numeric/complex'
import { complexes, countOf, kernels, zeros } from './heap'
import { type Pairs, singlesOf } from './pairs'

/** Gives the greatest share of some values' energy that any one beam holds, over that beam's floor, to about six digits. */
export type BeamBank = (values: Complex[]) => number

/** `phasors` holds a beam for each of `floors`. The bank lives in the caller's scratch scope. */
export function beamBank(phasors: Float64Array, floors: number[]): BeamBank {
  const [beams, elements] = [floors.length, countOf(phasors) / floors.length]
  const groups = Math.ceil(beams / 4)
  const [weights, x] = [zeros(2 * groups * elements), complexes(elements)].map((room) =>
    singlesOf(room as Pairs),
  )
  for (let beam = 0, from = 0; beam < beams; beam++) {
    for (let element = 0; element < elements; element++) {
      const at = 8 * ((beam >> 2) * elements + element) + (beam & 3)
      weights[at] = phasors[from++] / Math.sqrt(floors[beam])
      weights[at + 4] = phasors[from++] / Math.sqrt(floors[beam])
    }
  }
  return (values) => {
    const gain = 1 / Math.sqrt(elements * values.reduce((total, { re, im }) => total + re * re + im * im, 0))
    values.forEach(({ re, im }, element) => {
      x[2 * element] = gain * re
      x[2 * element + 1] = gain * im
    })
    return kernels().highestBeam(weights.byteOffset, x.byteOffset, elements, groups)
  }
}

/**
 * Noise is independent among antennas, but what a strong echo leaves behind comes from its direction: the leak of
 * unknown data, a noisy reference, a flaw of the transmitter. In that beam the floor is up to as many times higher as
 * there are antennas.
 */
import type { Direction } from '../../geometry/direction'
import { complexes, countOf, withScratch } from '../../kernels/heap'
import { type Pairs, singlesOf } from '../../kernels/pairs'
import { dot, energy, fourthMoment } from '../../kernels/vector'
import { polar, times } from '../../numeric/complex'
import { sum } from '../../numeric/scalar'

/** The floor in a direction, over its mean in all. It is never under one. */
export type BeamFloor = (direction?: Direction) => number

const MOST_SAMPLED = 8192
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2
/** A floor is taken to be even until it rises by this many deviations of its estimate. */
const DEVIATIONS = 5

/** From the search's correlations at each antenna. */
export function beamFloorOf(lines: Pairs[]): BeamFloor {
  if (lines.length === 1) return () => 1
  return withScratch((): BeamFloor => {
    const cells = countOf(lines[0])
    const count = Math.min(MOST_SAMPLED, cells)
    const samples = lines.map((correlations) => {
      const [singles, out] = [singlesOf(correlations), complexes(count)]
      for (let index = 0; index < count; index++) {
        const cell = Math.floor(((index + ((index * GOLDEN_RATIO) % 1)) * cells) / count)
        out[2 * index] = singles[4 * cell]
        out[2 * index + 1] = singles[4 * cell + 1]
      }
      return out
    })
    const total = sum(samples.map(energy))
    if (!(total > 0)) return () => 1
    const products = samples.map((later, antenna) =>
      samples.slice(0, antenna).map((each) => dot(each, later)),
    )
    // Silent symbols add nothing to the estimate, and its deviation allows for that.
    const chance = (DEVIATIONS * Math.sqrt((lines.length * sum(samples.map(fourthMoment))) / 2)) / total
    return (direction) => {
      const phasors = lines.map((_, antenna) => polar(1, direction?.phases[antenna] ?? 0))
      let floor = 1
      products.forEach((row, later) =>
        row.forEach((product, earlier) => {
          const { re, im } = times(product, phasors[earlier])
          floor += (2 * (re * phasors[later].re + im * phasors[later].im)) / total
        }),
      )
      return floor > 1 + Math.min(chance, 0.5) ? floor : 1
    }
  })
}

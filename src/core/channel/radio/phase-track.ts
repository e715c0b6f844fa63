/**
 * A phase φ(t), straight between knots, that changes a record by Bφ = j Σ_i g_i(t) φ(t − d_i). With a random walk
 * as its prior, the most probable track minimises ‖r − Bφ‖² + λ φᵀDφ, whose normal equations are banded.
 */
import { addToKnots, type Banded, bandedZeros, factorBanded } from '../../kernels/banded'
import { complexes, countOf, type HeapArray, part, upload, withScratch, zeros } from '../../kernels/heap'
import { addScaled, multiplyConjugate } from '../../kernels/vector'
import { ONE } from '../../numeric/complex'
import { antennaParts } from './antenna-parts'

/** Knot k lies at sample k · spacing. */
export interface Track {
  spacing: number
  knots: Float64Array
}

/** A record g that sees the phase `delay` samples late. */
export interface Path {
  record: HeapArray
  delay: number
}

/** The normal equations of a step of the track, with L such that LLᵀ = Re BᴴB + λD. */
export interface TrackEquations {
  lower: Banded
  /** −λDφ */
  priorPull: Float64Array
  project: TrackModel['project']
}

export function knotCount(length: number, spacing: number): number {
  return Math.floor(length / spacing) + 2
}

export function phaseAt({ spacing, knots }: Track, time: number): number {
  const place = Math.min(Math.max(0, time / spacing), knots.length - 1)
  const knot = Math.min(Math.floor(place), knots.length - 2)
  return knots[knot] + (place - knot) * (knots[knot + 1] - knots[knot])
}

/** Dφ. The walk is taken to have begun a record earlier, which pins its start loosely. */
export function roughness(knots: Float64Array): Float64Array {
  const last = knots.length - 1
  return knots.map(
    (value, knot) =>
      (knot > 0 ? value - knots[knot - 1] : value / knots.length) +
      (knot < last ? value - knots[knot + 1] : 0),
  )
}

/** a ⊙ b*, summed over the antennas. */
function productsOf(a: HeapArray, b: HeapArray, antennas: number): HeapArray {
  const products = complexes(countOf(a))
  multiplyConjugate(products, a, b)
  const [total, ...others] = antennaParts(products, antennas)
  for (const other of others) addScaled(total, other, ONE)
  return total
}

/** B, for knots a whole number of samples apart. It allocates in the caller's scratch scope. */
export class TrackModel {
  readonly size: number
  private readonly length: number
  private readonly information: Banded

  constructor(
    private readonly paths: Path[],
    private readonly antennas: number,
    private readonly spacing: number,
  ) {
    this.length = countOf(paths[0].record) / antennas
    this.size = knotCount(this.length, spacing)
    const delays = paths.map(({ delay }) => delay)
    this.information = bandedZeros(
      this.size,
      Math.ceil((Math.max(...delays) - Math.min(...delays)) / spacing) + 1,
    )
    paths.forEach((path, index) =>
      paths.slice(0, index + 1).forEach((other) => withScratch(() => this.addInformation(path, other))),
    )
  }

  /** Re Bᴴv + j·Re Bᴴ(jv) for each record v: a line for each knot. */
  project(records: HeapArray[]): HeapArray {
    const { length, spacing } = this
    const out = zeros(this.size * records.length)
    for (const { record: own, delay } of this.paths) {
      const first = Math.min(length, Math.ceil(delay))
      for (let offset = 0; offset < countOf(own); offset += length) {
        const seen = (record: HeapArray): HeapArray => part(record, offset + first, length - first)
        records.forEach((record, column) =>
          addToKnots(part(out, column), records.length, seen(record), seen(own), {
            start: first - delay,
            spacing,
          }),
        )
      }
    }
    return out
  }

  /** L for a stiffness λ, and ln det(Re BᴴB + λD) − ln det(λD), which is what the track's freedom costs. */
  factor(stiffness: number): { lower: Banded; logVolume: number } {
    const { size, reach } = this.information
    const values = upload(this.information.values)
    values[reach] += stiffness / size
    for (let knot = 1; knot < size; knot++) {
      values[knot * reach + knot - 1] += stiffness
      values[(knot + 1) * reach + knot] += stiffness
      values[(knot + 1) * reach + knot - 1] -= stiffness
    }
    const lower = { size, reach, values }
    return { lower, logVolume: factorBanded(lower) - size * Math.log(stiffness) + Math.log(size) }
  }

  /** The mean of the diagonal of Re BᴴB. */
  meanInformation(): number {
    const { size, reach, values } = this.information
    let total = 0
    for (let knot = 0; knot < size; knot++) total += values[(knot + 1) * reach + knot]
    return total / size
  }

  private addInformation(path: Path, other: Path): void {
    const products = productsOf(path.record, other.record, this.antennas)
    const { reach, values } = this.information
    const { length } = this
    const rate = 1 / this.spacing
    // Two paths give the matrix a term and its transpose. One path alone gives half of that.
    const share = path === other ? 0.5 : 1
    const add = (row: number, column: number, value: number): void => {
      if (row > column) values[(row + 1) * reach + column] += value
      else values[(column + 1) * reach + row] += row === column ? 2 * value : value
    }
    for (let time = Math.ceil(Math.max(path.delay, other.delay)); time < length; time++) {
      const place = (time - path.delay) * rate
      const otherPlace = (time - other.delay) * rate
      const knot = place | 0
      const otherKnot = otherPlace | 0
      const late = share * products[2 * time] * (place - knot)
      const early = share * products[2 * time] - late
      const otherLate = otherPlace - otherKnot
      add(knot, otherKnot, early - early * otherLate)
      add(knot, otherKnot + 1, early * otherLate)
      add(knot + 1, otherKnot, late - late * otherLate)
      add(knot + 1, otherKnot + 1, late * otherLate)
    }
  }
}

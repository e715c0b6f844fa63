/** Typed wrappers of the kernels behind maps and their searches. */
import { fromDb, LIMIT_DB } from '../numeric/decibels'
import { copyBlock } from './grid'
import { addressOf, complexes, countOf, type HeapArray, kernels, part, reals } from './heap'
import { fillPhasors } from './vector'

/** Lines of factors lie this much further apart than their length, so that they land on different cache sets. */
const SPARE = 4
/** A kernel is optimised only between its calls, so a large grid takes several. */
const BATCH_CELLS = 2 ** 16

/** Σ_q down_q[m] · e^(j·step_q·(n − middle)), about the middle of a line. It is applied in one pass and never formed. */
export class ToneSum {
  private readonly half: number
  private readonly across: HeapArray
  private readonly down: HeapArray

  constructor(
    private readonly terms: number,
    private readonly width: number,
    height: number,
  ) {
    this.half = Math.ceil(width / 2)
    this.across = complexes(terms * (this.half + SPARE))
    this.down = complexes(terms * height)
  }

  set(term: number, step: number, down: HeapArray): void {
    fillPhasors(
      part(this.across, term * (this.half + SPARE), this.half),
      (-step * (this.width - 1)) / 2,
      step,
    )
    copyBlock(part(this.down, term), this.terms, down, 1, 1, countOf(down))
  }

  /** Adds x ⊙ the sum's lines from `first` on to `out`. A single line of x stands for all. */
  addTo(out: HeapArray, x: HeapArray, first = 0): void {
    const { terms, width } = this
    const pitch = countOf(x) === width ? 0 : width
    const height = countOf(out) / width
    const batch = 2 * Math.ceil(BATCH_CELLS / width / 2)
    for (let line = 0; line < height && terms > 0; line += batch) {
      const factors = [
        this.across.byteOffset,
        this.half + SPARE,
        addressOf(this.down, (first + line) * terms),
        terms,
      ]
      const count = Math.min(batch, height - line)
      kernels().addTones(
        addressOf(out, line * width),
        addressOf(x, line * pitch),
        pitch,
        ...factors,
        width,
        count,
      )
    }
  }
}

/** out = gain · |x|² for real `out`, or added to it. */
export function scaledPower(out: HeapArray, x: HeapArray, gain: number, accumulate: boolean): void {
  kernels().scaledPower(out.byteOffset, x.byteOffset, out.length, gain, +accumulate)
}

/** `toDb` of each power over a reference, in place. */
export function toDecibels(power: HeapArray, reference: number): HeapArray {
  kernels().decibels(power.byteOffset, power.length, reference, fromDb(LIMIT_DB))
  return power
}

export const BLOCK_CELLS = 4

export function blockSums(power: HeapArray): HeapArray {
  const out = reals(power.length / BLOCK_CELLS)
  kernels().blockSums(out.byteOffset, power.byteOffset, out.length)
  return out
}

/** The first cell of a real array that exceeds a level, or else its length. */
export function firstAbove(power: HeapArray, level: number): number {
  return kernels().nextAbove(power.byteOffset, 0, 0, level, 0, power.length)
}

/** The cells of a real array that exceed a level, or that many times their scale: one a cell, or one a block. */
export function cellsAbove(power: HeapArray, level: number, scales?: HeapArray): number[] {
  const shift = scales && scales.length < power.length ? Math.log2(BLOCK_CELLS) : 0
  const next = (from: number): number =>
    kernels().nextAbove(power.byteOffset, scales?.byteOffset ?? 0, shift, level, from, power.length)
  const cells: number[] = []
  for (let cell = next(0); cell < power.length; cell = next(cell + 1)) cells.push(cell)
  return cells
}

/**
 * Returns y[k, m] = Σ_n conj(probe[n]) · x[m, first + n] · (j·rate·(n − middle))^k for k up to 2, about the middle of
 * the probe. The lines of x hold `pitch` numbers.
 */
export function lineMoments(
  x: HeapArray,
  pitch: number,
  first: number,
  probe: HeapArray,
  rate: number,
): HeapArray {
  const height = countOf(x) / pitch
  const out = complexes(3 * height)
  kernels().lineMoments(
    out.byteOffset,
    probe.byteOffset,
    addressOf(x, first),
    pitch,
    countOf(probe),
    height,
    rate,
  )
  return out
}

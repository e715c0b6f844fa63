/** What can be told of a recorded frame before any receiver runs. */
import { upload, withScratch } from '../../kernels/heap'
import { energy } from '../../kernels/vector'
import { bandOf } from '../../waveform/resource-map'
import { frameSamples } from '../../waveform/schedule'
import type { Waveform } from '../../waveform/waveform'

/** Of the mean power: below the innermost points of 4096-QAM. */
const UNUSED_SHARE = 1e-4
const MIN_CLIPPED_VALUES = 4
/** So many zeros in a row are no chance, where less than this share of the other samples are zero. */
const FILL = { samples: 16, chance: 0.1 }

/**
 * Whether a grid's unused rows lie in its middle, with the band running over its ends. A radio's band looks so
 * when DC is put in row 0. The gap must be wider than a DC null would be.
 */
export function isSplitBand(grid: Float64Array, rows: number): boolean {
  const { rowPower } = withScratch(() => bandOf(upload(grid), rows))
  const gapAround = (row: number): number => {
    let [below, above] = [0, 0]
    while (above < rows && rowPower[(row + above) % rows] === 0) above++
    while (below < rows && rowPower[(row - 1 - below + rows) % rows] === 0) below++
    return above + below
  }
  const gap = gapAround(Math.ceil(rows / 2))
  return gap >= Math.max(3, rows / 16) && gap > 2 * gapAround(0)
}

/** The two highest values so far, and how often each came. */
class Extreme {
  next = -Infinity
  private top = -Infinity
  private counts = [0, 0]

  take(value: number): void {
    if (value === this.top) this.counts[0]++
    else if (value > this.top) [this.next, this.top, this.counts] = [this.top, value, [1, this.counts[0]]]
    else if (value === this.next) this.counts[1]++
    else [this.next, this.counts[1]] = [value, 1]
  }

  get clipped(): number {
    const [top, next] = this.counts
    return this.top > 0 && top >= MIN_CLIPPED_VALUES && top > 2 * next ? top : 0
  }
}

/**
 * The share of I and Q values that are clipped, and whether any sample is zero. A converter's limits are not in the file
 * (12 bits may be stored in 16, or as floats), but clipping shows as a pile of values at an extreme, where a signal's own thin out.
 */
export function levelsOf(samples: Float64Array): { clipped: number; hasZeros: boolean } {
  const [high, low] = [new Extreme(), new Extreme()]
  let [usual, hasZeros] = [-1, false]
  for (let index = 0; index < samples.length; index += 2) {
    const size = Math.abs(samples[index]) + Math.abs(samples[index + 1])
    if (size > 0 && size < usual) continue
    hasZeros ||= size === 0
    for (let part = index; part < index + 2; part++) {
      if (samples[part] >= high.next) high.take(samples[part])
      if (-samples[part] >= low.next) low.take(-samples[part])
    }
    usual = Math.min(high.next, low.next)
  }
  return { clipped: (high.clipped + low.clipped) / samples.length, hasZeros }
}

/**
 * The first run of zeros in a frame's samples, `step` to each of the waveform's, that begins while symbols were sent.
 * A recording with no noise is silent before its first echo, and where nothing was sent.
 */
export function zeroFill(
  samples: Float64Array,
  waveform: Waveform,
  sent: Float64Array,
  step: number,
): { first: number; count: number } | undefined {
  const [total, line] = [samples.length / 2, 2 * waveform.subcarriers]
  const period = (step * frameSamples(waveform)) / waveform.symbols
  const isSentAround = (sample: number): boolean =>
    [-1, 0, 0.5].every((symbols) => {
      const symbol = Math.floor(sample / period + symbols)
      return symbol >= 0 && sent.subarray(symbol * line, (symbol + 1) * line).some(Boolean)
    })
  let hole: { first: number; count: number } | undefined
  let [count, stray, others] = [0, 0, 0]
  for (let index = 0; index <= total; index++) {
    if (samples[2 * index] === 0 && samples[2 * index + 1] === 0) count++
    else {
      if (count < FILL.samples) stray += count
      else if (!hole && isSentAround(index - count)) hole = { first: index - count, count }
      count = 0
      others++
    }
  }
  return stray < FILL.chance * others && others > total / 8 ? hole : undefined
}

/** How many subcarriers each symbol of a transmitted grid uses. */
export function usedSubcarriers(grid: Float64Array, rows: number): number[] {
  const cells = grid.length / 2
  const least = (UNUSED_SHARE * withScratch(() => energy(upload(grid)))) / cells
  const counts = new Array<number>(cells / rows).fill(0)
  for (let cell = 0; cell < cells; cell++) {
    if (grid[2 * cell] ** 2 + grid[2 * cell + 1] ** 2 > least) counts[Math.floor(cell / rows)]++
  }
  return counts
}

/** Whether two symbols of a grid have about the same centre and width in frequency, and so the same point response. */
export function sharesBand(grid: Float64Array, rows: number, symbol: number, other: number): boolean {
  const [a, b] = [symbol, other].map((index) => {
    let [total, first, second] = [0, 0, 0]
    for (let row = 0, cell = 2 * index * rows; row < rows; row++, cell += 2) {
      if (grid[cell] === 0 && grid[cell + 1] === 0) continue
      total++
      first += row
      second += row * row
    }
    return { centre: first / total, width: Math.sqrt(second / total - (first / total) ** 2) }
  })
  return Math.abs(a.centre - b.centre) + Math.abs(a.width - b.width) < 0.25 * a.width
}

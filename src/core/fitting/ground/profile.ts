/** Reads a filter's power against delay, through a taper across the band that keeps strong taps from hiding weak ones. */
import { delaySpectrum } from '../../channel/delay-spectrum'
import { windowAt } from '../../detection/windows'
import type { Frame } from '../../frame/frame'
import { fastLength, fft } from '../../kernels/fft'
import { complexes, countOf, type HeapArray, reals, upload, withScratch, zeros } from '../../kernels/heap'
import { scaledPower } from '../../kernels/map'
import { dot, energy, multiply } from '../../kernels/vector'
import type { Complex } from '../../numeric/complex'
import { sum, wrap } from '../../numeric/scalar'
import { maximum, selectRank } from '../../numeric/select'
import { usedBand } from '../../waveform/resource-map'
import type { SymbolFilter } from './symbol-filter'

/** Under the taper, a point fills this many cells to each side. */
export const LOBE_CELLS = 4
/** Ground is diffuse over this many cells to each side, which no few points are. */
export const DIFFUSE_CELLS = 12

export class ProfileReader {
  /** In taps. */
  readonly cell: number
  /** What the power of a resolution cell's worth of ground, or of noise, is multiplied by. */
  readonly noiseGain: number
  /** The highest diffuse level that unused rows make of one point, over its peak. */
  readonly skirt: number
  private readonly taper: Float64Array

  constructor(
    private readonly frame: Frame,
    private readonly filter: SymbolFilter,
  ) {
    const { lowest, width } = usedBand(frame)
    const { size } = filter
    this.cell = 1 / width
    const taper = new Float64Array(2 * size)
    for (let bin = 0; bin < size; bin++) {
      const place = wrap(bin / size - lowest, 0, 1) / width
      if (place < 1) taper[2 * bin] = windowAt('blackman-harris', place - 0.5)
    }
    const total = sum(taper)
    this.taper = taper.map((weight) => weight / total)
    this.noiseGain = withScratch(() => energy(upload(this.taper))) * size * width
    this.skirt = withScratch(() => {
      const { rowPower, first, count } = frame.band
      const rows = zeros(fastLength(count))
      for (let row = 0; row < count; row++)
        if (rowPower[first + row] > 0) rows[2 * row] = windowAt('blackman-harris', (row + 0.5) / count - 0.5)
      fft(rows, 'inverse')
      const levels = reals(countOf(rows))
      scaledPower(levels, rows, 1, false)
      return maximum(diffuseLevels(levels, DIFFUSE_CELLS)) / levels[0]
    })
  }

  /** Tapers a response in place. */
  tapered(response: HeapArray): HeapArray {
    withScratch(() => multiply(response, response, upload(this.taper)))
    return response
  }

  /** Adds the power at each tap of a tapered response, times a weight. */
  addPower(out: Float64Array, tapered: HeapArray, weight: number): void {
    withScratch(() => {
      const taps = complexes(this.filter.size)
      taps.set(tapered)
      fft(taps, 'inverse')
      for (let tap = 0; tap < out.length; tap++)
        out[tap] += weight * (taps[2 * tap] ** 2 + taps[2 * tap + 1] ** 2)
    })
  }

  /** The amplitude of a point at any place among the taps. */
  amplitudeAt(tapered: Float64Array, tap: number): Complex {
    return withScratch(() => dot(delaySpectrum(this.frame.waveform, this.filter.size, tap), upload(tapered)))
  }
}

/** Room that every level reuses, since a pass takes a thousand. */
let draws = new Float64Array(0)

/** The mean of an exponential variable, from the quantile of some draws. Points among them hardly move it. */
export function diffuseLevel(levels: Float64Array, from: number, to: number, quantile = 0.5): number {
  const first = Math.max(0, Math.round(from))
  const count = Math.min(levels.length, Math.round(to)) - first
  if (count <= 0) return 0
  if (draws.length < count) draws = new Float64Array(count)
  for (let index = 0; index < count; index++) draws[index] = levels[first + index]
  return selectRank(draws, Math.floor(quantile * count), count) / -Math.log1p(-quantile)
}

/** That level around every tap before `end`, over `reach` taps to each side. */
export function diffuseLevels(
  levels: Float64Array,
  reach: number,
  quantile?: number,
  end = levels.length,
): Float64Array {
  const out = new Float64Array(end)
  const stride = Math.max(1, Math.round(reach / 4))
  for (let first = 0; first < out.length; first += stride) {
    const middle = first + stride / 2
    out.fill(diffuseLevel(levels, middle - reach, middle + reach, quantile), first, first + stride)
  }
  return out
}

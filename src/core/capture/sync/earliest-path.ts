/**
 * A search finds the strongest path, and a wall may be stronger than the leakage. One correlation over the whole frame
 * shows the still paths alone, and that of the frame with itself shows the sidelobes and aliases that each one has.
 */
import { asComplex } from '../../detection/matched-grid'
import { windowWeights } from '../../detection/windows'
import { multiplyOuter } from '../../kernels/grid'
import { upload, withScratch } from '../../kernels/heap'
import { clamp } from '../../numeric/scalar'
import { maximum, median } from '../../numeric/select'
import { modulate } from '../../waveform/ofdm'
import { bandOf } from '../../waveform/resource-map'
import { frameSamples, symbolSamples } from '../../waveform/schedule'
import type { Waveform } from '../../waveform/waveform'
import { correlationPower } from './correlator'
import type { SampleReader } from './frame-start'

/** A path is strong with this share of the strongest one's power. */
export const STRONG_PATH = 1e-3
/** How far ahead it may come, in FFT lengths. */
const MOST_AHEAD = 0.75
/** A radio's ripple puts equal copies of a path on both sides of it, within this many cells. */
const RIPPLE_CELLS = 8
/** In amplitude: by how much a path must stand over what others leave at its place. */
const MARGIN = 2
/** −ln of the chance that the floor passes for a path, which would shift every range. */
const SURPRISE = 12
const MOST_SAMPLES = 2 ** 21

/** How many samples before the path at sample 0 the earliest strong still path comes, or 0. */
export function leadOfEarliest(whole: Waveform, transmitted: Float64Array, read: SampleReader): number {
  const [rows, symbol] = [whole.subcarriers, symbolSamples(whole)]
  const waveform = { ...whole, symbols: Math.min(whole.symbols, Math.ceil(MOST_SAMPLES / symbol)) }
  const ahead = Math.floor(MOST_AHEAD * rows)
  const count = ahead + symbol + 1
  const { seen, own, cell } = withScratch(() => {
    const grid = upload(transmitted.subarray(0, 2 * rows * waveform.symbols))
    const band = bandOf(grid, rows)
    const sent = modulate(waveform, grid)
    const across = asComplex(windowWeights('hann', band.count), rows, band.first)
    multiplyOuter(grid, grid, across, asComplex(windowWeights('hann', waveform.symbols)))
    const template = modulate(waveform, grid)
    const received = upload(read(-ahead, count + frameSamples(waveform)))
    return {
      seen: correlationPower(received, template, 0, count).map(Math.sqrt),
      own: correlationPower(sent, template, -count, 2 * count + 1).map(Math.sqrt),
      cell: rows / band.count,
    }
  })
  // A path lies between samples, so what it leaves at a place is known only to a sample.
  const near = (sizes: Float64Array, index: number): number =>
    Math.max(sizes[index - 1] ?? 0, sizes[index] ?? 0, sizes[index + 1] ?? 0)
  // The floor that movers leave rises with the distance from them, so it is taken on the far side of each place.
  const floorAt = (index: number): number => {
    const first = clamp(index < ahead ? index - (rows >> 2) : index, 0, count - (rows >> 2))
    return median(seen.slice(first, first + (rows >> 2))) * Math.sqrt((Math.log(count) + SURPRISE) / Math.LN2)
  }
  const least = Math.sqrt(STRONG_PATH) * maximum(seen)
  // Of a path and its alias, the later is believed.
  const peaks = [...seen.keys()]
    .filter(
      (index) => seen[index] > least && seen[index] === near(seen, index) && seen[index] > floorAt(index),
    )
    .sort((a, b) => +(a < ahead) - +(b < ahead) || seen[b] - seen[a])
  const paths: number[] = []
  for (const peak of peaks) {
    const byOthers = Math.hypot(
      ...paths.map((path) => (seen[path] * near(own, count + peak - path)) / own[count]),
    )
    const byRipple = peak < ahead - 1 && ahead - peak < RIPPLE_CELLS * cell ? near(seen, 2 * ahead - peak) : 0
    if (seen[peak] > MARGIN * Math.max(byOthers, byRipple)) paths.push(peak)
  }
  const lead = ahead - Math.min(ahead, ...paths)
  return lead > 2 * cell ? lead : 0
}

/** The transmitted and received signals as the core wants them, once their layouts are known. */
import { upload, withScratch } from '../../kernels/heap'
import { largestSize, scaleValues } from '../../kernels/off-heap'
import { significant } from '../../messages/numbers'
import { wrap } from '../../numeric/scalar'
import { rotateLines, turnBodies } from '../../waveform/ofdm'
import { sampleRateHz, type Waveform } from '../../waveform/waveform'
import { type CaptureSettings, SettingError } from '../settings'
import type { SampleLayout } from '../signal'
import type { SampleReader } from '../sync/frame-start'
import type { Timing } from '../sync/lock'
import { resample, shiftFrequency } from './resample'

const MAX_RATE_RATIO = 64
/** Cells of a demodulated transmitted frame this far below the strongest are rounding errors, not symbols. */
const EMPTY_CELL_POWER = 1e-7

/** A power of two, so that scaling by it is exact, that brings the largest value near 1. */
export function unitGain(values: Float64Array): number {
  const largest = largestSize(values)
  return largest === 0 ? 1 : 2 ** Math.min(1000, -Math.ceil(Math.log2(largest)))
}

/** Scales in place, so that powers neither overflow nor vanish whatever the file's scale. */
export function scaled(values: Float64Array, gain = unitGain(values)): Float64Array {
  if (gain !== 1) scaleValues(values, gain)
  return values
}

/** Moves each row of a grid up, and those at the top round to the bottom. */
export function movedUp(grid: Float64Array, rows: number, by: number): Float64Array {
  return withScratch(() => rotateLines(upload(grid), rows, wrap(-by, 0, rows)).slice())
}

/** Exchanges the rows on the two sides of one. */
export function mirrored(grid: Float64Array, rows: number, about: number): Float64Array {
  return grid.map((_, index) => {
    const row = (index >> 1) % rows
    return grid[index + 2 * (wrap(2 * about - row, 0, rows) - row)]
  })
}

/** Takes each symbol's phase off the grids of some antennas, in place. */
export function withoutSymbolPhase(grids: Float64Array, waveform: Waveform): Float64Array {
  const length = 2 * waveform.subcarriers * waveform.symbols
  for (let first = 0; first < grids.length; first += length) {
    withScratch(() => {
      const grid = upload(grids.subarray(first, first + length))
      turnBodies({ ...waveform, halfSubcarrierShift: false }, grid, -1)
      grids.set(grid, first)
    })
  }
  return grids
}

/** Exchanges I and Q in place. */
export function swapped(values: Float64Array): Float64Array {
  for (let index = 0; index < values.length; index += 2)
    [values[index], values[index + 1]] = [values[index + 1], values[index]]
  return values
}

/** Received samples for each sample of the waveform. */
export function rateRatio(waveform: Waveform, settings: CaptureSettings): number {
  const ratio = (settings.sampleRateHz ?? sampleRateHz(waveform)) / sampleRateHz(waveform)
  if (ratio > MAX_RATE_RATIO || ratio < 1 / MAX_RATE_RATIO) {
    const cause = `the sample rate is ${significant(ratio)} times the waveform's, and resampling reaches ${MAX_RATE_RATIO} times either way`
    throw new SettingError('sampleRateHz', cause)
  }
  return Math.abs(ratio - 1) < 1e-12 ? 1 : ratio
}

/** Zeros, in place, the cells of a demodulated transmitted grid that are only rounding errors. */
export function withoutRounding(grid: Float64Array): Float64Array {
  for (let index = 0; index < grid.length; index += 2) {
    if (grid[index] ** 2 + grid[index + 1] ** 2 < EMPTY_CELL_POWER) grid[index] = grid[index + 1] = 0
  }
  return grid
}

/** Each antenna's values, one after another and on one scale. */
export function joined(antennas: Float64Array[]): Float64Array {
  if (antennas.length === 1) return scaled(antennas[0])
  const all = new Float64Array(antennas.length * antennas[0].length)
  antennas.forEach((values, antenna) => all.set(values, antenna * values.length))
  return scaled(all)
}

/** A stream, or one row of a stack, and the samples of it that may be read. Beyond them are zeros. */
export interface Stretch {
  row: number
  from: number
  end: number
}

/** A stretch at the waveform's rate and frequency. Its sample 0 lies at the timing's start. */
export function receivedReader(
  layout: SampleLayout,
  stretch: Stretch,
  { start, offsetHz, clock }: Timing,
  waveform: Waveform,
  settings: CaptureSettings,
): SampleReader {
  const ratio = rateRatio(waveform, settings)
  const step = ratio * (1 + clock)
  const isWhole = step === 1 && Number.isInteger(start)
  const offset = (settings.frequencyOffsetHz + offsetHz) / (ratio * sampleRateHz(waveform))
  // A band that is not centred runs from DC to the sample rate, and must straddle DC to be filtered.
  const bandCentre = isWhole || waveform.centred ? 0 : (waveform.subcarriers - 1) / (2 * waveform.subcarriers)
  const padded: SampleReader = (first, count) => {
    const [from, end] = [Math.max(stretch.from, first), Math.min(stretch.end, first + count)]
    let samples = layout.read(stretch.row, Math.min(from, layout.length), Math.max(0, end - from))
    if (samples.length < 2 * count) {
      const present = samples
      samples = new Float64Array(2 * count)
      if (present.length > 0) samples.set(present, 2 * (from - first))
    }
    return shiftFrequency(settings.swapIq ? swapped(samples) : samples, -offset - bandCentre / step, first)
  }
  if (isWhole) return (first, count) => padded(start + first, count)
  return (first, count) =>
    shiftFrequency(resample(padded, start + first * step, step, count), bandCentre, first)
}

/** What can be told of a recorded frame before any receiver runs. */
import { bandOf, fittedPart } from '../frame'
import { fft, fftColumns } from '../kernels/fft'
import { upload, withScratch } from '../kernels/heap'
import { energy, multiplyConjugate } from '../kernels/vector'
import type { Observation } from '../observation'
import { demodulate } from '../signal/ofdm'
import { symbolStart, type Waveform, windowStart } from '../signal/waveform'

/** −ln of the chance that an unrelated frame passes for a match. */
const SURPRISE = 9
const MIN_CLIPPED_VALUES = 4

/** Whether the received frame holds an echo of the transmitted symbols. A very small frame always passes. */
export function hasEcho(
  observation: Pick<Observation, 'waveform' | 'transmitted' | 'received' | 'skipSymbols'>,
): boolean {
  const { waveform, received } = observation
  return withScratch(() => {
    const grid = 'grid' in received ? upload(received.grid) : demodulate(waveform, upload(received.samples))
    const map = fittedPart(observation, grid)
    const sent = fittedPart(observation, upload(observation.transmitted))
    const cells = map.length / 2
    const needed = Math.log(cells) + SURPRISE
    if ((cells * bandOf(sent, waveform.subcarriers).count) / waveform.subcarriers < 8 * needed) return true
    multiplyConjugate(map, map, sent)
    const least = needed * energy(map)
    fft(map, 'inverse', waveform.subcarriers)
    fftColumns(map, 'forward', waveform.subcarriers)
    for (let index = 0; index < map.length; index += 2) {
      if (map[index] * map[index] + map[index + 1] * map[index + 1] > least) return true
    }
    return false
  })
}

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

/** Whether each symbol of a transmitted stream begins with a copy of its end, apart from some shaping at the edge. */
export function hasPrefixes(waveform: Waveform, samples: Float64Array): boolean {
  const shift = 2 * waveform.subcarriers
  let [difference, total] = [0, 0]
  for (let symbol = 0; symbol < waveform.symbols; symbol++) {
    for (let index = 2 * symbolStart(waveform, symbol); index < 2 * windowStart(waveform, symbol); index++) {
      difference += (samples[index] - samples[index + shift]) ** 2
      total += samples[index] ** 2 + samples[index + shift] ** 2
    }
  }
  return difference <= 0.4 * total
}

/**
 * The share of I and Q values that are clipped. A converter's limits are not in the file (12 bits may be stored in
 * 16, or as floats), but clipping shows as a pile of values at an extreme, where a signal's own thin out.
 */
export function clippedShare(samples: Float64Array): number {
  let clipped = 0
  for (const sign of [1, -1]) {
    let [top, topCount, next, nextCount] = [-Infinity, 0, -Infinity, 0]
    for (let index = 0; index < samples.length; index++) {
      const value = sign * samples[index]
      if (value < next) continue
      if (value === top) topCount++
      else if (value > top) [next, nextCount, top, topCount] = [top, topCount, value, 1]
      else if (value === next) nextCount++
      else [next, nextCount] = [value, 1]
    }
    if (top > 0 && topCount >= MIN_CLIPPED_VALUES && topCount > 2 * nextCount) clipped += topCount
  }
  return clipped / samples.length
}

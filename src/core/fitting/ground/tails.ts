/**
 * Far from an echo between samples, its tails are a slow tone at half the sample rate. That tone depends on the last
 * detail of the filters on the way, which no taps can know. A receiver that filters out that frequency leaves none.
 */
import { complexes, countOf, type HeapArray, part, withScratch, zeros } from '../../kernels/heap'
import { dot, fillPhasors, scale } from '../../kernels/vector'
import { scaled } from '../../numeric/complex'
import type { MaskedRecord } from '../masked-record'
import { EVIDENT, HARMLESS } from './extent'

/** So many standard deviations of the noise may hide tails. */
const HIDDEN = 3

/** Returns the part of some samples that is such a tone, with one amplitude for each block. */
export function halfRateTone(samples: HeapArray, block: number): HeapArray {
  const tone = zeros(countOf(samples))
  withScratch(() => {
    const signs = fillPhasors(complexes(block), 0, Math.PI)
    for (let first = 0; first < countOf(samples); first += block) {
      const count = Math.min(block, countOf(samples) - first)
      const unit = part(signs, 0, count)
      scale(part(tone, first, count), unit, scaled(dot(unit, part(samples, first, count)), 1 / count))
    }
  })
  return tone
}

/** The stream's spectrum about half the sample rate, over its mean. It is smoothed by keeping only some lags. */
function halfRateLevel(autocorrelation: Float64Array, lags: number): number {
  let level = 1
  for (let lag = 1; lag < lags; lag++) {
    const taper = Math.cos((Math.PI * lag) / (2 * lags)) ** 2
    level += (2 * (-1) ** lag * taper * autocorrelation[2 * lag]) / autocorrelation[0]
  }
  return Math.abs(level)
}

/** The energy of `halfRateTone`, for blocks too short to be worth a kernel's call. */
function halfRateEnergy(samples: HeapArray, pairs: number): number {
  let total = 0
  for (let at = 0; at + 4 * pairs <= samples.length;) {
    let re = 0
    let im = 0
    for (const end = at + 4 * pairs; at < end; at += 4) {
      re += samples[at] - samples[at + 2]
      im += samples[at + 1] - samples[at + 3]
    }
    total += re * re + im * im
  }
  return total / (2 * pairs)
}

/** Whether a residual may hold tails, from beyond a span's margin, that raise its noise or would show on a map. */
export function mayHoldTails(
  { count, pilotSymbols }: MaskedRecord,
  residual: HeapArray,
  noisePower: number,
  autocorrelation: Float64Array,
  margin: number,
): boolean {
  // Known cells alone do not show that frequency.
  if (pilotSymbols) return true
  const pairs = Math.ceil(margin / 4)
  const blocks = count / (2 * pairs)
  const tails = Math.max(0, halfRateEnergy(residual, pairs) / noisePower - blocks)
  const level = halfRateLevel(autocorrelation, Math.min(4 * margin, countOf(autocorrelation)))
  return tails > HARMLESS * count || (tails + HIDDEN * Math.sqrt(blocks)) * level > EVIDENT.point
}

/** How much later RX holds what a reference channel holds, where two radios did not begin to record together. */
import { countOf, upload, withScratch } from '../../kernels/heap'
import { energy } from '../../kernels/vector'
import { maximum } from '../../numeric/select'
import { scaled, swapped } from '../read/signals'
import { isOneRecording } from '../read/transmission'
import type { CaptureSettings, FileRole } from '../settings'
import type { SampleLayout, Signals } from '../signal'
import { SURPRISE } from '../survey'
import { correlationPower } from '../sync/correlator'
import { withoutMean } from '../sync/prefixes'

/** So many samples of each file are looked for in the other. More would not bear the tuners' offset. */
const TEMPLATE = 2 ** 12
const MOST_LAGS = 2 ** 21
const BLOCK_LAGS = 2 ** 18
/** A match of this share of the power ends the search. Pilots, which repeat, match with a quarter of it. */
const PLAIN_MATCH = 0.1
/** Noise that fills only this share of the band matches better by chance. */
const LEAST_BAND = 1 / 2

/** Each sample's power, in place. It matches less well than the samples do, but at any carrier offset. */
function envelope(samples: Float64Array): Float64Array {
  for (let index = 0; index < samples.length; index += 2) {
    samples[index] = samples[index] ** 2 + samples[index + 1] ** 2
    samples[index + 1] = 0
  }
  return samples
}

function search(signals: Signals, from: number, isSwapped: boolean, byEnvelope = false): number | undefined {
  const read = (role: FileRole, first: number, count: number): Float64Array => {
    const layout = signals[role].layout as SampleLayout
    const start = Math.min(from + first, layout.length)
    const samples = withoutMean(scaled(layout.read(0, start, Math.min(count, layout.length - start))))
    if (byEnvelope) return withoutMean(envelope(samples))
    return role === 'rx' && isSwapped ? swapped(samples) : samples
  }
  const ways = [
    { template: read('tx', 0, TEMPLATE), other: 'rx', sign: 1 },
    { template: read('rx', 0, TEMPLATE), other: 'tx', sign: -1 },
  ] as const
  let best: { share: number; lag?: number } = { share: 0 }
  for (let first = 0, count = TEMPLATE; first < MOST_LAGS && best.share < PLAIN_MATCH;) {
    for (const { template, other, sign } of ways) {
      const length = countOf(template)
      const samples = read(other, first, count + length - 1)
      if (length === 0 || countOf(samples) < length) continue
      withScratch(() => {
        const [stream, sought] = [upload(samples), upload(template)]
        const power = correlationPower(stream, sought, 0, countOf(samples) - length + 1)
        const peak = maximum(power)
        const share = (peak * countOf(samples)) / (length * energy(stream) * energy(sought))
        const byChance = (Math.log(2 * MOST_LAGS) + SURPRISE) / (LEAST_BAND * length)
        if (share > Math.max(byChance, best.share))
          best = { share, lag: sign * (first + power.indexOf(peak)) }
      })
    }
    first += count
    count = Math.min(first, BLOCK_LAGS)
  }
  return best.lag ?? (byEnvelope ? undefined : search(signals, from, isSwapped, true))
}

const found = new WeakMap<Signals, Map<boolean, number | undefined>>()

/** In the files' samples, by the strongest path. Every reading of two files asks, so the answer is kept. */
export function lagOf(signals: Signals, settings: CaptureSettings): number | undefined {
  const lags = found.get(signals) ?? found.set(signals, new Map()).get(signals)!
  const isSwapped = Boolean(settings.swapIq) && !isOneRecording(signals, settings)
  if (!lags.has(isSwapped)) lags.set(isSwapped, search(signals, settings.searchFrom, isSwapped))
  return lags.get(isSwapped)
}

/** What a stream shows by its cyclic prefixes alone, with nothing to match it against. */
import { fastLength, fft } from '../../kernels/fft'
import { countOf, withScratch, zeros } from '../../kernels/heap'
import { multiplyConjugate } from '../../kernels/vector'
import { maximum, median } from '../../numeric/select'
import { bodyStart, frameSamples, symbolSamples, symbolStart } from '../../waveform/schedule'
import type { Waveform } from '../../waveform/waveform'
import type { SampleReader } from './frame-start'

/** A frame's first and last symbols that place it. Those between add nothing to the two ends and the long prefixes. */
const PLACING_SYMBOLS = { first: 30, last: 4 }
/** The mean likeness of prefixes to their symbols' ends, above which there is a frame. */
const LEAST_LIKENESS = 0.35
/** −ln of the chance that noise seems to repeat. That only costs a trial. */
const SURPRISE = 3

/**
 * The energy of the differences between prefixes and their symbols' ends, as a share of the energy of both: 0 for
 * a clean transmission, 1 for noise. `from` leaves out that share of each prefix, where symbols may be tapered.
 */
export function prefixError(waveform: Waveform, samples: Float64Array, from = 0): number {
  const [shift, sign] = [2 * waveform.subcarriers, waveform.halfSubcarrierShift ? -1 : 1]
  let [difference, total] = [0, 0]
  for (let symbol = 0; symbol < waveform.symbols; symbol++) {
    const first = symbolStart(waveform, symbol) + Math.floor(from * waveform.cpSamples)
    const end = Math.min(2 * bodyStart(waveform, symbol), samples.length - shift)
    for (let index = 2 * first; index < end; index++) {
      difference += (samples[index] - sign * samples[index + shift]) ** 2
      total += samples[index] ** 2 + samples[index + shift] ** 2
    }
  }
  return difference / total || 0
}

/** Whether each symbol of a transmitted stream begins with a copy of its end, apart from some shaping at the edge. */
export function hasPrefixes(waveform: Waveform, samples: Float64Array): boolean {
  return prefixError(waveform, samples) <= 0.4
}

/** Takes off the mean in place. A receiver's DC would make every sample like every other. */
export function withoutMean(samples: Float64Array): Float64Array {
  const mean = [0, 0]
  for (let index = 0; index < samples.length; index++) mean[index & 1] += samples[index] / countOf(samples)
  for (let index = 0; index < samples.length; index++) samples[index] -= mean[index & 1]
  return samples
}

/** For each place where a prefix could begin, its correlation coefficient with the samples N later. */
function likenesses({ subcarriers, cpSamples }: Waveform, x: Float64Array): Float64Array {
  const count = countOf(x) - subcarriers
  const sums = new Float64Array(3 * count + 3)
  for (let index = 0, a = 0, b = 2 * subcarriers; index < count; index++, a += 2, b += 2) {
    sums[3 * index + 3] = sums[3 * index] + x[a] * x[b] + x[a + 1] * x[b + 1]
    sums[3 * index + 4] = sums[3 * index + 1] + x[a + 1] * x[b] - x[a] * x[b + 1]
    sums[3 * index + 5] = sums[3 * index + 2] + (x[a] ** 2 + x[a + 1] ** 2 + x[b] ** 2 + x[b + 1] ** 2) / 2
  }
  // The floor keeps the noise in silent symbols from counting.
  const floor = (0.02 * cpSamples * sums[3 * count + 2]) / count || 1
  const out = new Float64Array(2 * count)
  for (let index = 0, a = 0, b = 3 * cpSamples; index + cpSamples <= count; index++, a += 3, b += 3) {
    const total = Math.max(floor, sums[b + 2] - sums[a + 2])
    out[2 * index] = (sums[b] - sums[a]) / total
    out[2 * index + 1] = (sums[b + 1] - sums[a + 1]) / total
  }
  return out
}

/** The first sample, before `end`, at which a whole frame's prefixes are in place. */
export function findByPrefixes(waveform: Waveform, read: SampleReader, end: number): number | undefined {
  const { symbols, cpSamples, longCpExtraSamples, longCpPeriod } = waveform
  const frame = frameSamples(waveform)
  const offsets = Array.from(
    { length: symbols },
    (_, symbol) => bodyStart(waveform, symbol) - cpSamples,
  ).filter((_, symbol) => symbol < PLACING_SYMBOLS.first || symbol >= symbols - PLACING_SYMBOLS.last)
  const scoresAt = (first: number, lags: number): Float64Array => {
    const alike = likenesses(waveform, withoutMean(read(first, lags + frame)))
    const sums = new Float64Array(2 * lags)
    for (const offset of offsets)
      for (let index = 0; index < sums.length; index++) sums[index] += alike[2 * offset + index]
    return Float64Array.from({ length: lags }, (_, lag) =>
      Math.sqrt(sums[2 * lag] ** 2 + sums[2 * lag + 1] ** 2),
    )
  }
  const least = Math.max(LEAST_LIKENESS * offsets.length, 4.5 * Math.sqrt(offsets.length / cpSamples))
  const block = Math.max(frame, 2 ** 15)
  for (let first = 0; cpSamples > 0 && first < end; first += block) {
    const lag = scoresAt(first, Math.min(block, end - first)).findIndex((score) => score > least)
    if (lag < 0) continue
    // That may be a part of the frame only. The whole of it begins less than a frame later.
    const scores = scoresAt(first + lag, Math.min(frame, end - first - lag))
    const best = maximum(scores)
    const onset = scores.findIndex((score) => score > best - 0.5)
    const cycle = (longCpExtraSamples > 0 ? longCpPeriod : 1) * symbolSamples(waveform)
    const near = scores.subarray(onset, onset + cycle - cpSamples)
    return first + lag + onset + near.indexOf(maximum(near))
  }
  return undefined
}

/** The lag, from `least` to `most`, at which a stream most repeats itself: perhaps its FFT size, in its own samples. */
export function repeatLag(samples: Float64Array, least: number, most: number): number | undefined {
  const count = countOf(samples)
  const end = Math.min(most, count >> 1)
  if (end <= least) return undefined
  const sizes = withScratch(() => {
    const line = zeros(fastLength(count + end))
    line.set(withoutMean(samples.slice()))
    fft(line, 'forward')
    multiplyConjugate(line, line, line)
    fft(line, 'inverse')
    return Float64Array.from({ length: end - least }, (_, lag) =>
      Math.hypot(line[2 * (least + lag)], line[2 * (least + lag) + 1]),
    )
  })
  const peak = maximum(sizes)
  const lag = sizes.indexOf(peak)
  const byChance = median(sizes) * Math.sqrt((Math.log(sizes.length) + SURPRISE) / Math.LN2)
  return lag > 0 && peak > byChance ? least + lag : undefined
}

/**
 * Other patterns of long prefixes that the waveform may be meant to have: those of LTE and NR, none, and its own from
 * another slot. `jump` is a change in the extra samples that the signal has shown.
 */
export function otherLongPrefixes(waveform: Waveform, jump?: number): Waveform[] {
  const { subcarriers, longCpExtraSamples: extra, longCpPeriod: period, firstSymbol } = waveform
  const periods = [7, 14, 28, 56, 112]
  const patterns = periods.flatMap((longCpPeriod) => {
    const extras = jump === undefined ? [(subcarriers * longCpPeriod) / (7 * 128)] : [jump, extra + jump]
    return extras
      .filter((samples) => Number.isInteger(samples) && samples > 0)
      .map((longCpExtraSamples) => ({ longCpExtraSamples, longCpPeriod }))
  })
  const slots = Array.from({ length: Math.floor(period / 7) }, (_, half) => ({ firstSymbol: 7 * half }))
  const changes = extra > 0 ? [{ longCpExtraSamples: 0 }, ...slots, ...patterns] : patterns
  return changes
    .map((change) => ({ ...waveform, ...change }))
    .filter(
      (other) =>
        other.longCpExtraSamples !== extra ||
        other.longCpPeriod !== period ||
        other.firstSymbol !== firstSymbol,
    )
}

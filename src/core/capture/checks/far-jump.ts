/**
 * Finds a break after which the echoes are gone from their place, by looking for the frame's last symbols in all of the
 * samples before it. Unlike a profile of the grid, this sees a loss of any length, and measures it.
 */
import { type HeapArray, upload, withScratch } from '../../kernels/heap'
import { energy } from '../../kernels/vector'
import { sum } from '../../numeric/scalar'
import { maximum, median } from '../../numeric/select'
import { modulate, symbolsOf } from '../../waveform/ofdm'
import { symbolSamples, symbolStart } from '../../waveform/schedule'
import type { Profile, Recorded } from '../survey'
import { correlationPower } from '../sync/correlator'
import { sharesBand } from './contents'

/** A `Jump` whose size is known. */
interface FarJump {
  symbol: number
  samples: number
  isPlain: boolean
}

/** The symbols at each end of the frame that are compared. */
const END_SYMBOLS = 3
/** The longest loss that is looked for, unless a symbol is longer. */
const MOST_LOST = 2 ** 16
/** An echo with less of its power is gone, and one with more is the same. */
const SHARE = { gone: 0.2, same: 0.35 }
/** −ln of the chance that noise passes for the echo. */
const SURPRISE = { doubt: 8, plain: 16 }

const levelAt = (profiles: readonly Profile[], lag: number): number =>
  sum(profiles.map(({ power }) => power[lag])) / profiles.length

/** The mean power of some symbols' correlations at `count` lags from `first`, with a path's height the same in each. */
function correlationOf(
  { waveform, transmitted }: Recorded,
  samples: HeapArray,
  profiles: readonly Profile[],
  first: number,
  count: number,
): Float64Array {
  const line = 2 * waveform.subcarriers
  const power = new Float64Array(count)
  for (const { symbol } of profiles) {
    withScratch(() => {
      const sent = modulate(
        symbolsOf(waveform, symbol, 1),
        upload(transmitted.subarray(symbol * line, (symbol + 1) * line)),
      )
      const gain = 1 / (profiles.length * energy(sent) ** 2)
      correlationPower(samples, sent, symbolStart(waveform, symbol) + first, count).forEach(
        (value, lag) => (power[lag] += gain * value),
      )
    })
  }
  return power
}

/** −ln of the chance that the floor on either side of a lag gives its power, which is a mean over `span` symbols. */
function surpriseAt(power: Float64Array, lag: number, span: number, reach: number): number {
  const beside = [power.slice(Math.max(0, lag - reach), lag + 1), power.slice(lag, lag + reach)]
  // The median of a chi-squared lies below its mean, and Chernoff bounds its tail.
  const ratio = Math.min(1e9, (power[lag] * (1 - 0.31 / span)) / Math.max(...beside.map(median)))
  return ratio > 1 ? span * (ratio - 1 - Math.log(ratio)) : 0
}

/** The share of its power with which a path of some delay matches some symbols at `lag`, because earlier ones were alike. */
function likenessAt(recorded: Recorded, profiles: readonly Profile[], lag: number): number {
  const { waveform, transmitted } = recorded
  const first = lag - waveform.subcarriers
  const count = Math.min(lag + 2, -Math.ceil(symbolSamples(waveform) / 2)) - first
  if (count <= 0) return 0
  const sent = modulate(waveform, upload(transmitted))
  return maximum(correlationOf(recorded, sent, profiles, first, count))
}

/** The first symbol from which on the power at a delay is least. */
function fadingSymbol(profiles: readonly Profile[], delay: number, level: number): number {
  let [place, best, total] = [1, -Infinity, 0]
  profiles.slice(0, -1).forEach(({ power }, index) => {
    total += Math.min(power[delay], level) - SHARE.gone * level
    if (total > best) [place, best] = [index + 1, total]
  })
  return profiles[place].symbol
}

export function findFarJump(recorded: Recorded, profiles: readonly Profile[]): FarJump | undefined {
  const { waveform, received, transmitted } = recorded
  const rows = waveform.subcarriers
  const span = Math.min(END_SYMBOLS, Math.floor(profiles.length / 3))
  if ('grid' in received || span === 0) return undefined
  const [head, tail] = [profiles.slice(0, span), profiles.slice(-span)]
  const levels = Float64Array.from({ length: rows }, (_, lag) => levelAt(head, lag))
  const level = maximum(levels)
  const delay = levels.indexOf(level)
  const isGone = levelAt(tail, delay) < 2 * SHARE.gone * level
  if (!isGone || !sharesBand(transmitted, rows, head[0].symbol, tail[0].symbol)) return undefined
  return withScratch(() => {
    const [samples, length] = [upload(received.samples), symbolSamples(waveform)]
    const reach = Math.min(symbolStart(waveform, tail[0].symbol), Math.max(MOST_LOST, length))
    const [before, after] = [head, tail].map((some) =>
      correlationOf(recorded, samples, some, -reach, reach + rows),
    )
    const [from, to] = [before.lastIndexOf(maximum(before.subarray(reach))), after.indexOf(maximum(after))]
    const [low, high] = [Math.min(before[from], after[to]), Math.max(before[from], after[to])]
    const hasMoved =
      to < from && Math.max(after[from], before[to]) < SHARE.gone * low && low > SHARE.same * high
    if (!hasMoved) return undefined
    const surprise = surpriseAt(after, to, span, length) - Math.log(after.length)
    if (Math.min(surprise, surpriseAt(before, from, span, length) - Math.log(rows)) < SURPRISE.doubt)
      return undefined
    const likeness = likenessAt(recorded, tail, to - reach)
    if (likeness > SHARE.same) return undefined
    // No target comes a symbol before it was sent.
    const isPlain = to - reach < -length && surprise > SURPRISE.plain && likeness < SHARE.gone / 2
    return { symbol: fadingSymbol(profiles, delay, level), samples: to - from, isPlain }
  })
}

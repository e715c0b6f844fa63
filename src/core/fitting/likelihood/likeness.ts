/** The signal's ambiguity function in magnitude: how high an echo's response is at another place, over that at its own. */
import { layoutOf } from '../../detection/layout'
import { sidelobeEnvelope } from '../../detection/peak'
import type { Frame } from '../../frame/frame'
import { fastLength, fft } from '../../kernels/fft'
import { withScratch, zeros } from '../../kernels/heap'
import { sum, wrap } from '../../numeric/scalar'
import { delayPeriod, symbolSamples } from '../../waveform/schedule'
import { latticeOf, type Position } from '../../waveform/steering'
import { isSparse, type Pattern, patternsOf } from '../symbol-patterns'
import { PLACES_A_PACKET } from './doppler-tile'

/** Table entries for each bin. */
const STEPS = 8

/** The data of one symbol give it sidelobes at every delay, up to this many times one over the root of its rows. */
const SYMBOL_SIDELOBES = 2

type OfTwo = (a: Position, b: Position) => number

export interface Likeness {
  cellsApart: OfTwo
  /** From the cells in use alone, where they are not all. Whole echoes differ by their edges too, so it errs high. */
  ofPattern?: OfTwo
  /** The envelope of the sidelobes at one Doppler, some samples away. */
  inDelay(samples: number): number
  /** The pattern's, or the envelope of the sidelobes if it is higher. */
  bound: OfTwo
}

function transformed(size: number, weights: Float64Array, placeOf: (index: number) => number): Float64Array {
  return withScratch(() => {
    const values = zeros(size)
    weights.forEach((weight, index) => (values[2 * placeOf(index)] += weight))
    fft(values, 'forward')
    return values.slice()
  })
}

function patternLikeness(frame: Frame, patterns: Pattern[]): OfTwo {
  const { rows, times, dopplerPeriodBins } = latticeOf(frame.waveform)
  const isStream = delayPeriod(frame.waveform) === Infinity
  const width = STEPS * rows
  const height = isStream
    ? STEPS * times.length
    : fastLength(Math.ceil(STEPS * PLACES_A_PACKET * dopplerPeriodBins))
  const tables = patterns.map(({ rowPower, weights }) => ({
    across: transformed(width, rowPower, (row) => row),
    down: transformed(height, weights, (symbol) =>
      isStream ? symbol : Math.round((times[symbol] * height) / STEPS),
    ),
  }))
  const total = sum(tables.map(({ across, down }) => across[0] * down[0]))
  const entry = (offset: number, size: number): number =>
    2 * (((Math.round(STEPS * offset) % size) + size) % size)

  return (a, b) => {
    const x = entry(b.delaySamples - a.delaySamples, width)
    const y = entry(a.dopplerBins - b.dopplerBins, height)
    let [re, im] = [0, 0]
    for (const { across, down } of tables) {
      re += across[x] * down[y] - across[x + 1] * down[y + 1]
      im += across[x] * down[y + 1] + across[x + 1] * down[y]
    }
    return Math.hypot(re, im) / total
  }
}

/** The prefix repeats the symbol's end, which puts a sidelobe N samples away. A symbol that is sent again puts a whole peak a symbol away. */
function survey(frame: Frame, patterns: Pattern[]): Likeness {
  const { waveform, band } = frame
  const { subcarriers, symbols, cpSamples } = waveform
  const [cell, period] = [subcarriers / band.count, symbolSamples(waveform)]
  const wraps = delayPeriod(waveform) < Infinity
  const ofPattern = isSparse(frame) || wraps ? patternLikeness(frame, patterns) : undefined
  const isRepeated = layoutOf(frame).repeated && !wraps
  const everywhere = isRepeated ? SYMBOL_SIDELOBES / Math.sqrt(band.count) : 0
  const dopplerGap: OfTwo = (a, b) => wrap(a.dopplerBins - b.dopplerBins, -symbols / 2, symbols)
  const delayGap: OfTwo = (a, b) => Math.abs(a.delaySamples - b.delaySamples)
  const inDelay = (samples: number): number => {
    const delay = Math.abs(samples)
    const nearest = isRepeated ? Math.min(delay, Math.abs(delay - period)) : delay
    const ofPrefix = (cpSamples / period) * sidelobeEnvelope((delay - subcarriers) / cell)
    return sidelobeEnvelope(nearest / cell) + ofPrefix + everywhere
  }
  return {
    cellsApart: (a, b) => Math.sqrt((delayGap(a, b) / cell) ** 2 + dopplerGap(a, b) ** 2),
    ofPattern,
    inDelay,
    bound(a, b) {
      const [delay, doppler] = [delayGap(a, b), dopplerGap(a, b)]
      if (((delay - period) / cell) ** 2 + doppler ** 2 < 1) return 1
      return Math.max(inDelay(delay) * sidelobeEnvelope(doppler), ofPattern?.(a, b) ?? 0)
    },
  }
}

const known = new WeakMap<Pattern[], Likeness>()

export function likenessOf(frame: Frame): Likeness {
  const patterns = patternsOf(frame)
  const likeness = known.get(patterns) ?? survey(frame, patterns)
  known.set(patterns, likeness)
  return likeness
}

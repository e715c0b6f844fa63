/** Where in each symbol the strongest path is there, which shows an early FFT window and a transmitter's taper. */
import { complexes, countOf, type HeapArray, part, upload, withScratch, zeros } from '../../kernels/heap'
import {
  addScaled,
  at,
  copyPadded,
  dot,
  energy,
  fillPhasors,
  multiply,
  multiplyConjugate,
} from '../../kernels/vector'
import { type Complex, conjugate, plus, powerOf, real, scaled, times } from '../../numeric/complex'
import { sum } from '../../numeric/scalar'
import { demodulate, modulate, toBodies } from '../../waveform/ofdm'
import { bandOf } from '../../waveform/resource-map'
import { bodyStart, recordSamples, symbolSamples } from '../../waveform/schedule'
import { type Waveform, zeroRow } from '../../waveform/waveform'
import { gridOf, type Recorded } from '../survey'

interface Presence {
  /** The path's gain at each sample of a symbol. */
  gains: Complex[]
  /** The samples over which the band blurs an edge. */
  blur: number
}

const MOST_SYMBOLS = 56
const FRACTIONS = [-4, -3, -2, -1, 0, 1, 2, 3, 4].map((eighths) => eighths / 8)
/** So much of the path must be missing, in blurs and in standard deviations. */
const MISSING = { blurs: 1.25, deviations: 5 }

/** Delays a grid, in place, by the fraction of a sample from `near` that matches the received one best. */
function alignWith(waveform: Waveform, sent: HeapArray, received: HeapArray, near: number): void {
  const { subcarriers: rows, symbols } = waveform
  const [ramp, line] = [complexes(rows), complexes(rows)]
  const linesOf = (grid: HeapArray): HeapArray[] =>
    Array.from({ length: symbols }, (_, symbol) => part(grid, symbol * rows, rows))
  const [own, others] = [linesOf(sent), linesOf(received)]
  const delayBy = (fraction: number): void => {
    const step = (-2 * Math.PI * (near + fraction)) / rows
    fillPhasors(ramp, -step * zeroRow(waveform), step)
  }
  const powers = FRACTIONS.map((fraction) => {
    delayBy(fraction)
    return own.reduce((total, cells, symbol) => {
      multiply(line, cells, ramp)
      return total + powerOf(dot(line, others[symbol]))
    }, 0)
  })
  delayBy(FRACTIONS[powers.indexOf(Math.max(...powers))])
  for (const cells of own) multiply(cells, cells, ramp)
}

/** `pairAt` gives what the path would be in a symbol, and what was received there. */
function presenceOf(
  { waveform, skipSymbols }: Recorded,
  sent: HeapArray,
  length: number,
  pairAt: (symbol: number) => [HeapArray, HeapArray],
): Presence {
  const [cross, power, line] = [zeros(length), zeros(length), complexes(length)]
  for (let symbol = skipSymbols; symbol < waveform.symbols; symbol++) {
    const [own, received] = pairAt(symbol)
    const gain = scaled(dot(own, received), 1 / (energy(own) || 1))
    multiplyConjugate(line, received, own)
    addScaled(cross, line, conjugate(gain))
    multiplyConjugate(line, own, own)
    addScaled(power, line, real(powerOf(gain)))
  }
  return {
    gains: Array.from({ length }, (_, index) => scaled(at(cross, index), 1 / power[2 * index])),
    blur: waveform.subcarriers / bandOf(sent, waveform.subcarriers).count,
  }
}

/** The gains as shares of those from `first` to `end`, and how much of a stretch must be missing for that to be no chance. */
function sharesOf(
  { gains, blur }: Presence,
  first: number,
  end: number,
): { shares: number[]; power: number; least: (count: number) => number } {
  const usual = scaled(gains.slice(first, end).reduce(plus), 1 / (end - first))
  const shares = gains.map((gain) => times(gain, conjugate(usual)).re / powerOf(usual))
  const variance = sum(shares.slice(first, end).map((share) => (share - 1) ** 2)) / (end - first - 1)
  const least = (count: number): number =>
    MISSING.blurs * blur + MISSING.deviations * Math.sqrt(variance * blur * count)
  return { shares, power: powerOf(usual), least }
}

function firstSymbols(recorded: Recorded): { head: Recorded; sent: HeapArray } {
  const { waveform, transmitted, skipSymbols } = recorded
  const symbols = Math.min(waveform.symbols, skipSymbols + MOST_SYMBOLS)
  return {
    head: { ...recorded, waveform: { ...waveform, symbols, windowAdvance: 0 } },
    sent: upload(transmitted.subarray(0, 2 * symbols * waveform.subcarriers)),
  }
}

/**
 * How far inside the prefix a received grid's windows opened, if plainly not by `stated`. What they took from there
 * comes last once the phase slope is removed, and a path at `delay` had not yet begun its symbol in some of it.
 */
export function otherWindowAdvance(recorded: Recorded, delay: number, stated: number): number | undefined {
  const { subcarriers: rows, cpSamples } = recorded.waveform
  const [first, end] = [Math.max(delay, rows - cpSamples - Math.ceil(rows / 4)), rows - cpSamples]
  if (delay < 2 || end - first < Math.max(8, rows / 16)) return undefined
  const presence = withScratch(() => {
    const { head, sent } = firstSymbols(recorded)
    const received = part(gridOf(recorded), 0, countOf(sent))
    alignWith(head.waveform, sent, received, delay)
    const [own, bodies] = [sent, received].map((cells) => toBodies(head.waveform, cells))
    return presenceOf(head, sent, rows, (symbol) => [
      part(own, symbol * rows, rows),
      part(bodies, symbol * rows, rows),
    ])
  })
  const { shares, least } = sharesOf(presence, first, end)
  const late = Math.max(0, cpSamples - delay)
  const fits = Array.from({ length: cpSamples + 1 }, (_, advance) =>
    sum(shares.slice(rows - advance, rows - late).map((share) => 0.5 - share)),
  )
  const best = fits.indexOf(Math.max(...fits))
  return 2 * (fits[best] - fits[stated]) > least(4 * Math.abs(best - stated)) ? best : undefined
}

/** Whether the path at `delay` fades in and out at the edges of its symbols, by more than its band explains. */
export function hasTaper(recorded: Recorded, samples: Float64Array, delay: number): boolean {
  const { subcarriers: rows, cpSamples } = recorded.waveform
  const length = symbolSamples(recorded.waveform)
  const reach = Math.min(cpSamples, Math.floor(rows / 8))
  if (reach < 2) return false
  const presence = withScratch(() => {
    const { head, sent } = firstSymbols(recorded)
    const { waveform } = head
    const received = complexes(recordSamples(waveform))
    copyPadded(received, 0, upload(samples), delay, recordSamples(waveform))
    alignWith(waveform, sent, demodulate({ ...waveform, windowAdvance: cpSamples >> 2 }, received), 0)
    const stream = modulate(waveform, sent)
    return presenceOf(head, sent, length, (symbol) => {
      const first = bodyStart(waveform, symbol) - cpSamples
      return [part(stream, first, length), part(received, first, length)]
    })
  })
  const [rise, fall] = [
    sharesOf(presence, reach, 3 * reach + 8),
    sharesOf(presence, length - 3 * reach - 8, length - reach),
  ]
  const lost = [...rise.shares.slice(0, reach), ...fall.shares.slice(-reach)].map((share) => 1 - share)
  return Math.min(rise.power, fall.power) > 0.5 && sum(lost) > rise.least(2 * reach)
}

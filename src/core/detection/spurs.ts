/**
 * False peaks that depend on where an echo lies, so that no point response holds them. There are three causes:
 * a longer prefix keeps more of a late echo in its window; the map takes such symbols as evenly spaced; and what
 * leaks from the symbol before makes a peak of its own where the two symbols are alike.
 */
import { complexes, type HeapArray, part, withScratch } from '../kernels/heap'
import { dot, multiply } from '../kernels/vector'
import { type Complex, plus, polar, powerOf, times, ZERO } from '../numeric/complex'
import { sum, wrap } from '../numeric/scalar'
import { bodyStart, lostShare, symbolPhase } from '../waveform/schedule'
import { delayVector, latticeOf, type Position } from '../waveform/steering'
import { layoutOf, type Sent } from './layout'
import type { MatchedGrid } from './matched-grid'
import { CLUSTER, meanPower, type Peak, resolutionOf, shifted } from './peak'

/** In resolution cells: how far from its place such a peak can show. */
const REACH = 1.5
/** A peak is taken for a false one where they may make this share of its amplitude. */
const FALSE_SHARE = 0.4
/** A false peak with this share of its echo's amplitude may have been found in its place. */
const RIVAL_SHARE = 0.8
/** Symbols are alike when their correlation passes this, and chance by so many deviations. */
const ALIKE = { correlation: 0.1, deviations: 6 }

/**
 * For each symbol in use: Σ_n S[n, m − 1] · S*[n, m] at a delay, with the earlier symbol carried on into the later
 * one's window. A wave that runs on unbroken gives its whole energy at zero, and a repeated one a prefix early.
 */
function leaks(sent: Sent, delaySamples: number): Complex[] {
  const { waveform, transmitted } = sent
  const { firstSymbol, symbols } = layoutOf(sent)
  const lattice = latticeOf(waveform)
  const line = (symbol: number): HeapArray => part(transmitted, symbol * lattice.rows, lattice.rows)
  return withScratch(() => {
    const carried = complexes(lattice.rows)
    return Array.from({ length: symbols }, (_, index) => {
      const symbol = firstSymbol + index
      if (symbol === 0) return ZERO
      delayVector(
        lattice,
        bodyStart(waveform, symbol - 1) - bodyStart(waveform, symbol) - delaySamples,
        carried,
      )
      multiply(carried, carried, line(symbol - 1))
      const turn = symbolPhase(waveform, symbol - 1) - symbolPhase(waveform, symbol)
      return times(dot(line(symbol), carried), polar(1, turn))
    })
  })
}

/** Whether symbols repeat or continue the one before. Methods that add neighbours then add false peaks. */
export function followsOn(sent: Sent): boolean {
  const { patterned, knownCount, cellPower, symbols } = layoutOf(sent)
  if (!patterned) return false
  const chance = Math.min(0.4, ALIKE.deviations / Math.sqrt(knownCount))
  const least = Math.max(ALIKE.correlation, chance) * knownCount * cellPower
  // Each symbol's phase is left free, and what that adds by chance is allowed for.
  const free = cellPower * Math.sqrt(knownCount * symbols)
  return [0, -sent.waveform.cpSamples].some(
    (delay) =>
      sum(leaks(sent, delay).map((leak) => Math.sqrt(powerOf(leak)))) >
      Math.min(least + free, 0.45 * knownCount * cellPower),
  )
}

/** |Σ u_m e^(−j2π·bins·t_m)| */
function atDoppler(values: Complex[], when: Float64Array, bins: number): number {
  const terms = values.map((value, symbol) => times(value, polar(1, -2 * Math.PI * bins * when[symbol])))
  return Math.sqrt(powerOf(terms.reduce(plus)))
}

/** The same for the departures of real numbers from their mean, over their count. */
function ripple(values: Float64Array, when: Float64Array, bins: number): number {
  const mean = sum(values) / values.length
  return (
    atDoppler(
      Array.from(values, (value) => ({ re: value - mean, im: 0 })),
      when,
      bins,
    ) / values.length
  )
}

/** The amplitude of one echo's false peaks at a position, over its own. */
function spurShare(matched: MatchedGrid, source: Position, position: Position): number {
  const { sent, layout, lattice } = matched
  const { waveform } = sent
  const { times: when, rows } = lattice
  const offset = wrap(position.delaySamples - source.delaySamples, -rows / 2, rows)
  const reach = REACH * resolutionOf(matched).delaySamples
  const [beside, aPrefixEarly] = [offset, wrap(offset + waveform.cpSamples, -rows / 2, rows)].map(
    (gap) => Math.abs(gap) < reach,
  )
  if (!beside && !aPrefixEarly) return 0

  const bins = position.dopplerBins - source.dopplerBins
  const delay = wrap(source.delaySamples, -0.5, rows)
  const lost = when.map((_, line) =>
    Math.min(lostShare(waveform, delay, layout.firstSymbol + line), 1 - 1 / rows),
  )
  const excess = Math.max(...lost)
  let share = 0
  if (beside && !lattice.evenlySpaced && !lattice.scattered) {
    const lateness = when.map((time, line) => time - line / lattice.dopplerPeriodBins)
    share += ripple(lost, when, bins) / (1 - excess)
    share += 2 * Math.PI * Math.abs(source.dopplerBins) * ripple(lateness, when, bins)
  }
  if (layout.patterned && excess > 0) {
    const leaked = atDoppler(leaks(sent, offset), when, bins) / (layout.knownCount * layout.cellPower)
    share += (leaked * excess) / (1 - excess)
  }
  return share
}

/** The amplitude that some echoes' false peaks may have at a position. */
export function spurAt(matched: MatchedGrid, sources: Peak[], position: Position): number {
  if (matched.lattice.evenlySpaced && !matched.layout.patterned) return 0
  return sum(
    sources.map((source) => spurShare(matched, source, position) * Math.sqrt(meanPower(source.amplitudes))),
  )
}

/** Whether a peak may be such a false one of the stronger among some others. */
export function isSpur(matched: MatchedGrid, others: Peak[], peak: Peak): boolean {
  const power = meanPower(peak.amplitudes)
  const stronger = others.filter(({ amplitudes }) => meanPower(amplitudes) > power)
  return spurAt(matched, stronger, peak) > FALSE_SHARE * Math.sqrt(power)
}

/**
 * Past half a symbol, most of a repeated symbol's echo shows a prefix early. Returns the echo a prefix behind a peak,
 * if the map beside the peak looks more like that than like an echo in its own place.
 */
export function echoBehind(
  matched: MatchedGrid,
  peak: Peak,
  peakAt: (position: Position) => Peak,
): Peak | undefined {
  const { cpSamples, subcarriers } = matched.sent.waveform
  const [ahead, behind] = [-1, 1].map((sign) =>
    shifted(peak, { delaySamples: sign * cpSamples, dopplerBins: 0 }),
  )
  const cell = resolutionOf(matched)
  const isResolved = cpSamples > REACH * cell.delaySamples
  const isLate = behind.delaySamples > subcarriers / 4 && behind.delaySamples < subcarriers - 0.5
  // Just ahead of the direct path, a still one looks the same and is likelier.
  const mayBeEarly =
    peak.delaySamples > subcarriers - CLUSTER.cells * cell.delaySamples &&
    Math.abs(peak.dopplerBins) < CLUSTER.dopplerCells * cell.dopplerBins
  if (!isResolved || !isLate || mayBeEarly) return undefined
  const share = spurShare(matched, behind, peak)
  if (share < RIVAL_SHARE) return undefined

  const echo = peakAt(behind)
  const [before, own, after] = [peakAt(ahead), peak, echo].map(({ amplitudes }) =>
    Math.sqrt(meanPower(amplitudes)),
  )
  const missInPlace = Math.hypot(before - own * spurShare(matched, peak, ahead), after)
  const expected = own / share
  // Where the leak has been cancelled, neither side has a peak.
  return after > expected / 2 && Math.hypot(before, after - expected) < missInPlace ? echo : undefined
}

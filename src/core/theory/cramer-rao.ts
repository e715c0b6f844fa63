/**
 * The Cramér-Rao bound for the whole record, prefixes and late tail included, with unknown complex amplitudes. The
 * Fisher information is averaged over the data, which makes each entry a product of sums over subcarriers, symbols and
 * antennas, added up over the layouts that symbols have. Only the cells that the receiver knows count.
 */
import { inverse, Matrix } from 'ml-matrix'
import { freedomOf, leversOf, type TurnCovariance } from '../geometry/direction'
import { type Complex, conjugate, innerProduct, ONE, plus, polar, times, ZERO } from '../numeric/complex'
import { complexMatrix, entryOf, gramMatrix, trySolve } from '../numeric/complex-matrix'
import type { EchoModel } from '../scenario/scenario'
import { recordSamples, symbolStart, symbolTime } from '../waveform/schedule'
import { frameLayout, type SymbolLayout } from '../waveform/pattern'
import { dcRow, delayTap, type Waveform } from '../waveform/waveform'
import type { Source } from './closed-forms'

/** Variances, in samples² and Doppler bins², and with an array the covariance of a turn. */
export interface Bound {
  delay: number
  doppler: number
  turn: TurnCovariance
}

/** Keeps the information invertible where two targets coincide. */
const RIDGE = 1e-10

/** Σ weight · slope^k · e^(j·phase) for k = 0, 1 and 2. */
class Moments {
  readonly sums: Complex[] = [0, 1, 2].map(() => ({ re: 0, im: 0 }))

  add(weight: number, slope: number, { re, im }: Complex): void {
    for (const total of this.sums) {
      total.re += weight * re
      total.im += weight * im
      weight *= slope
    }
  }
}

/** An echo's derivative by delay is j·slope times the echo on each subcarrier, up to a multiple of the echo. */
function overSubcarriers(waveform: Waveform, { knownRows }: SymbolLayout, a: Source, b: Source): Complex[] {
  const { subcarriers } = waveform
  const rate = (2 * Math.PI * (a.delaySamples - b.delaySamples)) / subcarriers
  const step = polar(1, rate)
  const moments = new Moments()
  let [at, phasor] = [0, polar(1, -rate * dcRow(waveform))]
  for (const row of knownRows) {
    for (; at < row; at++) phasor = times(phasor, step)
    moments.add(1, Math.PI * (1 - (2 * row + 1) / subcarriers), phasor)
  }
  return moments.sums
}

/** An echo across the antennas, and its slopes by each axis of a turn, over j. */
function acrossAntennas({ direction }: Source): Complex[][] {
  if (!direction) return [[ONE]]
  const { phases } = direction
  return [phases.map(() => 1), ...leversOf(direction)].map((levers) =>
    levers.map((lever, antenna) => polar(lever, phases[antenna])),
  )
}

/** Each symbol counts for as long as both echoes carry it and the record lasts. */
function overSymbols(waveform: Waveform, model: EchoModel, a: Source, b: Source): Map<SymbolLayout, Moments> {
  const { subcarriers, symbols } = waveform
  const taps = [delayTap(a.delaySamples), delayTap(b.delaySamples)]
  const late = Math.max(...taps)
  // A bandlimited echo has no hard edges, so nothing is learnt from where a near neighbour's symbols begin.
  const early = model !== 'ideal' && late - Math.min(...taps) < subcarriers / 2 ? late : Math.min(...taps)
  const middle = symbolTime(waveform, symbols - 1) / 2
  const byLayout = new Map<SymbolLayout, Moments>()
  for (const [symbol, layout] of frameLayout(waveform).symbols.entries()) {
    const moments = byLayout.get(layout) ?? new Moments()
    byLayout.set(layout, moments)
    const end = Math.min(symbolStart(waveform, symbol + 1) + early, recordSamples(waveform))
    const shared = Math.max(0, end - symbolStart(waveform, symbol) - late)
    const time = symbolTime(waveform, symbol)
    const phasor = polar(1, 2 * Math.PI * (b.dopplerBins - a.dopplerBins) * time)
    moments.add(shared / subcarriers, 2 * Math.PI * (time - middle), phasor)
  }
  return byLayout
}

/** The inner product of two unit echoes' vectors: 0 is the echo, and then come its slopes by delay, Doppler and turn. */
function pairProduct(
  waveform: Waveform,
  model: EchoModel,
  a: Source,
  b: Source,
): (left: number, right: number) => Complex {
  const [lefts, rights] = [a, b].map(acrossAntennas)
  const along = lefts.map((left) => rights.map((right) => innerProduct(left, right)))
  const terms = [...overSymbols(waveform, model, a, b)].map(([layout, { sums }]) => [
    overSubcarriers(waveform, layout, a, b),
    sums,
  ])
  return (left, right) => {
    const [delay, doppler] = [1, 2].map((slope) => Number(left === slope) + Number(right === slope))
    return times(
      along[Math.max(0, left - 2)][Math.max(0, right - 2)],
      terms.reduce((total, [across, down]) => plus(total, times(across[delay], down[doppler])), ZERO),
    )
  }
}

/** Dᴴ (I − A A⁺) D, where A holds the unit echoes and D their derivatives: all by the first axis, then the next. */
function projectedSlopes(waveform: Waveform, model: EchoModel, sources: Source[], size: number): Matrix {
  const count = sources.length
  const pairs = sources.map((a, first) => sources.slice(first).map((b) => pairProduct(waveform, model, a, b)))
  // Vector i is source i % count: its echo, then its slope by each axis. The factors j cancel.
  const product = (i: number, j: number): Complex => {
    const [a, b] = [i % count, j % count]
    if (a > b) return conjugate(product(j, i))
    return pairs[a][b - a](Math.floor(i / count), Math.floor(j / count))
  }
  const slopes = complexMatrix(size, size, (i, j) => product(count + i, count + j))
  const cross = complexMatrix(count, size, (i, j) => product(i, count + j))
  const weights = trySolve(gramMatrix(count, product), cross)
  return weights ? slopes.sub(cross.transpose().mmul(weights)) : slopes
}

/** Sets of phases that step every pair's difference evenly through the half turn in which the bound repeats. */
function spreadPhases(count: number): number[][] {
  const steps = count === 1 ? 1 : count <= 16 ? 17 : 3
  return Array.from({ length: steps }, (_, step) =>
    Array.from({ length: count }, (_, source) => (Math.PI * step * source) / steps),
  )
}

/**
 * Each source's bound at unit noise power. The bound of close targets depends on their phases, so it is averaged
 * over `phaseSets`. What the record says nothing about gets the variance of a guess within the unambiguous span.
 */
export function cramerRao(
  waveform: Waveform,
  model: EchoModel,
  sources: Source[],
  phaseSets = spreadPhases(sources.length),
): Bound[] {
  const count = sources.length
  if (count === 0) return []
  const { direction } = sources[0]
  const turnSpans = direction
    ? Array<number>(freedomOf(direction.aperture)).fill(direction.phases.length)
    : []
  const spans = [waveform.subcarriers, waveform.symbols, ...turnSpans]
  const size = spans.length * count
  const projected = projectedSlopes(waveform, model, sources, size)
  const covariance = Matrix.zeros(size, size)
  for (const phases of phaseSets) {
    const amplitudes = sources.map(({ snr }, index) => polar(Math.sqrt(snr), phases[index]))
    const information = new Matrix(size, size)
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        const gain = times(conjugate(amplitudes[i % count]), amplitudes[j % count])
        information.set(i, j, 2 * times(gain, entryOf(projected, i, j)).re)
      }
      const span = spans[Math.floor(i / count)]
      information.set(i, i, Math.abs(information.get(i, i)) * (1 + RIDGE) + 12 / span ** 2)
    }
    const inverted = inverse(information)
    for (let i = 0; i < size; i++) inverted.set(i, i, Math.abs(inverted.get(i, i)))
    covariance.add(inverted.div(phaseSets.length))
  }
  return sources.map((_, source) => {
    const [delay, doppler, ...turns] = spans.map((_, axis) => axis * count + source)
    return {
      delay: covariance.get(delay, delay),
      doppler: covariance.get(doppler, doppler),
      turn: turns.map((row) => turns.map((column) => covariance.get(row, column))),
    }
  })
}

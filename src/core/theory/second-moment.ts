import { COSINE_SERIES, windowWeights } from '../detection/windows'
import { smallCache } from '../numeric/cache'
import { toDb } from '../numeric/decibels'
import { sum } from '../numeric/scalar'
import type { Scenario, WindowName } from '../scenario/scenario'
import { metresPerSample, mpsPerBin } from '../waveform/coverage'
import { frameLayout, knownShare } from '../waveform/pattern'
import { bandSpan, dcRow, usedSubcarriers, type Waveform } from '../waveform/waveform'
import { mapPowers, noisePowerOf, sourcesOf } from './closed-forms'

/** The power that a unit echo leaves `offset` bins away along one axis, where unit noise leaves one. */
export type Response = (offset: number) => number

/** Σ e^(j2π·i·cycles) over `count` values of i that are centred on zero. */
function dirichlet(count: number, cycles: number): number {
  const whole = Math.round(cycles)
  const angle = Math.PI * (cycles - whole)
  const sign = (whole * (count - 1)) % 2 === 0 ? 1 : -1
  return sign * (angle === 0 ? count : Math.sin(count * angle) / Math.sin(angle))
}

/** Each cosine of a window adds two shifted Dirichlet kernels. `hole` is the index of an unused cell, if any. */
export function axisResponse(name: WindowName, count: number, period: number, hole?: number): Response {
  const weights = windowWeights(name, count)
  const missing = hole === undefined ? 0 : weights[hole]
  const noiseGain = sum(weights.map((weight) => weight ** 2)) - missing ** 2
  return (offset) => {
    const cycles = offset / period
    let amplitude = 0
    COSINE_SERIES[name].forEach((term, order) => {
      amplitude +=
        (term / 2) * (dirichlet(count, cycles + order / count) + dirichlet(count, cycles - order / count))
    })
    const angle = 2 * Math.PI * cycles * ((hole ?? 0) - (count - 1) / 2)
    return ((amplitude - missing * Math.cos(angle)) ** 2 + (missing * Math.sin(angle)) ** 2) / noiseGain
  }
}

export function delayResponse(waveform: Waveform, name: WindowName): Response {
  const span = bandSpan(waveform)
  const hole = usedSubcarriers(waveform) < span ? dcRow(waveform) - waveform.edgeSubcarriers : undefined
  return axisResponse(name, span, waveform.subcarriers, hole)
}

function responses(waveform: Waveform, name: WindowName): { delay: Response; doppler: Response } {
  const [doppler, share] = [axisResponse(name, waveform.symbols, waveform.symbols), knownShare(waveform)]
  return { delay: delayResponse(waveform, name), doppler: (offset) => share * doppler(offset) }
}

/** How far the map lifts a peak over the floor: MN, less what the window and unused cells cost. */
export function processingGain(waveform: Waveform, name: WindowName): number {
  // A gap costs most where the window is highest. The window spans the symbols from the first known one to the last.
  const shares = frameLayout(waveform).symbols.map(
    ({ knownRows }) => knownRows.length / usedSubcarriers(waveform),
  )
  const used = shares.slice(shares.findIndex(Boolean), shares.map(Boolean).lastIndexOf(true) + 1)
  const weights = windowWeights(name, used.length)
  const moment = (power: number): number => sum(used.map((share, at) => share * weights[at] ** power))
  return (delayResponse(waveform, name)(0) * moment(1) ** 2) / moment(2)
}

/**
 * E|χ|² = Σ (1 − ρ)² σ² |D_N(l − l_q)|² |D_M(ν − ν_q)|² / MN + σ²_SL at any points of the received map, in dB over
 * the noise power, with the detector's window.
 */
export function secondMomentDb(
  scenario: Scenario,
  points: { rangeM: number; velocityMps: number }[],
): number[] {
  const { waveform, detector } = scenario
  const sources = sourcesOf(scenario)
  const { floor, coherent } = mapPowers(waveform, sources, noisePowerOf(scenario))
  const { delay, doppler } = responses(waveform, detector.window)
  const [metres, mps] = [metresPerSample(waveform), mpsPerBin(waveform)]
  // Points lie on a few lines, so each source's response is worked out once for each range and each velocity.
  const [byRange, byVelocity] = [smallCache<number[]>(), smallCache<number[]>()]
  return points.map(({ rangeM, velocityMps }) => {
    const across = byRange(String(rangeM), () =>
      sources.map(({ delaySamples }) => delay(rangeM / metres - delaySamples)),
    )
    const down = byVelocity(String(velocityMps), () =>
      sources.map(({ dopplerBins }) => doppler(velocityMps / mps - dopplerBins)),
    )
    return toDb(coherent.reduce((total, power, index) => total + power * across[index] * down[index], floor))
  })
}

/** The paper's Propositions 1 and 2, as power ratios with a noise power of one. */
import { type Direction, directionTo } from '../geometry/direction'
import { sum } from '../numeric/scalar'
import type { Scenario } from '../scenario/scenario'
import { frameLayout, knownShare, runLength } from '../waveform/pattern'
import { kurtosis } from '../waveform/constellation'
import { targetSnr } from '../simulation/link-budget'
import type { Position } from '../waveform/steering'
import { metresPerSample, mpsPerBin } from '../waveform/coverage'
import { delayTap, excessDelay, usedSubcarriers, type Waveform } from '../waveform/waveform'
import { interferenceShare, leakage } from './leakage'

/** A target as the theory sees it: where it is, and its mean SNR per resource element. */
export interface Source extends Position {
  snr: number
  /** With an array. */
  direction?: Direction
}

export function sourcesOf({ waveform, array, site, radio, targets }: Scenario): Source[] {
  return targets.map((target) => ({
    delaySamples: target.rangeM / metresPerSample(waveform),
    dopplerBins: target.velocityMps / mpsPerBin(waveform),
    snr: targetSnr(waveform, radio, target, site),
    direction: directionTo({ array, site }, target),
  }))
}

export function noisePowerOf({ noise }: Scenario): number {
  return noise ? 1 : 0
}

/** Mean powers in a cell of the grid. SINR = signal / (interference + noise). */
export interface GridPowers {
  signal: number
  interference: number
  /** 2 Σ ρ σ², which the interference tends to as the frame grows. */
  asymptoticInterference: number
}

export function gridPowers(waveform: Waveform, sources: Source[]): GridPowers {
  // A sparse frame is measured on its known cells, and a full one on the whole grid.
  const occupancy = knownShare(waveform) < 1 ? 1 : usedSubcarriers(waveform) / waveform.subcarriers
  // Half the interference is from a cell's own symbol and half from the one before, as far as each is filled.
  const { own, before } = frameLayout(waveform).fill
  const fill = (own + before) / 2
  const total = (share: (tap: number) => number): number =>
    occupancy * sum(sources.map(({ snr, delaySamples }) => snr * share(delayTap(delaySamples))))
  return {
    signal: total(() => 1),
    interference: total((tap) => fill * interferenceShare(waveform, tap)),
    asymptoticInterference: total((tap) => (fill * 2 * excessDelay(waveform, tap)) / runLength(waveform)),
  }
}

/** Mean powers in a cell of the map. */
export interface MapPowers {
  /** (μ4 − 1) Σ (1 − ρ)² σ² */
  modulation: number
  /** Σ ρ(2 − ρ) σ² */
  interference: number
  /** σ²_SL: those two and the noise. */
  floor: number
  /** (1 − ρ)² σ² for each source. */
  coherent: number[]
}

/** The share of known cells that hold data. Reference signals are QPSK, and leave no floor. */
function dataShare(waveform: Waveform): number {
  const { pattern } = waveform
  if (!pattern) return 1
  const { data, known } = frameLayout(waveform)
  return pattern.data === 'known' ? data / known : 0
}

export function mapPowers(waveform: Waveform, sources: Source[], noise: number): MapPowers {
  const leaks = sources.map(({ delaySamples }) => leakage(waveform, delayTap(delaySamples)))
  const coherent = sources.map(({ snr }, index) => snr * leaks[index].coherent)
  const modulation = (kurtosis(waveform.constellation) - 1) * dataShare(waveform) * sum(coherent)
  const interference = sum(sources.map(({ snr }, index) => snr * leaks[index].spread))
  return { modulation, interference, floor: modulation + interference + noise, coherent }
}

/** H_n = Σ 1/k, the mean of the largest of n unit exponentials. The series is within 0.4% even at n = 1. */
function harmonic(count: number): number {
  const EULER_GAMMA = 0.5772156649015329
  return Math.log(count) + EULER_GAMMA + 1 / (2 * count) - 1 / (12 * count ** 2) + 1 / (120 * count ** 4)
}

/** The two sides of each source's PSLR, on a map with no window. */
export function peakPowers(
  waveform: Waveform,
  { floor, coherent }: MapPowers,
): { sidelobePeak: number; targetPeaks: number[] } {
  const { subcarriers, symbols } = waveform
  return {
    sidelobePeak: floor * harmonic(Math.max(1, subcarriers * symbols - coherent.length)),
    targetPeaks: coherent.map((power) => frameLayout(waveform).known * power + floor),
  }
}

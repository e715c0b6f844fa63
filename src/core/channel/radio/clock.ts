/**
 * A receiver that samples a share ε faster than the transmitter sees every delay grow by ε samples a sample. A moving
 * target does the same to its own echo, at −2v/c.
 */
import { fastLength, fft } from '../../kernels/fft'
import { complexes, countOf, type HeapArray, part, withScratch, zeros } from '../../kernels/heap'
import { addScaled, copy, copyPadded, dot, energy, multiply, multiplyRamp, scale } from '../../kernels/vector'
import { polar, powerOf, real } from '../../numeric/complex'
import { sum } from '../../numeric/scalar'
import { frameSamples, symbolSamples } from '../../waveform/schedule'
import type { Echo } from '../../waveform/steering'
import { sampleRateHz, type Waveform } from '../../waveform/waveform'
import { antennaParts } from './antenna-parts'
import { type FitState, priceOf, type Proposal, type Term } from './flaw'

/** One echo takes out a third of what a small stretch leaves, and more of what an unresolved pair does. */
const ECHO_SHARE = 0.5

/** e^(j·angle(i)) */
function phasorsOf(count: number, angle: (index: number) => number): HeapArray {
  const out = complexes(count)
  for (let index = 0; index < count; index++) {
    out[2 * index] = Math.cos(angle(index))
    out[2 * index + 1] = Math.sin(angle(index))
  }
  return out
}

/**
 * Samples a record anew, `ppm` faster, about the middle of the frame. The sum over its spectrum is a chirp-z
 * transform, which is exact however full the band is.
 */
export function resampleFaster(samples: HeapArray, waveform: Waveform, ppm: number): void {
  withScratch(() => {
    const length = countOf(samples)
    const bins = fastLength(length + 2 * symbolSamples(waveform) + Math.ceil(Math.abs(ppm) * 1e-6 * length))
    const spectrum = complexes(bins)
    copyPadded(spectrum, 0, samples, 0, bins)
    fft(spectrum, 'forward')

    // Sample k is read at pace·k + start, and bin m of the rising spectrum lies at (m − negative) / bins.
    const pace = 1 / (1 + ppm * 1e-6)
    const start = ((1 - pace) * frameSamples(waveform)) / 2
    const negative = waveform.centred ? Math.floor(bins / 2) : 0
    const chirp = (index: number): number => (Math.PI * pace * index * index) / bins
    const size = fastLength(bins + length)
    const rising = zeros(size)
    copy(rising, 0, spectrum, bins - negative, negative)
    copy(rising, negative, spectrum, 0, bins - negative)
    const before = phasorsOf(bins, (bin) => chirp(bin) + (2 * Math.PI * bin * start) / bins)
    multiply(part(rising, 0, bins), rising, before)
    const filter = phasorsOf(size, (index) => -chirp(index < length ? index : index - size))
    fft(rising, 'forward')
    fft(filter, 'forward')
    multiply(rising, rising, filter)
    fft(rising, 'inverse')
    const after = phasorsOf(length, (k) => chirp(k) - (2 * Math.PI * negative * (pace * k + start)) / bins)
    multiply(samples, rising, after)
    scale(samples, samples, real(1 / (bins * size)))
  })
}

/** How the signal changes as each echo's delay grows at its own rate. */
function stretchSlope(state: FitState, rateOf: (echo: Echo) => number): HeapArray {
  const slope = state.delaySlope(rateOf)
  for (const samples of antennaParts(slope, state.antennas))
    multiplyRamp(samples, samples, -frameSamples(state.waveform) / 2, 1)
  scale(slope, slope, { re: 0, im: -1 })
  return slope
}

/** What the best multiple of a slope takes out of a residual. */
function gainAlong(slope: HeapArray, residual: HeapArray): number {
  return dot(slope, residual).re ** 2 / energy(slope)
}

/** A first test, which renders nothing. The step between the signal's samples has over half of its slope, even in a full band. */
function mayStretch({ signal, residual, antennas, waveform, band }: FitState, price: number): boolean {
  return withScratch(() => {
    const middle = 2 * Math.PI * (band.lowest + band.width / 2)
    const slope = complexes(countOf(signal))
    scale(slope, signal, real((waveform.centred ? 0 : Math.PI) - middle))
    addScaled(part(slope, 0, countOf(slope) - 1), part(signal, 1), polar(1 / 2, Math.PI / 2 - middle))
    addScaled(part(slope, 1), signal, polar(1 / 2, middle - Math.PI / 2))
    for (const samples of antennaParts(slope, antennas))
      multiplyRamp(samples, samples, -frameSamples(waveform) / 2, 1)
    return gainAlong(slope, residual) > price / 4
  })
}

function clockTerm(stretch: number): Term {
  return {
    name: 'clock',
    freedom: 1,
    timing: { stretch },
    linearise: (state) => ({
      unknowns: [{ slope: stretchSlope(state, () => 1), value: real(stretch), isReal: true }],
      stepped: ([step]) => clockTerm(stretch + step.re),
    }),
    measure: (state) => ({
      power: Math.min(energy(state.signal), energy(stretchSlope(state, () => stretch))) / state.count,
      figures: { clockPpm: (1e6 * stretch) / (1 - stretch) },
    }),
  }
}

/** The samples that an echo crosses in the frame, for each bin of Doppler. */
function migrationOf({ waveform }: FitState): number {
  return sampleRateHz(waveform) / waveform.carrierHz
}

/** What motion adds to the signal, or takes from one that has it, beyond what a fitted clock offset could. */
function motionSlope(state: FitState): HeapArray {
  const ratePerBin = ((state.moving ? 1 : -1) * migrationOf(state)) / frameSamples(state.waveform)
  const slope = stretchSlope(state, ({ dopplerBins }) => ratePerBin * dopplerBins)
  if (!state.has('clock')) return slope
  const byClock = stretchSlope(state, () => 1)
  addScaled(slope, byClock, real(-dot(byClock, slope).re / energy(byClock)))
  return slope
}

/** Echoes cross range cells where the echo model keeps them in place, or stay where it moves them. */
const MOTION: Term = {
  name: 'motion',
  freedom: 0,
  timing: { otherMotion: true },
  linearise(state) {
    const slope = motionSlope(state)
    return {
      alone: { gain: 0, worth: energy(slope) - 2 * dot(slope, state.residual).re },
      stepped: () => MOTION,
    }
  },
  measure: () => ({ power: 0, figures: {} }),
}

/** A delay that changes by d samples over the frame changes an echo by less than d² of its energy. */
function mayShowMotion(state: FitState): boolean {
  const powers = state.echoes.map(({ amplitude }) => powerOf(amplitude))
  const crossed = state.echoes.map(
    ({ dopplerBins }, index) => powers[index] * (migrationOf(state) * dopplerBins) ** 2,
  )
  return (sum(crossed) * energy(state.signal)) / sum(powers) > state.noisePower * priceOf(0)
}

/** Motion has no parameter, so a clock offset is proposed only where it fits clearly better. */
export function proposeTiming(state: FitState): Proposal | undefined {
  const { residual, noisePower } = state
  if (!state.fromSamples) return undefined
  const price = noisePower * priceOf(1)
  const isOpen = !state.has('clock') && mayStretch(state, price)
  const clockGain = isOpen
    ? gainAlong(
        stretchSlope(state, () => 1),
        residual,
      )
    : 0

  if (!state.has('motion') && mayShowMotion(state)) {
    const slope = motionSlope(state)
    const gain = 2 * dot(slope, residual).re - energy(slope)
    // The slopes hold only for a small stretch, so a large one may show less gain than it has.
    if (gain > noisePower * priceOf(0) && gain > 0.8 * clockGain - price) return { term: MOTION, gain }
  }
  return clockGain > price ? { term: clockTerm(0), gain: clockGain, echoShare: ECHO_SHARE } : undefined
}

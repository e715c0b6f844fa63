import { repeatingShare } from '../../channel/interference/other-cell'
import type { Frame } from '../../frame/frame'
import type { HeapArray } from '../../kernels/heap'
import { energy, fourthMoment } from '../../kernels/vector'
import { powerOf } from '../../numeric/complex'
import type { Echo } from '../../waveform/steering'

/** It is set so that Gaussian noise fails it in fewer than about one frame in a million. */
const KURTOSIS_DEVIATIONS = 8
const REPEATS =
  "it still repeats as an OFDM prefix does, as another transmitter's signal would, or an echo that the model lacks"

/**
 * Says how a residual of `count` samples differs from Gaussian noise, if it does. A phase track that has absorbed a
 * share of the noise took it from the strongest samples, along one axis, which leaves the rest less even.
 */
export function departureFromNoise(
  frame: Frame,
  residual: HeapArray,
  count: number,
  absorbed = 0,
): string | undefined {
  const independent = (count * frame.band.count) / frame.waveform.subcarriers

  // For n complex Gaussian samples, E|r|⁴ / (E|r|²)² is 2 with a standard deviation of 2 / √n.
  const kurtosis = (fourthMoment(residual) * count) / energy(residual) ** 2
  if (kurtosis > 2 + 2 * absorbed + (KURTOSIS_DEVIATIONS * 2) / Math.sqrt(independent)) {
    return `it is spiky (kurtosis ${kurtosis.toFixed(1)}, where noise has 2)`
  }
  return repeatingShare(frame.waveform, residual, independent) > 0 ? REPEATS : undefined
}

/** Sidebands are at least this much weaker than their carrier, and this many make a pattern. */
const SIDEBANDS = { power: 10 ** -2.5, count: 4 }

/** Phase noise makes a row of weak peaks at a strong echo's range, whether they are fitted or taken for its floor. */
export function hasSidebands(echoes: Echo[], delayCell: number): boolean {
  return echoes.some((carrier) => {
    const sidebands = echoes.filter(
      ({ delaySamples, amplitude }) =>
        Math.abs(delaySamples - carrier.delaySamples) < delayCell / 2 &&
        powerOf(amplitude) < SIDEBANDS.power * powerOf(carrier.amplitude),
    )
    return sidebands.length >= SIDEBANDS.count
  })
}

import { fft } from '../kernels/fft'
import { complexes, countOf, withScratch } from '../kernels/heap'

/** Welch's mean power in `bins` bins from −½ to +½ of the sample rate, under a Hann window with half overlap. */
export function meanSpectrum(samples: Float64Array, bins: number): Float64Array {
  const power = new Float64Array(bins)
  const segments = Math.max(1, Math.floor((2 * countOf(samples)) / bins) - 1)
  const taper = Float64Array.from({ length: bins }, (_, index) => Math.sin((Math.PI * index) / bins) ** 2)
  withScratch(() => {
    const line = complexes(bins)
    for (let segment = 0; segment < segments; segment++) {
      for (let index = 0; index < 2 * bins; index++)
        line[index] = taper[index >> 1] * (samples[segment * bins + index] ?? 0)
      fft(line, 'forward')
      for (let bin = 0; bin < bins; bin++) {
        power[(bin + bins / 2) % bins] += (line[2 * bin] ** 2 + line[2 * bin + 1] ** 2) / segments
      }
    }
  })
  return power
}

import { fastLength, fftColumns } from '../kernels/fft'
import { countOf, type HeapArray, part, withScratch, zeros } from '../kernels/heap'
import { addScaled, scale } from '../kernels/vector'
import { real } from '../numeric/complex'
import { firstTap, KERNEL_TAPS, kernelGain, kernelTaps, OVERSAMPLING } from '../kernels/kaiser-bessel'
import { wrap } from '../numeric/scalar'

/**
 * The Doppler transform of lines taken at any times, in place: line k becomes Σ_m x_m · e^(−j2π k·step·t_m), with k in
 * FFT order. `data` holds a line of `width` for each k, and its first lines are the x_m.
 */
export function transformTimes(data: HeapArray, width: number, times: Float64Array, step: number): void {
  const count = countOf(data) / width
  const size = fastLength(Math.ceil(OVERSAMPLING * count))
  const lineOf = (lines: HeapArray, index: number, period: number): HeapArray =>
    part(lines, wrap(index, 0, period) * width, width)
  withScratch(() => {
    const spread = zeros(size * width)
    times.forEach((time, index) => {
      const place = step * time * size
      const [first, taps, line] = [firstTap(place), kernelTaps(place), part(data, index * width, width)]
      for (let tap = 0; tap < KERNEL_TAPS; tap++)
        addScaled(lineOf(spread, first + tap, size), line, real(taps[tap]))
    })
    fftColumns(spread, 'forward', width)
    for (let k = -Math.floor(count / 2); k < count / 2; k++)
      scale(lineOf(data, k, count), lineOf(spread, k, size), real(1 / kernelGain(k / size)))
  })
}

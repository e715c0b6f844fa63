import { fftPairs } from './fft'
import { complexes, countOf, type HeapArray, part, reals, withScratch } from './heap'
import { joinPairs, weightedPower } from './pairs'
import { copyPadded } from './vector'

/** Returns the power at each of `size` frequencies, summed over all the pieces of that length in some records. */
export function pieceSpectrum(records: HeapArray[], size: number): HeapArray {
  const power = reals(size)
  withScratch(() => {
    const [pairs, both, gain] = [complexes(size), reals(2 * size).fill(0), reals(1).fill(1)]
    for (const samples of records) {
      const pieceAt = (first: number): HeapArray => {
        if (first + size <= countOf(samples)) return part(samples, first, size)
        const last = complexes(size)
        copyPadded(last, 0, samples, first, size)
        return last
      }
      for (let first = 0; first < countOf(samples); first += 2 * size) {
        withScratch(() => {
          const spectra = joinPairs(pairs, pieceAt(first), pieceAt(first + size))
          fftPairs(spectra, 'forward')
          weightedPower(both, spectra, gain, true)
        })
      }
    }
    for (let bin = 0; bin < size; bin++) power[bin] = both[2 * bin] + both[2 * bin + 1]
  })
  return power
}

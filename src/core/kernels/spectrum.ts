import { fastLength, fft, fftPairs } from './fft'
import { complexes, countOf, type HeapArray, part, reals, withScratch, zeros } from './heap'
import { scaledPower } from './map'
import { joinPairs, weightedPower } from './pairs'
import { clear, energy, fillPhasors, multiply, paddedPart } from './vector'

/** Returns the power at each of `size` frequencies, summed over all the pieces of that length in some records. */
export function pieceSpectrum(records: HeapArray[], size: number): HeapArray {
  const power = reals(size)
  withScratch(() => {
    const [pairs, both, gain] = [complexes(size), zeros(size), reals(1).fill(1)]
    for (const samples of records) {
      for (let first = 0; first < countOf(samples); first += 2 * size) {
        withScratch(() => {
          const spectra = joinPairs(
            pairs,
            paddedPart(samples, first, size),
            paddedPart(samples, first + size, size),
          )
          fftPairs(spectra, 'forward')
          weightedPower(both, spectra, gain, true)
        })
      }
    }
    for (let bin = 0; bin < size; bin++) power[bin] = both[2 * bin] + both[2 * bin + 1]
  })
  return power
}

/** Returns Hann's taper, as complex numbers. */
export function hann(count: number): HeapArray {
  const taper = fillPhasors(complexes(count), Math.PI / count, (2 * Math.PI) / count)
  for (let index = 0; index < taper.length; index += 2) {
    taper[index] = (1 - taper[index]) / 2
    taper[index + 1] = 0
  }
  return taper
}

/** Returns the power of some tapered records at each frequency from −½ up, summed. White noise keeps its power. */
export function taperedSpectrum(records: HeapArray[], taper: HeapArray): HeapArray {
  const count = countOf(records[0])
  const size = fastLength(count)
  const power = reals(size)
  withScratch(() => {
    const [spectrum, inOrder] = [complexes(size), reals(size)]
    records.forEach((samples, index) => {
      multiply(part(spectrum, 0, count), samples, taper)
      clear(spectrum, count)
      fft(spectrum, 'forward')
      scaledPower(inOrder, spectrum, 1 / energy(taper), index > 0)
    })
    power.set(inOrder.subarray(size - (size >> 1)))
    power.set(inOrder.subarray(0, size - (size >> 1)), size >> 1)
  })
  return power
}

import { addPower, type PowerSum } from '../../kernels/correlation'
import { fastLength, fftPairs } from '../../kernels/fft'
import { complexes, countOf, type HeapArray, part, realZeros, withScratch } from '../../kernels/heap'
import { joinPairs, matchPairs, type Pairs } from '../../kernels/pairs'
import { copyPadded, paddedPart, scale } from '../../kernels/vector'
import { real } from '../../numeric/complex'

/**
 * Σ_i x[t + i]·s*[i] for templates s of one length, at the places t from `first` to `end`, by overlap-save. Each block
 * of x is transformed once for all templates, two at a time in single precision. It lasts as long as the caller's
 * scratch scope.
 */
export class Correlator {
  private readonly size: number
  private readonly hop: number
  private readonly spectra: HeapArray
  private readonly isTransformed: boolean[] = []

  constructor(
    private readonly samples: HeapArray,
    length: number,
    private readonly first: number,
    end: number,
  ) {
    this.size = Math.min(
      2 ** Math.max(10, Math.round(Math.log2(4 * length))),
      fastLength(length + Math.ceil((end - first) / 2)),
    )
    this.hop = this.size - length
    this.spectra = complexes(Math.ceil((end - first) / (2 * this.hop)) * this.size)
  }

  /** Adds the power at each place from `from` on to some sums. */
  addTo(sums: PowerSum[], template: HeapArray, from: number): void {
    const { size, hop } = this
    const count = sums[0].sum.length
    withScratch(() => {
      const padded = complexes(size)
      copyPadded(padded, 0, template, 0, size)
      scale(padded, padded, real(1 / size))
      const [spectrum, blocks] = [joinPairs(padded, padded, padded), complexes(size) as Pairs]
      fftPairs(spectrum, 'forward')
      for (let done = 0; done < count;) {
        const place = from + done - this.first
        const block = Math.floor(place / hop)
        if (done === 0 || block % 2 === 0) {
          matchPairs(blocks, this.spectraOf(block >> 1), spectrum)
          fftPairs(blocks, 'inverse')
        }
        const run = part(blocks, place % hop, Math.min(hop - (place % hop), count - done))
        for (const sum of sums) addPower(sum, done, run as Pairs, block % 2)
        done += countOf(run)
      }
    })
  }

  private spectraOf(pair: number): Pairs {
    const { samples, first, size, hop } = this
    const spectra = part(this.spectra, pair * size, size) as Pairs
    if (this.isTransformed[pair]) return spectra
    const blockAt = (block: number): HeapArray => paddedPart(samples, first + block * hop, size)
    withScratch(() => fftPairs(joinPairs(spectra, blockAt(2 * pair), blockAt(2 * pair + 1)), 'forward'))
    this.isTransformed[pair] = true
    return spectra
  }
}

/** The power of one template's correlation at `count` places from `first`. */
export function correlationPower(
  samples: HeapArray,
  template: HeapArray,
  first: number,
  count: number,
): Float64Array {
  return withScratch(() => {
    const power = realZeros(count)
    new Correlator(samples, countOf(template), first, first + count).addTo([{ sum: power }], template, first)
    return power.slice()
  })
}

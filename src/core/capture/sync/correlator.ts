import { fastLength, fft } from '../../kernels/fft'
import { complexes, countOf, type HeapArray, part, withScratch } from '../../kernels/heap'
import { copyPadded, multiplyConjugate, scale } from '../../kernels/vector'
import { real } from '../../numeric/complex'

/**
 * Σ_i x[t + i]·s*[i] for templates s of one length, at the places t from `first` to `end`, by overlap-save. Each block
 * of x is transformed once for all templates. It lasts as long as the caller's scratch scope.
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
      2 ** Math.max(10, Math.ceil(Math.log2(4 * length))),
      fastLength(length + end - first),
    )
    this.hop = this.size - length
    this.spectra = complexes(Math.ceil((end - first) / this.hop) * this.size)
  }

  /** Gives `count` values from the place `from` on, in runs that stay in the cache, each with its index among them. */
  each(
    template: HeapArray,
    from: number,
    count: number,
    visit: (run: HeapArray, index: number) => void,
  ): void {
    const { size, hop } = this
    withScratch(() => {
      const [spectrum, block] = [complexes(size), complexes(size)]
      copyPadded(spectrum, 0, template, 0, size)
      scale(spectrum, spectrum, real(1 / size))
      fft(spectrum, 'forward')
      for (let done = 0; done < count;) {
        const place = from + done - this.first
        multiplyConjugate(block, this.spectrumOf(Math.floor(place / hop)), spectrum)
        fft(block, 'inverse')
        const run = part(block, place % hop, Math.min(hop - (place % hop), count - done))
        visit(run, done)
        done += countOf(run)
      }
    })
  }

  private spectrumOf(block: number): HeapArray {
    const spectrum = part(this.spectra, block * this.size, this.size)
    if (this.isTransformed[block]) return spectrum
    copyPadded(spectrum, 0, this.samples, this.first + block * this.hop, this.size)
    fft(spectrum, 'forward')
    this.isTransformed[block] = true
    return spectrum
  }
}

/** The power of one template's correlation at `count` places from `first`. */
export function correlationPower(
  samples: HeapArray,
  template: HeapArray,
  first: number,
  count: number,
): Float64Array {
  const power = new Float64Array(count)
  withScratch(() =>
    new Correlator(samples, countOf(template), first, first + count).each(
      template,
      first,
      count,
      (run, index) => {
        for (let at = 0; at < run.length; at += 2)
          power[index++] = run[at] * run[at] + run[at + 1] * run[at + 1]
      },
    ),
  )
  return power
}

/** A stream's inner products with its own echoes, at whole samples and at half ones. */
import { PADDING_SYMBOLS } from '../../channel/stream-echo'
import { fastLength, fft, throughSpectrum } from '../../kernels/fft'
import { complexes, countOf, type HeapArray, part, withScratch, zeros } from '../../kernels/heap'
import {
  addScaled,
  at,
  copyPadded,
  dot,
  fillPhasors,
  multiply,
  multiplyConjugate,
  scale,
} from '../../kernels/vector'
import { type Complex, plus, real, ZERO } from '../../numeric/complex'
import { symbolSamples } from '../../waveform/schedule'
import type { Waveform } from '../../waveform/waveform'
import type { SymbolFilter } from './symbol-filter'

/** Work on this many samples stays in the cache. */
const BLOCK_SAMPLES = 4096

export interface StreamProducts {
  /** From lag zero. */
  autocorrelation: Float64Array
  halves?: Halves
}

/** The echoes that come half a sample after some taps. */
export class Halves {
  /** With the stream, from lag −`taps` to `taps`. */
  readonly crossCorrelation: Float64Array

  /** `late` is the stream after `taps` samples and a half. `products` are theirs, from lag zero to `taps`. */
  constructor(
    private readonly late: HeapArray,
    private readonly filter: SymbolFilter,
    products: Float64Array,
  ) {
    const { taps } = filter
    this.crossCorrelation = new Float64Array(4 * taps)
    this.crossCorrelation.set(products.subarray(0, 2 * taps), 2 * taps)
    // They mirror each other about half a sample.
    for (let lag = -taps; lag < 0; lag++) {
      const { re, im } = at(products, Math.min(taps, 1 - lag))
      this.crossCorrelation.set([re, -im], 2 * (taps + lag))
    }
  }

  /** Adds the echoes with the amplitudes that a line holds at their taps. */
  add(out: HeapArray, taps: Iterable<number>, line: HeapArray): void {
    const present = [...taps].filter((tap) => line[2 * tap] || line[2 * tap + 1])
    this.eachBlock(out, present, (block, echo, index) => addScaled(block, echo, at(line, present[index])))
  }

  project(samples: HeapArray, taps: number[]): Complex[] {
    const totals = taps.map(() => ZERO)
    this.eachBlock(
      samples,
      taps,
      (block, echo, index) => (totals[index] = plus(totals[index], dot(echo, block))),
    )
    return totals
  }

  private eachBlock(
    record: HeapArray,
    taps: number[],
    visit: (block: HeapArray, echo: HeapArray, index: number) => void,
  ): void {
    const { late, filter } = this
    for (let first = 0; first < countOf(record); first += BLOCK_SAMPLES) {
      const count = Math.min(BLOCK_SAMPLES, countOf(record) - first)
      const block = part(record, first, count)
      taps.forEach((tap, index) =>
        visit(block, part(late, first + filter.taps + filter.early - tap, count), index),
      )
    }
  }
}

/** Room for the late stream, with silence that keeps its tails from wrapping round. */
export function lateLength(waveform: Waveform, length: number, { taps, wraps }: SymbolFilter): number {
  return wraps ? 0 : fastLength(length + 2 * taps + PADDING_SYMBOLS * symbolSamples(waveform))
}

function delayByHalf(samples: HeapArray, { centred }: Waveform): void {
  const size = countOf(samples)
  throughSpectrum([samples], ([bins], first, stride) => {
    const turns = fillPhasors(complexes(countOf(bins)), (-Math.PI * first) / size, (-Math.PI * stride) / size)
    const positive = centred ? Math.ceil((size / 2 - first) / stride) : countOf(bins)
    scale(turns, turns, real(1 / size), 0, positive)
    scale(turns, turns, real(-1 / size), positive)
    multiply(bins, bins, turns)
  })
}

/** Σ conj(a) · b for some spectra a, each with its spectra b, back in time. */
function summedProducts(
  size: number,
  lines: number,
  count: number,
  blocksOf: (index: number) => HeapArray[],
): Float64Array[] {
  return withScratch(() => {
    const sums = Array.from({ length: lines }, () => zeros(size))
    const product = complexes(size)
    for (let index = 0; index < count; index++) {
      withScratch(() => {
        const blocks = blocksOf(index)
        for (const block of blocks) fft(block, 'forward')
        blocks.slice(-lines).forEach((block, line) => {
          multiplyConjugate(product, block, blocks[0])
          addScaled(sums[line], product, real(1 / size))
        })
      })
    }
    for (const total of sums) fft(total, 'inverse')
    return sums.map((total) => total.slice())
  })
}

function padded(size: number, samples: HeapArray, first = 0): HeapArray {
  const block = complexes(size)
  copyPadded(block, 0, samples, first, size)
  return block
}

/** It writes the late stream into `late`. Where delays wrap, each symbol meets only itself, and no echo has tails to make. */
export function streamProducts(
  waveform: Waveform,
  stream: HeapArray,
  filter: SymbolFilter,
  late: HeapArray,
): StreamProducts {
  const { taps } = filter
  if (filter.wraps) {
    const [autocorrelation] = summedProducts(taps, 1, waveform.symbols + 1, (symbol) => [
      padded(taps, filter.samplesOf(symbol)),
    ])
    return { autocorrelation }
  }
  copyPadded(late, 0, stream, -taps, countOf(late))
  delayByHalf(late, waveform)
  const size = fastLength(5 * taps, 3)
  const step = size - taps
  const [own, cross] = summedProducts(size, 2, Math.ceil(countOf(stream) / step), (index) => {
    const first = index * step
    return [
      padded(size, part(stream, first, Math.min(step, countOf(stream) - first))),
      padded(size, stream, first),
      padded(size, late, first + taps),
    ]
  })
  return { autocorrelation: own.slice(0, 2 * taps), halves: new Halves(late, filter, cross) }
}

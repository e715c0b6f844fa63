/** A stream's inner products with its own echoes, at whole samples and at half ones. */
import { PADDING_SYMBOLS } from '../../channel/stream-echo'
import { fastLength, throughSpectrum } from '../../kernels/fft'
import { complexes, countOf, type HeapArray, withScratch } from '../../kernels/heap'
import { addDelayed, type Pairs, projectDelayed, toSingles } from '../../kernels/pairs'
import { at, copyPadded, fillPhasors, multiply, scale } from '../../kernels/vector'
import { type Complex, real } from '../../numeric/complex'
import { rotateLines } from '../../waveform/ofdm'
import { symbolSamples } from '../../waveform/schedule'
import type { Waveform } from '../../waveform/waveform'
import type { SymbolFilter } from './symbol-filter'

export interface StreamProducts {
  /** From lag zero. */
  autocorrelation: Float64Array
  halves?: Halves
}

/** The echoes that come half a sample after some taps. */
export class Halves {
  /** With the stream, from lag −`taps` to `taps`. */
  readonly crossCorrelation: Float64Array

  /** `late` is the stream after `taps` samples and a half. `products` are theirs, from lag zero. */
  constructor(
    private readonly late: Pairs,
    private readonly filter: SymbolFilter,
    products: Float64Array,
  ) {
    const { taps } = filter
    this.crossCorrelation = new Float64Array(4 * taps)
    this.crossCorrelation.set(products.subarray(0, 2 * taps), 2 * taps)
    // They mirror each other about half a sample.
    for (let lag = -taps; lag < 0; lag++) {
      const { re, im } = at(products, Math.min(taps - 1, 1 - lag))
      this.crossCorrelation.set([re, -im], 2 * (taps + lag))
    }
  }

  /** Adds the echoes with the amplitudes that a line holds at their taps. */
  add(out: HeapArray, taps: Iterable<number>, line: HeapArray): void {
    const present = [...taps].filter((tap) => line[2 * tap] || line[2 * tap + 1])
    addDelayed(
      out,
      this.late,
      this.first,
      present,
      present.map((tap) => at(line, tap)),
    )
  }

  project(samples: HeapArray, taps: number[]): Complex[] {
    return taps.length > 0 ? projectDelayed(samples, this.late, this.first, taps) : []
  }

  /** Where the late stream has the first sample of the first tap's echo. */
  private get first(): number {
    return this.filter.taps + this.filter.early
  }
}

/** The pairs that hold the late stream, with silence that keeps its tails from wrapping round. */
export function latePairs(waveform: Waveform, length: number, { taps, wraps }: SymbolFilter): number {
  return wraps ? 0 : fastLength(Math.ceil((length + PADDING_SYMBOLS * symbolSamples(waveform)) / 2) + taps, 3)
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

function productsWith(filter: SymbolFilter, samples: HeapArray, shift: number): HeapArray {
  return filter.correlate(samples, [filter.energies.map(() => 1)], shift)[0]
}

/** From lag zero. Where delays wrap, each symbol meets only itself. */
export function autocorrelationOf(stream: HeapArray, filter: SymbolFilter): Float64Array {
  const { taps, early, wraps } = filter
  return withScratch(() =>
    (wraps
      ? rotateLines(productsWith(filter, stream, 0), taps, early)
      : productsWith(filter, stream, early)
    ).slice(),
  )
}

/** It writes the late stream into `late`. */
export function halvesOf(
  waveform: Waveform,
  stream: HeapArray,
  filter: SymbolFilter,
  late: HeapArray,
): Halves {
  return withScratch(() => {
    const delayed = complexes(2 * countOf(late))
    copyPadded(delayed, 0, stream, -filter.taps, countOf(delayed))
    delayByHalf(delayed, waveform)
    return new Halves(
      toSingles(late, delayed),
      filter,
      productsWith(filter, delayed, filter.taps + filter.early),
    )
  })
}

/**
 * What was sent, through a filter that is held for one symbol at a time. Each symbol is convolved whole, prefix and
 * all, so the echo is exact at any delay, and the cost does not depend on the number of taps. It works in single
 * precision, whose error lies 130 dB under what it is given.
 */
import { fastLength, fft, fftPairs } from '../../kernels/fft'
import { complexes, countOf, type HeapArray, part, withScratch, zeros } from '../../kernels/heap'
import {
  addOfPairs,
  BLOCKS,
  correlateBlocks,
  filterBlocks,
  joinPairs,
  type Pairs,
  SPARE,
} from '../../kernels/pairs'
import { copyPadded, energy, paddedPart } from '../../kernels/vector'
import { rotateLines } from '../../waveform/ofdm'
import { bodyStart, delayPeriod, type Schedule, symbolSamples, symbolStart } from '../../waveform/schedule'

/** The symbols' spectra are kept from pass to pass if they are no more than this many pairs. */
const MOST_KEPT_PAIRS = 2 ** 23
/** A symbol with less than this share of the stream's energy is silent, but for rounding. */
const SILENT = 1e-18
const SYMBOLS_A_PULSE = 128

export class SymbolFilter {
  /** Tap i has the delay i − `early`. They reach a symbol past zero, or once round where delays wrap. */
  readonly taps: number
  /** The length of a response's transform. */
  readonly size: number
  readonly wraps: boolean
  /** Of each symbol, and of what follows the last. */
  readonly energies: Float64Array
  /** The symbols that are not silent. */
  private sent: number[] = []
  private readonly pitch: number
  private readonly spectra?: HeapArray

  /** `stream` is as long as a record, and must outlive the filter. A filter for one pass need not keep its spectra. */
  constructor(
    private readonly waveform: Schedule,
    private readonly stream: HeapArray,
    readonly early: number,
    private readonly pulse: () => void,
    isKept = true,
  ) {
    const period = delayPeriod(waveform)
    this.wraps = period < Infinity
    this.taps = Math.min(period, symbolSamples(waveform) + 2 * early)
    const longest = symbolSamples(waveform) + waveform.longCpExtraSamples
    this.size = this.wraps ? period : fastLength(longest + this.taps)
    this.pitch = this.size + SPARE
    this.energies = new Float64Array(waveform.symbols + 1)
    const pairs = (Math.ceil(this.energies.length / BLOCKS) * BLOCKS * this.pitch) / 2
    if (isKept && pairs <= MOST_KEPT_PAIRS) this.spectra = complexes(pairs)
    this.reload()
  }

  /** Takes the stream as it now is. */
  reload(): void {
    const { energies, spectra, pitch } = this
    energies.set(energies.map((_, symbol) => energy(this.samplesOf(symbol))))
    const least = SILENT * energies.reduce((total, own) => total + own)
    energies.set(energies.map((own) => (own > least ? own : 0)))
    this.sent = [...energies.keys()].filter((symbol) => energies[symbol] > 0)
    for (let first = 0; spectra && first < this.sent.length; first += BLOCKS)
      this.spectraFrom(first, part(spectra, (first * pitch) / 2))
  }

  /** Returns, for each shape, the inner products of one antenna's record, from sample `shift` on, with the taps' echoes. */
  correlate(samples: HeapArray, shapes: Float64Array[], shift = 0): HeapArray[] {
    const { size, pitch } = this
    const sums = zeros(shapes.length * pitch)
    this.eachGroup(shapes, (symbols, sent, weights) => {
      const blocks = this.transformed(symbols, complexes(countOf(sent)), (symbol) =>
        paddedPart(samples, this.firstOf(symbol) + shift, size),
      )
      correlateBlocks(sums, blocks, sent, weights)
    })
    return shapes.map((_, line) => {
      fft(part(sums, line * pitch, size), 'inverse')
      return part(sums, line * pitch, this.taps)
    })
  }

  /** Adds to one antenna's record the echo of a response for each of the first shapes. */
  add(out: HeapArray, responses: HeapArray[], shapes: Float64Array[]): void {
    const { size, pitch } = this
    withScratch(() => {
      const twice = complexes(responses.length * pitch) as Pairs
      responses.forEach((response, line) => joinPairs(part(twice, line * pitch, size), response, response))
      this.eachGroup(shapes.slice(0, responses.length), (symbols, sent, weights) => {
        const blocks = filterBlocks(twice, sent, weights)
        symbols.forEach((symbol, block) => {
          const line = part(blocks, (block >> 1) * pitch, size) as Pairs
          if (block % 2 === 0) fftPairs(line, 'inverse')
          const first = this.firstOf(symbol)
          const [from, end] = [Math.max(0, first), Math.min(countOf(out), first + size)]
          addOfPairs(part(out, from, end - from), line, from - first, block % 2)
        })
      })
    })
  }

  /** Returns the transform of a line of taps. */
  responseOf(line: HeapArray): HeapArray {
    const response = complexes(this.size)
    copyPadded(response, 0, part(line, 0, this.taps), 0, this.size)
    fft(response, 'forward')
    return response
  }

  /** Visits the symbols that are not silent a few at a time, with their spectra and the shapes' weights for them. */
  private eachGroup(
    shapes: Float64Array[],
    visit: (symbols: number[], sent: Pairs, weights: number[]) => void,
  ): void {
    const { spectra, size, pitch } = this
    const pairs = (BLOCKS * pitch) / 2
    for (let first = 0; first < this.sent.length; first += BLOCKS) {
      if (first > 0 && first % SYMBOLS_A_PULSE === 0) this.pulse()
      const symbols = this.sent.slice(first, first + BLOCKS)
      const weights = new Array<number>(shapes.length * BLOCKS).fill(0)
      shapes.forEach((shape, line) =>
        symbols.forEach((symbol, block) => (weights[line * BLOCKS + block] = shape[symbol] / size)),
      )
      withScratch(() => {
        const sent = spectra
          ? part(spectra, (first * pitch) / 2, pairs)
          : this.spectraFrom(first, complexes(pairs))
        visit(symbols, sent as Pairs, weights)
      })
    }
  }

  private spectraFrom(first: number, out: HeapArray): Pairs {
    return this.transformed(this.sent.slice(first, first + BLOCKS), out, (symbol) =>
      this.wraps
        ? rotateLines(this.samplesOf(symbol), this.size, this.early)
        : paddedPart(this.samplesOf(symbol), 0, this.size),
    )
  }

  /** Fills a group with the transforms of its symbols' blocks. Where it has too few, the last is repeated. */
  private transformed(symbols: number[], out: HeapArray, blockOf: (symbol: number) => HeapArray): Pairs {
    const { size, pitch } = this
    const block = (index: number): HeapArray => blockOf(symbols[Math.min(index, symbols.length - 1)])
    for (let line = 0; line < BLOCKS / 2; line++) {
      withScratch(() =>
        fftPairs(joinPairs(part(out, line * pitch, size), block(2 * line), block(2 * line + 1)), 'forward'),
      )
    }
    return out as Pairs
  }

  /** The sample at which the echo of a symbol's first tap begins. */
  private firstOf(symbol: number): number {
    return this.wraps ? bodyStart(this.waveform, symbol) : symbolStart(this.waveform, symbol) - this.early
  }

  private samplesOf(symbol: number): HeapArray {
    const first = (this.wraps ? bodyStart : symbolStart)(this.waveform, symbol)
    return part(this.stream, first, symbolStart(this.waveform, symbol + 1) - first)
  }
}

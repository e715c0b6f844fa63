/** The first half of the search: the residual against each transmitted symbol, prefix included, at every half lag. */
import { delaySpectrum } from '../../channel/delay-spectrum'
import { byAntenna, type Frame } from '../../frame/frame'
import { addPower } from '../../kernels/correlation'
import { fastLength, fftPairs } from '../../kernels/fft'
import { copyBlock } from '../../kernels/grid'
import { complexes, type HeapArray, part, realZeros, withScratch } from '../../kernels/heap'
import { joinPairs, type Pairs, pairUp, splitProducts } from '../../kernels/pairs'
import { clear, copyPadded, fillPhasors, paddedPart } from '../../kernels/vector'
import { wrap } from '../../numeric/scalar'
import { placeBodies, symbolsOf, toBodies } from '../../waveform/ofdm'
import { bodyStart, delayPeriod, symbolStart } from '../../waveform/schedule'

/** Lags on each side of a stretch, so that a peak at its edge has neighbours. */
export const MARGIN = 2
/** Symbols are transformed in groups of about this many numbers, which stay in the cache. */
const GROUP_NUMBERS = 2 ** 14
/** The symbols' spectra are kept from search to search if they are no more than this many pairs. */
const MOST_KEPT_PAIRS = 2 ** 21

export interface Correlations {
  /** For each antenna, a line a symbol. */
  lines: Pairs[]
  /** For each whole lag, the sum of |correlation|² over symbols and antennas. */
  energies: Float64Array
}

export class SymbolCorrelator {
  /** The delays that one stretch covers. */
  readonly stretch: number
  readonly lags: number
  /** Correlations come out this many times too large. */
  readonly size: number
  private readonly symbolLength: number
  private readonly prefix: number
  private readonly group: number
  /** What leaves a spectrum as it is, and what makes it half a sample early. */
  private readonly halves: Pairs
  /** A line of pairs for each two symbols. */
  private readonly spectra?: HeapArray

  /** A stretch is as long as a symbol, and `extraLags` more. */
  constructor(
    private readonly frame: Frame,
    extraLags: number,
  ) {
    const { waveform } = frame
    this.prefix = delayPeriod(waveform) < Infinity ? 0 : waveform.cpSamples
    this.symbolLength = waveform.subcarriers + this.prefix
    this.stretch = this.symbolLength + extraLags
    this.lags = this.stretch + 2 * MARGIN
    this.size = fastLength(this.symbolLength + this.lags, 3)
    this.group = 2 * Math.ceil(GROUP_NUMBERS / this.size / 2)
    this.halves = pairUp(fillPhasors(complexes(this.size), 0, 0), delaySpectrum(waveform, this.size, -0.5))
    const pairs = Math.ceil(waveform.symbols / 2) * this.size
    if (pairs > MOST_KEPT_PAIRS) return
    const spectra = (this.spectra = complexes(pairs))
    this.eachGroup((first, count) => this.writeSpectra(part(spectra, (first / 2) * this.size), first, count))
  }

  /** Correlates over one stretch, whose first lag is `firstLag`. */
  correlate(residual: HeapArray, firstLag: number, pulse: () => void): Correlations {
    const { frame, size, lags } = this
    const records = byAntenna(frame, residual)
    const lines = records.map(() => complexes(frame.waveform.symbols * lags) as Pairs)
    const energies = realZeros(lags)
    this.eachGroup((first, count) => {
      if ((first / this.group) % 128 === 127) pulse()
      const twos = Math.ceil(count / 2)
      const spectra = this.spectra
        ? part(this.spectra, (first / 2) * size)
        : this.writeSpectra(complexes(twos * size), first, count)
      const [blocks, pairs] = [complexes(twos * size), complexes(2 * twos * size) as Pairs]
      records.forEach((record, antenna) => {
        this.transform(blocks, count, size, (line) => this.blockOf(record, first + line, firstLag))
        for (let at = 0; at < twos * size; at += size)
          splitProducts(
            part(pairs, 2 * at),
            part(blocks, at) as Pairs,
            part(spectra, at) as Pairs,
            this.halves,
          )
        fftPairs(pairs, 'inverse', size)
        copyBlock(part(lines[antenna], first * lags), lags, pairs, size, lags, count)
        for (let line = 0; line < count; line++)
          addPower({ sum: energies }, 0, part(pairs, line * size, lags) as Pairs, 0)
      })
    })
    return { lines, energies }
  }

  private eachGroup(visit: (first: number, count: number) => void): void {
    const { symbols } = this.frame.waveform
    for (let first = 0; first < symbols; first += this.group)
      withScratch(() => visit(first, Math.min(this.group, symbols - first)))
  }

  /** The samples that a symbol's echoes may fill. A channel estimate wraps round, as no stream does. */
  private blockOf(record: HeapArray, symbol: number, firstLag: number): HeapArray {
    const { waveform } = this.frame
    const [rows, body] = [waveform.subcarriers, bodyStart(waveform, symbol)]
    if (delayPeriod(waveform) === Infinity)
      return paddedPart(record, body - this.prefix + firstLag, this.size)
    const out = complexes(this.size)
    for (let done = 0; done < this.size;) {
      const from = wrap(firstLag + done, 0, rows)
      const count = Math.min(rows - from, this.size - done)
      copyPadded(out, done, record, body + from, count)
      done += count
    }
    return out
  }

  /** Writes the spectra of some blocks of a length, two to a line. An odd last one is paired with itself. */
  private transform(
    out: HeapArray,
    count: number,
    length: number,
    blockOf: (index: number) => HeapArray,
  ): void {
    const { size } = this
    const lines = Math.ceil(count / 2)
    for (let line = 0; line < lines; line++) {
      joinPairs(part(out, line * size, length), blockOf(2 * line), blockOf(Math.min(2 * line + 1, count - 1)))
      clear(out, line * size + length, (line + 1) * size)
    }
    fftPairs(part(out, 0, lines * size) as Pairs, 'forward', size)
  }

  private writeSpectra(out: HeapArray, first: number, count: number): HeapArray {
    const { waveform, transmitted } = this.frame
    const piece = symbolsOf(waveform, first, count)
    const stream = complexes(symbolStart(piece, count))
    placeBodies(
      stream,
      piece,
      toBodies(piece, part(transmitted, first * waveform.subcarriers, count * waveform.subcarriers)),
      0,
    )
    this.transform(out, count, this.symbolLength, (line) =>
      part(stream, bodyStart(piece, line) - this.prefix),
    )
    return out
  }
}

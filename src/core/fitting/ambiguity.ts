/**
 * The inner products of echoes within a record, averaged over the data: the signal's ambiguity function. For each
 * pattern of subcarriers it is a sum over rows, times a sum over symbols, times the share of a symbol that two echoes
 * have in common. The true products differ by about one over the root of the number of cells.
 */
import type { EchoRenderer, EchoShape } from '../channel/echo-renderer'
import { asComplex } from '../detection/matched-grid'
import { projectLines } from '../kernels/grid'
import { complexes, countOf, type HeapArray, part, withScratch } from '../kernels/heap'
import { copy, multiply } from '../kernels/vector'
import { type Complex, polar } from '../numeric/complex'
import { clamp, sinc, sum, wrap } from '../numeric/scalar'
import { bodyStart, frameSamples, symbolSamples, symbolStart } from '../waveform/schedule'
import { delayVector, dopplerVector, type Lattice, latticeOf } from '../waveform/steering'
import type { MaskedRecord, Span } from './masked-record'
import { PilotShares } from './pilot-shares'
import { isSparse, type Pattern, patternsOf } from './symbol-patterns'

/** The product of vectors `row` ≤ `column`, where echo q has 3q, and its slopes by delay and Doppler the next two. */
export type Products = (row: number, column: number) => Complex

/** What two echoes have in common of a symbol: its share of their energy, its length, and how late its middle lies. */
interface SharedPart {
  share: number
  samples: number
  offset: number
}

/** Over about this many samples, the soft edges of two echoes count as one. */
const EDGE_WIDTH = 32

/** How many samples of some spans lie before a place, and the sum of their indices. */
class Cumulative {
  private readonly counts = [0]
  private readonly moments = [0]

  constructor(private readonly spans: Span[]) {
    spans.forEach(({ first, end }, index) => {
      this.counts.push(this.counts[index] + end - first)
      this.moments.push(this.moments[index] + (end * end - first * first) / 2)
    })
  }

  count(place: number): number {
    const index = this.spanAt(place)
    const { first, end } = this.spans[index]
    return this.counts[index] + clamp(place, first, end) - first
  }

  moment(place: number): number {
    const index = this.spanAt(place)
    const { first, end } = this.spans[index]
    return this.moments[index] + (clamp(place, first, end) ** 2 - first * first) / 2
  }

  private spanAt(place: number): number {
    let low = 0
    for (let high = this.spans.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1
      if (this.spans[middle].first <= place) low = middle
      else high = middle - 1
    }
    return low
  }
}

/** Fills a probe whose first third holds x with u·x and u²·x, so that projecting on it gives three moments. */
function addMoments(probe: HeapArray, u: HeapArray): void {
  const count = countOf(u)
  for (const first of [0, count]) multiply(part(probe, first + count, count), part(probe, first, count), u)
}

export class Ambiguity {
  private readonly lattice: Lattice
  private readonly patterns: Pattern[]
  private readonly pilots?: PilotShares
  private readonly upTo: Cumulative

  constructor(private readonly record: MaskedRecord) {
    this.lattice = latticeOf(record.frame.waveform)
    this.patterns = patternsOf(record.frame)
    if (record.pilotSymbols) this.pilots = new PilotShares(record)
    this.upTo = new Cumulative(record.spans)
  }

  /** The energy, at one antenna, of a unit echo whose symbols begin `start` samples late. */
  energyAt(start: number): number {
    const { frame, spans } = this.record
    if (spans.length > 1 || isSparse(frame))
      return sum(this.patterns.map((pattern) => pattern.power * sum(this.symbolShares(pattern, start))))
    const overlap =
      Math.min(spans[0].end, start + frameSamples(frame.waveform)) - Math.max(spans[0].first, start)
    return (this.patterns[0].power * Math.max(0, overlap)) / frame.waveform.subcarriers
  }

  products(renderer: EchoRenderer, shapes: EchoShape[]): Products {
    const { rows, dcRow, times: symbolTimes } = this.lattice
    const size = 3 * shapes.length
    const values = new Float64Array(2 * size * size)

    withScratch(() => {
      const byRow = asComplex(
        new Float64Array(rows).map(
          (_, row) => 2 * Math.PI * (renderer.centreFrequency - (row - dcRow) / rows),
        ),
      )
      const bySymbol = asComplex(symbolTimes.map((time) => 2 * Math.PI * (time - 0.5)))
      const symbols = symbolTimes.length
      const starts = shapes.map((shape) => renderer.startOf(shape))
      const [across, downs] = [complexes(shapes.length * rows), complexes(shapes.length * symbols)]
      shapes.forEach(({ delaySamples }, index) =>
        withScratch(() => copy(across, index * rows, delayVector(this.lattice, delaySamples), 0, rows)),
      )
      const [acrossProbe, downProbe] = [complexes(3 * rows), complexes(3 * symbols)]
      for (const pattern of this.patterns) {
        const hasSkirts = renderer.turnsWithinSymbol && !this.record.pilotSymbols
        const rowPower = asComplex(hasSkirts ? this.withSkirts(pattern) : pattern.rowPower)
        shapes.forEach(({ dopplerBins }, index) => {
          const vector = dopplerVector(
            this.lattice,
            dopplerBins,
            undefined,
            part(downs, index * symbols, symbols),
          )
          const shares = this.symbolShares(pattern, starts[index])
          for (let at = 0; at < vector.length; at++) vector[at] *= Math.sqrt(shares[at >> 1])
        })
        const symbol = pattern.symbols[pattern.symbols.length >> 1]
        const alone = starts.map((start) => this.seen(symbol, start, start).share)
        shapes.forEach((first, p) => {
          multiply(part(acrossProbe, 0, rows), part(across, p * rows), rowPower)
          copy(downProbe, 0, downs, p * symbols, symbols)
          addMoments(acrossProbe, byRow)
          addMoments(downProbe, bySymbol)
          const count = shapes.length - p
          withScratch(() => {
            const overRows = projectLines(part(across, p * rows), acrossProbe)
            const overSymbols = projectLines(part(downs, p * symbols), downProbe)
            for (let q = p; q < shapes.length; q++) {
              const common = this.sharedPart(
                renderer,
                pattern,
                symbol,
                starts[p],
                starts[q],
                alone[p],
                alone[q],
              )
              if (p === q) common.share ||= 1
              const bins = renderer.turnsWithinSymbol ? shapes[q].dopplerBins - first.dopplerBins : undefined
              this.shiftMoments(overSymbols, q - p, count, common, bins)
              for (let left = 0; left < 3; left++) {
                for (let right = 0; right < 3; right++) {
                  // Each slope is j times a ramp, and the left vector is conjugated.
                  const a = 2 * ((+(left === 1) + +(right === 1)) * count + q - p)
                  const b = 2 * ((+(left === 2) + +(right === 2)) * count + q - p)
                  const re = overRows[a] * overSymbols[b] - overRows[a + 1] * overSymbols[b + 1]
                  const im = overRows[a] * overSymbols[b + 1] + overRows[a + 1] * overSymbols[b]
                  const turns = +(right > 0) - +(left > 0)
                  const at = 2 * ((3 * q + right) * size + 3 * p + left)
                  values[at] += turns === 0 ? re : -turns * im
                  values[at + 1] += turns === 0 ? im : turns * re
                }
              }
            }
          })
        })
      }
    })
    return (row, column) => ({
      re: values[2 * (column * size + row)],
      im: values[2 * (column * size + row) + 1],
    })
  }

  /**
   * The edges of the symbols spread a little power outside the band: the tails of each subcarrier's sinc². Close
   * echoes differ most there, so without it their products would be far too near singular.
   */
  private withSkirts({ rowPower, power }: Pattern): Float64Array {
    const { band, waveform } = this.record.frame
    const tail = (rows: number): number => 1 / Math.tan((Math.PI * rows) / waveform.subcarriers)
    const level = power / band.count / (2 * Math.PI * symbolSamples(waveform))
    return rowPower.map((value, row) => {
      const beyond = wrap(row - band.first, 0, waveform.subcarriers) - band.count + 0.5
      return beyond > 0 ? level * (tail(beyond) - tail(beyond + band.count)) : value
    })
  }

  /** The part of a symbol, in FFT lengths, that lies in the record for echoes both `early` and `late`, and its middle. */
  private seen(symbol: number, early: number, late: number): { share: number; middle: number } {
    const { waveform } = this.record.frame
    const from = symbolStart(waveform, symbol) + late
    const to = symbolStart(waveform, symbol + 1) + early
    const count = Math.max(0, this.upTo.count(to) - this.upTo.count(from))
    return {
      share: count / waveform.subcarriers,
      middle:
        count > 0 ? (this.upTo.moment(to) - this.upTo.moment(from)) / count : bodyStart(waveform, symbol),
    }
  }

  /** Of what a cut symbol spreads over the other subcarriers, a mask of cells keeps only its share. */
  private kept(pattern: Pattern, shared: number, coherent: number): number {
    return this.record.pilotSymbols ? coherent + pattern.density * (shared - coherent) : shared
  }

  private symbolShares(pattern: Pattern, start: number): Float64Array {
    const shares = new Float64Array(pattern.weights.length)
    const { waveform } = this.record.frame
    const upTo = (symbol: number): number => this.upTo.count(symbolStart(waveform, symbol) + start)
    for (const symbol of pattern.symbols) {
      const share =
        this.pilots?.shareOf(pattern, symbol, start) ??
        (upTo(symbol + 1) - upTo(symbol)) / waveform.subcarriers
      shares[symbol] = pattern.weights[symbol] * share
    }
    return shares
  }

  /** The part of a typical symbol that two echoes carry at once, given their starts and the shares that each has alone. */
  private sharedPart(
    { hardEdges }: EchoRenderer,
    pattern: Pattern,
    symbol: number,
    start: number,
    otherStart: number,
    first: number,
    second: number,
  ): SharedPart {
    const { waveform } = this.record.frame
    const gap = Math.abs(start - otherStart)
    const half = (hardEdges ? gap : gap * Math.tanh(gap / EDGE_WIDTH)) / 2
    const mean = (start + otherStart) / 2
    const both = this.seen(symbol, mean - half, mean + half)
    const alone = this.kept(pattern, first, first * first) * this.kept(pattern, second, second * second)
    return {
      share: alone > 0 ? Math.min(1, this.kept(pattern, both.share, first * second) / Math.sqrt(alone)) : 0,
      samples: both.share * waveform.subcarriers,
      offset: both.middle - bodyStart(waveform, symbol) - waveform.subcarriers / 2,
    }
  }

  /** Turns three moments over whole symbols, `pitch` apart, into those over the shared part. `bins` is the turning within it. */
  private shiftMoments(
    moments: HeapArray,
    index: number,
    pitch: number,
    common: SharedPart,
    bins?: number,
  ): void {
    const radiansPerSample = (2 * Math.PI) / frameSamples(this.record.frame.waveform)
    const lag = bins === undefined ? 0 : radiansPerSample * common.offset
    for (let at = 2 * index; at < 2 * index + 2; at++) {
      const linear = moments[at + 2 * pitch] + lag * moments[at]
      moments[at + 4 * pitch] += lag * (moments[at + 2 * pitch] + linear)
      moments[at + 2 * pitch] = linear
    }
    const spread = ((bins ?? 0) * radiansPerSample * common.samples) / 2
    const factor = polar(common.share * sinc(spread / Math.PI), (bins ?? 0) * lag)
    for (let at = 2 * index; at < 6 * pitch; at += 2 * pitch) {
      const re = moments[at]
      moments[at] = re * factor.re - moments[at + 1] * factor.im
      moments[at + 1] = re * factor.im + moments[at + 1] * factor.re
    }
  }
}

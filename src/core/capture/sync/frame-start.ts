/**
 * Finds a frame in a stream by correlation with what was sent. Each of several symbols is correlated on its own and
 * the powers are added, since Doppler would cancel one correlation over the whole frame.
 */
import { inverseEnergies } from '../../kernels/correlation'
import { complexes, countOf, type HeapArray, realZeros, upload, withScratch } from '../../kernels/heap'
import { firstAbove } from '../../kernels/map'
import { energy, fillPhasors, largest, multiply } from '../../kernels/vector'
import { sum } from '../../numeric/scalar'
import { maximum, median } from '../../numeric/select'
import { modulate } from '../../waveform/ofdm'
import { bandOf } from '../../waveform/resource-map'
import { frameSamples, symbolSamples, symbolStart } from '../../waveform/schedule'
import type { Waveform } from '../../waveform/waveform'
import { correlationPower, Correlator } from './correlator'

/** Complex samples at the waveform's rate, as pairs. */
export type SampleReader = (first: number, count: number) => Float64Array

/** Where a frame begins, and roughly how far its carrier is off. */
export interface Sighting {
  lag: number
  cyclesPerSample: number
  /** False where only a part of the frame matches. */
  isWhole: boolean
}

const MAX_SYMBOLS = 16
/** Each carrier offset that is tried costs a search, so fewer symbols take part. */
export const SYMBOLS_FOR_OFFSETS = 6
/** But a few pilots need more: the rows in use, times the symbols, are to reach this. */
const LEAST_ROWS = 300
/** Offsets are tried this many subcarriers apart, which loses 1.6 dB at worst. */
const OFFSET_STEP = 2 / 3
const MAX_OFFSET = { share: 50e-6, subcarriers: 64 }
/** Each half of a burst's symbols must match at least this well, relative to the other. */
const EVENNESS = 0.3
/** The margin over the median of the scores nearby, which stands for their mean. */
const LEVEL_MARGIN = 1.25
const BLOCK_LAGS = 2 ** 17
/** Past the first block, a search looks first with one in so many of its symbols. */
const SCREENED = 5
/** Over all the offsets that are tried on a block. */
const MOST_SCORES = 2 ** 21
/** A match may be only a preamble that all frames share, so the search goes on for a frame and this many lags. */
const LOOK_AHEAD_LAGS = 2 ** 19
/** A whole frame has this share of the best score, where a part of one has less. */
const GOOD_MATCH = 0.7
/** Beside a burst, silence holds only the rounding errors of the transforms, which lie well under this share of it. */
const ROUNDING = 1e-11
/** −ln of the chance that noise passes at one lag. */
const SURPRISE = 21

/** The carrier offsets to try for two radios, in cycles a sample, nearest to zero first. One that is known roughly needs no other. */
export function offsetsToTry({ carrierHz, spacingHz, subcarriers }: Waveform, nearHz?: number): number[] {
  if (nearHz !== undefined) return [nearHz / (spacingHz * subcarriers)]
  const most = Math.min(MAX_OFFSET.subcarriers, subcarriers / 4, (MAX_OFFSET.share * carrierHz) / spacingHz)
  const steps = Math.ceil(most / OFFSET_STEP - 0.5)
  return Array.from(
    { length: 2 * steps + 1 },
    (_, index) => ((index % 2 ? -(index + 1) / 2 : index / 2) * OFFSET_STEP) / subcarriers,
  )
}

export class FrameCorrelator {
  private readonly stream: Float64Array
  /** Where the symbols that take part begin. */
  private readonly starts: number[]
  /** A symbol's mean score in noise that lies wholly on the rows in use, and in noise that fills their band. */
  private readonly noiseScores: { most: number; least: number }

  constructor(
    private readonly waveform: Waveform,
    transmitted: Float64Array,
    wantedSymbols = MAX_SYMBOLS,
  ) {
    const { subcarriers, symbols } = waveform
    const [stream, band] = withScratch(() => {
      const grid = upload(transmitted)
      return [modulate(waveform, grid).slice(), bandOf(grid, subcarriers)] as const
    })
    const usedRows = band.rowPower.filter(Boolean).length
    this.stream = stream
    const sent = Array.from({ length: symbols }, (_, symbol) => symbolStart(waveform, symbol)).filter(
      (_, symbol) =>
        transmitted.subarray(2 * symbol * subcarriers, 2 * (symbol + 1) * subcarriers).some(Boolean),
    )
    const needed = Math.min(MAX_SYMBOLS, Math.ceil(LEAST_ROWS / usedRows))
    const count = Math.min(Math.max(wantedSymbols, needed), sent.length)
    this.starts = Array.from(
      { length: count },
      (_, index) => sent[Math.round((index * (sent.length - 1)) / Math.max(1, count - 1))],
    )
    this.noiseScores = { most: subcarriers / usedRows, least: subcarriers / band.count }
  }

  /** The correlation's power at `count` lags from `first`. */
  power(read: SampleReader, first: number, count: number): Float64Array {
    return this.measure(read, first, count).power
  }

  /** The lag from `first` to `end` of the first frame's strongest path, if there is a frame. */
  findStart(
    read: SampleReader,
    first: number,
    end: number,
    onProgress?: (share: number) => void,
  ): number | undefined {
    const frame = frameSamples(this.waveform)
    const blocks: { power: Float64Array; scores: Float64Array }[] = []
    let origin: number | undefined
    for (let lag = first, stop = end; lag < stop; lag += BLOCK_LAGS) {
      onProgress?.((lag - first) / (stop - first))
      const count = Math.min(BLOCK_LAGS, stop - lag)
      if (origin === undefined && lag > first && !this.mayHoldFrame(read, lag, count, [0])) continue
      const { firstMatch, ...block } = this.measure(read, lag, count)
      if (origin === undefined && firstMatch < Infinity) {
        origin = lag
        stop = Math.min(end, firstMatch + frame + LOOK_AHEAD_LAGS)
      }
      if (origin !== undefined) blocks.push(block)
    }
    if (origin === undefined) return undefined
    const [power, scores] = (['power', 'scores'] as const).map((key) => {
      const joined = new Float64Array(sum(blocks.map((block) => block[key].length)))
      blocks.forEach((block, index) => joined.set(block[key], index * BLOCK_LAGS))
      return joined
    })
    // A frame that is weaker than later ones, as after a change of gain, still matches as well as they do.
    const [halfPower, goodScore] = [
      maximum(power) / 2,
      Math.max(this.threshold(), GOOD_MATCH * maximum(scores)),
    ]
    const onset = power.findIndex((value, lag) => value >= halfPower || scores[lag] >= goodScore)
    const firstFrame = power.subarray(onset, onset + Math.ceil(0.75 * frame))
    return origin + onset + firstFrame.indexOf(maximum(firstFrame))
  }

  /**
   * The first frame from `first` to `end`, at any of some carrier offsets. Unlike `findStart` it looks no further
   * than it must, and takes a frame however weak it is beside later ones. One that matches only in part is the
   * last resort.
   */
  findNext(
    read: SampleReader,
    first: number,
    end: number,
    offsets: readonly number[],
    onProgress?: (share: number) => void,
  ): Sighting | undefined {
    const frame = frameSamples(this.waveform)
    // Symbols that are alike match in part up to a symbol short of a frame too early.
    const reach = Math.ceil(frame - symbolSamples(this.waveform) / 2)
    const longest = Math.min(BLOCK_LAGS, Math.ceil(MOST_SCORES / offsets.length))
    let best: (Sighting & { score: number }) | undefined
    let partial: Sighting | undefined
    for (let lag = first, stop = end; lag < end;) {
      onProgress?.((lag - first) / (end - first))
      // The next frame is usually near, so blocks begin short.
      const count = Math.min(longest, Math.max(2048, frame, (lag - first) >> 1), stop - lag)
      const isWorthIt =
        best || lag - first < BLOCK_LAGS / offsets.length || this.mayHoldFrame(read, lag, count, offsets)
      withScratch(() => {
        const tried = isWorthIt ? this.scoresAt(read, lag, count, offsets) : []
        stop = Math.min(stop, ...tried.map((scores) => lag + this.firstMatch(scores) + reach))
        for (const [index, scores] of tried.entries()) {
          const inReach = scores.subarray(0, stop - lag) as HeapArray
          const score = largest(inReach)
          if (score > (best?.score ?? this.threshold()))
            best = {
              lag: lag + inReach.indexOf(score),
              cyclesPerSample: offsets[index],
              score,
              isWhole: true,
            }
        }
      })
      lag += count
      if (!best || lag < stop) continue
      if (this.matchesThroughout(read, best)) return best
      partial ??= { ...best, isWhole: false }
      ;[lag, stop, best] = [best.lag + 1 + (reach >> 1), end, undefined]
    }
    return partial
  }

  /** The Laurent-Massart bound on a chi-squared tail, for noise that may lie wholly in the used band. */
  private threshold(symbols = this.starts.length, surprise = SURPRISE): number {
    return this.noiseScores.most * (symbols + Math.sqrt(2 * surprise * symbols) + surprise)
  }

  /** A look with a few of the symbols, which noise seldom passes. It needs a frame to be about 2 dB stronger. */
  private mayHoldFrame(
    read: SampleReader,
    first: number,
    count: number,
    offsets: readonly number[],
  ): boolean {
    const few = Math.round(this.starts.length / SCREENED)
    if (few === 0) return true
    // Neighbours, since all that lies between them is read too.
    const starts = this.starts.slice((this.starts.length - few) >> 1).slice(0, few)
    // The bound is loose by about this much.
    const threshold = this.threshold(starts.length, Math.log(count * offsets.length) - 2)
    return withScratch(() =>
      this.scoresAt(read, first, count, offsets, starts).some((scores) => largest(scores) > threshold),
    )
  }

  private firstMatch(scores: HeapArray): number {
    const lag = firstAbove(scores, this.threshold())
    return lag < scores.length ? lag : Infinity
  }

  /** With no carrier offset. */
  private measure(
    read: SampleReader,
    first: number,
    count: number,
  ): { power: Float64Array; scores: Float64Array; firstMatch: number } {
    return withScratch(() => {
      const power = realZeros(count)
      const [scores] = this.scoresAt(read, first, count, [0], this.starts, power)
      return { power: power.slice(), scores: scores.slice(), firstMatch: first + this.firstMatch(scores) }
    })
  }

  /** For each carrier offset, the correlation's power over what noise would give. The power itself is added to `power`. */
  private scoresAt(
    read: SampleReader,
    first: number,
    count: number,
    offsets: readonly number[],
    all = this.starts,
    power?: HeapArray,
  ): HeapArray[] {
    const length = symbolSamples(this.waveform)
    const sums = offsets.map(() => realZeros(count))
    // The symbols of a short frame are read together, since their windows overlap.
    const isShort = frameSamples(this.waveform) <= all.length * Math.min(count, BLOCK_LAGS)
    for (const starts of isShort ? [all] : all.map((start) => [start])) {
      const places = count + starts[starts.length - 1] - starts[0]
      withScratch(() => {
        const samples = upload(read(first + starts[0], places + length - 1))
        const correlator = new Correlator(samples, length, 0, places)
        // With these weights, a burst of another signal scores no higher than steady noise.
        const inverses = inverseEnergies(samples, length, ROUNDING * energy(samples) || Infinity)
        sums.forEach((sum, index) => {
          for (const start of starts)
            withScratch(() => {
              const [template, from] = [this.templateAt(start, offsets[index]), start - starts[0]]
              const [weights, gain] = [inverses.subarray(from) as HeapArray, length / energy(template)]
              correlator.addTo([{ sum, gain, weights }, ...(power ? [{ sum: power }] : [])], template, from)
            })
        })
      })
    }
    for (const scores of sums) this.raiseOnCombs(scores, all.length)
    return sums
  }

  /**
   * A silent comb's own echoes lie wholly on its rows, but data between pilots do not, and a few pilots could never pass
   * a threshold that allows for that. So scores are raised by as much as those around them fall short of it.
   */
  private raiseOnCombs(scores: Float64Array, symbols: number): void {
    const [most, least] = [symbols * this.noiseScores.most, symbols * this.noiseScores.least]
    const count = Math.floor(scores.length / symbolSamples(this.waveform))
    if (most < LEVEL_MARGIN * least) return
    const edge = (index: number): number => Math.round((index * scores.length) / count)
    const runs = Array.from({ length: count }, (_, index) => scores.subarray(edge(index), edge(index + 1)))
    const levels = runs.map(median)
    runs.forEach((run, index) => {
      const level = LEVEL_MARGIN * Math.max(least, ...levels.slice(Math.max(0, index - 1), index + 2))
      for (let lag = 0; level < most && lag < run.length; lag++) run[lag] *= most / level
    })
  }

  /** Whether both halves of the frame match. Other packets may share a preamble, or repeat one of its symbols. */
  private matchesThroughout(read: SampleReader, { lag, cyclesPerSample }: Sighting): boolean {
    // A drifting clock moves the ends of a long frame by some samples.
    const slack = Math.round(MAX_OFFSET.share * frameSamples(this.waveform))
    const length = symbolSamples(this.waveform)
    const scores = this.starts.map((offset) =>
      withScratch(() => {
        const template = this.templateAt(offset, cyclesPerSample)
        const samples = upload(read(lag + offset - slack, length + 2 * slack))
        return (
          maximum(correlationPower(samples, template, 0, 2 * slack + 1)) /
            (energy(template) * energy(samples)) || 0
        )
      }),
    )
    const half = scores.length >> 1
    const [early, late] = [sum(scores.slice(0, half)), sum(scores.slice(scores.length - half))]
    return Math.min(early, late) >= EVENNESS * Math.max(early, late)
  }

  private templateAt(offset: number, cyclesPerSample: number): HeapArray {
    const template = upload(this.stream.subarray(2 * offset, 2 * (offset + symbolSamples(this.waveform))))
    if (cyclesPerSample !== 0)
      multiply(
        template,
        template,
        fillPhasors(complexes(countOf(template)), 0, 2 * Math.PI * cyclesPerSample),
      )
    return template
  }
}

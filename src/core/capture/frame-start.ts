/**
 * Finds a frame in a stream by correlation with what was sent. Each of several symbols is correlated on its own and
 * the powers are added, since Doppler would cancel one correlation over the whole frame.
 */
import { fft } from '../kernels/fft'
import { complexes, countOf, type HeapArray, part, upload, withScratch } from '../kernels/heap'
import { copyPadded, energy, multiplyConjugate } from '../kernels/vector'
import { bandOf } from '../frame'
import { maximum } from '../numeric/select'
import { modulate } from '../signal/ofdm'
import { frameSamples, symbolSamples, symbolStart, type Waveform } from '../signal/waveform'

/** Complex samples at the waveform's rate, as pairs. */
export type SampleReader = (first: number, count: number) => Float64Array

const MAX_SYMBOLS = 16
const BLOCK_LAGS = 2 ** 17
/** A match may be only a preamble that all frames share, so the search goes on for this many lags. */
const LOOK_AHEAD_LAGS = 2 ** 19
/** −ln of the chance that noise passes at one lag. */
const SURPRISE = 21

export class FrameCorrelator {
  private readonly stream: Float64Array
  private readonly offsets: number[]
  private readonly threshold: number

  constructor(
    private readonly waveform: Waveform,
    transmitted: Float64Array,
  ) {
    const { subcarriers, symbols } = waveform
    const [stream, usedRows] = withScratch(() => {
      const grid = upload(transmitted)
      return [
        modulate(waveform, grid).slice(),
        bandOf(grid, subcarriers).rowPower.filter(Boolean).length,
      ] as const
    })
    this.stream = stream
    const sent = Array.from({ length: symbols }, (_, symbol) => symbolStart(waveform, symbol)).filter(
      (offset) => this.templateAt(offset).some(Boolean),
    )
    const count = Math.min(MAX_SYMBOLS, sent.length)
    this.offsets = Array.from(
      { length: count },
      (_, index) => sent[Math.round((index * (sent.length - 1)) / Math.max(1, count - 1))],
    )
    // The Laurent-Massart bound on a chi-squared tail, for noise that may lie wholly in the used band.
    this.threshold = (subcarriers / usedRows) * (1 + Math.sqrt((2 * SURPRISE) / count) + SURPRISE / count)
  }

  /** The correlation's power at `count` lags from `first`, and the first of them that noise cannot explain. */
  correlate(read: SampleReader, first: number, count: number): { power: Float64Array; firstMatch?: number } {
    const length = symbolSamples(this.waveform)
    const power = new Float64Array(count)
    const expected = new Float64Array(count)
    for (const offset of this.offsets) {
      const samples = read(first + offset, count + length - 1)
      if (!samples.some(Boolean)) continue
      withScratch(() => {
        const template = upload(this.templateAt(offset))
        addCorrelation(power, upload(samples), template)
        addWindowEnergy(expected, samples, length, energy(template) / length)
      })
    }
    // Beside a burst, silence holds only the rounding errors of the transforms.
    const least = 1e-12 * maximum(expected)
    const lag = power.findIndex((value, index) => value > this.threshold * (expected[index] + least))
    return { power, firstMatch: lag < 0 ? undefined : first + lag }
  }

  /** The lag from `first` to `end` of the first frame's strongest path, if there is a frame. */
  findStart(
    read: SampleReader,
    first: number,
    end: number,
    onProgress?: (share: number) => void,
  ): number | undefined {
    const frame = frameSamples(this.waveform)
    const blocks: Float64Array[] = []
    let origin: number | undefined
    for (let lag = first, stop = end; lag < stop; lag += BLOCK_LAGS) {
      onProgress?.((lag - first) / (stop - first))
      const { power, firstMatch } = this.correlate(read, lag, Math.min(BLOCK_LAGS, stop - lag))
      if (origin === undefined && firstMatch !== undefined) {
        origin = lag
        stop = Math.min(end, firstMatch + Math.max(LOOK_AHEAD_LAGS, frame))
      }
      if (origin !== undefined) blocks.push(power)
    }
    if (origin === undefined) return undefined
    const power = new Float64Array(blocks.reduce((total, block) => total + block.length, 0))
    blocks.forEach((block, index) => power.set(block, index * BLOCK_LAGS))
    const half = maximum(power) / 2
    const onset = power.findIndex((value) => value >= half)
    const firstFrame = power.subarray(onset, onset + Math.ceil(0.75 * frame))
    return origin + onset + firstFrame.indexOf(maximum(firstFrame))
  }

  private templateAt(offset: number): Float64Array {
    return this.stream.subarray(2 * offset, 2 * (offset + symbolSamples(this.waveform)))
  }
}

/** power[t] += |Σ_i x[t + i]·s*[i]|², by overlap-save. */
function addCorrelation(power: Float64Array, samples: HeapArray, template: HeapArray): void {
  const size = 2 ** Math.max(10, Math.ceil(Math.log2(4 * countOf(template))))
  const hop = size - countOf(template)
  const [spectrum, block] = [complexes(size), complexes(size)]
  copyPadded(spectrum, 0, template, 0, size)
  fft(spectrum, 'forward')
  for (let first = 0; first < power.length; first += hop) {
    copyPadded(block, 0, samples, first, size)
    fft(block, 'forward')
    multiplyConjugate(block, block, spectrum)
    fft(block, 'inverse')
    const lags = part(block, 0, Math.min(hop, power.length - first))
    for (let index = 0; index < lags.length; index += 2) {
      power[first + (index >> 1)] +=
        (lags[index] * lags[index] + lags[index + 1] * lags[index + 1]) / (size * size)
    }
  }
}

/** sums[t] += gain · Σ_i |x[t + i]|², over `length` samples. */
function addWindowEnergy(sums: Float64Array, samples: Float64Array, length: number, gain: number): void {
  const powerAt = (index: number): number => samples[2 * index] ** 2 + samples[2 * index + 1] ** 2
  let running = 0
  for (let index = 0; index < length - 1; index++) running += powerAt(index)
  for (let lag = 0; lag < sums.length; lag++) {
    running += powerAt(lag + length - 1)
    sums[lag] += gain * Math.max(0, running)
    running -= powerAt(lag)
  }
}

import { fft } from '../kernels/fft'
import { multiplyOuter } from '../kernels/grid'
import { complexes, countOf, type HeapArray, part, withScratch } from '../kernels/heap'
import { addScaled, clear, multiplyRamp, scale } from '../kernels/vector'
import { real } from '../numeric/complex'
import { clamp } from '../numeric/scalar'
import { placeBodies, symbolsOf, rotateLines, turnBodies } from '../waveform/ofdm'
import { frameSamples, symbolSamples, symbolStart } from '../waveform/schedule'
import { delayVector, dopplerVector, latticeOf } from '../waveform/steering'
import { dcRow } from '../waveform/waveform'
import { type EchoRenderer, type EchoShape, type EchoSource, tapOf } from './echo-renderer'

/** A block also renders the symbols at its two ends, so it should hold many. */
const BLOCK = { symbols: 12, leastSamples: 16384 }

/**
 * The paper's echo: a phase ramp across each symbol, and a Doppler phase that steps once a symbol. With `hardEdges`
 * the symbols begin at the rounded delay. Without, they stay where they were sent, as channel estimates do.
 */
export function symbolRenderer({ waveform, transmitted }: EchoSource, hardEdges: boolean): EchoRenderer {
  const lattice = latticeOf(waveform)
  const { rows, times } = lattice
  const firstRow = dcRow(waveform)
  const inFftOrder = (lines: HeapArray): HeapArray =>
    firstRow === 0 ? lines : rotateLines(lines, rows, firstRow)
  const symbols = inFftOrder(transmitted)
  const shiftOf = (shape: EchoShape): number => (hardEdges ? tapOf(shape) : 0)
  const meanSymbol = frameSamples(waveform) / waveform.symbols
  const blockSamples = Math.max(BLOCK.symbols * symbolSamples(waveform), BLOCK.leastSamples)

  /** The symbols from `from` up to `to` overlap the `count` samples from `first`. */
  function symbolsIn(first: number, count: number): { from: number; to: number } {
    let from = clamp(Math.floor(first / meanSymbol) - 2, 0, waveform.symbols)
    while (from > 0 && symbolStart(waveform, from) > first) from--
    while (from < waveform.symbols && symbolStart(waveform, from + 1) <= first) from++
    let to = from
    while (to < waveform.symbols && symbolStart(waveform, to) < first + count) to++
    return { from, to }
  }

  function synthesise(shape: EchoShape, out: HeapArray, first: number, byDelay: boolean): void {
    const shift = shiftOf(shape)
    const { from, to } = symbolsIn(first - shift, countOf(out))
    if (to === from) return clear(out)
    withScratch(() => {
      const across = delayVector(lattice, shape.delaySamples - shift)
      if (byDelay) multiplyRamp(across, across, Math.PI, (-2 * Math.PI) / rows)
      const some = { ...lattice, times: times.subarray(from, to) }
      const down = dopplerVector(some, shape.dopplerBins, real(rows ** -0.5))
      const bodies = complexes((to - from) * rows)
      multiplyOuter(bodies, part(symbols, from * rows), inFftOrder(across), down)
      fft(bodies, 'inverse', rows)
      const piece = symbolsOf(waveform, from, to - from)
      turnBodies(piece, bodies, 1)
      placeBodies(out, piece, bodies, shift + symbolStart(waveform, from) - first)
    })
  }

  const renderer: EchoRenderer = {
    hardEdges,
    turnsWithinSymbol: false,
    migration: 0,
    errorShare: 0,
    blockSamples,
    centreFrequency: 0.5 - lattice.dcRow / rows,
    startOf: shiftOf,

    write: (shape, out, first) => synthesise(shape, out, first, false),

    add(shape, amplitude, out, first = 0) {
      for (let done = 0; done < countOf(out); done += blockSamples) {
        withScratch(() => {
          const echo = complexes(Math.min(blockSamples, countOf(out) - done))
          synthesise(shape, echo, first + done, false)
          addScaled(part(out, done, countOf(echo)), echo, amplitude)
        })
      }
    },

    renderWithSlopes(shape, out, first = 0) {
      const length = countOf(out) / 3
      const [echo, byDelay, byDoppler] = [0, 1, 2].map((index) => part(out, index * length, length))
      synthesise(shape, echo, first, false)
      synthesise(shape, byDelay, first, true)
      const { from, to } = symbolsIn(first - shiftOf(shape), length)
      const edge = (symbol: number): number =>
        clamp(shiftOf(shape) + symbolStart(waveform, symbol) - first, 0, length)
      clear(byDoppler, 0, edge(from))
      for (let symbol = from; symbol < to; symbol++) {
        const slope = { re: 0, im: 2 * Math.PI * (times[symbol] - 0.5) }
        scale(byDoppler, echo, slope, edge(symbol), edge(symbol + 1))
      }
      clear(byDoppler, edge(to))
    },

    with: () => renderer,
  }
  return renderer
}

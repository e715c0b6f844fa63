/** Unitary OFDM modulation. A symbol's "body" is its N samples without the prefix. */
import { fft } from '../kernels/fft'
import { copyBlock } from '../kernels/grid'
import { complexes, countOf, type HeapArray, part, withScratch } from '../kernels/heap'
import { addScaled, clear, copy, copyPadded, scale } from '../kernels/vector'
import { ONE, real } from '../numeric/complex'
import { dcRow, frameSamples, symbolStart, type Waveform, windowStart } from './waveform'

/** Returns lines of `width` numbers turned so that element `first` comes first. */
export function rotateLines(
  lines: HeapArray,
  width: number,
  first: number,
  out = complexes(countOf(lines)),
): HeapArray {
  const height = countOf(lines) / width
  copyBlock(out, width, part(lines, first), width, width - first, height)
  copyBlock(part(out, width - first), width, lines, width, first, height)
  return out
}

export function toBodies(waveform: Waveform, grid: HeapArray): HeapArray {
  const bodies = rotateLines(grid, waveform.subcarriers, dcRow(waveform))
  fft(bodies, 'inverse', waveform.subcarriers)
  scale(bodies, bodies, real(waveform.subcarriers ** -0.5))
  return bodies
}

/** Turns bodies into a grid, in place. */
export function toGrid(waveform: Waveform, bodies: HeapArray): HeapArray {
  const rows = waveform.subcarriers
  fft(bodies, 'forward', rows)
  withScratch(() => {
    const ordered = waveform.centred ? rotateLines(bodies, rows, rows - dcRow(waveform)) : bodies
    scale(bodies, ordered, real(rows ** -0.5))
  })
  return bodies
}

/** Writes bodies with their prefixes into a stream, `delay` samples late, and zeros around them. */
export function placeBodies(stream: HeapArray, waveform: Waveform, bodies: HeapArray, delay: number): void {
  const rows = waveform.subcarriers
  const length = countOf(stream)
  clear(stream, 0, Math.min(delay, length))
  for (let symbol = 0; symbol < waveform.symbols; symbol++) {
    const first = Math.max(0, delay + symbolStart(waveform, symbol))
    for (let end = delay + symbolStart(waveform, symbol + 1); end > first; end -= rows) {
      const from = Math.max(first, end - rows)
      copy(stream, from, bodies, (symbol + 1) * rows - (end - from), Math.min(end, length) - from)
    }
  }
  clear(stream, Math.max(0, delay + frameSamples(waveform)))
}

/** The FFT windows of a stream, `shift` samples late, with zeros past its end. */
export function takeWindows(waveform: Waveform, stream: HeapArray, shift = 0, out?: HeapArray): HeapArray {
  const rows = waveform.subcarriers
  const windows = out ?? complexes(rows * waveform.symbols)
  for (let symbol = 0; symbol < waveform.symbols; symbol++) {
    copyPadded(windows, symbol * rows, stream, windowStart(waveform, symbol) + shift, rows)
  }
  return windows
}

/** The same windows, with the `length` samples that follow each added to its first `length`. */
export function foldedWindows(waveform: Waveform, stream: HeapArray, length: number, shift = 0): HeapArray {
  const rows = waveform.subcarriers
  const windows = takeWindows(waveform, stream, shift)
  withScratch(() => {
    const tails = takeWindows(waveform, stream, shift + rows)
    for (let symbol = 0; symbol < waveform.symbols; symbol++)
      clear(tails, symbol * rows + length, (symbol + 1) * rows)
    addScaled(windows, tails, ONE)
  })
  return windows
}

/** The sample stream of a grid, cut or zero-padded to `length`. */
export function modulate(waveform: Waveform, grid: HeapArray, length = frameSamples(waveform)): HeapArray {
  const stream = complexes(length)
  withScratch(() => placeBodies(stream, waveform, toBodies(waveform, grid), 0))
  return stream
}

export function demodulate(waveform: Waveform, stream: HeapArray, out?: HeapArray): HeapArray {
  return toGrid(waveform, takeWindows(waveform, stream, 0, out))
}

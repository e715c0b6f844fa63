/** Unitary OFDM modulation. A symbol's "body" is its N samples without the prefix. */
import { fft } from '../kernels/fft'
import { copyBlock, multiplyOuter } from '../kernels/grid'
import { complexes, countOf, type HeapArray, part, withScratch } from '../kernels/heap'
import { addScaled, clear, copy, copyPadded, fillPhasors, scale } from '../kernels/vector'
import { type Complex, MINUS_ONE, ONE, real } from '../numeric/complex'
import { bodyStart, frameSamples, type Schedule, symbolPhase, symbolStart } from './schedule'
import { dcRow, type Waveform } from './waveform'

/** Symbols are transformed in groups of about this many samples, which stay in the cache. */
export const GROUP_SAMPLES = 2 ** 14

/** Some of a frame's symbols, as a frame of their own with the same prefixes and phases. */
export function symbolsOf(waveform: Schedule, first: number, symbols: number): Schedule {
  return { ...waveform, firstSymbol: waveform.firstSymbol + first, symbols }
}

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

/** Scales bodies, and gives them (sign 1) or takes off (−1) each symbol's phase and the half-subcarrier shift. */
export function turnBodies(waveform: Waveform, bodies: HeapArray, sign: 1 | -1, gain = 1): void {
  const rows = waveform.subcarriers
  if (waveform.phaseCompensation !== 'nr' && !waveform.halfSubcarrierShift) {
    if (gain !== 1) scale(bodies, bodies, real(gain))
    return
  }
  withScratch(() => {
    const across = fillPhasors(complexes(rows), 0, waveform.halfSubcarrierShift ? (sign * Math.PI) / rows : 0)
    const down = complexes(countOf(bodies) / rows)
    for (let symbol = 0; symbol < countOf(down); symbol++) {
      const angle = sign * symbolPhase(waveform, symbol)
      down.set([gain * Math.cos(angle), gain * Math.sin(angle)], 2 * symbol)
    }
    multiplyOuter(bodies, bodies, across, down)
  })
}

/** What a symbol's sample is multiplied by N samples away: a shifted subcarrier is half a turn on by then. */
function repeatFactor(waveform: Waveform): Complex {
  return waveform.halfSubcarrierShift ? MINUS_ONE : ONE
}

export function toBodies(waveform: Waveform, grid: HeapArray): HeapArray {
  const bodies = rotateLines(grid, waveform.subcarriers, dcRow(waveform))
  fft(bodies, 'inverse', waveform.subcarriers)
  turnBodies(waveform, bodies, 1, waveform.subcarriers ** -0.5)
  return bodies
}

/** Turns bodies into a grid, in place. */
export function toGrid(waveform: Waveform, bodies: HeapArray): HeapArray {
  const rows = waveform.subcarriers
  const group = Math.ceil(GROUP_SAMPLES / rows)
  const [zero, gain] = [dcRow(waveform), real(rows ** -0.5)]
  for (let first = 0; first * rows < countOf(bodies); first += group) {
    const lines = part(bodies, first * rows, Math.min(group * rows, countOf(bodies) - first * rows))
    turnBodies(first > 0 ? symbolsOf(waveform, first, countOf(lines) / rows) : waveform, lines, -1)
    fft(lines, 'forward', rows)
    withScratch(() => scale(lines, waveform.centred ? rotateLines(lines, rows, rows - zero) : lines, gain))
  }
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
    if (waveform.halfSubcarrierShift)
      scale(stream, stream, MINUS_ONE, first, Math.min(length, delay + bodyStart(waveform, symbol)))
  }
  clear(stream, Math.max(0, delay + frameSamples(waveform)))
}

/**
 * The FFT windows of a stream, `shift` samples late, with zeros past its end. What an early window takes of the
 * prefix goes to its end, which removes the phase slope.
 */
export function takeWindows(waveform: Schedule, stream: HeapArray, shift = 0, out?: HeapArray): HeapArray {
  const { subcarriers: rows, windowAdvance: early = 0 } = waveform
  const windows = out ?? complexes(rows * waveform.symbols)
  for (let symbol = 0; symbol < waveform.symbols; symbol++) {
    const [first, end] = [bodyStart(waveform, symbol) + shift, (symbol + 1) * rows]
    copyPadded(windows, symbol * rows, stream, first, rows - early)
    if (early === 0) continue
    copyPadded(windows, end - early, stream, first - early, early)
    scale(windows, windows, repeatFactor(waveform), end - early, end)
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
    addScaled(windows, tails, repeatFactor(waveform))
  })
  return windows
}

/** The sample stream of a grid, cut or zero-padded to `length`. */
export function modulate(waveform: Waveform, grid: HeapArray, length = frameSamples(waveform)): HeapArray {
  const stream = complexes(length)
  withScratch(() => placeBodies(stream, waveform, toBodies(waveform, grid), 0))
  return stream
}

export function demodulate(
  waveform: Schedule,
  stream: HeapArray,
  out = complexes(waveform.subcarriers * waveform.symbols),
): HeapArray {
  const rows = waveform.subcarriers
  const group = Math.ceil(GROUP_SAMPLES / rows)
  for (let first = 0; first < waveform.symbols; first += group) {
    const some = symbolsOf(waveform, first, Math.min(group, waveform.symbols - first))
    const lines = part(out, first * rows, some.symbols * rows)
    toGrid(some, takeWindows(some, stream, symbolStart(waveform, first), lines))
  }
  return out
}

import { followsOn } from '../detection/spurs'
import { estimateOnGrid } from '../fitting/fixed-window'
import type { Method } from '../fitting/method'
import { byAntenna, type Frame } from '../frame/frame'
import { type HeapArray, part, withScratch, zeros } from '../kernels/heap'
import { addScaled, duplicate, multiply } from '../kernels/vector'
import { polar } from '../numeric/complex'
import { takeWindows, toGrid } from '../waveform/ofdm'
import { bodyStart, frameSamples, hasTails, type Schedule, symbolPhase } from '../waveform/schedule'
import { delayVector, latticeOf } from '../waveform/steering'
import { DFT_OPTIONS, dftFinder } from './dft'

/** The symbol after the frame, which holds the last late tails. A grid alone does not have it. */
function symbolAfter(waveform: Schedule, samples: HeapArray | undefined): HeapArray {
  if (!samples) return zeros(waveform.subcarriers)
  const one = { ...waveform, symbols: 1, firstSymbol: waveform.firstSymbol + waveform.symbols }
  return toGrid(one, takeWindows(one, samples, frameSamples(waveform)))
}

/**
 * Y[:, m] + b(N + N_cp) ⊙ Y[:, m + 1]. The tail in the next window still has its own symbol's phase, so the
 * demodulator's turn of that window is exchanged for it.
 */
export function combineWithNext(frame: Frame, grid: HeapArray): HeapArray {
  const { waveform } = frame
  const rows = waveform.subcarriers
  const lattice = latticeOf(waveform)
  const combined = duplicate(grid)
  const [received, records] = [byAntenna(frame, grid), frame.samples && byAntenna(frame, frame.samples)]
  byAntenna(frame, combined).forEach((out, antenna) => {
    for (let next = 1; next <= waveform.symbols; next++) {
      withScratch(() => {
        const window =
          next < waveform.symbols
            ? part(received[antenna], next * rows)
            : symbolAfter(waveform, records?.[antenna])
        const turned = delayVector(lattice, bodyStart(waveform, next) - bodyStart(waveform, next - 1))
        multiply(turned, turned, window)
        const phase = symbolPhase(waveform, next) - symbolPhase(waveform, next - 1)
        addScaled(part(out, (next - 1) * rows, rows), turned, polar(1, phase))
      })
    }
  })
  return combined
}

export function fdccDeclines(frame: Frame): string | undefined {
  if (!hasTails(frame.waveform)) return 'channel estimates have no late tails to add'
  return followsOn(frame) ? 'the symbols repeat, so adding the next would add false peaks' : undefined
}

export const fdcc: Method = {
  name: 'fdcc',
  title: 'FDCC',
  summary: 'Frequency-domain coherent compensation: adds the next symbol, which holds each late tail.',
  needsSamples: false,
  records: { fixed: 0, perAntenna: 3.8 },
  options: DFT_OPTIONS,
  declines: fdccDeclines,
  estimate: (frame, context) => estimateOnGrid(frame, combineWithNext(frame, frame.grid), dftFinder(context)),
}

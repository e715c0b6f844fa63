import { estimateOnGrid } from '../fitting/fixed-window'
import type { Method } from '../fitting/method'
import { byAntenna, type Frame } from '../frame/frame'
import { countOf, type HeapArray, part, withScratch } from '../kernels/heap'
import { addScaled, clear, copy, duplicate } from '../kernels/vector'
import { real } from '../numeric/complex'
import { gcd } from '../numeric/gcd'
import { toBodies, toGrid } from '../waveform/ofdm'
import { dcRow, type Waveform } from '../waveform/waveform'
import { DFT_OPTIONS, dftFinder } from './dft'

/** K, where only every K-th subcarrier from DC is in use, so that a symbol is K equal parts. */
function repeatsOf({ waveform, band }: Frame): number {
  return band.rowPower.reduce(
    (step, power, row) => (power > 0 ? gcd(step, row - dcRow(waveform)) : step),
    waveform.subcarriers,
  )
}

/** Replaces the first part of each window, which a late echo spoils, by the mean of the others. */
function mendFirstRepeat(waveform: Waveform, grid: HeapArray, repeats: number): void {
  const unturned: Waveform = { ...waveform, phaseCompensation: 'none', halfSubcarrierShift: false }
  const length = waveform.subcarriers / repeats
  withScratch(() => {
    const bodies = toBodies(unturned, grid)
    for (let start = 0; start < countOf(bodies); start += waveform.subcarriers) {
      const first = part(bodies, start, length)
      clear(first, 0, length)
      for (let repeat = 1; repeat < repeats; repeat++)
        addScaled(first, part(bodies, start + repeat * length, length), real(1 / (repeats - 1)))
    }
    copy(grid, 0, toGrid(unturned, bodies), 0, countOf(grid))
  })
}

export const combGuard: Method = {
  name: 'comb-guard',
  title: 'Comb as a guard',
  summary: 'On a comb, where a symbol repeats within itself, takes the first repeat as more prefix.',
  needsSamples: false,
  records: { fixed: 0, perAntenna: 3.8 },
  options: DFT_OPTIONS,

  declines: (frame) =>
    repeatsOf(frame) < 2
      ? 'the symbols do not repeat within themselves, as they do with a waveform.pattern.guardComb of 2 or more'
      : undefined,

  estimate(frame, context) {
    const grid = duplicate(frame.grid)
    for (const each of byAntenna(frame, grid)) mendFirstRepeat(frame.waveform, each, repeatsOf(frame))
    return estimateOnGrid(frame, grid, dftFinder(context))
  },
}

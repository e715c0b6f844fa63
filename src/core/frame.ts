import { columnEnergy } from './kernels/grid'
import { countOf, type HeapArray, part, withScratch } from './kernels/heap'
import type { Observation } from './observation'
import type { Waveform } from './signal/waveform'

/** The subcarriers that a frame uses, as its transmitted symbols show. */
export interface Band {
  /** The mean of |S|² on each row. */
  rowPower: Float64Array
  /** The span from the lowest used row to the highest. */
  first: number
  count: number
  /** The mean of |S|² on used rows. */
  symbolPower: number
}

/** An observation made ready for the receivers. Like the observation, it holds nothing about the targets. */
export interface Frame extends Pick<Observation, 'waveform' | 'skipSymbols' | 'neighbours'> {
  transmitted: HeapArray
  grid: HeapArray
  samples?: HeapArray
  band: Band
}

/** Rows this far below the strongest are leakage or rounding in a transmitted file, not subcarriers. */
const UNUSED_POWER = 1e-4

export function bandOf(transmitted: HeapArray, rows: number): Band {
  const symbols = countOf(transmitted) / rows
  const rowPower = withScratch(() => columnEnergy(transmitted, rows).slice())
  const least = UNUSED_POWER * Math.max(...rowPower)
  let [first, last, used, total] = [rows, 0, 0, 0]
  for (let row = 0; row < rows; row++) {
    rowPower[row] = rowPower[row] >= least ? rowPower[row] / symbols : 0
    if (rowPower[row] === 0) continue
    first = Math.min(first, row)
    last = row
    used++
    total += rowPower[row]
  }
  return { rowPower, first, count: last - first + 1, symbolPower: total / used }
}

/** The symbols of a grid that maps and fits use. */
export function fittedPart(frame: { waveform: Waveform; skipSymbols: number }, grid: HeapArray): HeapArray {
  return part(grid, frame.skipSymbols * frame.waveform.subcarriers)
}

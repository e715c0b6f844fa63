/**
 * Among unknown data only the known cells count. A late symbol is cut in two by the windows: each piece spreads over
 * the subcarriers, and the second falls in a window whose known cells may be others.
 */
import { fft } from '../kernels/fft'
import { withScratch, zeros } from '../kernels/heap'
import { symbolSamples, symbolStart, windowStart } from '../waveform/schedule'
import type { MaskedRecord } from './masked-record'
import { type Pattern, patternsOf } from './symbol-patterns'

export class PilotShares {
  /** The pattern of each symbol whose window counts. */
  private readonly windows = new Map<number, Pattern>()
  private readonly tables = new Map<Pattern, Map<Pattern, Float64Array>>()

  constructor(private readonly record: MaskedRecord) {
    const counted = new Set(record.pilotSymbols)
    for (const pattern of patternsOf(record.frame)) {
      this.tables.set(pattern, new Map())
      for (const symbol of pattern.symbols) if (counted.has(symbol)) this.windows.set(symbol, pattern)
    }
  }

  /** The share of a symbol's energy that lies in known cells, on average, when it comes `late` samples late. */
  shareOf(pattern: Pattern, symbol: number, late: number): number {
    const { waveform } = this.record.frame
    const [first, end] = [symbolStart(waveform, symbol) + late, symbolStart(waveform, symbol + 1) + late]
    const nearest = symbol + Math.round(late / symbolSamples(waveform))
    let share = 0
    for (let index = nearest - 1; index <= nearest + 1; index++) {
      const window = this.windows.get(index)
      if (!window) continue
      const start = windowStart(waveform, index)
      const length = Math.min(end, start + waveform.subcarriers) - Math.max(first, start)
      if (length <= 0) continue
      const [table, whole] = [this.tableOf(pattern, window), Math.floor(length)]
      share += table[whole] + (length - whole) * (table[whole + 1] - table[whole])
    }
    return share
  }

  /** That share for a piece of each length L: Σ (L − |d|)·R(d)·M*(d), over the autocorrelations of symbol and mask. */
  private tableOf(pattern: Pattern, window: Pattern): Float64Array {
    const tables = this.tables.get(pattern)!
    const known = tables.get(window)
    if (known) return known
    const rows = this.record.frame.waveform.subcarriers
    const table = new Float64Array(rows + 2)
    withScratch(() => {
      const [own, mask] = [this.autocorrelation(pattern, pattern.rowPower), this.autocorrelation(window)]
      for (let lag = 0, rise = 0; lag < rows; lag++) {
        const product = own[2 * lag] * mask[2 * lag] + own[2 * lag + 1] * mask[2 * lag + 1]
        rise += ((lag === 0 ? 1 : 2) * product) / (own[0] * rows ** 2)
        table[lag + 1] = Math.max(0, table[lag] + rise)
      }
    })
    tables.set(window, table)
    return table
  }

  private autocorrelation({ symbols }: Pattern, rowPower?: Float64Array): Float64Array {
    const { waveform, resources } = this.record.frame
    const rows = waveform.subcarriers
    const typical = symbols[symbols.length >> 1] * rows
    const spectrum = zeros(rows)
    for (let row = 0; row < rows; row++)
      spectrum[2 * row] = resources.known[typical + row] * (rowPower?.[row] ?? 1)
    fft(spectrum, 'inverse')
    return spectrum
  }
}

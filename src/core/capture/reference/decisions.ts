/** Decides a reference's cells a symbol at a time, and follows its phase, its delay and each row's gain by the decisions. */
import { PILOT_PERIOD } from '../../detection/layout'
import { complexes, countOf, type HeapArray, part, withScratch, zeros } from '../../kernels/heap'
import { clear, fillPhasors, multiply } from '../../kernels/vector'
import { conjugate, powerOf, scaled } from '../../numeric/complex'
import { lineThrough } from '../../numeric/line-fit'
import { sum } from '../../numeric/scalar'
import type { Acquired } from './acquire'
import { CLEAR_MISFIT, meanPowerOf, nearestLevel } from './row-fit'

export interface Decisions {
  /** What was sent, on the odd integers. */
  symbols: HeapArray
  /** For each symbol, the angle that was taken off its row n: phase + slope·(n − middle). */
  turns: { phase: number; slope: number }[]
  middle: number
  /** The mean of |equalised cell − symbol|² over the rows that were decided. */
  misfit: number
}

/** The shares of a symbol's error that correct each row's gain, and the rates of the phase and the delay. */
const FOLLOWING = { gain: 1 / 32, rate: 0.1 }
/** A cell adds no more than this to a misfit. */
const MOST_MISS = 2
/** A row or a symbol with this misfit stays undecided. The others must be this share of all. */
const UNCLEAR = { misfit: 0.5, clearShare: 0.8 }
/** Pilots whose amplitudes lie within this factor of each other were sent alike. */
const SAME_LEVEL = 1.08
const LEVEL_DEVIATIONS = 4

/**
 * The level that some pilots were sent at, where the data have the RMS amplitude `data`. An error of a thousandth would repeat
 * a strong path at the pilots' aliases, so it is a simple fraction of that, as in every standard, if the scatter allows one.
 */
function levelOf(amplitudes: number[], data: number): number {
  const mean = sum(amplitudes) / amplitudes.length
  // The places of one row have their error in common.
  const std = Math.sqrt(PILOT_PERIOD * sum(amplitudes.map((each) => (each - mean) ** 2))) / amplitudes.length
  const simple = [1, 2, 3, 4].map((parts) => (data * Math.round((parts * mean) / data)) / parts)
  return simple.find((level) => Math.abs(level - mean) < LEVEL_DEVIATIONS * std) ?? mean
}

/** Its arrays are allocated in the caller's scratch scope. */
class Decider {
  readonly symbols: HeapArray
  readonly turns: Decisions['turns'] = []
  readonly middle: number
  private readonly count: number
  private readonly used: Int32Array
  /** For each row in use, the share by which it is corrected. */
  private readonly steps: Float64Array
  private readonly inverses: HeapArray
  /** Sums of misfits: for each symbol, and for each place in the pilots' period and each row in use. */
  private readonly bySymbol: Float64Array
  private readonly byPlace: Float64Array

  constructor(
    private readonly grid: HeapArray,
    private readonly rows: number,
    private readonly acquired: Acquired,
  ) {
    const step = FOLLOWING.gain / meanPowerOf(acquired.top)
    this.count = countOf(grid) / rows
    this.symbols = complexes(countOf(grid))
    this.used = Int32Array.from(acquired.rows, ({ row }) => row)
    this.middle = sum(this.used) / this.used.length
    this.steps = Float64Array.from(acquired.rows, ({ turn }) => (turn === undefined ? 0 : step))
    this.inverses = zeros(rows)
    for (const { row, gain } of acquired.rows) {
      const { re, im } = scaled(conjugate(gain), 1 / powerOf(gain))
      this.inverses[2 * row] = re
      this.inverses[2 * row + 1] = im
    }
    this.bySymbol = new Float64Array(this.count)
    this.byPlace = new Float64Array(PILOT_PERIOD * this.used.length)
  }

  /** Writes the decided symbols, and the equalised cells to `equalised`. */
  follow(equalised: HeapArray): void {
    const { rows, middle, used, acquired } = this
    const decided = acquired.rows.filter(({ turn }) => turn !== undefined)
    const rate = lineThrough(
      decided.map(({ row }) => row - middle),
      decided.map(({ turn }) => turn!),
    )
    const power = meanPowerOf(acquired.top)
    const [weight, moment] = [power * decided.length, power * rate.spread]
    let [phase, slope, phaseRate, slopeRate] = [0, 0, rate.at(0), rate.slope]
    for (let symbol = 0; symbol < this.count; symbol++) {
      const cells = fillPhasors(part(equalised, symbol * rows, rows), slope * middle - phase, -slope)
      multiply(cells, cells, this.inverses)
      multiply(cells, cells, part(this.grid, symbol * rows, rows))
      const misfits = this.byPlace.subarray((symbol % PILOT_PERIOD) * used.length)
      const [misfit, turned, tilted] = this.decideLine(
        cells,
        part(this.symbols, symbol * rows, rows),
        misfits,
      )
      this.bySymbol[symbol] = misfit
      this.turns.push({ phase, slope })
      phaseRate += (FOLLOWING.rate * turned) / weight
      slopeRate += (FOLLOWING.rate * tilted) / moment
      phase += phaseRate + turned / weight
      slope += slopeRate + tilted / moment
    }
  }

  /** Cells that fit an axis better than the constellation, period after period, are pilots of a few amplitudes. */
  decidePilots(equalised: HeapArray): void {
    const { used, byPlace, bySymbol, symbols } = this
    const misfitting = [...byPlace.keys()].filter(
      (place) => byPlace[place] >= (UNCLEAR.misfit * this.count) / PILOT_PERIOD,
    )
    const [counts, totals, asides] = [0, 1, 2].map(() => new Float64Array(byPlace.length))
    this.eachCell(equalised, misfitting, (place, along, symbol) => {
      // A symbol that is missing would lower the amplitude.
      if (bySymbol[symbol] > used.length) return
      counts[place]++
      totals[place] += Math.abs(equalised[along])
      asides[place] += equalised[along ^ 1] ** 2
    })
    const places = misfitting
      .filter((place) => asides[place] < UNCLEAR.misfit * counts[place])
      .map((place) => ({ place, amplitude: totals[place] / counts[place] }))
    places.sort((a, b) => a.amplitude - b.amplitude)
    for (let first = 0, end = 1; first < places.length; end++) {
      if (end < places.length && places[end].amplitude < SAME_LEVEL * places[end - 1].amplitude) continue
      const alike = places.slice(first, end)
      const level = levelOf(
        alike.map(({ amplitude }) => amplitude),
        Math.sqrt(meanPowerOf(this.acquired.top)),
      )
      const missAt = (a: number, b: number): number =>
        Math.min(MOST_MISS, (equalised[a] - symbols[a]) ** 2 + (equalised[b] - symbols[b]) ** 2)
      this.eachCell(
        equalised,
        alike.map(({ place }) => place).sort((a, b) => a - b),
        (place, along, symbol) => {
          const before = missAt(along, along ^ 1)
          symbols[along] = Math.sign(equalised[along]) * level
          symbols[along ^ 1] = 0
          const change = missAt(along, along ^ 1) - before
          bySymbol[symbol] += change
          byPlace[place] += change
        },
      )
      first = end
    }
  }

  /** Puts the equalised cells back in rows and symbols that are unclear. Returns the others' misfit, if they are enough. */
  keepUnclear(equalised: HeapArray): number | undefined {
    const { used, byPlace, bySymbol, symbols, rows, count } = this
    const byRow = new Float64Array(used.length)
    byPlace.forEach((misfit, place) => (byRow[place % used.length] += misfit))
    const unclearRows = used.filter((_, index) => byRow[index] > UNCLEAR.misfit * count)
    const clear = bySymbol.filter((misfit) => misfit < UNCLEAR.misfit * used.length)
    bySymbol.forEach((misfit, symbol) => {
      for (const row of misfit < UNCLEAR.misfit * used.length ? unclearRows : used) {
        const cell = 2 * (symbol * rows + row)
        symbols[cell] = equalised[cell]
        symbols[cell + 1] = equalised[cell + 1]
      }
    })
    const misfit = sum(clear) / clear.length / used.length
    const share = (clear.length / count) * (1 - unclearRows.length / used.length)
    return share > UNCLEAR.clearShare && misfit < CLEAR_MISFIT ? misfit : undefined
  }

  /** Visits the cells of some places in the pilots' period, a period at a time. `along` is the index of a cell's larger part. */
  private eachCell(
    equalised: HeapArray,
    places: number[],
    visit: (place: number, along: number, symbol: number) => void,
  ): void {
    const { used, rows, count } = this
    for (let first = 0; first < count; first += PILOT_PERIOD) {
      for (const place of places) {
        const symbol = first + Math.floor(place / used.length)
        const cell = 2 * (symbol * rows + used[place % used.length])
        if (symbol < count)
          visit(place, cell + +(Math.abs(equalised[cell + 1]) > Math.abs(equalised[cell])), symbol)
      }
    }
  }

  /** Returns the misfit, and Σ Im(z·s*) without and with the row's distance from the middle. Cells far from a point correct nothing. */
  private decideLine(cells: HeapArray, out: HeapArray, misfits: Float64Array): number[] {
    const { used, steps, inverses, middle } = this
    const { top } = this.acquired
    let misfit = 0
    let turned = 0
    let tilted = 0
    clear(out)
    for (let index = 0; index < used.length; index++) {
      const cell = 2 * used[index]
      const i = (out[cell] = nearestLevel(cells[cell], top))
      const q = (out[cell + 1] = nearestLevel(cells[cell + 1], top))
      const re = cells[cell] - i
      const im = cells[cell + 1] - q
      const miss = re * re + im * im
      const counted = miss < MOST_MISS ? miss : MOST_MISS
      misfit += counted
      misfits[index] += counted
      if (miss > 1 || steps[index] === 0) continue
      const angle = im * i - re * q
      turned += angle
      tilted += angle * (used[index] - middle)
      const a = 1 - steps[index] * (re * i + im * q)
      const b = steps[index] * angle
      const x = inverses[cell]
      inverses[cell] = a * x + b * inverses[cell + 1]
      inverses[cell + 1] = a * inverses[cell + 1] - b * x
    }
    return [misfit, turned, tilted]
  }
}

/** Nothing, if too many cells are unclear. The symbols are allocated in the caller's scratch scope. */
export function decideCells(grid: HeapArray, rows: number, acquired: Acquired): Decisions | undefined {
  const decider = new Decider(grid, rows, acquired)
  const misfit = withScratch(() => {
    const equalised = complexes(countOf(grid))
    decider.follow(equalised)
    decider.decidePilots(equalised)
    return decider.keepUnclear(equalised)
  })
  const { symbols, turns, middle } = decider
  return misfit === undefined ? undefined : { symbols, turns, middle, misfit }
}

/**
 * Finds a reference's constellation and channel from its first symbols, with nothing known of what they hold. A cell is
 * h_n·c_m·s, where h is smooth across the rows and the phasors c change slowly from row to row. A stretch of strong rows
 * gives the constellation and c. From there each row's gain is foretold by the last ones, and fitted to its decisions.
 */
import { PILOT_PERIOD } from '../../detection/layout'
import { fft } from '../../kernels/fft'
import { columnEnergy } from '../../kernels/grid'
import { complexes, countOf, type HeapArray, part, withScratch, zeros } from '../../kernels/heap'
import { at, fillPhasors, multiply, scale } from '../../kernels/vector'
import {
  angleOf,
  type Complex,
  conjugate,
  minus,
  plus,
  powerOf,
  real,
  scaled,
  times,
  ZERO,
} from '../../numeric/complex'
import { sum } from '../../numeric/scalar'
import { maximum, median } from '../../numeric/select'
import { orderOf } from '../../waveform/constellation'
import type { Constellation } from '../../waveform/waveform'
import { CLEAR_MISFIT, fitAnywhere, fitNear, isReal, meanPowerOf, nearestLevel, turnedTo } from './row-fit'

export interface Acquired {
  constellation: Constellation
  /** The highest level on each axis. */
  top: number
  /** The rows in use, in rising order. */
  rows: KnownRow[]
}

export interface KnownRow {
  row: number
  /** In the first symbol. */
  gain: Complex
  /** The angle by which it turns from symbol to symbol. A row whose gain is that of its neighbours has none. */
  turn?: number
}

/** A receiver's noise seldom lets denser ones be decided. */
const TRIED: Constellation[] = ['QPSK', '16-QAM', '64-QAM', '256-QAM']
const SYMBOLS = { least: 16, most: 32 }
/** The rows that show c, and those of them on which a constellation is tried. */
const SEED = { rows: 64, tried: 12 }
const TURN_STEPS = 512
/** The share of its error by which each row corrects c, and how much of the past the foretelling keeps. */
const FOLLOWING = { share: 1 / 8, memory: 0.95 }
/** A gain that was foretold may leave this misfit, or in a fade so many times the noise. One that is this many radians from there may be a quarter turn off. */
const FORETOLD = { misfit: 0.4, noise: 2, angle: 0.65 }
/** A row is silent under so many times the noise, or this share of the strongest rows' power. */
const SILENT = { noise: 3, share: 1e-3 }
/** The band ends where so many rows in turn cannot be decided. */
const MOST_SKIPPED = 16

/** The first symbols of a grid, by rows. */
class Block {
  readonly powers: Float64Array
  readonly symbols: number

  constructor(
    private readonly grid: HeapArray,
    readonly rows: number,
  ) {
    this.symbols = Math.min(SYMBOLS.most, PILOT_PERIOD * Math.floor(countOf(grid) / rows / PILOT_PERIOD))
    this.powers = columnEnergy(part(grid, 0, this.symbols * rows), rows).map((total) => total / this.symbols)
  }

  /** A row's cells, with c taken off. */
  cellsOf(row: number, phasors: Float64Array, out: Float64Array = phasors.slice()): Float64Array {
    const { grid, rows } = this
    for (let index = 0, cell = 2 * row; index < out.length; index += 2, cell += 2 * rows) {
      out[index] = grid[cell] * phasors[index] + grid[cell + 1] * phasors[index + 1]
      out[index + 1] = grid[cell + 1] * phasors[index] - grid[cell] * phasors[index + 1]
    }
    return out
  }

  phasorsOf(turn: number): Float64Array {
    return withScratch(() => fillPhasors(complexes(this.symbols), 0, turn).slice())
  }
}

function strongestStretch({ powers, rows }: Block): number[] {
  const count = Math.min(SEED.rows, rows >> 2)
  const levels = powers.map((power) => Math.log(power + Number.MIN_VALUE))
  const firsts = Array.from({ length: 17 }, (_, index) =>
    Math.round(rows / 4 + (index * (rows / 2 - count)) / 16),
  )
  const totals = firsts.map((first) => sum(levels.subarray(first, first + count)))
  const first = firsts[totals.indexOf(Math.max(...totals))]
  return Array.from({ length: count }, (_, index) => first + index)
}

/** The turns from symbol to symbol that the cells' fourth powers suggest. Pilots give it false ones. */
function likelyTurns(block: Block, seed: number[]): number[] {
  const spectrum = withScratch(() => {
    const [lines, still] = [zeros(seed.length * TURN_STEPS), block.phasorsOf(0)]
    seed.forEach((row, index) => {
      const cells = part(lines, index * TURN_STEPS, block.symbols)
      block.cellsOf(row, still, cells)
      scale(cells, cells, real(block.powers[row] ** -0.5))
      multiply(cells, cells, cells)
      multiply(cells, cells, cells)
    })
    fft(lines, 'forward', TURN_STEPS)
    return columnEnergy(lines, TURN_STEPS).slice()
  })
  const least = (maximum(spectrum) + 2 * median(spectrum)) / 3
  const beside = (bin: number): number => Math.max(spectrum.at(bin - 1)!, spectrum[(bin + 1) % TURN_STEPS])
  return [...spectrum.keys()]
    .filter((bin) => spectrum[bin] > Math.max(least, beside(bin)))
    .sort((a, b) => spectrum[b] - spectrum[a])
    .slice(0, PILOT_PERIOD)
    .map((bin) => (Math.PI * bin) / (2 * TURN_STEPS))
}

interface Seed extends Omit<Acquired, 'rows'> {
  row: number
  gain: Complex
  turn: number
  misfit: number
}

/** The sparsest constellation on which the strongest rows lie, and the row that has the usual misfit. */
function seedOf(block: Block): Seed | undefined {
  const stretch = strongestStretch(block)
  const turns = likelyTurns(block, stretch)
  const tried = stretch.slice(Math.max(0, stretch.length - SEED.tried) >> 1).slice(0, SEED.tried)
  for (const constellation of TRIED) {
    const top = Math.sqrt(orderOf(constellation)) - 1
    const seeds = turns.flatMap((turn) => {
      const fits = tried.flatMap((row) => {
        const cells = block.cellsOf(row, block.phasorsOf(turn))
        return isReal(cells) ? [] : { constellation, top, row, turn, ...fitAnywhere(cells, top) }
      })
      return fits.sort((a, b) => a.misfit - b.misfit)[fits.length >> 1] ?? []
    })
    const [best] = seeds.sort((a, b) => a.misfit - b.misfit)
    if (best?.misfit < CLEAR_MISFIT) return best
  }
  return undefined
}

/** Corrects c by one row's decisions, and returns Σ c_m·c*_(m−1). */
function followPhasors(phasors: Float64Array, cells: Float64Array, gain: Complex, top: number): Complex {
  const [a, b] = [gain.re / powerOf(gain), -gain.im / powerOf(gain)]
  const share = FOLLOWING.share / meanPowerOf(top)
  const turning = { re: 0, im: 0 }
  for (let index = 0; index < cells.length; index += 2) {
    const re = a * cells[index] - b * cells[index + 1]
    const im = a * cells[index + 1] + b * cells[index]
    const i = nearestLevel(re, top)
    const q = nearestLevel(im, top)
    const angle = (re - i) ** 2 + (im - q) ** 2 < 1 ? share * (im * i - re * q) : 0
    const x = phasors[index]
    phasors[index] += -angle * phasors[index + 1] - (angle * angle * x) / 2
    phasors[index + 1] += angle * x - (angle * angle * phasors[index + 1]) / 2
    if (index === 0) continue
    turning.re += phasors[index] * phasors[index - 2] + phasors[index + 1] * phasors[index - 1]
    turning.im += phasors[index + 1] * phasors[index - 2] - phasors[index] * phasors[index - 1]
  }
  return turning
}

/**
 * The rows on one side of the seed, or nothing if a quarter turn is in doubt. Under a direct path and one echo, each
 * change of the gain is the last one times a constant, which is learnt on the way.
 */
function walk(block: Block, seed: Seed, direction: 1 | -1): KnownRow[] | undefined {
  const { top } = seed
  const phasors = block.phasorsOf(seed.turn)
  const cells = phasors.slice()
  const noise = powerOf(seed.gain) * seed.misfit
  const silence = Math.max(SILENT.noise * noise, SILENT.share * powerOf(seed.gain) * meanPowerOf(top))
  const found: KnownRow[] = []
  let [gain, change, overlap, spread, kept, last] = [seed.gain, ZERO, ZERO, 0, 0, seed.row]
  for (let row = seed.row + Math.min(0, direction); row >= 0 && row < block.rows; row += direction) {
    if (Math.abs(row - last) > MOST_SKIPPED) break
    const foretold = times(change, scaled(overlap, 1 / (Math.max(spread, Math.sqrt(powerOf(overlap))) || 1)))
    const [before, earlier] = [gain, change]
    ;[gain, change] = [plus(gain, foretold), foretold]
    if (block.powers[row] < silence) continue
    found.push({ row, gain })
    if (isReal(block.cellsOf(row, phasors, cells))) {
      kept = found.length
      continue
    }
    let fit = fitNear(cells, gain, top)
    if (!(fit.misfit < Math.max(FORETOLD.misfit, (FORETOLD.noise * noise) / powerOf(gain)))) {
      fit = fitAnywhere(cells, top)
      if (!(fit.misfit < CLEAR_MISFIT)) continue
    }
    const turned = turnedTo(fit.gain, gain)
    if (turned.apart > FORETOLD.angle) return undefined
    ;[gain, change, kept, last] = [turned.gain, minus(turned.gain, before), found.length, row]
    overlap = plus(scaled(overlap, FOLLOWING.memory), times(change, conjugate(earlier)))
    spread = FOLLOWING.memory * spread + powerOf(earlier)
    const turn = angleOf(followPhasors(phasors, cells, gain, top))
    found[kept - 1] = { row, gain: times(gain, at(phasors, 0)), turn }
  }
  return found.slice(0, kept)
}

/** The polynomial through some rows' gains, at another row. */
function interpolated(known: KnownRow[], row: number): Complex {
  const weightOf = (one: KnownRow): number =>
    known.reduce(
      (weight, other) => (other === one ? weight : (weight * (row - other.row)) / (one.row - other.row)),
      1,
    )
  return known.map((one) => scaled(one.gain, weightOf(one))).reduce(plus)
}

/** Nothing, if the cells lie on no constellation that can be decided. */
export function acquire(grid: HeapArray, subcarriers: number): Acquired | undefined {
  return withScratch(() => {
    const block = new Block(grid, subcarriers)
    const seed = block.symbols < SYMBOLS.least ? undefined : seedOf(block)
    const [below, above] = seed ? [walk(block, seed, -1), walk(block, seed, 1)] : []
    if (!seed || !below || !above) return undefined
    const all = [...below.reverse(), ...above]
    const decided = all.filter(({ turn }) => turn !== undefined)
    if (decided.length < SEED.tried) return undefined
    let passed = 0
    const rows = all.map((one) => {
      if (one === decided[passed]) return decided[passed++]
      return { ...one, gain: interpolated(decided.slice(Math.max(0, passed - 2), passed + 2), one.row) }
    })
    return { constellation: seed.constellation, top: seed.top, rows }
  })
}

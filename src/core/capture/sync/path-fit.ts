/**
 * Measures the strongest path near a given delay. In row n of symbol m, at time t_m, the channel of one path is
 * a·exp(j·(ω·t_m − k_n·(τ + ε·t_m))), where k_n is the row's frequency in radians a sample. Cells are divided by what
 * was sent and tapered on both axes, so that other paths hardly pull the fit.
 */
import { aliasesOf, NO_ALIASES } from '../../detection/ambiguity'
import { layoutOf } from '../../detection/layout'
import { match } from '../../detection/matched-grid'
import { occupancyOf } from '../../frame/frame'
import { ONE_ANTENNA } from '../../geometry/array'
import { fastLength, fft } from '../../kernels/fft'
import { complexes, type HeapArray, part, upload, withScratch, zeros } from '../../kernels/heap'
import { clear, copy, dot, duplicate, fillPhasors, multiply, multiplyRamp } from '../../kernels/vector'
import {
  angleOf,
  type Complex,
  conjugate,
  minus,
  plus,
  polar,
  powerOf,
  scaled,
  times,
  ZERO,
} from '../../numeric/complex'
import { clamp, sum, wrap } from '../../numeric/scalar'
import { median } from '../../numeric/select'
import { takeWindows, toGrid } from '../../waveform/ofdm'
import { bandOf } from '../../waveform/resource-map'
import { frameSamples, type Schedule, windowStart } from '../../waveform/schedule'
import { type Waveform, zeroRow } from '../../waveform/waveform'
import { strongestCell } from '../survey'

export interface PathFit {
  /** At the frame's first sample. */
  delaySamples: number
  cyclesPerSample: number
  /** In subcarriers: by how much that exceeds the turning within symbols. */
  apart: number
  /** ε: the samples of delay that the path gains in each sample, and its standard deviation. */
  drift: number
  driftStd: number
  /** |a|², less what it costs that the turning within symbols disagrees with that between them. */
  power: number
  /** The variance of noise and interference in one cell, on the same scale. */
  noise: number
  /** How many samples before it the earliest other path comes, or 0. */
  precursorSamples: number
}

interface Line {
  symbol: number
  /** Its weight in time, and the middle of its window from the weighted middle of the frame. */
  taper: number
  time: number
  /** Σw, Σw·k², Σw² and Σw²·k² over its known cells. */
  moments: [number, number, number, number]
}

interface Guess {
  delay: number
  drift: number
  omega: number
}

/** Two crystals of ±50 ppm, and some room. */
export const MAX_DRIFT = 110e-6
/** Earlier paths are looked for over the prefix, or on a comb this share of it, down to this share of the strongest one's power. */
export const MOST_LEAD = 0.5
const FAINT = 1e-3
/** One with this much of the power is worth cutting the frame earlier for, by up to this share of a symbol. */
const STRONG = { power: 1e-2, lead: 1 / 8, bins: 5 }
const PROFILED_LINES = 48
const ITERATIONS = 12
/** Cells with less of the mean power are weighted down, where dividing would only raise the noise. */
const LEAST_POWER = 0.1

export const hann = (index: number, count: number): number => Math.sin((Math.PI * (index + 0.5)) / count) ** 2
const sincSquared = (x: number): number => (x === 0 ? 1 : (Math.sin(Math.PI * x) / (Math.PI * x)) ** 2)

/** The least frequency, in cycles a sample, at which the known cells give a path an alias with half of its power. */
function aliasStepOf(waveform: Waveform, grid: Float64Array): number | undefined {
  const { exact, partial } = withScratch(() => {
    const sent = { waveform, transmitted: upload(grid), skipSymbols: 0 }
    const frame = { ...sent, ...occupancyOf(sent), array: ONE_ANTENNA }
    return layoutOf(frame).sparse ? aliasesOf(match(frame, frame.transmitted)) : NO_ALIASES
  })
  const bins = [...exact, ...partial.filter(({ level }) => level > 0.5)]
    .filter(({ delaySamples, dopplerBins }) => Math.abs(delaySamples) < 1 && dopplerBins > 0.5)
    .map(({ dopplerBins }) => dopplerBins)
  return bins.length > 0 ? Math.min(...bins) / frameSamples(waveform) : undefined
}

export class PathFitter {
  /** The windows open a third of the way into the prefix, which leaves room for an early path. */
  private readonly schedule: Schedule
  private readonly weights: Float64Array
  private readonly lines: Line[]
  private readonly bandRows: number
  private readonly middleRow: number
  /** In samples from the frame's first. */
  readonly middleTime: number
  private alias?: { step?: number }

  constructor(
    waveform: Waveform,
    private readonly transmitted: Float64Array,
  ) {
    const rows = waveform.subcarriers
    const band = withScratch(() => bandOf(upload(transmitted), rows))
    this.schedule = { ...waveform, windowAdvance: Math.floor(waveform.cpSamples / 3) }
    this.bandRows = band.count
    this.middleRow = band.first + (band.count - 1) / 2
    this.weights = new Float64Array(transmitted.length)
    const tapers = Float64Array.from({ length: band.count }, (_, row) => hann(row, band.count))
    const least = LEAST_POWER * band.symbolPower
    const lines: Omit<Line, 'taper'>[] = []
    for (let symbol = 0; symbol < waveform.symbols; symbol++) {
      const moments: Line['moments'] = [0, 0, 0, 0]
      for (let row = band.first; row < band.first + band.count; row++) {
        const cell = 2 * (symbol * rows + row)
        const power = transmitted[cell] ** 2 + transmitted[cell + 1] ** 2
        const gain = tapers[row - band.first] / Math.max(power, least)
        const [weight, square] = [gain * power, ((2 * Math.PI * (row - this.middleRow)) / rows) ** 2]
        this.weights[cell] = gain * transmitted[cell]
        this.weights[cell + 1] = -gain * transmitted[cell + 1]
        moments[0] += weight
        moments[1] += weight * square
        moments[2] += weight * weight
        moments[3] += weight * weight * square
      }
      const time = windowStart(this.schedule, symbol) + (rows - 1) / 2
      if (moments[0] > 0.01) lines.push({ symbol, time, moments })
    }
    const tapered = lines.map((line, index) => ({ ...line, taper: hann(index, lines.length) }))
    const total = (of: (line: Line) => number): number =>
      sum(tapered.map((line) => line.taper * line.moments[0] * of(line)))
    this.middleTime = total(({ time }) => time) / total(() => 1)
    this.lines = tapered.map((line) => ({ ...line, time: line.time - this.middleTime }))
  }

  /** The middle of the band, in cycles a sample. A drift turns a path there as a carrier offset does. */
  get middleFrequency(): number {
    return (this.middleRow - zeroRow(this.schedule)) / this.schedule.subcarriers
  }

  get aliasStep(): number | undefined {
    return (this.alias ??= { step: aliasStepOf(this.schedule, this.transmitted) }).step
  }

  /** The path within `reach` samples of the delay `near`, and within about a subcarrier of zero frequency. `isTuned` takes the alias nearest to that. */
  fit(samples: Float64Array, near: number, reach: number, isTuned = false): PathFit {
    const { schedule, lines } = this
    const { subcarriers: rows, windowAdvance: early = 0 } = schedule
    return withScratch(() => {
      const whole = takeWindows(schedule, upload(samples), near)
      const head = duplicate(whole)
      for (const { symbol } of lines)
        clear(head, symbol * rows + Math.max(0, (rows >> 1) - early), (symbol + 1) * rows - early)
      const weights = upload(this.weights)
      for (const windows of [whole, head]) multiply(windows, toGrid(schedule, windows), weights)

      const { noise, precursorSamples, ...track } = this.track(whole, reach)
      const coarse = { ...track, omega: 0 }
      const [wholes, heads] = [whole, head].map((cells) => this.project(cells, coarse).sums)
      const turns = wholes.map((value, index) => times(minus(value, heads[index]), conjugate(heads[index])))
      const omega = this.turning(wholes, isTuned ? 0 : (2 * angleOf(turns.reduce(plus))) / rows)
      const driftStdAt = (power: number): number =>
        Math.sqrt((noise / (2 * power)) * this.moment(3, 2, 2)) / this.moment(1, 2)
      const powerAt = (amplitude: Complex): number => powerOf(amplitude) / this.moment(0, 0) ** 2
      const hasDrift = driftStdAt(powerAt(this.amplitude(whole, { ...coarse, omega }))) < MAX_DRIFT / 3
      const found = this.refine(whole, { ...coarse, omega }, hasDrift)

      const [all, first] = [whole, head].map((cells) => this.amplitude(cells, found))
      const within = (2 * angleOf(times(minus(all, first), conjugate(first)))) / rows
      const apart = ((found.omega - within) * rows) / (2 * Math.PI)
      return {
        delaySamples: near + found.delay - found.drift * this.middleTime,
        cyclesPerSample: found.omega / (2 * Math.PI) + this.middleFrequency * found.drift,
        apart,
        drift: found.drift,
        driftStd: hasDrift ? driftStdAt(powerAt(all)) : Infinity,
        power: powerAt(all) * sincSquared(apart),
        noise,
        precursorSamples,
      }
    })
  }

  /** Σ taper^p · time^q · moment, over the lines. */
  private moment(index: number, timePower: number, taperPower = 1): number {
    return sum(
      this.lines.map(({ taper, time, moments }) => taper ** taperPower * time ** timePower * moments[index]),
    )
  }

  /** The straight line through the symbols' delay profiles that gathers most power, to half a sample. */
  private track(
    cells: HeapArray,
    reach: number,
  ): Omit<Guess, 'omega'> & Pick<PathFit, 'noise' | 'precursorSamples'> {
    const rows = this.schedule.subcarriers
    const size = fastLength(2 * rows)
    const count = Math.min(PROFILED_LINES, this.lines.length)
    const lines = Array.from(
      { length: count },
      (_, index) => this.lines[Math.floor(((index + 0.5) * this.lines.length) / count)],
    )
    const line = complexes(size)
    const profiles = lines.map(({ symbol }) => {
      clear(line, rows)
      copy(line, 0, cells, symbol * rows, rows)
      fft(line, 'inverse')
      const power = new Float64Array(size)
      for (let lag = 0; lag < size; lag++) power[lag] = line[2 * lag] ** 2 + line[2 * lag + 1] ** 2
      return power
    })
    const perSample = size / rows
    const span = frameSamples(this.schedule)
    const slopes = Math.floor(MAX_DRIFT * span)
    const lags = Math.ceil(reach * perSample)
    let best = { delay: 0, drift: 0, power: -1 }
    for (let step = 0; step <= 2 * slopes; step++) {
      const drift = (step % 2 ? -(step + 1) / 2 : step / 2) / span
      const powers = new Float64Array(2 * lags + 1)
      lines.forEach(({ time }, index) => {
        const first = wrap(Math.round(drift * time * perSample) - lags, 0, size)
        for (let lag = 0; lag < powers.length; lag++) powers[lag] += profiles[index][(first + lag) % size]
      })
      powers.forEach((power, lag) => {
        if (power > best.power) best = { delay: (lag - lags) / perSample, drift, power }
      })
    }
    const floors = Float64Array.from(lines, ({ moments }, index) => median(profiles[index]) / moments[2])
    const gathered = new Float64Array(size)
    lines.forEach(({ time }, index) => {
      const first = wrap(Math.round((best.delay + best.drift * time) * perSample), 0, size)
      for (let lag = 0; lag < size; lag++) gathered[lag] += profiles[index][(first + size - lag) % size]
    })
    const precursorSamples = this.precursorIn(gathered, perSample, count)
    return { delay: best.delay, drift: best.drift, noise: median(floors) / Math.LN2, precursorSamples }
  }

  /** `powers` runs back in delay from the strongest path, and sums some symbols. */
  private precursorIn(powers: Float64Array, perSample: number, symbols: number): number {
    const { subcarriers, cpSamples } = this.schedule
    const floor = median(powers.slice()) * (1 + 6 / Math.sqrt(symbols) + 10 / symbols)
    // On a comb, a late path has an alias before the strongest. The taper sums to half of the cells in use.
    const isFull = median(Float64Array.from(this.lines, ({ moments }) => moments[0])) > 0.4 * this.bandRows
    const half = (cpSamples || subcarriers / 4) * MOST_LEAD
    const usual = Math.max(half, isFull ? Math.min(cpSamples, subcarriers / 4) : 0)
    const furthest = Math.max(usual, isFull ? subcarriers * STRONG.lead : 0)
    for (let lag = Math.floor(perSample * furthest); lag > 0; lag--) {
      const bins = ((lag / perSample) * this.bandRows) / subcarriers
      if (lag > perSample * usual && (bins < STRONG.bins || powers[lag] < floor + powers[0] * STRONG.power))
        continue
      // The taper's sidelobes fall as the cube of the distance.
      const sidelobe = bins < 2 ? Infinity : 4 / (Math.PI * bins * (bins * bins - 1)) ** 2
      if (powers[lag] > floor + powers[0] * Math.max(FAINT, sidelobe)) return lag / perSample
    }
    return 0
  }

  /** Each line's sum with the guessed path taken out, and the same with each cell weighted by −j·k. */
  private project(cells: HeapArray, { delay, drift, omega }: Guess): { sums: Complex[]; slopes: Complex[] } {
    const rows = this.schedule.subcarriers
    const step = (2 * Math.PI) / rows
    return withScratch(() => {
      const probe = complexes(rows)
      const [sums, slopes]: Complex[][] = [[], []]
      for (const { symbol, time, taper } of this.lines) {
        const turn = -step * (delay + drift * time)
        const line = part(cells, symbol * rows, rows)
        fillPhasors(probe, omega * time - turn * this.middleRow, turn)
        sums.push(scaled(dot(probe, line), taper))
        multiplyRamp(probe, probe, -step * this.middleRow, step)
        slopes.push(scaled(dot(probe, line), taper))
      }
      return { sums, slopes }
    })
  }

  private amplitude(cells: HeapArray, guess: Guess): Complex {
    return this.project(cells, guess).sums.reduce(plus, ZERO)
  }

  /**
   * ω, from the turning between symbols. Pilots in few symbols give that many aliases, so they are weighted by how
   * well they agree with `within`, the turning from the first half of each symbol to its second.
   */
  private turning(sums: Complex[], within: number): number {
    const { subcarriers, symbols } = this.schedule
    const size = fastLength(8 * symbols)
    const period = frameSamples(this.schedule) / symbols
    const omegaAt = (bin: number): number => (2 * Math.PI * wrap(bin, -size / 2, size)) / (size * period)
    return withScratch(() => {
      const spectrum = zeros(size)
      this.lines.forEach(({ symbol, time }, index) => {
        const { re, im } = times(sums[index], polar(1, -within * time))
        spectrum.set([re, im], 2 * symbol)
      })
      fft(spectrum, 'forward')
      // Of aliases that are equal but for where the bins fall, the nearest must win.
      for (let bin = 0; bin < size; bin++) {
        const weight = 1 / (1 + Math.abs(omegaAt(bin) * subcarriers) / Math.PI)
        spectrum[2 * bin] *= weight
        spectrum[2 * bin + 1] *= weight
      }
      return within + omegaAt(strongestCell(spectrum).cell)
    })
  }

  /** Gauss-Newton. The axes are centred, so the three unknowns hardly interact. */
  private refine(cells: HeapArray, guess: Guess, hasDrift: boolean): Guess {
    const { lines } = this
    const [total, span] = [this.moment(0, 0), frameSamples(this.schedule)]
    const stepOf = (gradient: number, curvature: number, most: number): number =>
      curvature > 0 ? clamp((gradient * total) / curvature, -most, most) || 0 : 0
    let { delay, drift, omega } = guess
    for (let iteration = 0; iteration < ITERATIONS; iteration++) {
      const { sums, slopes } = this.project(cells, { delay, drift, omega })
      const amplitude = sums.reduce(plus, ZERO)
      const inverse = scaled(conjugate(amplitude), 1 / powerOf(amplitude))
      const relative = (values: Complex[], timePower: number): Complex =>
        times(
          values.map((value, index) => scaled(value, lines[index].time ** timePower)).reduce(plus),
          inverse,
        )
      const steps = [
        stepOf(-relative(slopes, 0).re, this.moment(1, 0), 0.5),
        hasDrift ? stepOf(-relative(slopes, 1).re, this.moment(1, 2), 1 / span) : 0,
        lines.length > 1 ? stepOf(relative(sums, 1).im, this.moment(0, 2), 2 / span) : 0,
      ]
      delay += steps[0]
      drift += steps[1]
      omega += steps[2]
      if (Math.abs(steps[0]) + span * (Math.abs(steps[1]) + Math.abs(steps[2])) < 1e-6) break
    }
    return { delay, drift, omega }
  }
}

/**
 * How the strongest path's phase turns within symbols, and from one to the next. Motion and a carrier's offset turn
 * both alike. Whatever a transmitter starts afresh in each symbol does not: NR's symbol phase, and subcarriers that lie
 * elsewhere than the grid says. Times are in FFT lengths, and frequencies in subcarriers.
 */
import { fastLength, fft } from '../../kernels/fft'
import { complexes, countOf, type HeapArray, part, upload, withScratch, zeros } from '../../kernels/heap'
import {
  addScaled,
  at,
  dot,
  energy,
  fillPhasors,
  multiply,
  multiplyConjugate,
  multiplyRamp,
} from '../../kernels/vector'
import {
  type Complex,
  conjugate,
  minus,
  MINUS_ONE,
  plus,
  polar,
  powerOf,
  real,
  scaled,
  times,
  ZERO,
} from '../../numeric/complex'
import { clamp, sum, wrap } from '../../numeric/scalar'
import { modulate, takeWindows, toBodies, toGrid } from '../../waveform/ofdm'
import { type Band, bandOf } from '../../waveform/resource-map'
import { bodyStart, frameSamples } from '../../waveform/schedule'
import type { Waveform } from '../../waveform/waveform'
import { hann, type PathFit, PathFitter } from '../sync/path-fit'
import type { Recorded } from '../survey'

interface Weighted {
  symbol: number
  /** From the weighted middle of the frame. */
  time: number
  taper: number
  /** Of what was sent. */
  energy: number
}

/** One symbol's correlation with the path, and that of the rest with the path's derivative by frequency. */
interface Line extends Weighted {
  sum: Complex
  slope: Complex
  slopeEnergy: number
}

export interface Turning {
  lines: Line[]
  /** The frequency that was taken out before the lines were measured. */
  removed: number
  /** From one symbol to the next. */
  period: number
  /** The power in one cell of all but the path. */
  noise: number
  /** The cells over which the pull of other paths evens out, if symbols repeat. Otherwise Infinity, or for a chirp 0. */
  distinctCells: number
}

/** The path as one tone, once some phase has been taken off each symbol. */
export interface Tone {
  /** Between symbols. */
  frequency: number
  /** By how much that exceeds the frequency within symbols, and the standard deviation of this. */
  apart: number
  std: number
  /** The energy of the lines that the tone explains, and that it leaves. */
  explained: number
  left: number
}

const PASSES = 4
const SETTLED = 0.01
/** Symbols repeat if a filter can mimic more than this share of a change in frequency. */
const REPEATED = 0.75
/** Paths less than two Doppler bins apart pull the two measures differently, by this over the frame's RMS duration. */
const UNRESOLVED = 0.0075

/** The scatter of a measure is judged between this many stretches of the frame. */
const STRETCHES = 10

const TURN = 2 * Math.PI

function weightedLines(waveform: Waveform, sent: HeapArray, band: Band, first: number): Weighted[] {
  const rows = waveform.subcarriers
  const lines = Array.from({ length: waveform.symbols }, (_, symbol) => ({
    symbol,
    time: bodyStart(waveform, symbol) / rows,
    energy: energy(part(sent, symbol * rows, rows)),
  }))
    .filter((line) => line.symbol >= first && line.energy > 0.1 * band.symbolPower)
    .map((line, index, all) => ({ ...line, taper: hann(index, all.length) }))
  const total = (power: number): number => sum(lines.map((l) => l.taper * l.energy * l.time ** power))
  const middle = total(1) / total(0)
  return lines.map((line) => ({ ...line, time: line.time - middle }))
}

/** The best straight line across the band through `cross / power`, which is what a gain and a delay can mimic. */
function straightened(cross: HeapArray, power: HeapArray, rows: number): (row: number) => Complex {
  const all = Array.from({ length: rows }, (_, row) => row)
  const weight = sum(all.map((row) => power[2 * row]))
  const middle = sum(all.map((row) => row * power[2 * row])) / weight
  const spread = sum(all.map((row) => (row - middle) ** 2 * power[2 * row]))
  const mean = scaled(all.map((row) => at(cross, row)).reduce(plus), 1 / weight)
  const tilt = scaled(all.map((row) => scaled(at(cross, row), row - middle)).reduce(plus), 1 / (spread || 1))
  return (row) => plus(mean, scaled(tilt, row - middle))
}

/**
 * Takes out of the derivative, in place, all that static paths or a filter could also make, as a delay does of a chirp.
 * Of symbols that repeat nothing would be left, so there only a gain and a delay are taken out. Gives `distinctCells`.
 */
function takeOutFilters(slopes: HeapArray, path: HeapArray, lines: Weighted[], rows: number): number {
  const [cross, power, line] = [zeros(rows), zeros(rows), complexes(rows)]
  const of = (grid: HeapArray, symbol: number): HeapArray => part(grid, symbol * rows, rows)
  let [total, mimicked] = [0, 0]
  for (const { symbol, taper } of lines) {
    multiplyConjugate(line, of(slopes, symbol), of(path, symbol))
    addScaled(cross, line, real(taper))
    multiplyConjugate(line, of(path, symbol), of(path, symbol))
    addScaled(power, line, real(taper))
    total += taper * energy(of(slopes, symbol))
  }
  for (let row = 0; row < rows; row++) mimicked += powerOf(at(cross, row)) / (power[2 * row] || 1)
  const isVaried = mimicked < REPEATED * total
  const gainAt = isVaried
    ? (row: number): Complex => scaled(at(cross, row), 1 / (power[2 * row] || 1))
    : straightened(cross, power, rows)
  const filter = complexes(rows)
  for (let row = 0; row < rows; row++) filter.set([gainAt(row).re, gainAt(row).im], 2 * row)
  let kept = 0
  for (const { symbol, taper } of lines) {
    multiply(line, filter, of(path, symbol))
    addScaled(of(slopes, symbol), line, MINUS_ONE)
    kept += taper * energy(of(slopes, symbol))
  }
  if (isVaried) return Infinity
  return kept < (1 - REPEATED) * total ? 0 : power.filter(Boolean).length
}

/** A grid is made into the samples that would give it, with the path at the start. */
function delayOf(
  { waveform, transmitted, received }: Recorded,
  near: number,
): Pick<PathFit, 'delaySamples' | 'drift'> {
  const fitter = new PathFitter(waveform, transmitted)
  if ('samples' in received) return fitter.fit(received.samples, near, 2)
  const rows = waveform.subcarriers
  return withScratch(() => {
    const [grid, ramp] = [upload(received.grid), fillPhasors(complexes(rows), 0, (TURN * near) / rows)]
    for (let first = 0; first < countOf(grid); first += rows)
      multiply(part(grid, first, rows), part(grid, first, rows), ramp)
    const { delaySamples, drift } = fitter.fit(modulate(waveform, grid), 0, 2)
    return { delaySamples: near + delaySamples, drift }
  })
}

/** Of the strongest path within two samples of the delay `near`. Nothing, if fewer than two symbols are known. */
export function turningOf(recorded: Recorded, near: number): Turning | undefined {
  const { waveform, transmitted, received, skipSymbols } = recorded
  const { subcarriers: rows, cpSamples, symbols } = waveform
  return withScratch(() => {
    const grid = upload(transmitted)
    const band = bandOf(grid, rows)
    const weighted = weightedLines(waveform, grid, band, skipSymbols)
    if (weighted.length < 2) return undefined
    const { delaySamples, drift } = delayOf(recorded, near)
    const shift = 'grid' in received ? 0 : near - Math.floor(cpSamples / 3)
    const phasors = complexes(rows)
    for (const { symbol } of weighted) {
      const step = (-TURN * (delaySamples + drift * bodyStart(waveform, symbol) - shift)) / rows
      const line = part(grid, symbol * rows, rows)
      multiply(line, line, fillPhasors(phasors, -step * (band.first + (band.count - 1) / 2), step))
    }
    const [path, derivative] = [toBodies(waveform, grid), complexes(rows * symbols)]
    for (let first = 0; first < rows * symbols; first += rows)
      multiplyRamp(
        part(derivative, first, rows),
        part(path, first, rows),
        Math.PI / rows - Math.PI,
        TURN / rows,
      )
    const distinctCells = takeOutFilters(toGrid(waveform, derivative), grid, weighted, rows)
    const slopes = toBodies(waveform, derivative)
    const windows =
      'grid' in received
        ? toBodies(waveform, upload(received.grid))
        : takeWindows(waveform, upload(received.samples), shift, derivative)
    // A DC offset would pass for noise in every line.
    withScratch(() => {
      const ones = fillPhasors(complexes(rows * symbols), 0, 0)
      addScaled(windows, ones, scaled(dot(ones, windows), -1 / (rows * symbols)))
    })
    const measured = (removed: number): Turning => {
      let rest = 0
      const lines = weighted.map((line) => {
        const [own, slope, window] = [path, slopes, windows].map((all) => part(all, line.symbol * rows, rows))
        multiply(phasors, window, fillPhasors(phasors, -TURN * removed * line.time, (-TURN * removed) / rows))
        const total = dot(own, phasors)
        addScaled(phasors, own, scaled(total, -1 / line.energy))
        rest += energy(phasors)
        return { ...line, sum: total, slope: dot(slope, phasors), slopeEnergy: energy(slope) }
      })
      return {
        lines,
        removed,
        period: frameSamples(waveform) / (symbols * rows),
        noise: rest / (lines.length * band.count),
        distinctCells,
      }
    }
    let turning = measured(0)
    for (let pass = 1; pass < PASSES && distinctCells > 0; pass++) {
      const { frequency, apart } = toneOf(turning, () => 0)
      const step = frequency - apart - turning.removed
      if (!(Math.abs(step) > SETTLED)) break
      turning = measured(turning.removed + clamp(step, -0.5, 0.5))
    }
    return turning
  })
}

/** Known cells in few symbols give aliases, of which the nearest to zero is taken. */
function strongestFrequency({ lines, period }: Turning, sums: Complex[]): number {
  const size = fastLength(4 * (lines[lines.length - 1].symbol + 1))
  return withScratch(() => {
    const spectrum = zeros(size)
    lines.forEach(({ symbol, taper }, index) => {
      spectrum[2 * symbol] = taper * sums[index].re
      spectrum[2 * symbol + 1] = taper * sums[index].im
    })
    fft(spectrum, 'forward')
    let best = { frequency: 0, power: 0 }
    for (let bin = 0; bin < size; bin++) {
      const frequency = wrap(bin, -size / 2, size) / (size * period)
      const power = (spectrum[2 * bin] ** 2 + spectrum[2 * bin + 1] ** 2) / (1 + 2 * Math.abs(frequency)) ** 2
      if (power > best.power) best = { frequency, power }
    }
    return best.frequency
  })
}

/** The energy of some values, if they are white. Of a fast beat, which cancels in their sum, it counts little. */
function slowEnergy(values: number[]): number {
  const span = Math.ceil(values.length / STRETCHES)
  let [running, total] = [0, 0]
  for (let index = 0; index < values.length + span; index++) {
    running += (values[index] ?? 0) - (values[index - span] ?? 0)
    total += running * running
  }
  return total / span
}

/** `angleAt` is the phase that each symbol is supposed to have been sent with, beyond the waveform's. */
export function toneOf(turning: Turning, angleAt: (symbol: number) => number): Tone {
  const { lines, removed, noise, distinctCells } = turning
  const total = (of: (line: Line, index: number) => number): number =>
    lines.reduce((sofar, line, index) => sofar + line.taper * of(line, index), 0)
  const mean = (of: (line: Line, index: number) => Complex): Complex =>
    lines.reduce((sofar, line, index) => plus(sofar, scaled(of(line, index), line.taper / weight)), ZERO)
  const weight = total((line) => line.energy)
  const duration = total((line) => line.energy * line.time ** 2) / weight
  const angles = lines.map(({ symbol }) => angleAt(symbol))
  const turnsAt = (frequency: number): Complex[] =>
    lines.map(({ time }, index) => polar(1, -angles[index] - TURN * frequency * time))

  let turns = turnsAt(0)
  const turned = (line: Line, index: number): Complex => times(line.sum, turns[index])
  let frequency = strongestFrequency(turning, lines.map(turned))
  let amplitude = ZERO
  for (let pass = 0; ; pass++) {
    turns = turnsAt(frequency)
    amplitude = mean(turned)
    if (pass === 2) break
    const moment = mean((line, index) => scaled(turned(line, index), line.time))
    const step = times(moment, conjugate(amplitude)).im / (TURN * duration * powerOf(amplitude))
    frequency += clamp(step || 0, -0.1 / Math.sqrt(duration), 0.1 / Math.sqrt(duration))
  }

  const power = powerOf(amplitude)
  const slopes = lines.map(
    ({ slope }, index) => times(times(slope, turns[index]), conjugate(amplitude)).re / power,
  )
  const curvature = total((line) => line.slopeEnergy)
  const within = total((_, index) => slopes[index]) / curvature
  const byScatter = slowEnergy(
    lines.map((line, index) => line.taper * (slopes[index] - within * line.slopeEnergy)),
  )
  const byNoise = (noise / (2 * power)) * total((line) => line.taper * line.slopeEnergy)
  const byRepeats = distinctCells
    ? (Math.min(1, noise / power) * weight) / (2 * distinctCells * curvature)
    : Infinity
  const variance = (Math.max(byScatter, byNoise) / curvature ** 2 + byRepeats) * (1 + 1 / (12 * duration))
  return {
    frequency: removed + frequency,
    apart: frequency - within,
    std: Math.sqrt(variance + UNRESOLVED ** 2 / duration),
    explained: power * weight,
    left: total(
      (line, index) => powerOf(minus(turned(line, index), scaled(amplitude, line.energy))) / line.energy,
    ),
  }
}

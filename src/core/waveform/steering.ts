import type { Direction } from '../geometry/direction'
import { complexes, countOf, type HeapArray, part, withScratch } from '../kernels/heap'
import { ToneSum } from '../kernels/map'
import { fillPhasors, fillPhasorsAt, scale } from '../kernels/vector'
import { type Complex, ONE, polar, scaled, times as product } from '../numeric/complex'
import { clamp, wrap } from '../numeric/scalar'
import { median } from '../numeric/select'
import { isEvenlySpaced, type Schedule, symbolTime } from './schedule'
import { zeroRow } from './waveform'

export interface Position {
  /** τB */
  delaySamples: number
  /** Cycles a frame: f_d M T_s. */
  dopplerBins: number
}

/** An echo's interference-free grid is α · b(τ) cᴴ(f_d) ⊙ S. */
export interface Echo extends Position {
  /** At the first antenna. */
  amplitude: Complex
  /** With an array. */
  direction?: Direction
  /** What multiplies the plane wave at each antenna, for an echo that is none. Its mean power is one. */
  wavefront?: Complex[]
  /** Another position that the cells in use fit as well. */
  alias?: Position
  /** The search stopped before it had taken out every echo's false peaks. */
  mayBeAlias?: boolean
  /** A stronger neighbour hid it from the cell-averaging CFAR. */
  wasMasked?: boolean
}

/** An echo's amplitude at one antenna. */
export function amplitudeAt({ amplitude, direction, wavefront }: Echo, antenna: number): Complex {
  const plane = direction && antenna > 0 ? product(amplitude, polar(1, direction.phases[antenna])) : amplitude
  return wavefront ? product(plane, wavefront[antenna]) : plane
}

/** Where a grid's cells lie in frequency and time. */
export interface Lattice {
  /** Row n is at (n − dcRow) / rows cycles a sample. */
  rows: number
  dcRow: number
  /** Each symbol's time, in frames. */
  times: Float64Array
  /** The Doppler at which the phase turns once from a symbol, or a typical packet, to the next. */
  dopplerPeriodBins: number
  /** The resolution cells in that period: one a symbol, and more where packets are lost. */
  resolvedDopplers: number
  evenlySpaced: boolean
  /** The times are packets', at uneven gaps. Longer prefixes move them too little to count as that. */
  scattered: boolean
  /** Dopplers one period apart look alike: the times lie on an even grid, though some may be missing. */
  periodic: boolean
}

/** Packets in bursts would ask for any number of Doppler cells. They get this many for each packet. */
const MOST_CELLS_PER_PACKET = 4

function packetSpacing(times: Float64Array, packets: number): Partial<Lattice> {
  const gaps = times.subarray(1).map((time, index) => time - times[index])
  if (gaps.every((gap) => Math.abs(gap * packets - 1) < 1e-9)) return { evenlySpaced: true }
  const dopplerPeriodBins = clamp(1 / median(gaps), packets, MOST_CELLS_PER_PACKET * packets)
  const spanned = Math.round(dopplerPeriodBins * (times[gaps.length] - times[0])) + 1
  const periodic = times.every(
    (time) => Math.abs(wrap((time - times[0]) * dopplerPeriodBins, -0.5, 1)) < 1e-3,
  )
  return { scattered: true, periodic, dopplerPeriodBins, resolvedDopplers: Math.max(times.length, spanned) }
}

/** Every method and every stage asks for the whole frame's. */
const wholeLattices = new WeakMap<Schedule, Lattice>()

export function latticeOf(
  waveform: Schedule,
  firstSymbol = 0,
  count = waveform.symbols - firstSymbol,
): Lattice {
  if (count < waveform.symbols) return buildLattice(waveform, firstSymbol, count)
  const lattice = wholeLattices.get(waveform) ?? buildLattice(waveform, 0, count)
  wholeLattices.set(waveform, lattice)
  return lattice
}

function buildLattice(waveform: Schedule, firstSymbol: number, count: number): Lattice {
  const times = new Float64Array(count)
  for (let index = 0; index < count; index++) times[index] = symbolTime(waveform, firstSymbol + index)
  const lattice = {
    rows: waveform.subcarriers,
    dcRow: zeroRow(waveform),
    times,
    dopplerPeriodBins: waveform.symbols,
    resolvedDopplers: count,
    evenlySpaced: isEvenlySpaced(waveform),
    scattered: false,
    periodic: true,
  }
  return waveform.packetTimesS ? { ...lattice, ...packetSpacing(times, waveform.symbols) } : lattice
}

/** b[n] = e^(−j2π f_n τ) */
export function delayVector(
  lattice: Lattice,
  delaySamples: number,
  out = complexes(lattice.rows),
): HeapArray {
  const step = (-2 * Math.PI * delaySamples) / lattice.rows
  return fillPhasors(out, -step * lattice.dcRow, step)
}

/** gain · c*[m] = gain · e^(j2π f_d t_m) */
export function dopplerVector(
  { times, evenlySpaced, dopplerPeriodBins }: Lattice,
  dopplerBins: number,
  gain = ONE,
  out = complexes(times.length),
): HeapArray {
  const rate = 2 * Math.PI * dopplerBins
  if (evenlySpaced) fillPhasors(out, rate * times[0], rate / dopplerPeriodBins)
  else fillPhasorsAt(out, times, dopplerBins)
  if (gain !== ONE) scale(out, out, gain)
  return out
}

/** Σ α · b(τ) cᴴ(f_d), at one antenna. */
export function echoSum(lattice: Lattice, echoes: Echo[], antenna = 0): ToneSum {
  const { rows, dcRow, times } = lattice
  const total = new ToneSum(echoes.length, rows, times.length)
  withScratch(() => {
    const down = complexes(times.length)
    echoes.forEach((echo, index) => {
      const step = (-2 * Math.PI * echo.delaySamples) / rows
      const atMiddle = product(amplitudeAt(echo, antenna), polar(1, step * ((rows - 1) / 2 - dcRow)))
      total.set(index, step, dopplerVector(lattice, echo.dopplerBins, atMiddle, down))
    })
  })
  return total
}

/** grid += Σ α · b(τ) cᴴ(f_d) ⊙ S, for each antenna that `grid` holds. */
export function addFreeEchoes(grid: HeapArray, lattice: Lattice, symbols: HeapArray, echoes: Echo[]): void {
  const cells = lattice.rows * lattice.times.length
  for (let antenna = 0; antenna * cells < countOf(grid); antenna++) {
    withScratch(() => echoSum(lattice, echoes, antenna).addTo(part(grid, antenna * cells, cells), symbols))
  }
}

/** The echoes with opposite sign, for subtracting. */
export function negated(echoes: Echo[]): Echo[] {
  return echoes.map((echo) => ({ ...echo, amplitude: scaled(echo.amplitude, -1) }))
}

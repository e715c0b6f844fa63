/** Readies channel estimates for the receivers. Each is a grid of subcarriers × packets. */
import { fastLength, fft } from '../kernels/fft'
import { complexes, countOf, type HeapArray, part, upload, withScratch, zeros } from '../kernels/heap'
import {
  addScaled,
  clear,
  copy,
  dot,
  duplicate,
  energy,
  fillPhasors,
  multiply,
  multiplyConjugate,
  scale,
} from '../kernels/vector'
import { type Complex, ONE, powerOf, real, scaled } from '../numeric/complex'
import { sum } from '../numeric/scalar'
import { hann } from './path-fit'
import { strongestCell } from './survey'

/** Where the divisor fades to this share of its mean power, the quotient is held down rather than blown up. */
const FADE = 1e-3
/** A slope is first found to this fraction of a delay bin. */
const SLOPE_STEPS = 8
/** Neighbouring packets this alike in shape must agree this well in phase, unless each has its own. */
const ALIKE = 0.6
const STEADY = 0.4

/**
 * What stands for the transmitted symbols: ones on the used rows. A packet or a subcarrier that is zero throughout
 * in some grid was not measured, and is left empty.
 */
export function onesWhere(grids: readonly Float64Array[], usedRows: readonly boolean[]): Float64Array {
  const rows = usedRows.length
  const packets = grids[0].length / (2 * rows)
  const [inRow, inPacket] = [new Uint16Array(rows), new Uint16Array(packets)]
  for (const grid of grids) {
    const [hasRow, hasPacket] = [new Uint8Array(rows), new Uint8Array(packets)]
    for (let cell = 0; cell < rows * packets; cell++)
      if (grid[2 * cell] || grid[2 * cell + 1]) hasRow[cell % rows] = hasPacket[Math.floor(cell / rows)] = 1
    hasRow.forEach((has, row) => (inRow[row] += has))
    hasPacket.forEach((has, packet) => (inPacket[packet] += has))
  }
  const ones = new Float64Array(grids[0].length)
  for (let cell = 0; cell < rows * packets; cell++) {
    const isMeasured =
      inRow[cell % rows] === grids.length && inPacket[Math.floor(cell / rows)] === grids.length
    ones[2 * cell] = +(usedRows[cell % rows] && isMeasured)
  }
  return ones
}

/** The quotient in each cell that `ones` marks, and zero elsewhere. */
export function dividedBy(grid: Float64Array, divisor: Float64Array, ones: Float64Array): Float64Array {
  let [total, cells] = [0, 0]
  for (let index = 0; index < grid.length; index += 2) {
    total += ones[index] * (divisor[index] ** 2 + divisor[index + 1] ** 2)
    cells += ones[index]
  }
  const least = (FADE * total) / cells
  const out = new Float64Array(grid.length)
  for (let index = 0; index < grid.length; index += 2) {
    if (ones[index] === 0) continue
    const [re, im] = [divisor[index], divisor[index + 1]]
    const gain = 1 / Math.max(least, re * re + im * im)
    out[index] = gain * (grid[index] * re + grid[index + 1] * im)
    out[index + 1] = gain * (grid[index + 1] * re - grid[index] * im)
  }
  return out
}

/** The angle by which a line's strongest path turns from row to row. */
function slopeOf(line: HeapArray): number {
  return withScratch(() => {
    const size = fastLength(SLOPE_STEPS * countOf(line))
    const spectrum = zeros(size)
    copy(spectrum, 0, line, 0, countOf(line))
    fft(spectrum, 'forward')
    const slope = (2 * Math.PI * strongestCell(spectrum).cell) / size
    // Parabolas through ever closer points.
    const probe = complexes(countOf(line))
    const heightAt = (angle: number): number => powerOf(dot(fillPhasors(probe, 0, angle), line))
    return [1, 1 / 8].reduce((angle, share) => {
      const step = (2 * Math.PI * share) / size
      const [below, here, above] = [-step, 0, step].map((offset) => heightAt(angle + offset))
      return angle + ((step * (above - below)) / (2 * (2 * here - above - below)) || 0)
    }, slope)
  })
}

/** A window over the rows that a packet has. Without it, a mover's sidelobes would pass for changes of the still paths. */
function taperOver(packet: HeapArray): HeapArray {
  const [first, last] = [
    packet.findIndex(Boolean) >> 1,
    (packet.length - 1 - packet.slice().reverse().findIndex(Boolean)) >> 1,
  ]
  const taper = zeros(countOf(packet))
  for (let row = first; row >= 0 && row <= last; row++) taper[2 * row] = hann(row - first, last - first + 1)
  return taper
}

/**
 * What each packet has of its own: a gain, a phase and a delay, against the mean packet with the first antenna's
 * strongest path at delay zero. Dividing an array by this, and not by one antenna's whole channel, leaves each path its
 * direction. All antennas take part, since one antenna's noise would reappear at the others as peaks.
 */
export function packetFactors(grids: readonly Float64Array[], rows: number): Float64Array {
  return withScratch(() => {
    const antennas = grids.map(upload)
    const packets = countOf(antennas[0]) / rows
    const linesOf = (packet: number): HeapArray[] => antennas.map((all) => part(all, packet * rows, rows))
    const factors = zeros(packets * rows)
    const [work, product] = [complexes(rows), complexes(rows)]
    let means = linesOf(Math.floor(Math.max(0, grids[0].findIndex(Boolean)) / (2 * rows))).map(duplicate)
    const taper = taperOver(means[0])
    // The first round compares each packet with one of them, and the second with the mean of all.
    for (let round = 0; round < 2; round++) {
      fillPhasors(work, 0, slopeOf(means[0]))
      const probes = means.map((mean) => {
        multiplyConjugate(mean, mean, work)
        const probe = complexes(rows)
        multiply(probe, mean, taper)
        return probe
      })
      const unit = sum(means.map((mean, antenna) => dot(probes[antenna], mean).re))
      means = means.map(() => zeros(rows))
      for (let packet = 0; packet < packets; packet++) {
        const [lines, factor] = [linesOf(packet), part(factors, packet * rows, rows)]
        clear(product)
        lines.forEach((line, antenna) => {
          multiplyConjugate(work, line, probes[antenna])
          addScaled(product, work, ONE)
        })
        fillPhasors(factor, 0, slopeOf(product))
        scale(factor, factor, scaled(dot(factor, product), 1 / unit || 0))
        lines.forEach((line, antenna) => {
          multiplyConjugate(work, line, factor)
          addScaled(means[antenna], work, real(1 / packets))
        })
      }
    }
    return factors.slice()
  })
}

/** The power of a channel's other still paths over that of its strongest, on the rows that are measured. */
export function multipathRatio(grid: Float64Array, ones: Float64Array, rows: number): number {
  const aligned = dividedBy(grid, packetFactors([grid], rows), ones)
  return withScratch(() => {
    const [all, measured, mean, flat] = [upload(aligned), upload(ones), zeros(rows), zeros(rows)]
    for (let first = 0; first < countOf(all); first += rows) {
      addScaled(mean, part(all, first), ONE)
      addScaled(flat, part(measured, first), ONE)
    }
    return (energy(mean) * energy(flat)) / powerOf(dot(flat, mean)) - 1
  })
}

/** Whether each packet is a smooth channel, or like the last, but turned by an angle that is new each time. */
export function hasOwnPhases(grid: Float64Array, rows: number): boolean {
  return withScratch(() => {
    const all = upload(grid)
    const count = countOf(all)
    const sizeOf = (value: Complex): number => Math.sqrt(powerOf(value))
    const likeness = (shift: number): number[] =>
      Array.from({ length: count / rows - 1 }, (_, packet) =>
        sizeOf(dot(part(all, packet * rows, rows), part(all, packet * rows + shift, rows))),
      )
    const alike = Math.max(sum(likeness(1)), sum(likeness(rows)))
    const steady = sizeOf(dot(all, part(all, rows)))
    return alike > ALIKE * energy(all) && steady < STEADY * alike
  })
}

/**
 * Beyond its factor, a card's errors bend each packet in a few ways, by amounts that are new each time or that follow
 * its gain control. They gather at a few ranges, where receivers that expect white noise would take them for movers. So
 * each such way is weighed down by its power over the noise, as a matched filter in coloured noise does.
 */
import { type HeapArray, withScratch, zeros, uploadValues } from '../../kernels/heap'
import { addScaled, at, clear, dot, duplicate, energy, scale } from '../../kernels/vector'
import { conjugate, MINUS_ONE, ONE, powerOf, real, scaled } from '../../numeric/complex'
import { sum } from '../../numeric/scalar'
import { median } from '../../numeric/select'
import { type Factor, filledRows, meanOf } from './factors'
import { changesOf, valuesOf } from './series'
import { type Axis, type Hidden, spanOf, takeTones } from './tones'

const MOST_MODES = 16
const ITERATIONS = 6
/** A mode with so many times the power of the card's worst is a mover's, and is left alone. */
const OVER_JITTER = 4

interface Mode {
  /** Over the rows, with unit energy. */
  shape: HeapArray
  /** Over the packets. */
  amounts: HeapArray
}

/** By power iteration. */
function strongestMode(lines: HeapArray[]): Mode {
  const energies = lines.map(energy)
  const shape = duplicate(lines[energies.indexOf(Math.max(...energies))])
  const amounts = zeros(lines.length)
  for (let iteration = 0; iteration <= ITERATIONS; iteration++) {
    if (iteration > 0) {
      clear(shape)
      lines.forEach((line, packet) => addScaled(shape, line, conjugate(at(amounts, packet))))
    }
    scale(shape, shape, real(energy(shape) ** -0.5))
    lines.forEach((line, packet) => {
      const { re, im } = dot(shape, line)
      amounts.set([re, im], 2 * packet)
    })
  }
  return { shape, amounts }
}

/** The power of what is new in each value. Motion that is smooth, or that fills only part of the frame, adds little. */
function jitterOf(line: HeapArray): number {
  return median(Float64Array.from(changesOf(valuesOf(line)).slice(1), powerOf)) / (2 * Math.LN2)
}

/** A mode's amounts without what follows the gain, and their jitter beside any tones. */
function partsOf({ amounts }: Mode, axis: Axis, byGain: Hidden): { kept: HeapArray; jitter: number } {
  const kept = duplicate(amounts)
  const [tones] = takeTones([kept], axis, byGain)
  const jitter = Math.min(jitterOf(amounts), jitterOf(kept))
  addScaled(kept, tones, ONE)
  return { kept, jitter }
}

/** Works in place, on packets that have lost these factors of their own. */
export function evenScatter(lines: HeapArray[], factors: Factor[], axis: Axis): void {
  withScratch(() => {
    const still = meanOf(lines)
    const [rows, packets] = [filledRows(still).length, lines.length - 1]
    const add = ({ shape, amounts }: Mode, weight: number): void =>
      lines.forEach((line, packet) => addScaled(line, shape, scaled(at(amounts, packet), weight)))
    // The most noise powers that noise puts in one mode, by Marchenko and Pastur.
    const edge = (Math.sqrt(rows) + Math.sqrt(packets)) ** 2
    const modes: Mode[] = []
    const noiseOf = (): number => sum(lines.map(energy)) / ((rows - modes.length) * (packets - modes.length))
    for (const line of lines) addScaled(line, still, MINUS_ONE)
    while (modes.length < Math.min(MOST_MODES, rows / 2, packets / 2)) {
      const mode = strongestMode(lines)
      if (!(energy(mode.amounts) > edge * noiseOf())) break
      modes.push(mode)
      add(mode, -1)
    }
    const noise = noiseOf()
    const gains = factors.map(({ level }) => real(level.re))
    const byGain = spanOf([uploadValues(gains.map(() => ONE)), uploadValues(gains)], lines.length)
    const parts = modes.map((mode) => partsOf(mode, axis, byGain))
    const mostJitter = Math.max(...parts.map(({ jitter }) => jitter))
    parts.forEach(({ kept, jitter }, index) => {
      const isCards = jitter * packets > edge * noise && energy(kept) < OVER_JITTER * mostJitter * packets
      if (isCards) add({ ...modes[index], amounts: kept }, noise / jitter)
      else add(modes[index], 1)
    })
    for (const line of lines) addScaled(line, still, ONE)
  })
}

/** The rows and the packets that are not the channel that the others are: junk, another sender, another beam. */
import { countOf, type HeapArray, upload, withScratch } from '../../kernels/heap'
import { at } from '../../kernels/vector'
import { energyOf, powerOf } from '../../numeric/complex'
import { sum } from '../../numeric/scalar'
import { median, quantile } from '../../numeric/select'
import { type Factor, meanOf, misfit, roughFactor, withFactor } from './factors'
import { changesOf } from './series'
import type { Axis } from './tones'

/** So many packets are compared to find a typical one, and to find the channel. */
const SAMPLED = { typical: 12, channel: 64 }
/** A row is junk if it jitters so many times more than most, or is so many times less steady than the best. */
const ODD_ROW = { jitter: 30, steadiness: 100 }
/** Fewer packets do not show a row's jitter. */
const LEAST_TYPICAL = 8
/** A packet is another channel's if it differs so many times more than usual. */
const ODD_PACKET = 6
/** Less than this is rounding. */
const LEAST_MISFIT = 1e-9

/** One antenna's packets, each brought to the gain, phase and delay of a typical one. */
export interface Aligned {
  factors: Factor[]
  lines: HeapArray[]
  /** The mean of the half that is most like that one. */
  channel: HeapArray
  typical: HeapArray[]
}

/** Rows that stay the same from packet to packet while most do not. No estimate is free of noise. */
export function frozenRows(lines: readonly HeapArray[], rows: number[]): number[] {
  const repeats = Float64Array.from(rows, (row) => {
    const isRepeat = (line: HeapArray, before: number): boolean =>
      line[2 * row] === lines[before][2 * row] && line[2 * row + 1] === lines[before][2 * row + 1]
    return lines.slice(1).filter(isRepeat).length / (lines.length - 1)
  })
  return quantile(repeats, 0.25) < 0.1 ? rows.filter((_, index) => repeats[index] > 0.9) : []
}

/** Copies in which no row is stronger than a tenth of them are, so that a few of junk cannot lead the fit. */
export function withRowsCapped(lines: readonly HeapArray[]): HeapArray[] {
  const powers = Float64Array.from({ length: countOf(lines[0]) }, (_, row) =>
    sum(lines.map((line) => powerOf(at(line, row)))),
  )
  const cap = quantile(powers.filter(Boolean), 0.9)
  const gains = powers.map((power) => Math.sqrt(Math.min(1, cap / power)))
  return lines.map((line) => upload(line.map((value, index) => value * gains[index >> 1])))
}

/** Steps of the golden ratio fall in with no turns that senders take. */
function sampled<Item>(items: readonly Item[], count: number): readonly Item[] {
  if (items.length <= count) return items
  return Array.from(
    { length: count },
    (_, index) => items[Math.floor(((index * 0.6180339887) % 1) * items.length)],
  )
}

/** The packet that is most like the others, at all antennas. */
export function typicalPacket(antennas: readonly HeapArray[][]): number {
  const sample = sampled([...antennas[0].keys()], SAMPLED.typical)
  const likeness = (line: HeapArray, other: HeapArray): number =>
    withScratch(() => 1 / (1 + misfit(withFactor(other, roughFactor(other, line), -1), line)) || 0)
  const scores = sample.map((packet) =>
    sum(antennas.flatMap((lines) => sample.map((other) => likeness(lines[packet], lines[other])))),
  )
  return sample[scores.indexOf(Math.max(...scores))]
}

export function aligned(stored: readonly HeapArray[], typicalOne: number): Aligned {
  const alignedTo = (channel: HeapArray, some: readonly HeapArray[]): Aligned => {
    const factors = some.map((line) => roughFactor(line, channel))
    const lines = some.map((line, packet) => withFactor(line, factors[packet], -1))
    const misfits = Float64Array.from(lines, (line) => misfit(line, channel))
    const usual = median(misfits)
    const typical = lines.filter((_, packet) => !(misfits[packet] > usual))
    return { factors, lines, typical, channel: meanOf(typical) }
  }
  return alignedTo(alignedTo(stored[typicalOne], sampled(stored, SAMPLED.channel)).channel, stored)
}

/** Rows in which all is new in each packet, and rows in which far more is new than in most. */
function doubtedRows({ typical }: Aligned, rows: number[]): { empty: number[]; wild: number[] } {
  const columns = rows.map((row) => typical.map((line) => at(line, row)))
  const jitter = Float64Array.from(columns, (column) => energyOf(changesOf(column)) / 2)
  const steadiness = jitter.map((power, index) => energyOf(columns[index]) / power - 1 || 0)
  const least = Math.min(1, quantile(steadiness, 0.9) / ODD_ROW.steadiness)
  const usual = median(jitter.filter((_, index) => steadiness[index] >= least))
  return {
    empty: rows.filter((_, index) => steadiness[index] < least),
    wild: rows.filter(
      (_, index) => jitter[index] > ODD_ROW.jitter * usual && steadiness[index] * LEAST_MISFIT < 1,
    ),
  }
}

/** Junk, and rows where nothing was sent. A row that is empty at only some antennas has faded there. */
export function oddRows(antennas: Aligned[], rows: number[]): number[] {
  if (antennas.some(({ typical }) => typical.length < LEAST_TYPICAL)) return []
  const doubts = antennas.map((antenna) => doubtedRows(antenna, rows))
  return rows.filter(
    (row) =>
      doubts.every(({ empty }) => empty.includes(row)) || doubts.some(({ wild }) => wild.includes(row)),
  )
}

/** Whether each packet is like most, or like a neighbour that is: motion changes a channel by degrees. */
export function fittingPackets({ lines, channel }: Aligned, { places }: Axis): boolean[] {
  const misfits = Float64Array.from(lines, (line) => misfit(line, channel))
  const changes = Float64Array.from(lines.slice(1), (line, before) => misfit(line, lines[before]))
  const limit = ODD_PACKET * Math.max(LEAST_MISFIT, quantile(misfits, 0.25), quantile(changes, 0.25))
  const follows = Array.from(changes, (change, before) => {
    const meanGaps = (places[before + 1] - places[before]) * places.length
    return change <= limit * Math.max(1, meanGaps)
  })
  const fits = Array.from(misfits, (value) => value <= limit)
  follows.forEach((isNear, before) => (fits[before + 1] ||= fits[before] && isNear))
  for (let before = follows.length - 1; before >= 0; before--)
    fits[before] ||= fits[before + 1] && follows[before]
  return fits
}

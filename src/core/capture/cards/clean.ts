/**
 * One model of every card. A packet's estimate at an antenna is the channel times a gain, a phase and a delay of its
 * own. Packets and rows that do not fit that are left out, and of the rest, what the card made is taken off.
 */
import { type HeapArray, part, upload, withScratch } from '../../kernels/heap'
import { dot, energy, scale } from '../../kernels/vector'
import { angleOf, type Complex, minus, plus, polar, scaled, ZERO } from '../../numeric/complex'
import { sum } from '../../numeric/scalar'
import { onesWhere } from '../estimates'
import { bandTurns } from './band-turns'
import { type Factor, filledRows, fitFactors, meanOf, roughFactor, withFactor } from './factors'
import { type Aligned, aligned, fittingPackets, frozenRows, oddRows, typicalPacket, withRowsCapped } from './misfits'
import { isOrderly, isSteady, splitFactors } from './steps'
import { type Axis, timeAxis } from './tones'
import { CHANNEL_ROWS } from './wifi'

/** With fewer rows or packets, a factor cannot be told from the channel. */
const LEAST = { rows: 4, packets: 2 }
/** Packets show one channel if it holds this share of their energy. */
const LEAST_SHARED = 0.4

export interface Estimates {
  /** Each antenna's subcarriers × packets, near unit size. */
  grids: readonly Float64Array[]
  usedRows: readonly boolean[]
  timesS: Float64Array
  /** The antenna whose changes are all taken as the card's, if packets have their own. */
  reference: number
  /** The antenna whose strongest path then comes to delay zero. */
  anchor: number
  /** Otherwise the packets must show it. */
  hasOwnPhases: boolean
  /** The antennas are used together, for directions. */
  isArray: boolean
  /** The rows are those of a Wi-Fi channel of 40 MHz or more. */
  mayBeTurned: boolean
}

export interface Cleaned {
  grids: Float64Array[]
  /** What stands for the transmitted symbols. */
  ones: Float64Array
  /** Those that are left out. Rows that the file leaves empty are not among them. */
  oddRows: number[]
  oddPackets: number
  hasOwnPhases: boolean
  hasSteps: boolean
  isTurned: boolean
}

/** Whether packets' phases are neither steady nor those of movers. */
function showsOwnPhases(lines: HeapArray[], channel: HeapArray, axis: Axis): boolean {
  const values = lines.map((line) => dot(channel, line))
  return !isSteady(values.map(angleOf)) && !isOrderly(values, axis)
}

function sharesChannel({ channel, typical }: Aligned): boolean {
  return energy(channel) * typical.length > LEAST_SHARED * sum(typical.map(energy))
}

/** An array keeps only what its antennas do not share, or the reference's noise would reappear in all as peaks. */
function withoutShared(kept: Factor[][], weights: number[]): Factor[][] {
  const packets = kept[0].length
  const sharedOf = (key: keyof Factor): Complex[] => {
    const means = kept[0].map((_, packet) =>
      kept.map((own, antenna) => scaled(own[packet][key], weights[antenna] / sum(weights))).reduce(plus),
    )
    const usual = scaled(means.reduce(plus), 1 / packets)
    return means.map((mean) => minus(mean, usual))
  }
  const [levels, slopes] = [sharedOf('level'), sharedOf('slope')]
  return kept.map((own) => own.map((factor, packet) => over(factor, { level: levels[packet], slope: slopes[packet] })))
}

const over = (a: Factor, b: Factor): Factor => ({ level: minus(a.level, b.level), slope: minus(a.slope, b.slope) })

/** The delay of a channel's strongest path. */
function strongestDelay(channel: HeapArray): Factor {
  const flat = upload(channel.map((_, index) => +(index % 2 === 0 && Boolean(channel[index] || channel[index + 1]))))
  return { level: ZERO, slope: roughFactor(channel, flat).slope }
}

export function cleanEstimates(estimates: Estimates): Cleaned {
  return withScratch(() => {
    const { usedRows, timesS, reference, anchor } = estimates
    const rows = usedRows.length
    const split = (grid: Float64Array): HeapArray[] => {
      const all = upload(grid)
      return Array.from(timesS, (_, packet) => part(all, packet * rows, rows))
    }
    const ones = split(onesWhere(estimates.grids, usedRows))
    const grids = estimates.grids.map(split)
    const leaveOut = (odd: number[]): number[] => {
      for (const line of [ones, ...grids].flat()) for (const row of odd) line[2 * row] = line[2 * row + 1] = 0
      return odd
    }
    let packets = [...ones.keys()].filter((packet) => ones[packet].some(Boolean))
    const measured = new Set(filledRows(meanOf(ones)))
    leaveOut([...usedRows.keys()].filter((row) => !measured.has(row)))
    const antennas = (): HeapArray[][] => grids.map((lines) => packets.map((packet) => lines[packet]))
    const found = { oddRows: [] as number[], hasOwnPhases: false, hasSteps: false, isTurned: false }
    const result = (): Cleaned => {
      const joined = (lines: HeapArray[]): Float64Array => {
        const grid = new Float64Array(2 * rows * lines.length)
        for (const packet of packets) grid.set(lines[packet], 2 * rows * packet)
        return grid
      }
      return { ...found, grids: grids.map(joined), ones: joined(ones), oddPackets: ones.length - packets.length }
    }
    const isTooSmall = (): boolean =>
      packets.length < LEAST.packets || measured.size - found.oddRows.length < LEAST.rows
    if (isTooSmall()) return result()

    const frozen = leaveOut([...new Set(antennas().flatMap(frozenRows))])
    const capped = antennas().map(withRowsCapped)
    const typical = typicalPacket(capped)
    const first = capped.map((lines) => aligned(lines, typical))
    found.oddRows = frozen
    if (!estimates.hasOwnPhases && !first.every(sharesChannel)) return result()
    found.oddRows = [...frozen, ...leaveOut([...new Set(first.flatMap((each, antenna) => oddRows(each, capped[antenna])))])]
    if (isTooSmall()) return result()

    const rough = antennas().map((lines) => aligned(lines, typical))
    const fitting = rough.map(fittingPackets)
    const fits = (_: unknown, index: number): boolean => fitting.every((each) => each[index])
    packets = packets.filter(fits)
    if (isTooSmall()) return result()

    const turns = estimates.mayBeTurned ? bandTurns(rough[anchor].channel) : []
    found.isTurned = turns.some(Boolean)
    for (const line of [...antennas().flat(), ...rough.map(({ channel }) => channel)])
      turns.forEach((quarters, band) =>
        scale(line, line, polar(1, (-quarters * Math.PI) / 2), band * CHANNEL_ROWS, (band + 1) * CHANNEL_ROWS),
      )

    const lines = antennas()
    const axis = timeAxis(Float64Array.from(packets, (packet) => timesS[packet]))
    found.hasOwnPhases = estimates.hasOwnPhases || showsOwnPhases(lines[reference], rough[reference].channel, axis)
    const fitted = lines.map((own, antenna) => fitFactors(own, rough[antenna].factors.filter(fits)))
    const splits = fitted.map((fit, antenna) =>
      found.hasOwnPhases && antenna === reference
        ? { kept: packets.map(() => ({ level: ZERO, slope: ZERO })), hasSteps: false }
        : splitFactors(fit, found.hasOwnPhases ? fitted[reference] : undefined, axis),
    )
    found.hasSteps = splits.some(({ hasSteps }) => hasSteps)
    let kept = splits.map((each) => each.kept)
    if (found.hasOwnPhases && estimates.isArray) kept = withoutShared(kept, rough.map(({ channel }) => energy(channel)))
    const cleaned = lines.map((own, antenna) =>
      found.hasOwnPhases || splits[antenna].hasSteps
        ? own.map((line, index) => withFactor(line, over(fitted[antenna].factors[index], kept[antenna][index]), -1))
        : own,
    )
    const delay = found.hasOwnPhases && strongestDelay(meanOf(cleaned[anchor]))
    cleaned.forEach((own, antenna) =>
      own.forEach((line, index) => lines[antenna][index].set(delay ? withFactor(line, delay, -1) : line)),
    )
    return result()
  })
}

/** Leaves out the rows and the packets of a frame that do not fit one channel. */
import { type HeapArray } from '../../kernels/heap'
import { energy } from '../../kernels/vector'
import { sum } from '../../numeric/scalar'
import { type Factor } from './factors'
import {
  type Aligned,
  aligned,
  fittingPackets,
  frozenRows,
  oddRows,
  typicalPacket,
  withRowsCapped,
} from './misfits'
import { timeAxis } from './tones'

/** With fewer rows or packets, a factor cannot be told from the channel. */
const LEAST = { rows: 4, packets: 2 }
/** Packets show one channel if it holds this share of their energy. */
const LEAST_SHARED = 0.4

export interface ChannelFit {
  channel: HeapArray
  /** Of a typical packet's energy, that the channel holds. */
  share: number
  /** Those of the packets that are kept. */
  factors: Factor[]
}

export interface Sifted {
  rows: number[]
  packets: number[]
  /** For each antenna. Absent where the packets share no channel. */
  fits?: ChannelFit[]
}

function shareOf({ channel, typical }: Aligned): number {
  return (energy(channel) * typical.length) / sum(typical.map(energy))
}

/** `grids` are each antenna's packets, in which the rows that are left out become zero. */
export function sift(
  grids: HeapArray[][],
  measured: Sifted,
  timesS: Float64Array,
  isOneChannel: boolean,
): Sifted {
  let { rows, packets } = measured
  const antennas = grids.map((lines) => packets.map((packet) => lines[packet]))
  const leaveOut = (odd: number[]): void => {
    rows = rows.filter((row) => !odd.includes(row))
    for (const line of antennas.flat()) for (const row of odd) line[2 * row] = line[2 * row + 1] = 0
  }
  const isTooSmall = (): boolean => packets.length < LEAST.packets || rows.length < LEAST.rows
  if (isTooSmall()) return measured

  leaveOut(antennas.flatMap((lines) => frozenRows(lines, measured.rows)))
  const capped = antennas.map(withRowsCapped)
  const typical = typicalPacket(capped)
  const first = capped.map((lines) => aligned(lines, typical))
  if (!isOneChannel && !first.every((each) => shareOf(each) > LEAST_SHARED)) return { rows, packets }
  leaveOut(oddRows(first, rows))

  const second = antennas.map((lines) => aligned(lines, typical))
  const axis = timeAxis(Float64Array.from(packets, (packet) => timesS[packet]))
  const fitting = second.map((antenna) => fittingPackets(antenna, axis))
  const isKept = (_: unknown, index: number): boolean => fitting.every((fits) => fits[index])
  packets = packets.filter(isKept)
  if (isTooSmall()) return { rows, packets }
  return {
    rows,
    packets,
    fits: second.map((each) => ({
      channel: each.channel,
      share: shareOf(each),
      factors: each.factors.filter(isKept),
    })),
  }
}

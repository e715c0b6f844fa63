/** The channel that an antenna's cleaned packets have in common. */
import { type HeapArray, upload, withScratch } from '../../kernels/heap'
import { dot, energy } from '../../kernels/vector'
import { powerOf, ZERO } from '../../numeric/complex'
import { dividedBy } from '../read/estimates'
import { type Factor, meanOf, roughFactor, withFactor } from './factors'

/** A quotient must have so many times less of further paths, for what it loses to be the card's. */
const SIMPLER = 4

function flatLike(channel: HeapArray): HeapArray {
  return upload(
    channel.map((_, index) => +(index % 2 === 0 && Boolean(channel[index] || channel[index + 1]))),
  )
}

export function strongestDelay(channel: HeapArray): Factor {
  return { level: ZERO, slope: roughFactor(channel, flatLike(channel)).slope }
}

/** The power of a channel's other paths over that of its strongest. */
function furtherPaths(channel: HeapArray): number {
  const flat = flatLike(channel)
  return (
    (energy(channel) * energy(flat)) / powerOf(dot(flat, withFactor(channel, strongestDelay(channel), -1))) -
    1
  )
}

/** The same for the mean packet of a grid. */
export function multipathRatio(grid: Float64Array, rows: number): number {
  return withScratch(() => {
    const packets = Array.from({ length: grid.length / 2 / rows }, (_, packet) =>
      upload(grid.subarray(2 * rows * packet, 2 * rows * (packet + 1))),
    )
    return furtherPaths(meanOf(packets))
  })
}

/**
 * A ripple that two antennas share is the card's filter, which would spread every echo over several ranges. Divides by
 * the reference's channel, in place, if that shows such a ripple and one path leads it.
 */
export function takeOffSharedFilter(lines: HeapArray[], reference: HeapArray[]): boolean {
  return withScratch(() => {
    const [own, filter] = [meanOf(lines), meanOf(reference)]
    const divided = (line: HeapArray): Float64Array => dividedBy(line, filter, flatLike(filter))
    const ripple = Math.min(furtherPaths(own), furtherPaths(filter))
    if (!(ripple < 1 && ripple > SIMPLER * furtherPaths(upload(divided(own))))) return false
    for (const line of lines) line.set(divided(line))
    return true
  })
}

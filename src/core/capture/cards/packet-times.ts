/** Packets' times as cards and hosts stamp them. */
import { countOf, part, upload, withScratch } from '../../kernels/heap'
import { fft } from '../../kernels/fft'
import { addScaled, energy } from '../../kernels/vector'
import { MINUS_ONE } from '../../numeric/complex'
import { sum } from '../../numeric/scalar'
import { maximum, quantile } from '../../numeric/select'
import type { Cleaned } from './clean'
import { meanOf } from './factors'
import { periodogram, takeTones, timeAxis } from './tones'

/** Cards count microseconds in 32 bits. */
const COUNTER_S = 2 ** 32 / 1e6
/** Stamps are bunched if a third of their gaps are under this share of the mean. */
const BUNCHED = 0.25
/** In nats. */
const PRICE = 20
const TIE = 0.9

/** Adds, in place, the turns that a card's counter has lost. Returns how many. */
export function unwrapCounter(seconds: Float64Array): number {
  let turns = 0
  for (let packet = 1; packet < seconds.length; packet++) {
    const fall = seconds[packet - 1] - (seconds[packet] + turns * COUNTER_S)
    if (fall > 0.9 * COUNTER_S && fall <= COUNTER_S) turns++
    seconds[packet] += turns * COUNTER_S
  }
  return turns
}

/** For stamps that come in bunches: the even times that lie nearest to them. */
export function evenTimes(times: Float64Array): Float64Array | undefined {
  const [count, middle] = [times.length, (times.length - 1) / 2]
  const gaps = times.subarray(1).map((time, before) => time - times[before])
  if (!(quantile(gaps, 1 / 3) < (BUNCHED * sum(gaps)) / gaps.length)) return undefined
  const interval =
    sum(times.map((time, packet) => (time - times[0]) * (packet - middle))) / ((count ** 3 - count) / 12)
  return times.map((_, packet) => times[0] + packet * interval)
}

/** The evidence, in nats, for the strongest mover being one steady echo, if the packets have these times. */
function moverEvidence({ grids, ones, timesS }: Cleaned, mostCycles = Infinity): number {
  return withScratch(() => {
    const all = upload(grids[0])
    const rows = countOf(all) / timesS.length
    const packets = [...timesS.keys()].filter((packet) =>
      ones.subarray(2 * rows * packet, 2 * rows * (packet + 1)).some(Boolean),
    )
    if (packets.length < 3) return 0
    const whole = timeAxis(Float64Array.from(packets, (packet) => timesS[packet]))
    const axis = { ...whole, cycles: Math.min(whole.cycles, mostCycles) }
    fft(all, 'inverse', rows)
    const profiles = packets.map((packet) => part(all, packet * rows, rows))
    const still = meanOf(profiles)
    for (const profile of profiles) addScaled(profile, still, MINUS_ONE)
    const ranges = Array.from({ length: rows }, (_, range) =>
      upload(Float64Array.from(profiles.flatMap((profile) => [profile[2 * range], profile[2 * range + 1]]))),
    )
    const peaks = ranges.map((line) => maximum(periodogram([line], axis)))
    const line = ranges[peaks.indexOf(Math.max(...peaks))]
    const before = energy(line)
    takeTones([line], axis, { freedom: packets.length - 1, remove() {} }, 1)
    return packets.length * Math.log(before / energy(line)) || 0
  })
}

/** Whether the packets were even on the air, and only a host's stamps bunch them. Packets do come in bursts too. */
export function prefersEven(stamped: Cleaned, even: Cleaned): boolean {
  const evidence = moverEvidence(even)
  // Regular bunches fit as well with a far faster mover, and a tie goes to the slower.
  return (
    evidence > moverEvidence(stamped, even.timesS.length) + PRICE && evidence > TIE * moverEvidence(stamped)
  )
}

import { RandomStream } from '../numeric/random'
import type { TargetClass } from '../scenario/cross-sections'
import type { Target } from '../scenario/scenario'
import { STREAMS } from '../simulation/simulate'
import type { Span } from './spans'

export const SPREADS = ['range', 'area'] as const

/** Targets that each trial draws afresh, uniformly, and adds after the scenario's own. They have an SNR or a class. */
export interface RandomTargets extends Pick<Target, 'lengthM' | 'rotors'> {
  count: number
  rangeM: Span
  velocityMps: Span
  azimuthDeg?: Span
  heightM?: Span
  snrDb?: Span
  class?: TargetClass
  /** Whether they lie evenly in range, which is the default, or evenly over the ground, so that more are far. */
  spread?: (typeof SPREADS)[number]
}

export function drawTargets(drawn: RandomTargets, seed: number): Target[] {
  const {
    count,
    rangeM,
    velocityMps,
    azimuthDeg,
    heightM,
    snrDb = [0, 0],
    class: kind,
    spread,
    lengthM,
    rotors,
  } = drawn
  const random = new RandomStream(seed, 0, STREAMS.placement)
  // Streams of their own, so that adding azimuths or heights to a study leaves its other draws alone.
  const bearings = new RandomStream(seed, 1, STREAMS.placement)
  const heights = new RandomStream(seed, 2, STREAMS.placement)
  return Array.from({ length: count }, () => {
    const place = {
      rangeM:
        spread === 'area'
          ? Math.sqrt(random.uniform(rangeM[0] ** 2, rangeM[1] ** 2))
          : random.uniform(...rangeM),
      velocityMps: random.uniform(...velocityMps),
      ...(azimuthDeg && { azimuthDeg: bearings.uniform(...azimuthDeg) }),
      ...(heightM && { heightM: heights.uniform(...heightM) }),
      ...(lengthM !== undefined && { lengthM }),
      ...(rotors && { rotors }),
    }
    const level = random.uniform(...snrDb)
    return kind ? { ...place, class: kind } : { ...place, snrDb: level }
  })
}

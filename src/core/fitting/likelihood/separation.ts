import type { EchoShape } from '../../channel/echo-renderer'
import { between } from '../../geometry/direction'
import { powerOf } from '../../numeric/complex'
import type { Echo, Position } from '../../waveform/steering'

/** An echo with none other within this many cells is alone. */
export const LONE_CELLS = 2

/** In resolution cells. */
export function separation(a: Position, b: Position, delayCell: number): number {
  return Math.hypot((a.delaySamples - b.delaySamples) / delayCell, a.dopplerBins - b.dopplerBins)
}

export function centreOfPower(a: Echo, b: Echo): EchoShape {
  const share = powerOf(b.amplitude) / (powerOf(a.amplitude) + powerOf(b.amplitude)) || 0
  return {
    delaySamples: a.delaySamples + share * (b.delaySamples - a.delaySamples),
    dopplerBins: a.dopplerBins + share * (b.dopplerBins - a.dopplerBins),
    ...(a.direction && { direction: between(a.direction, b.direction ?? a.direction, share) }),
  }
}

/** An antenna's pattern: a main lobe whose loss in dB grows as the square of the angle, down to a floor. */
import { fromDb } from '../numeric/decibels'
import type { Site } from './site'
import { RADIANS_PER_DEGREE, type Vector } from './vector'

/** 12 dB at a whole beamwidth from the axis is 3 dB at half of one. */
const LOSS_DB = { atBeamwidth: 12, most: 30 }

/** The gain out and back along an offset from the receiver, over that on the axis. A transmitter apart has no pattern. */
export function patternGain([forward, right, up]: Vector, site: Site = {}): number {
  const { tiltDeg = 0, beamwidthDeg = Infinity, verticalBeamwidthDeg = Infinity, transmitter } = site
  if (beamwidthDeg === Infinity && verticalBeamwidthDeg === Infinity) return 1
  const [cos, sin] = [Math.cos(tiltDeg * RADIANS_PER_DEGREE), Math.sin(tiltDeg * RADIANS_PER_DEGREE)]
  const [ahead, above] = [cos * forward - sin * up, cos * up + sin * forward]
  const across = Math.atan2(right, ahead) / RADIANS_PER_DEGREE / beamwidthDeg
  const upward = Math.atan2(above, Math.hypot(ahead, right)) / RADIANS_PER_DEGREE / verticalBeamwidthDeg
  const lossDb = Math.min(LOSS_DB.most, LOSS_DB.atBeamwidth * (across ** 2 + upward ** 2))
  return fromDb(-(transmitter ? 1 : 2) * lossDb)
}

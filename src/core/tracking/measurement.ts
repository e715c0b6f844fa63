/** A detection as the filter takes it. */
import { apertureOf } from '../geometry/aperture'
import { beamWidthsOf, DEVIATION_KEYS, directionTo } from '../geometry/direction'
import type { Station } from '../geometry/site'
import type { Angles } from '../geometry/vector'
import { fromDb } from '../numeric/decibels'
import { clamp } from '../numeric/scalar'
import type { Detection } from '../results/frame-result'
import type { Coverage } from '../waveform/coverage'
import type { Motion } from './kalman'

/** The cells in which a receiver looks. */
export interface Sensor extends Coverage, Station {}

/** Something for each angle that is measured. */
export type ByAngle<Value> = Partial<Record<keyof Angles, Value>>

export interface Measurement {
  /** Range and its rate, which is minus the velocity. */
  radial: Motion
  angles: ByAngle<{ degrees: number; variance: number }>
}

/** The variance of a point that lies anywhere in a cell of width one. */
const CELL_VARIANCE = 1 / 12
/** A noiseless simulation reports no deviation at all, and the filter divides by it. */
const LEAST_SHARE_OF_CELL = 1e-12
/** Other echoes pull on an angle, however strong its own. */
const LEAST_SHARE_OF_BEAM = 0.02
const MOST_CORRELATION = 0.999

/**
 * Every method finds an angle far inside the beam, so one that gives no deviation gets twice the bound of its SNR,
 * which is √(6 / SNR) / 2π of a beam with the SNR of the whole frame.
 */
function likelyStdDeg({ snrDb }: Detection, sensor: Sensor, beamDeg: number): number {
  const cells =
    (sensor.maxRangeM / sensor.rangeResolutionM) *
    ((2 * sensor.maxVelocityMps) / sensor.velocityResolutionMps)
  const share = Math.sqrt(6 / (fromDb(snrDb) * cells * sensor.array.antennas)) / Math.PI
  return beamDeg * clamp(share, LEAST_SHARE_OF_BEAM, Math.sqrt(CELL_VARIANCE))
}

/** With the detection's own covariance. Where it has none, or is `doubted`, it lies anywhere in its cell. */
export function measurementOf(detection: Detection, sensor: Sensor, doubted = false): Measurement {
  const variance = (deviation: number | undefined, cell: number): number => {
    const anywhere = CELL_VARIANCE * cell ** 2
    if (deviation === undefined || !Number.isFinite(deviation)) return anywhere
    return Math.max(deviation ** 2, doubted ? anywhere : LEAST_SHARE_OF_CELL * anywhere)
  }
  const { rangeM, velocityMps } = detection
  const valueVariance = variance(detection.rangeStdM, sensor.rangeResolutionM)
  const rateVariance = variance(detection.velocityStdMps, sensor.velocityResolutionMps)
  const correlation = doubted ? 0 : clamp(detection.correlation || 0, -MOST_CORRELATION, MOST_CORRELATION)
  const covariance = -correlation * Math.sqrt(valueVariance * rateVariance)
  const radial = { value: rangeM, rate: -velocityMps, valueVariance, covariance, rateVariance }
  const direction = directionTo(sensor, detection)
  const widths = direction ? beamWidthsOf(direction) : {}
  const angles: Measurement['angles'] = {}
  for (const angle of apertureOf(sensor).angles) {
    const [degrees, key] = [detection[angle], DEVIATION_KEYS[angle]]
    if (degrees === undefined) continue
    const stdDeg = detection[key] ?? likelyStdDeg(detection, sensor, widths[key]!)
    angles[angle] = { degrees, variance: variance(stdDeg, widths[key]!) }
  }
  return { radial, angles }
}

/**
 * One target's filter. It works in range and angles, because a detection is often a thousand times more exact along
 * the beam than across it, and in x and y such an error is a curved sliver that no Gaussian fits.
 */
import { seesBehind } from '../geometry/aperture'
import { wrap } from '../numeric/scalar'
import { ANGLES, RADIANS_PER_DEGREE } from '../geometry/vector'
import { type Motion, observed, observedWhole, predicted } from './kalman'
import type { ByAngle, Measurement, Sensor } from './measurement'

export interface TargetState {
  radial: Motion
  /** In degrees. */
  angles: ByAngle<Motion>
}

/** One way in which a target may have gone on. */
export interface Forecast {
  state: TargetState
  logPrior: number
  /** Whether its next detection is further out than it claims to be. */
  isDoubted: boolean
  /** What it takes the velocity so far to have been off by, as an alias. */
  aliasMps?: number
}

export interface Explanation extends Pick<Forecast, 'aliasMps'> {
  state: TargetState
  /** The logarithm of the detection's density by this forecast, over that of one which lies anywhere. */
  logRatio: number
}

/** The chance of each thing that is not a steady flight and an honest detection. */
const LOG_RARE = Math.log(0.02)
/** A sharp turn has this many times the usual acceleration. */
const TURN = 10
/** An alias is weighed only where it would move the target by this many deviations of its range. */
const ALIAS_DEVIATIONS = 15
/** The deviation of a new target's speed across the beam. */
export const CROSSING_MPS = 30

function degreesPerMetre({ value }: Motion, sensor: Sensor): number {
  return 1 / (RADIANS_PER_DEGREE * Math.max(value, sensor.rangeResolutionM))
}

function mapAngles<From, To>(angles: ByAngle<From>, change: (value: From) => To): ByAngle<To> {
  const changed: ByAngle<To> = {}
  for (const angle of ANGLES) if (angles[angle]) changed[angle] = change(angles[angle])
  return changed
}

export function firstState({ radial, angles }: Measurement, sensor: Sensor): TargetState {
  const rateVariance = (CROSSING_MPS * degreesPerMetre(radial, sensor)) ** 2
  return {
    radial,
    angles: mapAngles(angles, ({ degrees, variance }) => ({
      value: degrees,
      rate: 0,
      valueVariance: variance,
      covariance: 0,
      rateVariance,
    })),
  }
}

/** `accelerationMps2` is the deviation of the change of velocity in one second. */
export function stateAfter(
  { radial, angles }: TargetState,
  seconds: number,
  accelerationMps2: number,
  sensor: Sensor,
): TargetState {
  return {
    radial: predicted(radial, seconds, accelerationMps2 ** 2),
    angles: mapAngles(angles, (motion) =>
      predicted(motion, seconds, (accelerationMps2 * degreesPerMetre(radial, sensor)) ** 2),
    ),
  }
}

/**
 * The steady flight comes first. Until the target is `established`, it may also be past the unambiguous velocity,
 * which only its change of range shows.
 */
export function forecastsOf(
  state: TargetState,
  seconds: number,
  {
    accelerationMps2,
    sensor,
    established,
  }: { accelerationMps2: number; sensor: Sensor; established: boolean },
): Forecast[] {
  const steady = stateAfter(state, seconds, accelerationMps2, sensor)
  const showsAlias =
    2 * sensor.maxVelocityMps * seconds > ALIAS_DEVIATIONS * Math.sqrt(state.radial.valueVariance)
  const aliases = (!established && showsAlias ? [-2, 2] : []).map((limits): Forecast => {
    const aliasMps = limits * sensor.maxVelocityMps
    const radial = { ...state.radial, rate: state.radial.rate - aliasMps }
    return {
      state: stateAfter({ ...state, radial }, seconds, accelerationMps2, sensor),
      logPrior: LOG_RARE,
      isDoubted: false,
      aliasMps,
    }
  })
  const turned = stateAfter(state, seconds, TURN * accelerationMps2, sensor)
  return [
    { state: steady, logPrior: 0, isDoubted: false },
    { state: steady, logPrior: LOG_RARE, isDoubted: true },
    { state: turned, logPrior: LOG_RARE, isDoubted: false },
    ...aliases,
  ]
}

export function explained(
  { state, logPrior, aliasMps }: Forecast,
  measurement: Measurement,
  sensor: Sensor,
): Explanation {
  const spanMps = 2 * sensor.maxVelocityMps
  const rate = wrap(measurement.radial.rate, state.radial.rate - spanMps / 2, spanMps)
  const radial = observedWhole(state.radial, { ...measurement.radial, rate })
  let logRatio = logPrior + radial.logLikelihood + Math.log(sensor.maxRangeM * spanMps)
  const angles = { ...firstState(measurement, sensor).angles, ...state.angles }
  for (const angle of ANGLES) {
    const [expected, seen] = [state.angles[angle], measurement.angles[angle]]
    if (!expected || !seen) continue
    const across = observed(expected, [1, 0], wrap(seen.degrees, expected.value - 180, 360), seen.variance)
    angles[angle] = across.motion
    logRatio += across.logLikelihood + Math.log(angle === 'azimuthDeg' && seesBehind(sensor) ? 360 : 180)
  }
  return { state: { radial: radial.motion, angles }, logRatio, aliasMps }
}

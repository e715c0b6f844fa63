/**
 * One target's filter. It works in range and azimuth, because a detection is often a thousand times more exact along
 * the beam than across it, and in x and y such an error is a curved sliver that no Gaussian fits.
 */
import { wrap } from '../numeric/scalar'
import { RADIANS_PER_DEGREE } from '../waveform/array'
import { type Motion, observed, observedWhole, predicted } from './kalman'
import { AZIMUTH_SPAN_DEG, type Measurement, type Sensor } from './measurement'

export interface TargetState {
  radial: Motion
  /** In degrees. */
  azimuth?: Motion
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

export function firstState({ radial, azimuth }: Measurement, sensor: Sensor): TargetState {
  const rateVariance = (CROSSING_MPS * degreesPerMetre(radial, sensor)) ** 2
  return {
    radial,
    azimuth: azimuth && {
      value: azimuth.degrees,
      rate: 0,
      valueVariance: azimuth.variance,
      covariance: 0,
      rateVariance,
    },
  }
}

/** `accelerationMps2` is the deviation of the change of velocity in one second. */
export function stateAfter(
  { radial, azimuth }: TargetState,
  seconds: number,
  accelerationMps2: number,
  sensor: Sensor,
): TargetState {
  return {
    radial: predicted(radial, seconds, accelerationMps2 ** 2),
    azimuth:
      azimuth && predicted(azimuth, seconds, (accelerationMps2 * degreesPerMetre(radial, sensor)) ** 2),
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
  const logRatio = logPrior + radial.logLikelihood + Math.log(sensor.maxRangeM * spanMps)
  if (!state.azimuth || !measurement.azimuth) {
    const azimuth = state.azimuth ?? firstState(measurement, sensor).azimuth
    return { state: { radial: radial.motion, azimuth }, logRatio, aliasMps }
  }
  const across = observed(state.azimuth, [1, 0], measurement.azimuth.degrees, measurement.azimuth.variance)
  return {
    state: { radial: radial.motion, azimuth: across.motion },
    logRatio: logRatio + across.logLikelihood + Math.log(AZIMUTH_SPAN_DEG),
    aliasMps,
  }
}

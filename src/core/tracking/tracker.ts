/** Joins one method's detections into tracks, by global nearest neighbour on the likelihood ratio. */
import { DEVIATION_KEYS } from '../geometry/direction'
import { knownPlaceOf } from '../geometry/paths'
import { ANGLES, wrapDeg } from '../geometry/vector'
import type { Detection } from '../results/frame-result'
import type { Moment, Track, TrackPoint } from '../results/tracks'
import type { TrackerSettings } from '../scenario/motion'
import { bestPairs } from './assignment'
import { type Measurement, measurementOf, type Sensor } from './measurement'
import { joinedThroughNotch, type Notch } from './notch'
import {
  explained,
  type Explanation,
  firstState,
  type Forecast,
  forecastsOf,
  type TargetState,
} from './target-filter'

export interface Scan extends Moment, Notch {
  detections: Detection[]
}

/** A track while it is being made. */
interface Candidate {
  /** As of its last detection. */
  state: TargetState
  timeS: number
  points: TrackPoint[]
  hits: number
  /** Frames since its last detection. */
  misses: number
  /** The logarithm of the odds that it is a target and not false alarms. */
  score: number
  /** Its highest score, and how many points it then had. Later ones are likelier strays than the target. */
  best: { score: number; length: number }
  isConfirmed: boolean
}

interface Offer {
  index: number
  trusted: Measurement
  doubted: Measurement
}

const DETECTION_CHANCE = 0.9
const [LOG_HIT, LOG_MISS] = [Math.log(DETECTION_CHANCE), Math.log(1 - DETECTION_CHANCE)]
/** Scattered false alarms reach this score from about one start in e¹⁰. */
const CONFIRMING_SCORE = 10
/** An unconfirmed track ends after more misses in a row than this. */
const TENTATIVE_MISSES = 2
/** Deviations of range beyond which no detection is worth weighing. */
const REACH = 8

function pointOf({ index, timeS }: Moment, { radial, angles }: TargetState, detection?: number): TrackPoint {
  const point: TrackPoint = {
    frame: index,
    timeS,
    rangeM: radial.value,
    velocityMps: 0 - radial.rate,
    rangeStdM: Math.sqrt(radial.valueVariance),
    velocityStdMps: Math.sqrt(radial.rateVariance),
  }
  for (const angle of ANGLES) {
    if (!angles[angle]) continue
    point[angle] = wrapDeg(angles[angle].value)
    point[DEVIATION_KEYS[angle]] = Math.sqrt(angles[angle].valueVariance)
  }
  return detection === undefined ? point : { ...point, detection }
}

function likeliest(forecasts: Forecast[], offer: Offer, sensor: Sensor): Explanation | undefined {
  let best: Explanation | undefined
  for (const forecast of forecasts) {
    const measurement = forecast.isDoubted ? offer.doubted : offer.trusted
    const [expected, seen] = [forecast.state.radial, measurement.radial]
    if ((seen.value - expected.value) ** 2 > REACH ** 2 * (expected.valueVariance + seen.valueVariance))
      continue
    const explanation = explained(forecast, measurement, sensor)
    if (!best || explanation.logRatio > best.logRatio) best = explanation
  }
  return best
}

/** Moves the candidates on by one frame, and returns the offers that none of them took. */
function advance(
  candidates: Candidate[],
  offers: Offer[],
  scan: Scan,
  sensor: Sensor,
  settings: TrackerSettings,
): Offer[] {
  const { accelerationMps2, confirmFrames } = settings
  // The more detections a frame has, the less it means that one lies near a forecast.
  const logCrowd = Math.log(Math.max(1, scan.detections.length))
  const forecasts = candidates.map(({ state, timeS, isConfirmed }) =>
    forecastsOf(state, scan.timeS - timeS, { accelerationMps2, sensor, established: isConfirmed }),
  )
  const explanations = forecasts.map((ways) => offers.map((offer) => likeliest(ways, offer, sensor)))
  const gainOf = (found?: Explanation): number => (found ? LOG_HIT + found.logRatio - logCrowd - LOG_MISS : 0)
  const chosen = new Map(bestPairs(explanations.map((row) => row.map(gainOf))))

  candidates.forEach((candidate, row) => {
    const column = chosen.get(row)
    const found = column === undefined ? undefined : explanations[row][column]
    candidate.score += LOG_MISS + gainOf(found)
    if (!found) {
      candidate.misses++
      candidate.points.push(pointOf(scan, forecasts[row][0].state))
      return
    }
    // A past that counts against it was a false alarm, and this detection is a better start.
    if (!candidate.isConfirmed && candidate.score < 0)
      return void Object.assign(candidate, started(offers[column!], scan, sensor))
    Object.assign(candidate, { state: found.state, timeS: scan.timeS, misses: 0, hits: candidate.hits + 1 })
    if (found.aliasMps) for (const point of candidate.points) point.velocityMps += found.aliasMps
    candidate.points.push(pointOf(scan, found.state, offers[column!].index))
    if (candidate.score > candidate.best.score)
      candidate.best = { score: candidate.score, length: candidate.points.length }
    candidate.isConfirmed ||= candidate.hits >= confirmFrames && candidate.score >= CONFIRMING_SCORE
  })
  const taken = new Set(chosen.values())
  return offers.filter((_, column) => !taken.has(column))
}

function started({ index, trusted }: Offer, scan: Scan, sensor: Sensor): Candidate {
  const state = firstState(trusted, sensor)
  const points = [pointOf(scan, state, index)]
  return {
    state,
    timeS: scan.timeS,
    points,
    hits: 1,
    misses: 0,
    score: 0,
    best: { score: 0, length: 1 },
    isConfirmed: false,
  }
}

/** The confirmed tracks, each from its first detection to its last. Scans come in order of time. */
export function joinDetections(scans: Scan[], sensor: Sensor, settings: TrackerSettings): Track[] {
  const confirmed = new Set<Candidate>()
  let alive: Candidate[] = []
  for (const scan of scans) {
    let offers = scan.detections.map((detection, index) => ({
      index,
      trusted: measurementOf(detection, sensor),
      doubted: measurementOf(detection, sensor, true),
    }))
    // Confirmed tracks choose first, so that a stray detection beside one cannot grow into its twin.
    const groups = [true, false].map((wanted) => alive.filter(({ isConfirmed }) => isConfirmed === wanted))
    for (const group of groups) offers = advance(group, offers, scan, sensor, settings)
    for (const candidate of alive) if (candidate.isConfirmed) confirmed.add(candidate)
    alive = [
      ...alive.filter(
        ({ misses, isConfirmed }) => misses <= (isConfirmed ? settings.coastFrames : TENTATIVE_MISSES),
      ),
      ...offers.map((offer) => started(offer, scan, sensor)),
    ]
  }
  const tracks = [...confirmed]
    .map(({ points, best }) => points.slice(0, best.length))
    .sort(([a], [b]) => a.frame - b.frame || a.detection! - b.detection!)
  return joinedThroughNotch(tracks, scans, settings).map((points, id) => ({
    id,
    points: points.map((point) => ({ ...point, ...knownPlaceOf(point, sensor.site) })),
  }))
}

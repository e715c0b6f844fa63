/** Tracks against the truth, by GOSPA (Rahmathullah, García-Fernández and Svensson, 2017) with p = 2 and α = 2. */
import { errorsOf } from '../geometry/paths'
import type { Station } from '../geometry/site'
import { sum } from '../numeric/scalar'
import type { Moment, Track, TrackScore } from '../results/tracks'
import { type Mover, stateAt } from '../scenario/motion'
import { bestPairs } from './assignment'

/** An error of velocity counts as the distance that it covers in this time, which tells crossing targets apart. */
const VELOCITY_WEIGHT_S = 1

/** In each frame, GOSPA² = Σ d² over the best pairs + c²/2 for each target and each track that is left over. */
export function scoreTracks(
  tracks: Track[],
  targets: Mover[],
  moments: readonly Moment[],
  cutoffM: number,
  station?: Station,
): TrackScore {
  const byFrame = tracks.map(({ points }) => new Map(points.map((point) => [point.frame, point])))
  const lastTrack = new Map<number, number>()
  const paired: number[] = []
  let switches = 0
  for (const { index, timeS } of moments) {
    const gains = targets.map((target) => {
      const truth = stateAt(target, timeS, station)
      return byFrame.map((points) => {
        const point = points.get(index)
        if (!point) return 0
        const driftM = VELOCITY_WEIGHT_S * (point.velocityMps - truth.velocityMps)
        const { levelM, heightM = 0 } = errorsOf(point, truth, station?.site)
        return cutoffM ** 2 - levelM ** 2 - heightM ** 2 - driftM ** 2
      })
    })
    for (const [target, track] of bestPairs(gains)) {
      paired.push(cutoffM ** 2 - gains[target][track])
      if ((lastTrack.get(target) ?? track) !== track) switches++
      lastTrack.set(target, track)
    }
  }
  const frames = moments.length
  const missedTargets = targets.length - paired.length / frames
  const falseTracks = (sum(byFrame.map(({ size }) => size)) - paired.length) / frames
  return {
    gospaM: Math.sqrt(sum(paired) / frames + (cutoffM ** 2 / 2) * (missedTargets + falseTracks)),
    ...(paired.length > 0 && { errorM: Math.sqrt(sum(paired) / paired.length) }),
    missedTargets,
    falseTracks,
    switches,
  }
}

import { beamsApart, directionTo } from '../geometry/direction'
import type { Station } from '../geometry/site'
import type { Detection } from '../results/frame-result'
import type { Target } from '../scenario/scenario'
import { ONE_ANTENNA } from '../geometry/array'
import { coverage } from '../waveform/coverage'
import type { Waveform } from '../waveform/waveform'

/** How finely the frame can tell targets apart, beyond what its waveform says. */
export interface Resolution extends Partial<Station> {
  /** More than one where only a part of the frame is in use. */
  velocityBins?: number
}

/** From the nearest point of a target, which may have a length. */
export function metresOff({ rangeM, lengthM = 0 }: Target, found: Detection): number {
  return Math.max(0, Math.abs(found.rangeM - rangeM) - lengthM / 2)
}

/**
 * Pairs detections one to one with targets within one range bin, one Doppler bin and, with an array, one beamwidth:
 * nearest pairs first, then rearranged where that finds one more target. Returns each target's detection, if it has one.
 */
export function pairTargets(
  waveform: Waveform,
  targets: Target[],
  detections: Detection[],
  { array = ONE_ANTENNA, site, velocityBins = 1 }: Resolution = {},
): (number | undefined)[] {
  const { rangeResolutionM, velocityResolutionMps } = coverage(waveform)
  const pairs = targets
    .flatMap((truth, target) =>
      detections.flatMap((found, detection) => {
        const across = metresOff(truth, found) / rangeResolutionM
        const down = Math.abs(found.velocityMps - truth.velocityMps) / (velocityBins * velocityResolutionMps)
        if (!(across <= 1 && down <= 1)) return []
        const aside =
          (found.azimuthDeg ?? found.elevationDeg) === undefined
            ? 0
            : beamsApart(directionTo({ array, site }, truth), directionTo({ array, site }, found))
        return aside <= 1 ? [{ target, detection, distance: Math.hypot(across, down, aside) }] : []
      }),
    )
    .sort((a, b) => a.distance - b.distance)

  const paired: (number | undefined)[] = targets.map(() => undefined)
  for (const { target, detection } of pairs) {
    if (paired[target] === undefined && !paired.includes(detection)) paired[target] = detection
  }

  function reassign(target: number, tried: Set<number>): boolean {
    return pairs.some((pair) => {
      if (pair.target !== target || tried.has(pair.detection)) return false
      const holder = paired.indexOf(pair.detection)
      if (!(holder < 0 || reassign(holder, tried.add(pair.detection)))) return false
      paired[target] = pair.detection
      return true
    })
  }
  paired.forEach((detection, target) => detection === undefined && reassign(target, new Set()))
  return paired
}

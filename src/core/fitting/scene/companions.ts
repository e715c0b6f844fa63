/** Groups the fitted points into what is reported. It comes after the fit, and changes nothing in it. */
import { rippleReach } from '../../channel/radio/ripple'
import { strongestFirst } from '../../detection/find-echoes'
import type { Frame } from '../../frame/frame'
import { beamsApart } from '../../geometry/direction'
import { plus, polar, powerOf, times } from '../../numeric/complex'
import { fromDb } from '../../numeric/decibels'
import { sinc, sum } from '../../numeric/scalar'
import { usedBand } from '../../waveform/resource-map'
import type { Echo } from '../../waveform/steering'
import { separation } from '../likelihood/separation'
import type { FoundEcho } from '../method'

/** A ripple makes no stronger copy of an echo than this. */
export const WEAKER = fromDb(-15)
/** Two echoes move together while they differ by no more than this, in cells, and never by more than `most`. */
const TOGETHER = { least: 0.05, deviations: 4, most: 0.5 }
/** A copy would have been found for certain with this many times the least power of a detection. */
const CERTAIN = 4

export function isMuchWeaker(echo: Echo, path: Echo): boolean {
  return powerOf(echo.amplitude) < WEAKER * powerOf(path.amplitude)
}

/** Whether an echo lies within a ripple's reach of a path, at its Doppler and in its direction. */
export function keepsWith(frame: Frame, echo: FoundEcho, path: FoundEcho): boolean {
  const { dopplerStd = 0, turn = [] } = echo.uncertainty ?? {}
  const isTogether = (gap: number, std: number): boolean =>
    Math.abs(gap) <= Math.min(TOGETHER.most, TOGETHER.least + TOGETHER.deviations * std)
  return (
    Math.abs(echo.delaySamples - path.delaySamples) <= rippleReach(usedBand(frame)) &&
    isTogether(echo.dopplerBins - path.dopplerBins, dopplerStd) &&
    isTogether(beamsApart(echo.direction, path.direction), Math.sqrt(sum(turn.map((row, axis) => row[axis]))))
  )
}

/** Each path, strongest first, with the weak echoes that a ripple could have made of it. */
export function companionsOf<Found extends FoundEcho>(frame: Frame, echoes: Found[]): Map<Found, Found[]> {
  const paths = new Map<Found, Found[]>()
  for (const echo of strongestFirst(echoes)) {
    const path = [...paths.keys()].find((other) => isMuchWeaker(echo, other) && keepsWith(frame, echo, other))
    if (path) paths.get(path)?.push(echo)
    else paths.set(echo, [])
  }
  return paths
}

/** The other paths on which the like of a path's companion could not have been missed, had the radio made it. */
export function witnessesOf(
  frame: Frame,
  path: FoundEcho,
  companion: Echo,
  others: FoundEcho[],
  leastPower: number,
): FoundEcho[] {
  const ratio = powerOf(companion.amplitude) / powerOf(path.amplitude)
  return others.filter(
    (other) =>
      !keepsWith(frame, other, path) &&
      ratio * powerOf(other.amplitude) > CERTAIN * leastPower &&
      other.delaySamples + companion.delaySamples - path.delaySamples > 0,
  )
}

/**
 * Makes a cluster of companions its path's `parts`, where the radio may have made them. A companion that another path
 * lacks is a target, and so is one that stands alone. `leastPower` is that of the weakest echo that would be found.
 */
export function withParts(frame: Frame, echoes: FoundEcho[], leastPower: number): FoundEcho[] {
  const paths = companionsOf(frame, echoes)
  const cell = frame.waveform.subcarriers / frame.band.count
  return [...paths].flatMap(([path, companions]) => {
    const isLacking = (companion: Echo): boolean =>
      witnessesOf(frame, path, companion, [...paths.keys()], leastPower).some((other) => {
        const delaySamples = other.delaySamples + companion.delaySamples - path.delaySamples
        return !echoes.some((echo) => separation(echo, { ...other, delaySamples }, cell) < 1)
      })
    // One that is lacking shows that the cluster is no ripple.
    const isCluster = !companions.some(isLacking) && (companions.length > 1 || path.parts)
    return isCluster
      ? { ...path, parts: strongestFirst([...(path.parts ?? []), ...companions]) }
      : [path, ...companions]
  })
}

/**
 * Where the model does not hold, a fit can make the slopes of one echo out of large ones in its cell that nearly
 * cancel. Each such group is its sum, but for those that `isResolved` says the record does tell apart.
 */
export function withCancellingSummed(
  frame: Frame,
  echoes: FoundEcho[],
  isResolved: (a: FoundEcho, b: FoundEcho) => boolean,
): FoundEcho[] {
  const { lowest, width } = usedBand(frame)
  const kept: FoundEcho[] = []
  for (let open = strongestFirst(echoes); open.length > 0;) {
    const [first, ...others] = open
    const group = others.filter(
      (echo) =>
        Math.max(separation(echo, first, 1 / width), beamsApart(echo.direction, first.direction)) < 1 &&
        !isResolved(echo, first),
    )
    // Each counts as much as it is like the first.
    const amplitude = group.reduce((total, echo) => {
      const [delay, doppler] = [first.delaySamples - echo.delaySamples, echo.dopplerBins - first.dopplerBins]
      const cycles = (lowest + width / 2) * delay + doppler / 2
      return plus(
        total,
        times(echo.amplitude, polar(sinc(width * delay) * sinc(doppler), 2 * Math.PI * cycles)),
      )
    }, first.amplitude)
    const cancels = group.length > 0 && powerOf(amplitude) < powerOf(group[0].amplitude) / 2
    kept.push(cancels ? { ...first, amplitude } : first)
    open = cancels ? others.filter((echo) => !group.includes(echo)) : others
  }
  return kept
}

/** Weak echoes that keep close to a strong one and move with it, as a ripple in the radio's response would make them. */
import { type FitState, priceOf } from '../../channel/radio/flaw'
import { strongestFirst } from '../../detection/find-echoes'
import { dot, energy } from '../../kernels/vector'
import { powerOf } from '../../numeric/complex'
import { fromDb } from '../../numeric/decibels'
import { wrap } from '../../numeric/scalar'
import type { FoundEcho } from '../method'

const WEAKER = fromDb(-15)
/** Two echoes move together while they differ by no more than this, in cells, and never by more than `most`. */
const TOGETHER = { least: 0.05, deviations: 4, most: 0.5 }
/** A twin has at least this share of its companion's power. */
const LEAST_TWIN = 0.1

export interface Closeness {
  /** In samples. */
  reach: number
  antennas: number
}

function isTogether(gap: number, std = 0): boolean {
  return Math.abs(gap) <= Math.min(TOGETHER.most, TOGETHER.least + TOGETHER.deviations * std)
}

/** Whether an echo lies within reach of a path, at its Doppler and its azimuth. */
export function keepsWith(echo: FoundEcho, path: FoundEcho, { reach, antennas }: Closeness): boolean {
  const { dopplerStd, phaseStepStd = 0 } = echo.uncertainty ?? {}
  const beams = antennas / (2 * Math.PI)
  const turn = wrap((echo.phaseStep ?? 0) - (path.phaseStep ?? 0), -Math.PI, 2 * Math.PI)
  return (
    Math.abs(echo.delaySamples - path.delaySamples) <= reach &&
    isTogether(echo.dopplerBins - path.dopplerBins, dopplerStd) &&
    isTogether(turn * beams, phaseStepStd * beams)
  )
}

export function isMuchWeaker(echo: FoundEcho, path: FoundEcho): boolean {
  return powerOf(echo.amplitude) < WEAKER * powerOf(path.amplitude)
}

/**
 * Whether the residual holds the companion's like on the other side of the path. A filter of linear phase makes such
 * pairs, and beside leakage the early one lies before zero range, where no search looks.
 */
export function hasTwin(state: FitState, path: FoundEcho, companion: FoundEcho): boolean {
  const twin = state.recordOf([
    { ...companion, delaySamples: 2 * path.delaySamples - companion.delaySamples },
  ])
  const size = energy(twin)
  const saving = powerOf(dot(twin, state.residual)) / size
  return saving > Math.max(priceOf(2) * state.noisePower, LEAST_TWIN * size)
}

/** Each path, strongest first, with its companions. An echo goes to the strongest path that it keeps with. */
export function companionsOf<Found extends FoundEcho>(
  echoes: Found[],
  closeness: Closeness,
): Map<Found, Found[]> {
  const paths = new Map<Found, Found[]>()
  for (const echo of strongestFirst(echoes) as Found[]) {
    const path = [...paths.keys()].find(
      (other) => isMuchWeaker(echo, other) && keepsWith(echo, other, closeness),
    )
    if (path) paths.get(path)?.push(echo)
    else paths.set(echo, [])
  }
  return paths
}

/** The echoes with each cluster of companions made its path's `parts`. A lone companion stays an echo. */
export function withParts(echoes: FoundEcho[], closeness: Closeness): FoundEcho[] {
  return [...companionsOf(echoes, closeness)].flatMap(([path, companions]) => {
    const parts = [...(path.parts ?? []), ...companions]
    return parts.length > 1 || path.parts
      ? [{ ...path, parts: strongestFirst(parts) }]
      : [path, ...companions]
  })
}

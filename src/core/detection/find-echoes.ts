import { apertureOf } from '../geometry/aperture'
import { beamsApart } from '../geometry/direction'
import { withScratch } from '../kernels/heap'
import { powerOf } from '../numeric/complex'
import type { Detector } from '../scenario/detector'
import type { Echo } from '../waveform/steering'
import { echoesOf } from './directions'
import type { MatchedGrid } from './matched-grid'
import { cellsApart, resolutionOf, type SearchOptions } from './peak'
import { searchByPeeling } from './peeling'
import { searchOnce } from './single-pass'

export function strongestFirst<Item extends Echo>(echoes: Item[]): Item[] {
  return [...echoes].sort((a, b) => powerOf(b.amplitude) - powerOf(a.amplitude))
}

/** Detects echoes on the range-Doppler map, strongest first, with the point response of each taken out. */
export function findEchoes(matched: MatchedGrid, detector: Detector, options: SearchOptions): Echo[] {
  const { pattern } = matched
  const findings = withScratch(() =>
    pattern ? searchByPeeling(matched, pattern, detector, options) : searchOnce(matched, detector, options),
  )
  return strongestFirst(findings.flatMap((finding) => echoesOf(finding, apertureOf(matched))))
}

export function highestPower(echoes: Echo[]): number {
  return echoes.reduce((highest, { amplitude }) => Math.max(highest, powerOf(amplitude)), 0)
}

/** Whether two searches have found one echo: within a resolution cell, and with an array, half a beamwidth. */
export function isSameEcho(a: Echo, b: Echo, matched: MatchedGrid): boolean {
  return (
    cellsApart(a, b, matched.lattice, resolutionOf(matched)) <= 1 &&
    beamsApart(a.direction, b.direction) <= 0.5
  )
}

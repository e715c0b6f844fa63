import { polar, times } from '../numeric/complex'
import type { Aliases } from './ambiguity'
import type { MatchedGrid } from './matched-grid'
import { cellsApart, CLUSTER, type Finding, meanPower, ORIGIN, resolutionOf } from './peak'

/** The path at zero delay may be this much weaker than one ahead of it. */
const DIRECT_POWER = 0.1

/** Gives a path just ahead of the one at zero delay a small negative delay, in place of one at the map's far end. */
export function withEarlyPaths(matched: MatchedGrid, { exact }: Aliases, findings: Finding[]): Finding[] {
  const { lattice, band } = matched
  const cell = resolutionOf(matched)
  const periods = exact.filter(
    ({ delaySamples, dopplerBins }) => delaySamples > 1 && Math.abs(dopplerBins) < 1e-3,
  )
  const period = Math.min(lattice.rows, ...periods.map(({ delaySamples }) => delaySamples))
  // Every row in use turns alike in one period.
  const turn = polar(1, (-2 * Math.PI * period * (band.first - lattice.dcRow)) / lattice.rows)
  const direct = findings.filter(({ peak }) => cellsApart(peak, ORIGIN, lattice, cell) < 1)
  const directPower = Math.max(0, ...direct.map(({ peak }) => meanPower(peak.amplitudes)))
  return findings.map((finding) => {
    const { delaySamples, dopplerBins, amplitudes } = finding.peak
    const isInCluster =
      Math.abs(dopplerBins) < CLUSTER.dopplerCells * cell.dopplerBins &&
      directPower > DIRECT_POWER * meanPower(amplitudes)
    const earliest = Math.min(period / 8, (isInCluster ? CLUSTER.cells : 1) * cell.delaySamples)
    if (delaySamples < period - earliest) return finding
    const peak = {
      delaySamples: delaySamples - period,
      dopplerBins,
      amplitudes: amplitudes.map((value) => times(value, turn)),
    }
    return { ...finding, peak }
  })
}

/** From fitted peaks to detections. An echo that departs from its model, or a cluster, takes several peaks to fit. */
import type { Position } from '../waveform/steering'
import { directPowerOf, reportedPlace } from './placement'
import type { Aliases } from './ambiguity'
import { type Finding, meanPower, type Peak } from './peak'
import type { PeakFit } from './peak-fit'
import { echoBehind, isSpur } from './spurs'

/** Peaks closer than this, in cells, are one detection. So is one within `SKIRT.cells` of a much stronger one. */
const RESOLVED_CELLS = 0.75
const SKIRT = { cells: 2, power: 1 / 16 }

export interface Member {
  peak: Peak
  isSubtracted: boolean
}

export interface Thresholds {
  at(position: Position): number
  /** A threshold over the noise. */
  factor: number
}

function byPower(a: { peak: Peak }, b: { peak: Peak }): number {
  return meanPower(b.peak.amplitudes) - meanPower(a.peak.amplitudes)
}

function hides(fit: PeakFit, stronger: Peak, peak: Peak): boolean {
  const isWeak = meanPower(peak.amplitudes) < SKIRT.power * meanPower(stronger.amplitudes)
  return fit.apart(stronger, peak) < (isWeak ? SKIRT.cells : RESOLVED_CELLS)
}

/** Each group's peaks are put back, and the one peak that they make together is reported. */
export function findingsOf(
  fit: PeakFit,
  members: Member[],
  aliases: Aliases,
  thresholds: Thresholds,
): Finding[] {
  const groups: Member[][] = []
  for (const member of [...members].sort(byPower)) {
    const group = groups.find(([head]) => hides(fit, head.peak, member.peak))
    if (group) group.push(member)
    else groups.push([member])
  }

  const subtracted = fit.items.map(({ peak }) => peak)
  const asReceived = (position: Position): Peak =>
    fit.peakAt(
      position,
      subtracted.filter((peak) => fit.apart(peak, position) < 1),
    )

  const joined = groups.map((group) => {
    const putBack = group.filter(({ isSubtracted }) => isSubtracted).map(({ peak }) => peak)
    return { putBack, peak: putBack.length > 0 ? fit.climb(group[0].peak, putBack) : group[0].peak }
  })
  const directPower = directPowerOf(
    joined.map(({ peak }) => peak),
    fit.point,
    aliases,
  )
  const findings = joined.map(({ peak, putBack }) => {
    const threshold = thresholds.at(peak)
    const powerAt = (position: Position): number => fit.powerAt(position, putBack)
    const echo = echoBehind(fit.residual, peak, asReceived)
    if (echo) return { peak: echo, threshold }
    return {
      ...reportedPlace(peak, fit.point, aliases, {
        noisePower: threshold / thresholds.factor,
        directPower,
        powerAt,
      }),
      threshold,
    }
  })

  const reported: Finding[] = []
  for (const finding of findings.sort(byPower)) {
    const stronger = reported.map(({ peak }) => peak)
    const isHidden = stronger.some((other) => hides(fit, other, finding.peak))
    if (!isHidden && !isSpur(fit.residual, stronger, finding.peak)) reported.push(finding)
  }
  return reported
}

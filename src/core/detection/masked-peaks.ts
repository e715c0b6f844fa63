/** A strong echo in a cell-averaging CFAR's training ring raises the threshold over its neighbours. */
import { sum, wrap } from '../numeric/scalar'
import type { Detector } from '../scenario/detector'
import { LIMITS } from '../waveform/limits'
import type { Position } from '../waveform/steering'
import { type Cfar, cfar } from './cfar'
import type { MatchedGrid } from './matched-grid'
import { cellsApart, resolutionOf, sidelobeEnvelope } from './peak'
import { peaksAbove, positionOfCell, type RangeDopplerMap } from './range-doppler'

/**
 * A peak is plain at this many thresholds, this many times the envelope of stronger ones' sidelobes, and this many cells
 * from any of them. Under that envelope lie a real radio's ripple and phase noise.
 */
const PLAIN = { thresholds: 2, sidelobes: 2, cells: 2.5 }
const MOST_EXAMINED = 4 * LIMITS.targets

type Placed = Position & { height: number }

/** The plain peaks that are not among those `passed`, strongest first, each with the ordered statistic's threshold. */
export function maskedPeaks(
  map: RangeDopplerMap,
  matched: MatchedGrid,
  detector: Detector,
  passed: number[],
  floor: number,
): { index: number; threshold: number }[] {
  const { power } = map
  const { lattice } = matched
  const size = resolutionOf(matched)
  const envelope = (gap: number, period: number, cell: number): number =>
    sidelobeEnvelope(wrap(gap, -period / 2, period) / cell)
  /** The peaks so far that are no sidelobes, reported or not. */
  const echoes: Placed[] = []
  const sidelobesAt = (peak: Position): number =>
    sum(
      echoes.map(
        ({ height, delaySamples, dopplerBins }) =>
          height *
          envelope(peak.delaySamples - delaySamples, lattice.rows, size.delaySamples) *
          envelope(peak.dopplerBins - dopplerBins, lattice.dopplerPeriodBins, size.dopplerBins),
      ),
    )

  const isPassed = new Set(passed)
  const overFloor = (floor * -Math.log(detector.pfa)) / Math.LN2
  const peaks = peaksAbove(map, PLAIN.thresholds * overFloor).sort((a, b) => power[b] - power[a])
  let ordered: Cfar | undefined
  return peaks.slice(0, MOST_EXAMINED).flatMap((index) => {
    const peak = { ...positionOfCell(map, index), height: Math.sqrt(power[index]) }
    if (peak.height <= PLAIN.sidelobes * sidelobesAt(peak)) return []
    const isApart = echoes.every((echo) => cellsApart(echo, peak, lattice, size) > PLAIN.cells)
    echoes.push(peak)
    if (isPassed.has(index) || !isApart) return []
    ordered ??= cfar(map, matched, { ...detector, cfar: 'ordered-statistic' })
    const threshold = ordered.thresholdAt(index)
    return power[index] > PLAIN.thresholds * threshold ? { index, threshold } : []
  })
}

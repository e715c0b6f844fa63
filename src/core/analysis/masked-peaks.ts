/** A strong echo in a cell-averaging CFAR's training ring raises the threshold over its neighbours. */
import { cfar } from '../detection/cfar'
import { cellsApart, resolutionOf } from '../detection/peak'
import { peaksAbove, positionOfCell, powerNear, type RangeDopplerMap } from '../detection/range-doppler'
import type { Estimate } from '../fitting/method'
import { sum, wrap } from '../numeric/scalar'
import type { Detector } from '../scenario/detector'
import type { Position } from '../waveform/steering'

/** A peak is plain at this many thresholds, this many times its neighbours' sidelobes, and this many cells from any. */
const PLAIN = { thresholds: 4, sidelobes: 3, cells: 2.5 }
const MOST_EXAMINED = 64
const MASKED =
  'the map has a clear peak that a stronger neighbour masks in the CFAR. It is not reported, and lowers every SNR. Set detector.cfar to ordered-statistic.'

/** Whether a method has left out a plain peak for that reason. `floor` is the map's median. */
export function maskingWarnings(
  { matched, echoes }: Estimate,
  map: RangeDopplerMap,
  floor: number,
  detector: Detector,
): string[] {
  // The search of a patterned frame takes strong echoes out first, and a fit has no CFAR.
  const isExposed = detector.cfar === 'cell-averaging' && !matched.pattern
  if (!isExposed || echoes.length === 0 || echoes.some(({ uncertainty }) => uncertainty)) return []
  const { lattice } = matched
  const size = resolutionOf(matched)
  const envelope = (gap: number, period: number, cell: number): number =>
    Math.min(1, cell / (Math.PI * Math.abs(wrap(gap, -period / 2, period))))
  const sidelobesAt = ({ delaySamples, dopplerBins }: Position): number =>
    sum(
      echoes.map(
        (echo) =>
          Math.sqrt(powerNear(map, echo)) *
          envelope(delaySamples - echo.delaySamples, lattice.rows, size.delaySamples) *
          envelope(dopplerBins - echo.dopplerBins, lattice.dopplerPeriodBins, size.dopplerBins),
      ),
    )
  const unreported = peaksAbove(map, (PLAIN.thresholds * floor * -Math.log(detector.pfa)) / Math.LN2)
    .sort((a, b) => map.power[b] - map.power[a])
    .slice(0, MOST_EXAMINED)
    .filter((cell) => {
      const position = positionOfCell(map, cell)
      return (
        echoes.every((echo) => cellsApart(echo, position, lattice, size) > PLAIN.cells) &&
        Math.sqrt(map.power[cell]) > PLAIN.sidelobes * sidelobesAt(position)
      )
    })
  if (unreported.length === 0) return []
  const averaging = cfar(map, matched, detector)
  const ordered = cfar(map, matched, { ...detector, cfar: 'ordered-statistic' })
  const isMasked = (cell: number): boolean =>
    map.power[cell] <= averaging.thresholdAt(cell) &&
    map.power[cell] > PLAIN.thresholds * ordered.thresholdAt(cell)
  return unreported.some(isMasked) ? [MASKED] : []
}

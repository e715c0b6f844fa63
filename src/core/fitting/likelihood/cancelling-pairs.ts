import { strongestFirst } from '../../detection/find-echoes'
import type { Frame } from '../../frame/frame'
import { plus, polar, powerOf, times } from '../../numeric/complex'
import { zeroRow } from '../../waveform/waveform'
import type { FoundEcho } from '../method'
import { separation } from './separation'

const CLOSE_CELLS = 0.3
/** A pair cancels whose sum has less than this share of its weaker half's power. */
const CANCELLED = 0.5

function isResolved(a: FoundEcho, b: FoundEcho): boolean {
  const { delayStd = 0, dopplerStd = 0 } = a.uncertainty ?? {}
  return (
    Math.abs(a.delaySamples - b.delaySamples) > 2 * delayStd ||
    Math.abs(a.dopplerBins - b.dopplerBins) > 2 * dopplerStd
  )
}

/**
 * Where the model does not hold, a fit can make the slope of one echo out of two large ones that nearly cancel. Returns
 * the echoes with each such pair as their sum. In a complete fit, a pair that its own deviations tell apart stays.
 */
export function withoutCancellingPairs(
  { waveform, band }: Frame,
  echoes: FoundEcho[],
  isComplete: boolean,
): FoundEcho[] {
  const delayCell = waveform.subcarriers / band.count
  const centre = (band.first + (band.count - 1) / 2 - zeroRow(waveform)) / waveform.subcarriers
  const kept: FoundEcho[] = []
  for (const echo of strongestFirst(echoes)) {
    // The two are added at the middle of the band and of the frame.
    const sumWith = (other: FoundEcho): FoundEcho => {
      const cycles =
        centre * (other.delaySamples - echo.delaySamples) + (echo.dopplerBins - other.dopplerBins) / 2
      return {
        ...other,
        amplitude: plus(other.amplitude, times(echo.amplitude, polar(1, 2 * Math.PI * cycles))),
      }
    }
    const partner = kept.findIndex(
      (other) =>
        separation(echo, other, delayCell) < CLOSE_CELLS &&
        !(isComplete && isResolved(echo, other)) &&
        Math.abs((echo.phaseStep ?? 0) - (other.phaseStep ?? 0)) < CLOSE_CELLS &&
        powerOf(sumWith(other).amplitude) < CANCELLED * powerOf(echo.amplitude),
    )
    if (partner < 0) kept.push(echo)
    else kept[partner] = sumWith(kept[partner])
  }
  return kept
}

/**
 * Random symbols spread a late echo's interference evenly over the map. Reference sequences are not random, and can
 * gather some of it into peaks some 40 dB under the echo. These are found by making that interference.
 */
import { echoRenderer } from '../channel/echo-models'
import { render } from '../channel/echo-renderer'
import { complexes, countOf, withScratch } from '../kernels/heap'
import { energy } from '../kernels/vector'
import { conjugate, minus, powerOf, scaled, times } from '../numeric/complex'
import type { WindowName } from '../scenario/detector'
import { ONE_ANTENNA } from '../geometry/array'
import { demodulate } from '../waveform/ofdm'
import { guardSamples, recordSamples } from '../waveform/schedule'
import { addPeaks, match, type MatchedGrid } from './matched-grid'
import { type Finding, meanPower, opposite, type Peak } from './peak'
import { Periodogram } from './periodogram'
import { taperOf } from './taper'

/** Each echo that is examined costs about as much as a map. */
const MOST_SOURCES = 2
/** Only findings this much weaker than the echo are in question. */
const SUSPECT_POWER = 1e-3
/** Interference this far above its own mean is a peak. Lower, it is the floor, whose false alarms the CFAR allows for. */
const PEAK_OVER_MEAN = 12

function explainedBy(matched: MatchedGrid, window: WindowName, source: Peak, suspects: Finding[]): Finding[] {
  const { sent, filter } = matched
  const grid = complexes(countOf(sent.transmitted))
  withScratch(() => {
    const record = complexes(recordSamples(sent.waveform))
    render(echoRenderer('ideal', { waveform: sent.waveform, transmitted: sent.transmitted }), source, record)
    demodulate(sent.waveform, record, grid)
  })
  const unit = match({ ...sent, array: ONE_ANTENNA }, grid, filter)
  const own = new Periodogram(unit, window).peakAt(source)
  addPeaks(unit, [opposite(own)])

  const [gain] = own.amplitudes
  const mean = energy(unit.values) / taperOf(unit, 'rectangular').signalGain ** 2
  const interference = new Periodogram(unit, window, suspects.length)
  return suspects.filter(({ peak, threshold }) => {
    const [value] = interference.peakAt(peak).amplitudes
    const share = scaled(times(value, conjugate(gain)), 1 / powerOf(gain))
    const left = peak.amplitudes.map((amplitude, antenna) =>
      minus(amplitude, times(share, source.amplitudes[antenna])),
    )
    return (
      powerOf(value) > PEAK_OVER_MEAN * mean &&
      meanPower(left) < Math.max(threshold, meanPower(peak.amplitudes) / 8)
    )
  })
}

/** Findings, strongest first, less those that the interference of the strongest late ones explains. */
export function withoutInterferencePeaks(
  matched: MatchedGrid,
  window: WindowName,
  findings: Finding[],
): Finding[] {
  const late = findings.filter(({ peak }) => peak.delaySamples > guardSamples(matched.sent.waveform) + 0.5)
  const ghosts = late.slice(0, MOST_SOURCES).flatMap(({ peak: source }) => {
    const least = SUSPECT_POWER * meanPower(source.amplitudes)
    const suspects = findings.filter(({ peak }) => meanPower(peak.amplitudes) < least)
    return suspects.length > 0 ? withScratch(() => explainedBy(matched, window, source, suspects)) : []
  })
  return findings.filter((finding) => !ghosts.includes(finding))
}

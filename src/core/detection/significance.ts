/** Amplitudes and thresholds for positions that were found without a map. */
import { withScratch } from '../kernels/heap'
import { energy } from '../kernels/vector'
import type { Position } from '../waveform/steering'
import { directPowerOf, reportedPlace } from './placement'
import { aliasesOf } from './ambiguity'
import { addPeaks, copyOf, flattened, type MatchedGrid } from './matched-grid'
import { cellsApart, type Finding, meanPower, opposite, type Peak, PRECISION_FLOOR } from './peak'
import { Periodogram } from './periodogram'
import { cellAt, rangeDopplerMap } from './range-doppler'
import { movedResponses, pointResponse, solveAmplitudes } from './responses'
import { ridgesOf } from './ridges'
import { echoBehind, isSpur } from './spurs'
import { taperOf } from './taper'

interface Weighed extends Finding {
  noisePower: number
  stands: boolean
}

/** Solves the amplitudes together, and holds each against what they leave of H. */
function weigh(matched: MatchedGrid, positions: Position[], pfa: number): Weighed[] {
  if (positions.length === 0) return []
  const { pattern, array } = matched
  const { alone, joint } = solveAmplitudes(matched, positions)
  const residual = copyOf(flattened(matched))
  addPeaks(residual, joint.map(opposite))
  const { signalGain, noiseGain } = taperOf(matched, 'rectangular')
  const noisePower = energy(residual.values) / (array.antennas * signalGain ** 2)
  const powers = joint.map(({ amplitudes }) => meanPower(amplitudes))
  const least = Math.max(-Math.log(pfa) * noisePower, PRECISION_FLOOR * Math.max(...powers))

  const map = pattern && rangeDopplerMap(residual, { window: 'rectangular', zeroPadding: 2 })
  const ridges = map && ridgesOf(map, residual, pfa)
  return joint.map((peak, index) => {
    const onRidge = ridges ? (ridges.thresholdAt(cellAt(map, peak)) * noiseGain) / signalGain ** 2 : 0
    const threshold = Math.max(least, onRidge)
    // A ridge is fitted by close pairs whose large amplitudes cancel, and which show nothing on the map.
    const shows = onRidge === 0 || meanPower(alone[index].amplitudes) > threshold / 2
    return {
      peak,
      threshold,
      noisePower,
      stands: powers[index] > threshold && shows && !isSpur(matched, joint, peak),
    }
  })
}

/** Gives the positions amplitudes, and unless all are to be kept, drops those that do not stand above the rest of H. */
export function weighPositions(
  matched: MatchedGrid,
  positions: Position[],
  pfa: number,
  { keepAll }: { keepAll: boolean },
): Finding[] {
  const { pattern } = matched
  const weighed = withScratch(() => weigh(matched, positions, pfa))
  const kept = keepAll ? weighed : weighed.filter(({ stands }) => stands)
  if (!pattern || kept.length === 0) return kept
  // What was dropped had taken part of the ridges with it.
  if (kept.length < weighed.length)
    return weighPositions(
      matched,
      kept.map(({ peak }) => peak),
      pfa,
      { keepAll },
    )

  const aliases = aliasesOf(matched)
  return withScratch(() => {
    const point = pointResponse(matched, pattern, 'rectangular')
    const periodogram = new Periodogram(matched, 'rectangular')
    const peaks = kept.map(({ peak }) => peak)
    const awayFrom = (position: Position): Peak[] =>
      peaks.filter((peak) => cellsApart(peak, position, matched.lattice, point.cell) >= 1)
    const asReceived = (position: Position): Peak =>
      periodogram.peakAt(position, movedResponses(point, awayFrom(position)))
    const directPower = directPowerOf(peaks, point, aliases)
    return kept.flatMap(({ peak, threshold, noisePower }): Finding | Finding[] => {
      const echo = keepAll ? undefined : echoBehind(matched, peak, asReceived)
      if (!echo) return { ...reportedPlace(peak, point, aliases, { noisePower, directPower }), threshold }
      return awayFrom(echo).length < peaks.length ? [] : { peak: echo, threshold }
    })
  })
}

/** The search of an ordinary frame, on one map. */
import { withScratch } from '../kernels/heap'
import { real } from '../numeric/complex'
import type { Detector } from '../scenario/detector'
import type { Position } from '../waveform/steering'
import { LIMITS } from '../waveform/limits'
import { cfar } from './cfar'
import { maskedPeaks } from './masked-peaks'
import type { MatchedGrid } from './matched-grid'
import {
  cellsApart,
  type Finding,
  meanPower,
  MOST_DETECTIONS,
  type Peak,
  PRECISION_FLOOR,
  type SearchOptions,
  wrapped,
} from './peak'
import { Periodogram, type Responses } from './periodogram'
import { spurAt } from './spurs'
import { levelsOfMap, positionOfCell, rangeDopplerMap } from './range-doppler'
import { SeparableResponses } from './responses'
import { taperOf } from './taper'

/** A flood of detections is refined only this far down. Azimuth needs each antenna's value, so arrays go on. */
const MOST_REFINED = 2 * LIMITS.targets
/** The strongest this many are subtracted from each other's peaks, and so are any more that stand well clear. */
const FIRST_INTERFERERS = 64
const CLEAR_POWER = 4
/** A real channel's sidelobes differ from the ideal ones; allow them this much more amplitude. */
const SIDELOBE_MARGIN = 1.5
const MAX_SWEEPS = 4
const READINGS_PER_PEAK = 3

interface Found extends Finding {
  cell: Position
  refined: boolean
}

/** Whether some responses could move a peak by more than about 10⁻⁴ of a cell. */
function disturbs(periodogram: Periodogram, peak: Peak, responses: Responses): boolean {
  // A response's null at the peak still has a slope, so look a little to the side as well.
  const aside = {
    delaySamples: peak.delaySamples + periodogram.cell.delaySamples / 4,
    dopplerBins: peak.dopplerBins + periodogram.cell.dopplerBins / 4,
  }
  const least = 1e-8 * meanPower(peak.amplitudes)
  return [peak, aside].some(
    (position) => meanPower(periodogram.predict(position, responses).amplitudes) > least,
  )
}

/** The map's peaks that pass the CFAR, strongest first, with their heights and thresholds as amplitudes of an echo. */
function candidatesOf(
  matched: MatchedGrid,
  detector: Detector,
  { within, refill, onLevels, onStep }: SearchOptions,
): { cell: Position; height: number; least: number; wasMasked: boolean }[] {
  const map = rangeDopplerMap(matched, detector, { onStep, overwrite: refill !== undefined })
  const detection = cfar(map, matched, detector)
  const isWanted = ({ index }: { index: number }): boolean =>
    within?.(positionOfCell(map, index).delaySamples) ?? true
  const passed = detection.peaks()
  const mayBeMasked = detector.unmask && detector.cfar === 'cell-averaging'
  const levels = mayBeMasked ? levelsOfMap(map) : undefined
  if (levels) onLevels?.(levels)
  const peaks: { index: number; threshold?: number }[] = [
    ...passed.map((index) => ({ index })),
    ...(levels ? maskedPeaks(map, matched, detector, passed, levels.floor) : []),
  ].sort((a, b) => map.power[b.index] - map.power[a.index])
  if (!peaks.some(isWanted)) return []

  const { signalGain, noiseGain } = taperOf(matched, detector.window)
  const toAmplitude = (power: number): number => Math.sqrt(power * noiseGain) / signalGain
  // An array's threshold is low enough for the sidelobes of echoes elsewhere to pass it.
  return (matched.array.antennas > 1 ? peaks : peaks.filter(isWanted))
    .slice(0, MOST_DETECTIONS)
    .map(({ index, threshold }) => ({
      cell: positionOfCell(map, index),
      height: toAmplitude(map.power[index]),
      least: toAmplitude(threshold ?? detection.thresholdAt(index)),
      wasMasked: threshold !== undefined,
    }))
}

/**
 * A peak that stronger echoes' sidelobes explain is dropped. The rest are refined in turn with the others' responses
 * removed, which solves their amplitudes jointly.
 */
export function searchOnce(matched: MatchedGrid, detector: Detector, options: SearchOptions): Finding[] {
  const { refine, within, removedPower = 0, refill, onStep } = options
  const { lattice, array } = matched
  const candidates = withScratch(() => candidatesOf(matched, detector, options))
  if (candidates.length === 0) return []
  refill?.()

  onStep?.()
  const periodogram = new Periodogram(
    matched,
    detector.window,
    READINGS_PER_PEAK * candidates.length,
    refill !== undefined,
  )
  const apart = (a: Position, b: Position): number => cellsApart(a, b, lattice, periodogram.cell)
  const responses = new SeparableResponses(periodogram, Math.min(candidates.length, LIMITS.targets))
  const [found, interferers]: Found[][] = [[], []]
  for (const { cell, height, least, wasMasked } of candidates) {
    if (height ** 2 < PRECISION_FLOOR * removedPower) break
    const sidelobes = Math.sqrt(meanPower(periodogram.predict(cell, responses).amplitudes))
    // A masked peak has cleared a margin over the sidelobes' whole envelope already.
    const margin = wasMasked ? 1 : SIDELOBE_MARGIN
    const explained = margin * sidelobes + SIDELOBE_MARGIN * spurAt(matched, responses.peaks, cell)
    // The sidelobe is part of what the training ring saw, so only a peak that it largely makes is dropped.
    if (explained > 0.25 * height && height - explained < least) continue
    const threshold = least ** 2
    if (found.length >= MOST_REFINED && array.antennas === 1) {
      found.push({ cell, threshold, refined: false, peak: { ...cell, amplitudes: [real(height)] } })
      continue
    }
    if (found.length % 16 === 15) onStep?.()
    const item = { cell, threshold, wasMasked, refined: true, peak: periodogram.climb(cell, responses) }
    if (found.some((other) => apart(other.peak, item.peak) < 0.5)) continue
    found.push(item)
    const room = height ** 2 > CLEAR_POWER * threshold ? LIMITS.targets : FIRST_INTERFERERS
    if (interferers.length < room) responses.set(interferers.push(item) - 1, item.peak)
  }

  for (
    let sweep = 0, moved = Infinity;
    sweep < MAX_SWEEPS && moved > 0.01 && interferers.length > 1;
    sweep++
  ) {
    moved = 0
    onStep?.()
    interferers.forEach((item, index) => {
      const { peak } = item
      const others = responses.only((other) => other !== index)
      if (!disturbs(periodogram, peak, sweep === 0 ? responses.only((other) => other > index) : others))
        return
      item.peak = periodogram.climb(peak, others)
      responses.set(index, item.peak)
      moved = Math.max(moved, apart(peak, item.peak))
    })
  }

  const wanted = found.filter(({ cell }) => within?.(cell.delaySamples) ?? true)
  return wanted.map(({ cell, peak, threshold, wasMasked, refined }) => {
    if (!refined) return { peak, threshold }
    return { peak: refine ? wrapped(peak, lattice) : periodogram.peakAt(cell), threshold, wasMasked }
  })
}

import type { RangeDopplerMap } from '../detection/range-doppler'
import { type HeapArray, reals, withScratch } from '../kernels/heap'
import { toDecibels } from '../kernels/map'
import type { Axis, DisplayMap, FrameOptions } from '../results/frame-result'
import { metresPerSample, mpsPerBin } from '../waveform/coverage'
import type { Waveform } from '../waveform/waveform'

export interface MapStyle {
  waveform: Waveform
  size: NonNullable<FrameOptions['maps']>
  zeroRangeM: number
  /** The power that is shown as 0 dB. */
  reference: number
}

function reducedAxis(first: number, step: number, cells: number, factor: number): Axis {
  return { first: first + (step * (factor - 1)) / 2, step: step * factor, count: Math.ceil(cells / factor) }
}

/** Reduces a map by maximum, so that no peak vanishes, and turns its Doppler axis to rise from left to right. */
export function displayMap(
  { power, delayCells, dopplerCells, delayStep, dopplerStep }: RangeDopplerMap,
  { waveform, size, zeroRangeM, reference }: MapStyle,
  thresholdAt?: (cell: number) => number,
): DisplayMap {
  const across = Math.ceil(delayCells / size.rangeCells)
  const down = Math.ceil(dopplerCells / size.velocityCells)
  const receding = Math.floor(dopplerCells / 2)
  const velocityStep = dopplerStep * mpsPerBin(waveform)
  const rangeM = reducedAxis(0 - zeroRangeM, delayStep * metresPerSample(waveform), delayCells, across)
  const velocityMps = reducedAxis(0 - receding * velocityStep, velocityStep, dopplerCells, down)

  const firstOf = (line: number): number => ((line - receding + dopplerCells) % dopplerCells) * delayCells
  const inDb = (levels: HeapArray): Float32Array => new Float32Array(toDecibels(levels, reference))
  if (across * down === 1 && !thresholdAt) {
    return withScratch(() => {
      const levels = reals(power.length)
      levels.set(power.subarray(firstOf(0)))
      levels.set(power.subarray(0, firstOf(0)), power.length - firstOf(0))
      return { rangeM, velocityMps, powerDb: inDb(levels) }
    })
  }

  const highest = new Int32Array(rangeM.count * velocityMps.count).fill(-1)
  for (let line = 0; line < dopplerCells; line++) {
    const [from, to] = [firstOf(line), Math.floor(line / down) * rangeM.count]
    for (let cell = from, index = to; cell < from + delayCells; index++) {
      for (const end = Math.min(cell + across, from + delayCells); cell < end; cell++) {
        if (highest[index] < 0 || power[cell] > power[highest[index]]) highest[index] = cell
      }
    }
  }
  return withScratch(() => {
    const levels = reals(highest.length)
    for (let index = 0; index < levels.length; index++) levels[index] = power[highest[index]]
    const map = { rangeM, velocityMps, powerDb: inDb(levels) }
    if (!thresholdAt) return map
    for (let index = 0; index < levels.length; index++) levels[index] = thresholdAt(highest[index])
    return { ...map, thresholdDb: inDb(levels) }
  })
}

/** Reads a frame at single places, under a Hann window on both axes, so that other paths hardly pull a still one. */
import { windowWeights } from '../../detection/windows'
import { byAntenna, fittedPart, type Frame } from '../../frame/frame'
import { complexes, type HeapArray, part, withScratch, zeros } from '../../kernels/heap'
import { addScaled, dot, multiplyConjugate } from '../../kernels/vector'
import { type Complex, energyOf, polar } from '../../numeric/complex'
import { bisect, clamp } from '../../numeric/scalar'
import { delayVector, latticeOf } from '../../waveform/steering'

/** In samples. Neighbours may pull a path by the first, and a start is rounded by less than the last. */
const OFFSET = { none: 0.05, whole: 0.1, most: 0.9 }
/** Half a bin to either side, a still path has 0.72 of its power, and one that moves by a sixth of a bin has this. */
const STILL = 0.93

/** One antenna's matched grid at one Doppler: a value for each row. */
function rowsAt(frame: Frame, grid: HeapArray, dopplerBins: number): HeapArray {
  const { band, waveform } = frame
  const { rows, times: symbolTimes } = latticeOf(waveform, frame.skipSymbols)
  const [received, sent] = [fittedPart(frame, grid), fittedPart(frame, frame.transmitted)]
  const [total, matched] = [zeros(rows), complexes(rows)]
  windowWeights('hann', symbolTimes.length).forEach((weight, symbol) => {
    multiplyConjugate(matched, part(received, symbol * rows), part(sent, symbol * rows))
    addScaled(total, matched, polar(weight, -2 * Math.PI * dopplerBins * symbolTimes[symbol]))
  })
  windowWeights('hann', band.count).forEach((weight, row) => {
    total[2 * (band.first + row)] *= weight
    total[2 * (band.first + row) + 1] *= weight
  })
  return total
}

/** Gives each antenna's echo at any delay, at one Doppler. It lasts as long as the caller's scratch scope. */
export function echoesAlong(frame: Frame, dopplerBins: number): (delaySamples: number) => Complex[] {
  const lattice = latticeOf(frame.waveform)
  const rows = byAntenna(frame, frame.grid).map((grid) => rowsAt(frame, grid, dopplerBins))
  return (delaySamples) =>
    withScratch(() => {
      const probe = delayVector(lattice, delaySamples)
      return rows.map((values) => dot(probe, values))
    })
}

/**
 * The fraction of a sample by which the still path that a search has found lies after the start, or else zero. A small
 * one is faded out, so that it does not come and go from frame to frame.
 */
export function delayAfterStart(frame: Frame): number {
  return withScratch(() => {
    const still = echoesAlong(frame, 0)
    const slope = (delay: number): number => energyOf(still(delay + 0.01)) - energyOf(still(delay - 0.01))
    const hasPeak = slope(-OFFSET.most) > 0 && slope(OFFSET.most) < 0
    const delay = hasPeak ? bisect(slope, -OFFSET.most, OFFSET.most) : 0
    const share = clamp((Math.abs(delay) - OFFSET.none) / (OFFSET.whole - OFFSET.none), 0, 1)
    const moves = (dopplerBins: number): boolean =>
      energyOf(echoesAlong(frame, dopplerBins)(delay)) > STILL * energyOf(still(delay))
    return share === 0 || [-0.5, 0.5].some(moves) ? 0 : share * delay
  })
}

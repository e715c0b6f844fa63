import type { Pulse } from '../channel/add-echoes'
import type { EchoRenderer } from '../channel/echo-renderer'
import { echoesOf } from '../detection/directions'
import { byAntenna, type Frame } from '../frame/frame'
import { apertureOf } from '../geometry/aperture'
import { complexes, countOf, type HeapArray, withScratch } from '../kernels/heap'
import { powerOf } from '../numeric/complex'
import { demodulate } from '../waveform/ofdm'
import type { Echo } from '../waveform/steering'
import { subtractWholeEchoes } from './echo-subtraction'
import { type MaskedRecord, windowRecord } from './masked-record'

function sharesCell(a: Echo, b: Echo): boolean {
  return a.delaySamples === b.delaySamples && a.dopplerBins === b.dopplerBins
}

/**
 * Writes the record less some detections' whole echoes, and returns the detections as they were subtracted. With an
 * array, each position is fitted once at every antenna, and its directions are found again from that.
 */
export function removeEchoes(
  record: MaskedRecord,
  renderer: EchoRenderer,
  echoes: Echo[],
  residual: HeapArray,
  pulse?: Pulse,
): Echo[] {
  const { array } = record.frame
  if (array.antennas === 1) return subtractWholeEchoes(record, renderer, echoes, residual, pulse)
  const distinct = echoes.filter((echo) => echoes.find((other) => sharesCell(other, echo)) === echo)
  return subtractWholeEchoes(record, renderer, distinct, residual, pulse).flatMap((echo) => {
    const second = echoes.filter((other) => sharesCell(other, echo)).at(1)
    const threshold = second ? powerOf(second.amplitude) / 4 : Infinity
    return echoesOf(
      { peak: { ...echo, amplitudes: echo.gains }, threshold, alias: echo.alias },
      apertureOf(record.frame),
    )
  })
}

/**
 * The same for the frame's FFT windows, with the residual demodulated into `grid`. A caller that comes again, and has
 * room, may bring their record, which stays as it is.
 */
export function removeFromGrid(
  frame: Frame,
  renderer: EchoRenderer,
  echoes: Echo[],
  grid: HeapArray,
  { windows, pulse }: { windows?: MaskedRecord; pulse?: Pulse },
): Echo[] {
  return withScratch(() => {
    const record = windows ?? windowRecord(frame)
    const residual = windows ? complexes(countOf(windows.samples)) : record.samples
    const removed = removeEchoes(record, renderer, echoes, residual, pulse)
    const grids = byAntenna(frame, grid)
    byAntenna(frame, residual).forEach((samples, antenna) =>
      demodulate(frame.waveform, samples, grids[antenna]),
    )
    return removed
  })
}

import { render } from '../../channel/echo-renderer'
import { spilledShare } from '../../channel/spill'
import { streamRenderer } from '../../channel/stream-echo'
import { complexes, countOf, type HeapArray, withScratch, zeros } from '../../kernels/heap'
import { addScaled, dot, energy } from '../../kernels/vector'
import { conjugate, ONE, powerOf, scaled, times } from '../../numeric/complex'
import { demodulate } from '../../waveform/ofdm'
import { recordSamples, type Schedule } from '../../waveform/schedule'
import { addFreeEchoes, type Echo, latticeOf } from '../../waveform/steering'

/** A path is rendered if its interference may reach this share of the noise. */
const NOTICEABLE = 0.03
/** With less of its power in its own symbol, a path's true amplitude is too uncertain to subtract. */
const LEAST_COHERENT_POWER = 0.1

/**
 * Takes out of a grid what these symbols, sent over these paths, spill into other cells. A path's amplitude is
 * that of the part that stays in its own cell, and that part is left in, so no decision feeds back on itself.
 */
export function removeInterference(
  grid: HeapArray,
  waveform: Schedule,
  symbols: HeapArray,
  paths: Echo[],
  noisePower: number,
): void {
  const spilling = paths.filter(
    (path) => powerOf(path.amplitude) * spilledShare(waveform, path) > NOTICEABLE * noisePower,
  )
  if (spilling.length === 0) return
  withScratch(() => {
    const renderer = streamRenderer({ waveform, transmitted: symbols }, {})
    const record = complexes(recordSamples(waveform))
    for (const path of spilling) {
      withScratch(() => {
        render(renderer, path, record)
        const whole = demodulate(waveform, record)
        const free = zeros(countOf(grid))
        addFreeEchoes(free, latticeOf(waveform), symbols, [{ ...path, amplitude: ONE }])
        const coherent = scaled(dot(free, whole), 1 / energy(free))
        if (!(powerOf(coherent) > LEAST_COHERENT_POWER)) return
        addScaled(grid, whole, times(path.amplitude, scaled(conjugate(coherent), -1 / powerOf(coherent))))
        addScaled(grid, free, path.amplitude)
      })
    }
  })
}

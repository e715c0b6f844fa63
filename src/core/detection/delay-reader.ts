/**
 * Reads lines of H between the cells of delay: Σ_n w_n · x_n · b*_n(τ), and its first two derivatives by τ with the
 * phase held at the middle of the band.
 */
import { fastLength } from '../kernels/fft'
import { copyBlock, projectLines } from '../kernels/grid'
import { complexes, countOf, type HeapArray, part, withScratch } from '../kernels/heap'
import { lineMoments } from '../kernels/map'
import { copy, fillPhasors, multiply } from '../kernels/vector'
import { smallCache } from '../numeric/cache'
import { firstTap, KERNEL_TAPS, kernelGain, kernelTaps, OVERSAMPLING } from '../kernels/kaiser-bessel'
import { wrap } from '../numeric/scalar'
import { asComplex, type MatchedGrid } from './matched-grid'
import { toDelay } from './range-doppler'

/** Returns the value of each prepared line, then each one's first derivative, then each one's second. */
export type DelayProbe = (prepared: HeapArray) => HeapArray

export interface DelayReader {
  /** The length of a prepared line. */
  width: number
  prepare(lines: HeapArray, out?: HeapArray): HeapArray
  probeAt(delaySamples: number): DelayProbe
}

/** Sums over every row at each reading. */
export function directReader({ lattice, band }: MatchedGrid, window: Float64Array): DelayReader {
  const { rows } = lattice
  const weights = asComplex(window)
  const rate = (2 * Math.PI) / rows
  return {
    width: rows,
    prepare(lines, out) {
      if (out) copy(out, 0, lines, 0, countOf(lines))
      return out ?? lines
    },
    probeAt(delaySamples) {
      const step = -rate * delaySamples
      const probe = fillPhasors(complexes(band.count), step * (band.first - lattice.dcRow), step)
      multiply(probe, probe, weights)
      return (prepared) => lineMoments(prepared, rows, band.first, probe, rate)
    },
  }
}

const kernelGains = smallCache<Float64Array>()

/** Transforms each line once, and then interpolates among a few of its cells at each reading. */
export function interpolatingReader({ lattice, band }: MatchedGrid, window: Float64Array): DelayReader {
  const { rows } = lattice
  const width = fastLength(Math.max(KERNEL_TAPS, Math.ceil(OVERSAMPLING * band.count)), 3)
  const middle = (band.count - 1) / 2
  const gains = kernelGains(String(band.count), () =>
    window.map((_, row) => kernelGain((row - middle) / width)),
  )
  const across = asComplex(window.map((weight, row) => weight / gains[row]))
  const taps = new Float64Array(3 * KERNEL_TAPS)
  return {
    width,
    prepare(lines, out = complexes((countOf(lines) / rows) * width)) {
      withScratch(() => {
        const down = fillPhasors(complexes(countOf(lines) / rows), 0, 0)
        toDelay(out, width, part(lines, band.first), rows, { across, down })
      })
      return out
    },
    probeAt(delaySamples) {
      const place = (delaySamples * width) / rows
      const first = firstTap(place)
      kernelTaps(place, taps)
      const probes = complexes(3 * KERNEL_TAPS)
      const turn = (2 * Math.PI * middle) / width
      const phase =
        turn * (first - place) - (2 * Math.PI * (band.first - lattice.dcRow) * delaySamples) / rows
      fillPhasors(part(probes, 0, KERNEL_TAPS), phase, turn)
      for (let order = 2; order >= 0; order--) {
        const stretch = (width / rows) ** order
        for (let tap = 0, index = order * KERNEL_TAPS; tap < KERNEL_TAPS; tap++, index++) {
          probes[2 * index] = probes[2 * tap] * taps[index] * stretch
          probes[2 * index + 1] = probes[2 * tap + 1] * taps[index] * stretch
        }
      }

      const start = wrap(first, 0, width)
      const beforeEnd = Math.min(KERNEL_TAPS, width - start)
      return (prepared) => {
        const lines = countOf(prepared) / width
        const strip = complexes(lines * KERNEL_TAPS)
        copyBlock(strip, KERNEL_TAPS, part(prepared, start), width, beforeEnd, lines)
        if (beforeEnd < KERNEL_TAPS)
          copyBlock(part(strip, beforeEnd), KERNEL_TAPS, prepared, width, KERNEL_TAPS - beforeEnd, lines)
        return projectLines(strip, probes)
      }
    },
  }
}

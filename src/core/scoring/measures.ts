import { knownEnergy } from '../detection/layout'
import { addPeaks, copyOf, flattened, type MatchedGrid } from '../detection/matched-grid'
import { meanPower, opposite } from '../detection/peak'
import { CACHED_CELLS, type MapOptions, rangeDopplerMap } from '../detection/range-doppler'
import { solveAmplitudes } from '../detection/responses'
import { taperOf } from '../detection/taper'
import { countOf, type HeapArray, part, withScratch } from '../kernels/heap'
import { addScaled, duplicate, energy } from '../kernels/vector'
import { MINUS_ONE } from '../numeric/complex'
import { ratioDb, toDb } from '../numeric/decibels'
import { maximum } from '../numeric/select'
import type { Quality } from '../results/frame-result'
import type { Impairments } from '../scenario/impairments'
import type { Echo } from '../waveform/steering'

/** What only scoring may see of a simulated frame. */
export interface Truth {
  echoes: Echo[]
  impairments: Impairments
  /** Makes Y_free, in the caller's scratch scope, so that it takes no memory while a method runs. */
  free(): HeapArray
}

/** Powers over the noise power. A study averages each one before it takes their ratios. */
export interface Measures {
  /** ‖Y_free‖² and ‖Y_k − Y_free‖² per resource element, where the method estimates a grid. */
  grid?: { signal: number; error: number }
  sidelobePeak: number
  sidelobeMean: number
  /** The map's power at each target's true position. */
  targetPeaks: number[]
}

/** The mean powers of Y_free and of a grid's departure from it. With a pattern, only the known cells count. */
function gridMeasures(
  { layout, lattice, array }: MatchedGrid,
  grid: HeapArray,
  free: HeapArray,
): Measures['grid'] {
  const { known, patterned, firstSymbol } = layout
  const perAntenna = countOf(grid) / array.antennas
  const [offset, length] = patterned ? [firstSymbol * lattice.rows, known.length] : [0, perAntenna]
  let error = 0
  for (let antenna = 0; antenna < array.antennas; antenna++) {
    for (let done = 0; done < length; done += CACHED_CELLS) {
      const [first, count] = [antenna * perAntenna + offset + done, Math.min(CACHED_CELLS, length - done)]
      withScratch(() => {
        const difference = duplicate(part(grid, first, count))
        addScaled(difference, part(free, first, count), MINUS_ONE)
        error += patterned ? knownEnergy(difference, known.subarray(done, done + count)) : energy(difference)
      })
    }
  }
  const cells = array.antennas * (patterned ? layout.knownCount : perAntenna)
  return { signal: energy(free) / cells, error: error / cells }
}

/**
 * Sidelobes are measured on the paper's map (no window, no padding) with the targets' coherent responses taken out.
 * Off the grid, a target's own sinc sidelobes would otherwise be the peak.
 */
export function measure(
  truth: Truth,
  matched: MatchedGrid,
  grid?: HeapArray,
  { onStep, overwrite }: MapOptions = {},
): Measures {
  return withScratch(() => {
    const flat = flattened(matched)
    const { signalGain, noiseGain } = taperOf(flat, 'rectangular')
    const { alone, joint } = solveAmplitudes(flat, truth.echoes)
    onStep?.()
    const sidelobes = overwrite ? flat : copyOf(flat)
    addPeaks(sidelobes, joint.map(opposite))
    const sidelobeMean = energy(sidelobes.values) / (matched.array.antennas * noiseGain)
    const { power } = rangeDopplerMap(
      sidelobes,
      { window: 'rectangular', zeroPadding: 1 },
      { onStep, overwrite: true },
    )
    return {
      sidelobePeak: maximum(power),
      sidelobeMean,
      targetPeaks: alone.map(({ amplitudes }) => (meanPower(amplitudes) * signalGain ** 2) / noiseGain),
      ...(grid && { grid: gridMeasures(matched, grid, truth.free()) }),
    }
  })
}

export function qualityOf({ grid, sidelobePeak, sidelobeMean, targetPeaks }: Measures): Quality {
  const quality: Quality = { floorDb: toDb(sidelobeMean) }
  if (targetPeaks.length === 0) return quality
  if (grid) quality.sinrDb = ratioDb(grid.signal, grid.error)
  return { ...quality, pslrDb: ratioDb(sidelobePeak, Math.min(...targetPeaks)) }
}

import { type HeapArray, withScratch } from '../kernels/heap'
import { dot } from '../kernels/vector'
import { powerOf } from '../numeric/complex'
import { sum } from '../numeric/scalar'
import { selectRank } from '../numeric/select'
import type { Detector } from '../scenario/detector'
import { delayVector, dopplerVector } from '../waveform/steering'
import { independentLooks } from './antenna-floor'
import { cfarDesign, type MapAxis } from './cfar-design'
import { asComplex, type MatchedGrid } from './matched-grid'
import { isPeak, neighbourCell, type RangeDopplerMap } from './range-doppler'
import { type Ridges, ridgesOf } from './ridges'
import { RingSums } from './ring-sums'
import { taperOf } from './taper'

/** Without noise, whatever lies this far below the highest peak is rounding error. */
const ROUNDING_FLOOR = 1e-18

export interface Cfar {
  thresholdAt(cell: number): number
  /** The local maxima above the threshold, strongest first. */
  peaks(): number[]
}

/** A pattern's noise has the correlation of its own weights, along each axis. */
function axesOf(map: RangeDopplerMap, matched: MatchedGrid, { window }: Detector): [MapAxis, MapAxis] {
  const { band, lattice, pattern, rowNoise } = matched
  const delay = { cells: map.delayCells, span: band.count }
  const doppler = { cells: map.dopplerCells, span: lattice.resolvedDopplers }
  if (!pattern) return [delay, doppler]

  const { across, symbolNoise } = taperOf(matched, window)
  const byRow = rowNoise.map((noise, row) => noise * (across[row - band.first] ?? 0) ** 2)
  const correlationOf = (
    noise: Float64Array,
    steering: (lag: number) => HeapArray,
  ): MapAxis['correlation'] => {
    const [weights, total] = [asComplex(noise), sum(noise)]
    return (lag) => withScratch(() => powerOf(dot(steering(lag), weights))) / total ** 2
  }
  return [
    { ...delay, correlation: correlationOf(byRow, (lag) => delayVector(lattice, lag * map.delayStep)) },
    {
      ...doppler,
      correlation: correlationOf(symbolNoise, (lag) => dopplerVector(lattice, lag * map.dopplerStep)),
    },
  ]
}

/** A two-dimensional CFAR that wraps on both axes. With a pattern, it also keeps above the ridges. */
export function cfar(
  map: RangeDopplerMap,
  matched: MatchedGrid,
  detector: Detector,
  ridges: Ridges | undefined = matched.pattern && ridgesOf(map, matched, detector.pfa),
): Cfar {
  const ring = ringCfar(map, matched, detector)
  if (!ridges) return ring
  return {
    thresholdAt: (cell) => Math.max(ring.thresholdAt(cell), ridges.thresholdAt(cell)),
    peaks: () => ring.peaks().filter((cell) => map.power[cell] > ridges.thresholdAt(cell)),
  }
}

function ringCfar(map: RangeDopplerMap, matched: MatchedGrid, detector: Detector): Cfar {
  const { power } = map
  const looks = independentLooks(map.floorShares, detector.pfa)
  const design = cfarDesign(...axesOf(map, matched, detector), detector, looks)
  const { offsets, rank, factor } = design

  function strongestFirst(cells: number[]): number[] {
    cells.sort((a, b) => power[b] - power[a])
    return cells.filter((cell) => power[cell] > ROUNDING_FLOOR * power[cells[0]])
  }

  if (detector.cfar === 'cell-averaging') {
    const sums = new RingSums(map, design)
    return { thresholdAt: (cell) => factor * sums.at(cell), peaks: () => strongestFirst(sums.peaks()) }
  }

  const ring = new Float64Array(offsets.length / 2)
  const ringCell = (cell: number, index: number): number =>
    power[neighbourCell(map, cell, offsets[2 * index], offsets[2 * index + 1])]
  /** Counts instead of sorting, and stops as soon as too many cells are too high. */
  function crosses(cell: number): boolean {
    let spare = ring.length - rank
    for (let index = 0; index < ring.length && spare > 0; index++) {
      if (factor * ringCell(cell, index) >= power[cell]) spare--
    }
    return spare > 0
  }
  return {
    thresholdAt(cell) {
      for (let index = 0; index < ring.length; index++) ring[index] = ringCell(cell, index)
      return factor * selectRank(ring, rank)
    },
    peaks() {
      const cells: number[] = []
      for (let cell = 0; cell < power.length; cell++) if (isPeak(map, cell) && crosses(cell)) cells.push(cell)
      return strongestFirst(cells)
    },
  }
}

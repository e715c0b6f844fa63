import { fastLength, fft, fftColumns } from '../kernels/fft'
import { multiplyOuter } from '../kernels/grid'
import { complexes, countOf, type HeapArray, part, reals, withScratch } from '../kernels/heap'
import { cellsAbove, scaledPower } from '../kernels/map'
import { clear, largest } from '../kernels/vector'
import { wrap } from '../numeric/scalar'
import { median } from '../numeric/select'
import type { Detector } from '../scenario/detector'
import type { Position } from '../waveform/steering'
import { FloorSample } from './antenna-floor'
import { antennaGrids, asComplex, type MatchedGrid } from './matched-grid'
import type { MapLevels } from './peak'
import { transformTimes } from './slow-time'
import { taperOf } from './taper'

/** Power over delay and Doppler. Cell (d, v) is element v·delayCells + d, with Doppler in FFT order. */
export interface RangeDopplerMap {
  power: HeapArray
  delayCells: number
  dopplerCells: number
  delayStep: number
  dopplerStep: number
  /** How the floor's power divides among independent directions: one share for each antenna. */
  floorShares: number[]
}

export interface MapOptions {
  /** Called between the steps. It may throw to cancel. */
  onStep?: () => void
  /** H may serve as working memory, and may then hold the map. */
  overwrite?: boolean
}

/** Numbers that stay in the cache between one step and the next. */
export const CACHED_CELLS = 1 << 14

/** Writes each line of `lines`, times `across` and `down` and padded to `size`, transformed to delay. It works in place too. */
export function toDelay(
  out: HeapArray,
  size: number,
  lines: HeapArray,
  pitch: number,
  { across, down }: { across: HeapArray; down: HeapArray },
): void {
  const batch = Math.ceil(CACHED_CELLS / size)
  for (let first = 0; first < countOf(down); first += batch) {
    const count = Math.min(batch, countOf(down) - first)
    const block = part(out, first * size, count * size)
    multiplyOuter(block, part(lines, first * pitch), across, part(down, first, count), {
      outPitch: size,
      pitch,
    })
    for (let line = 0; line < count && size > countOf(across); line++)
      clear(block, line * size + countOf(across), (line + 1) * size)
    fft(block, 'inverse', size)
  }
}

/** The map's lines before zero padding. The symbols in use may be any number, so they are padded to a fast one. */
export function dopplerBinsOf({ lattice, layout }: MatchedGrid): number {
  return layout.sparse ? fastLength(lattice.resolvedDopplers, 11) : lattice.resolvedDopplers
}

/** |χ|² = |F_Nᴴ H F_M|², windowed and padded, averaged over the antennas, and scaled so that noise keeps its power. */
export function rangeDopplerMap(
  matched: MatchedGrid,
  { window, zeroPadding }: Pick<Detector, 'window' | 'zeroPadding'>,
  { onStep, overwrite }: MapOptions = {},
): RangeDopplerMap {
  const { rows, times, dopplerPeriodBins, scattered } = matched.lattice
  const { antennas } = matched.array
  const delayCells = rows * zeroPadding
  const dopplerCells = dopplerBinsOf(matched) * zeroPadding
  const dopplerStep = dopplerPeriodBins / dopplerCells
  const cells = delayCells * dopplerCells
  const fitsInH = overwrite && cells === rows * times.length
  const power = fitsInH && antennas === 1 ? (matched.values.subarray(0, cells) as HeapArray) : reals(cells)
  const floorShares = withScratch(() => {
    const { across, down, noiseGain } = taperOf(matched, window)
    const weights = { across: asComplex(across, rows, matched.band.first), down: asComplex(down) }
    const spectrum = fitsInH ? part(matched.values, 0, power.length) : complexes(power.length)
    const sample = antennas > 1 ? new FloorSample(power.length, antennas) : undefined
    antennaGrids(matched).forEach((values, antenna) => {
      onStep?.()
      toDelay(spectrum, delayCells, values, rows, weights)
      onStep?.()
      if (scattered) transformTimes(spectrum, delayCells, times, dopplerStep)
      else fftColumns(spectrum, 'forward', delayCells, times.length)
      onStep?.()
      scaledPower(power, spectrum, 1 / (antennas * noiseGain), antenna > 0)
      sample?.take(antenna, spectrum)
    })
    return sample?.shares(power) ?? [1]
  })
  return { power, delayCells, dopplerCells, delayStep: 1 / zeroPadding, dopplerStep, floorShares }
}

export function levelsOfMap({ power }: RangeDopplerMap): MapLevels {
  return { peak: largest(power), floor: median(power) }
}

export function cellAt(map: RangeDopplerMap, { delaySamples, dopplerBins }: Position): number {
  const line = wrap(Math.round(dopplerBins / map.dopplerStep), 0, map.dopplerCells)
  return line * map.delayCells + wrap(Math.round(delaySamples / map.delayStep), 0, map.delayCells)
}

export function positionOfCell(map: RangeDopplerMap, cell: number): Position {
  const line = wrap(Math.floor(cell / map.delayCells), -Math.floor(map.dopplerCells / 2), map.dopplerCells)
  return { delaySamples: (cell % map.delayCells) * map.delayStep, dopplerBins: line * map.dopplerStep }
}

/** The cell `across` and `down` from another, on a map that wraps. Each offset is less than a period. */
export function neighbourCell(map: RangeDopplerMap, cell: number, across: number, down: number): number {
  const { delayCells, dopplerCells } = map
  const column = cell % delayCells
  const line = (cell - column) / delayCells
  return (
    ((line + down + dopplerCells) % dopplerCells) * delayCells + ((column + across + delayCells) % delayCells)
  )
}

/** Whether a cell tops its eight neighbours. Of equal cells, the first wins. */
export function isPeak(map: RangeDopplerMap, cell: number): boolean {
  const { power } = map
  for (let down = -1; down <= 1; down++) {
    for (let across = -1; across <= 1; across++) {
      const other = neighbourCell(map, cell, across, down)
      if (power[other] > power[cell] || (power[other] === power[cell] && other < cell)) return false
    }
  }
  return true
}

/** The local maxima above a level, in the map's order. */
export function peaksAbove(map: RangeDopplerMap, level: number): number[] {
  return cellsAbove(map.power, level).filter((cell) => isPeak(map, cell))
}

/** The highest power among a position's cell and its eight neighbours. */
export function powerNear(map: RangeDopplerMap, position: Position): number {
  const [cell, steps] = [cellAt(map, position), [-1, 0, 1]]
  return Math.max(
    ...steps.flatMap((down) => steps.map((across) => map.power[neighbourCell(map, cell, across, down)])),
  )
}

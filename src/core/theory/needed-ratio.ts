/**
 * The peak-to-floor ratio that a steady echo needs to cross the detector's CFAR. Only the four cells around the echo
 * and the ring's statistic decide that, so one fixed set of draws of those five stands for all frames.
 */
import { cfarDesign, gammaLevel } from '../detection/cfar-design'
import { smallCache } from '../numeric/cache'
import { type Complex, plus, scaled } from '../numeric/complex'
import { RandomStream } from '../numeric/random'
import { sum } from '../numeric/scalar'
import { maximum, selectRank } from '../numeric/select'
import type { Detector } from '../scenario/scenario'
import { frameLayout } from '../waveform/pattern'
import type { Position } from '../waveform/steering'
import { bandSpan, type Waveform } from '../waveform/waveform'
import { axisResponse, delayResponse, type Response } from './second-moment'

/** A rate near 90% is then known to 0.5%. */
export const DRAWS = 4096
/** The places that are tried along half a cell of the map. */
export const PLACES = 8

/** Some cells near the one under test: the offsets that occur on each axis, and which of those each cell has. */
interface Stencil {
  columns: number[]
  lines: number[]
  columnOf: number[]
  lineOf: number[]
}

/** The offsets are across and down in turn. */
function stencilOf(offsets: number[]): Stencil {
  const [xs, ys] = [0, 1].map((axis) => offsets.filter((_, index) => index % 2 === axis))
  const [columns, lines] = [[...new Set(xs)], [...new Set(ys)]]
  return {
    columns,
    lines,
    columnOf: xs.map((x) => columns.indexOf(x)),
    lineOf: ys.map((y) => lines.indexOf(y)),
  }
}

/** Adds a peak's separable response, given at the stencil's columns and lines. */
function addLobe(
  powers: Float64Array,
  { columnOf, lineOf }: Stencil,
  byColumn: number[],
  byLine: number[],
): void {
  for (let index = 0; index < powers.length; index++)
    powers[index] += byColumn[columnOf[index]] * byLine[lineOf[index]]
}

/** A cell and then its eight neighbours. */
const AROUND = [0, -1, 1].flatMap((y) => [0, -1, 1].flatMap((x) => [x, y]))

/** A diffuse echo's mean power on the map, as the product of these two. */
export interface Ridge {
  inDelay(delaySamples: number): number
  inDoppler(dopplerBins: number): number
}

export interface CfarModel {
  /** The step from one cell of the map to the next. */
  cell: Position
  /** For each draw, the least ratio that crosses, with the echo anywhere between the cells. */
  neededAnywhere: Float64Array
  neededAt(place: Position): Float64Array
  /** The floor that stands for what other echoes' peaks and sidelobes do along one line of the map. It errs high. */
  masking(
    dopplerBins: number,
    echoes: (Position & { peak: number })[],
    ridge?: Ridge,
  ): (delaySamples: number) => number
}

/** The map is made of the symbols from the first that has a known cell to the last. */
function symbolsInUse(waveform: Waveform): number {
  const isUsed = frameLayout(waveform).symbols.map(({ knownRows }) => knownRows.length > 0)
  return isUsed.lastIndexOf(true) + 1 - isUsed.indexOf(true)
}

/** A response over its peak, against an offset in cells of the map. */
function inCells(response: Response, step: number): Response {
  const peak = response(0)
  return (cells) => response(cells * step) / peak
}

/** The larger amplitude a at which |gain·a + noise|² = threshold + own·a², or zero where noise alone crosses. */
function crossingAmplitude(gain: number, { re, im }: Complex, threshold: number, own: number): number {
  const [lead, lacking] = [gain * gain - own, threshold - re * re - im * im]
  if (lacking <= 0) return 0
  return lead > 0 ? (Math.sqrt((gain * re) ** 2 + lead * lacking) - gain * re) / lead : Infinity
}

/** Unit noise in the nearest cell, the next across, the next down and the fourth, given neighbours' correlations of power. */
function drawCorners(random: RandomStream, neighbours: number[]): Complex[] {
  const [across, down] = neighbours.map((power) => {
    const alike = Math.min(1, power)
    return (cell: Complex, fresh: Complex): Complex =>
      plus(scaled(cell, Math.sqrt(alike)), scaled(fresh, Math.sqrt(1 - alike)))
  })
  const [a, b, c, d] = Array.from({ length: 4 }, () => random.gaussian(1))
  return [a, across(a, b), down(a, c), down(across(a, b), across(c, d))]
}

/** A gamma variable over its mean. Its cube root is close to normal. */
export function drawGamma(random: RandomStream, shape: number): number {
  return Math.max(0, 1 - 1 / (9 * shape) + random.gaussian(2).re / (3 * Math.sqrt(shape))) ** 3
}

function build(waveform: Waveform, detector: Detector, antennas: number, looks: number): CfarModel {
  const { window, zeroPadding } = detector
  const symbols = symbolsInUse(waveform)
  const { offsets, rank, factor, independentCells, neighbours } = cfarDesign(
    { cells: waveform.subcarriers * zeroPadding, span: bandSpan(waveform) },
    { cells: symbols * zeroPadding, span: symbols },
    detector,
    looks,
  )
  const cell = { delaySamples: 1 / zeroPadding, dopplerBins: waveform.symbols / symbols / zeroPadding }
  const across = inCells(delayResponse(waveform, window), cell.delaySamples)
  const down = inCells(axisResponse(window, symbols, waveform.symbols), cell.dopplerBins)
  const cellsOf = ({ delaySamples, dopplerBins }: Position): number[] => [
    delaySamples / cell.delaySamples,
    dopplerBins / cell.dopplerBins,
  ]

  // On a unit floor the ring's statistic is a gamma variable: a sum is one, and a quantile q has its mean and variance.
  const size = offsets.length / 2
  const isSum = detector.cfar === 'cell-averaging'
  const q = (rank + 1) / (size + 1)
  const ofOneLook = -Math.log(1 - q)
  const mean = isSum ? size : gammaLevel(looks, -ofOneLook) / looks
  const shape = looks * (isSum ? independentCells : (independentCells * ofOneLook ** 2 * (1 - q)) / q)
  // Over several antennas, only the floor in the echo's own beam adds to its amplitude. The rest adds to its power.
  const aside = (): number =>
    antennas > 1 ? (1 - 1 / antennas) * drawGamma(random, Math.max(1, looks - 1)) : 0
  const random = new RandomStream(0)
  const frames = Array.from({ length: DRAWS }, () => ({
    noise: drawCorners(random, neighbours).map((corner) => scaled(corner, antennas ** -0.5)),
    threshold: factor * mean * drawGamma(random, shape) - aside(),
  }))

  // The ring, and after it the cells around the one under test.
  const stencil = stencilOf([...offsets, ...AROUND])
  const { columns, lines, columnOf } = stencil
  const statisticOf = (powers: Float64Array): number =>
    isSum ? sum(powers.subarray(0, size)) : selectRank(powers.subarray(0, size), rank)

  function ownLevel(x: number, y: number): number {
    const powers = new Float64Array(size)
    addLobe(
      powers,
      stencil,
      columns.map((at) => across(at - x)),
      lines.map((at) => down(at - y)),
    )
    return statisticOf(powers)
  }

  /** The draws take the places in turn. Each lies up to half a cell from the nearest, across and down. */
  function needed(places: number[][]): Float64Array {
    const echoes = places.map(([x, y]) => ({
      gains: [y, 1 - y].flatMap((dy) => [x, 1 - x].map((dx) => Math.sqrt(across(dx) * down(dy)))),
      own: factor * ownLevel(x, y),
    }))
    const ratios = new Float64Array(DRAWS).fill(Infinity)
    frames.forEach(({ noise, threshold }, draw) => {
      const { gains, own } = echoes[draw % echoes.length]
      for (let at = 0; at < gains.length; at++)
        ratios[draw] = Math.min(ratios[draw], crossingAmplitude(gains[at], noise[at], threshold, own) ** 2)
    })
    return ratios
  }

  const shares = Array.from({ length: PLACES }, (_, index) => (index + 0.5) / (2 * PLACES))
  return {
    cell,
    neededAnywhere: needed(shares.flatMap((x) => shares.map((y) => [x, y]))),
    neededAt: (place) => needed([cellsOf(place).map((cells) => Math.abs(cells - Math.round(cells)))]),
    masking(dopplerBins, echoes, ridge) {
      if (echoes.length === 0 && !ridge) return () => 0
      const line = Math.round(dopplerBins / cell.dopplerBins)
      const lobes = echoes.map((echo) => {
        const [x, y] = cellsOf(echo)
        return { x, byLine: lines.map((at) => echo.peak * down(line + at - y)) }
      })
      const ridgeByLine = lines.map((at) => ridge?.inDoppler((line + at) * cell.dopplerBins) ?? 0)
      const byColumn = smallCache<number>(Infinity)
      return (delaySamples) => {
        const column = Math.round(delaySamples / cell.delaySamples)
        return byColumn(String(column), () => {
          const powers = new Float64Array(columnOf.length)
          for (const { x, byLine } of lobes)
            addLobe(
              powers,
              stencil,
              columns.map((at) => across(column + at - x)),
              byLine,
            )
          const ridgeByColumn = columns.map((at) => ridge?.inDelay((column + at) * cell.delaySamples) ?? 0)
          addLobe(powers, stencil, ridgeByColumn, ridgeByLine)
          // They raise the threshold, they may cancel the echo in its own cell, and a peak must top its neighbours.
          const around = powers.subarray(size)
          return statisticOf(powers) / mean + around[0] + maximum(around) / Math.max(1, factor * mean)
        })
      }
    },
  }
}

const models = smallCache<CfarModel>(32)

/** `looks` is the number of independent antennas that the floor amounts to. */
export function cfarModel(waveform: Waveform, detector: Detector, antennas = 1, looks = 1): CfarModel {
  const key = JSON.stringify([waveform, detector, antennas, looks])
  return models(key, () => build(waveform, detector, antennas, looks))
}

const searches = smallCache<Float64Array>(8)

/** The same draws for a search between the cells, which gains half a noise power for each of the `unknowns` that it fits. */
export function searchModel(threshold: number, unknowns: number): Float64Array {
  return searches(`${threshold} ${unknowns}`, () => {
    const random = new RandomStream(0)
    return Float64Array.from({ length: DRAWS }, () => {
      const gained = (unknowns / 2) * drawGamma(random, unknowns / 2)
      return crossingAmplitude(1, random.gaussian(1), threshold - gained, 0) ** 2
    })
  })
}

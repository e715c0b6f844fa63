/** One range-Doppler map less another. */
import type { Axis, DisplayMap } from '../../core/results/frame-result'
import type { Chart, Interval, Size } from '../charts/chart'
import { floorAndPeakDb } from '../charts/map/colours'
import {
  cellCentre,
  cellSpans,
  fullView,
  mapLayout,
  nearestCell,
  outerEdges,
  type MapView,
} from '../charts/map/geometry'
import { mapsChart } from '../charts/map/maps'
import { OVERLAYS, type Overlays } from '../charts/map/overlays'
import type { MapPanel } from '../charts/map/panel'
import { fixed } from '../../core/messages/numbers'

const AXES = ['rangeM', 'velocityMps'] as const
/** In cells. */
const TOLERANCE = 1e-6
/** The scale holds this share of the cells, so that a few deep nulls do not wash it out. */
const SCALE_SHARE = 0.99
const SCALE_SAMPLES = 4000
/** One cell of noise in a million is this far over the median. */
const PEAK_DB = 13

/** The axes on which two maps do not have the same cells. */
export function differingAxes(a: DisplayMap, b: DisplayMap): (typeof AXES)[number][] {
  return AXES.filter((name) => {
    const { count, step } = a[name]
    const isShifted = (cell: number): boolean =>
      Math.abs(cellCentre(a[name], cell) - cellCentre(b[name], cell)) > TOLERANCE * step
    return count !== b[name].count || isShifted(0) || isShifted(count)
  })
}

/** The cells of the finer axis that are in view and centred within the other, merged down to at most `limit`. */
function commonAxis(a: Axis, b: Axis, view: Interval, limit: number): Axis {
  const [axis, coarser] = b.step < a.step ? [b, a] : [a, b]
  const shared = outerEdges([coarser])
  const inCells = (value: number): number => (value - axis.first) / axis.step
  const first = Math.max(nearestCell(axis, view[0]), Math.ceil(inCells(shared[0]) + TOLERANCE))
  const last = Math.min(nearestCell(axis, view[1]), Math.floor(inCells(shared[1]) - TOLERANCE))
  const cells = Math.max(0, last - first + 1)
  const merged = Math.max(1, Math.ceil(cells / limit))
  const centre = cellCentre(axis, first + (merged - 1) / 2)
  return { first: centre, step: merged * axis.step, count: Math.floor(cells / merged) }
}

/**
 * A map's levels on other axes: the highest of the cells centred in each new one, or else the one under it. Where
 * the highest is below `leastPeakDb`, the middle one counts instead.
 */
function resampled(map: DisplayMap, grid: Record<keyof MapView, Axis>, leastPeakDb: number): Float32Array {
  const [columns, rows] = AXES.map((name) => {
    return cellSpans(map[name], outerEdges([grid[name]]), grid[name].count)
  })
  const { powerDb, rangeM } = map
  const levels = new Float32Array(columns.length * rows.length)
  let cell = 0
  for (const [firstRow, lastRow] of rows) {
    for (const [first, last] of columns) {
      let peakDb = -Infinity
      for (let row = firstRow; row <= lastRow; row++) {
        for (let at = row * rangeM.count + first; at <= row * rangeM.count + last; at++)
          if (powerDb[at] > peakDb) peakDb = powerDb[at]
      }
      const middle = ((firstRow + lastRow) >> 1) * rangeM.count + ((first + last) >> 1)
      levels[cell++] = peakDb < leastPeakDb && peakDb > -Infinity ? powerDb[middle] : peakDb
    }
  }
  return levels
}

/**
 * `other` less `baseline` in dB, on the finer of their cells, where both maps reach. Past `limit` cells each map is
 * reduced before the subtraction, since reducing their difference by maximum would show only gains.
 */
export function differenceMap(
  baseline: DisplayMap,
  other: DisplayMap,
  view = fullView([baseline, other]),
  limit: Size = { width: Infinity, height: Infinity },
): DisplayMap {
  const grid = {
    rangeM: commonAxis(baseline.rangeM, other.rangeM, view.rangeM, limit.width),
    velocityMps: commonAxis(baseline.velocityMps, other.velocityMps, view.velocityMps, limit.height),
  }
  // The highest of many cells of noise would lift the floor of the finer map alone.
  const isUneven = differingAxes(baseline, other).length > 0
  const [before, after] = [baseline, other].map((map) =>
    resampled(map, grid, isUneven ? floorAndPeakDb(map)[0] + PEAK_DB : -Infinity),
  )
  return { ...grid, powerDb: after.map((level, cell) => level - before[cell] || 0) }
}

function summary({ powerDb }: DisplayMap): { medianDb?: number; reachDb: number } {
  const stride = Math.floor(powerDb.length / SCALE_SAMPLES) | 1
  const sample = powerDb.filter((level, cell) => cell % stride === 0 && Number.isFinite(level)).sort()
  const sizeDb = sample.map(Math.abs).sort()[Math.floor(SCALE_SHARE * sample.length)] ?? 0
  return { medianDb: sample[sample.length >> 1], reachDb: Math.max(5, 5 * Math.ceil(sizeDb / 5)) }
}

/** Red where `other` is higher, blue where it is lower. */
export function differenceChart(baseline: MapPanel, other: MapPanel, label: string, view: MapView): Chart {
  const title = 'Difference map'
  return {
    title,
    option(context) {
      const [plot] = mapLayout(1, context).boxes
      // A title takes some of the height.
      const limit = { width: plot.width, height: Math.ceil(0.8 * plot.height) }
      const map = differenceMap(baseline.map, other.map, view, limit)
      const { medianDb, reachDb } = summary(map)
      const note = medianDb === undefined ? 'no cells in common' : `median ${fixed(medianDb, 1)} dB`
      const panel = { label, note, map, detections: [], targets: [], isScored: false }
      const scale = { palette: 'diverging', levelsDb: [-reachDb, reachDb] } as const
      const overlays = Object.fromEntries(Object.keys(OVERLAYS).map((name) => [name, false])) as Overlays
      return mapsChart([panel], { title, view, scale, overlays, levelName: 'Difference (dB)' }).option(
        context,
      )
    },
  }
}

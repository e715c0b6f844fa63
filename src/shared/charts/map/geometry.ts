/** Where maps lie on a chart, and how their pixels, cells and physical values correspond. */
import { clamp } from '../../../core/numeric/scalar'
import type { Axis, DisplayMap } from '../../../core/results/frame-result'
import type { Box, Interval, Size } from '../chart'

export interface MapPoint {
  rangeM: number
  velocityMps: number
}

/** The part of the range-velocity plane that is in view. */
export interface MapView {
  rangeM: Interval
  velocityMps: Interval
}

export interface MapLayout {
  columns: number
  /** The plot area of each map. */
  boxes: Box[]
  colourBar: Box
}

const MARGIN = { left: 62, right: 70, bottom: 38 }
const COLUMN_GAP = 12
const ROW_GAP = 4
export const HEADING_HEIGHT = 22
/** Width over height of the plot area that a layout aims for. */
const BEST_ASPECT = 1.25
/** Of one map in a figure. */
const ROOMY_WIDTH = 180
const PRINTED_HEIGHTS: Interval = [84, 280]

/** Arranges equal maps in the rows and columns that make them largest. */
export function mapLayout(count: number, { width, height }: Size, top = 0): MapLayout {
  const arrangements = Array.from({ length: count }, (_, index) => {
    const columns = index + 1
    const rows = Math.ceil(count / columns)
    const across = (width - MARGIN.left - MARGIN.right + COLUMN_GAP) / columns - COLUMN_GAP
    const down = (height - top - MARGIN.bottom + ROW_GAP) / rows - ROW_GAP - HEADING_HEIGHT
    return { columns, width: Math.max(1, Math.floor(across)), height: Math.max(1, Math.floor(down)) }
  })
  const merit = (plot: Size): number => Math.min(plot.width / BEST_ASPECT, plot.height)
  const { columns, ...plot } = arrangements.reduce((best, next) => (merit(next) > merit(best) ? next : best))
  const boxes = arrangements.map((_, index) => ({
    ...plot,
    x: MARGIN.left + (index % columns) * (plot.width + COLUMN_GAP),
    y: top + HEADING_HEIGHT + Math.floor(index / columns) * (plot.height + HEADING_HEIGHT + ROW_GAP),
  }))
  const { y } = boxes[0]
  const colourBar = {
    x: width - MARGIN.right + 10,
    y,
    width: 10,
    height: boxes[count - 1].y + plot.height - y,
  }
  return { columns, boxes, colourBar }
}

/** The height that suits a figure of this many maps. They stand side by side where each has room, or they are many. */
export function printedHeight(count: number, width: number): number {
  const room = width - MARGIN.left - MARGIN.right + COLUMN_GAP
  const rows = Math.min(3, Math.ceil(count / Math.max(1, Math.floor(room / ROOMY_WIDTH))))
  const across = room / Math.ceil(count / rows) - COLUMN_GAP
  const down = clamp(across / (rows > 1 && across > ROOMY_WIDTH ? 2 : BEST_ASPECT), ...PRINTED_HEIGHTS)
  return Math.ceil(rows * (down + HEADING_HEIGHT + ROW_GAP) + MARGIN.bottom)
}

export function cellCentre(axis: Axis, cell: number): number {
  return axis.first + cell * axis.step
}

/** The cell that holds a value, or the one at the nearer end. */
export function nearestCell(axis: Axis, value: number): number {
  return clamp(Math.round((value - axis.first) / axis.step), 0, axis.count - 1)
}

export function outerEdges(axes: Axis[]): Interval {
  return [
    Math.min(...axes.map((axis) => cellCentre(axis, -0.5))),
    Math.max(...axes.map((axis) => cellCentre(axis, axis.count - 0.5))),
  ]
}

/** The view that shows every cell of these maps whole. */
export function fullView(maps: DisplayMap[]): MapView {
  return {
    rangeM: outerEdges(maps.map((map) => map.rangeM)),
    velocityMps: outerEdges(maps.map((map) => map.velocityMps)),
  }
}

export function length([low, high]: Interval): number {
  return high - low
}

export function toPixel(box: Box, view: MapView, point: MapPoint): [x: number, y: number] {
  return [
    box.x + (box.width * (point.rangeM - view.rangeM[0])) / length(view.rangeM),
    box.y + (box.height * (view.velocityMps[1] - point.velocityMps)) / length(view.velocityMps),
  ]
}

export function fromPixel(box: Box, view: MapView, x: number, y: number): MapPoint {
  return {
    rangeM: view.rangeM[0] + ((x - box.x) / box.width) * length(view.rangeM),
    velocityMps: view.velocityMps[1] - ((y - box.y) / box.height) * length(view.velocityMps),
  }
}

export function contains(view: MapView, point: MapPoint): boolean {
  const within = ([low, high]: Interval, value: number): boolean => value >= low && value <= high
  return within(view.rangeM, point.rangeM) && within(view.velocityMps, point.velocityMps)
}

export function levelAt(map: DisplayMap, point: MapPoint): number | undefined {
  if (!contains(fullView([map]), point)) return undefined
  const row = nearestCell(map.velocityMps, point.velocityMps)
  return map.powerDb[row * map.rangeM.count + nearestCell(map.rangeM, point.rangeM)]
}

/** An interval widened to the edges of the cells that it touches, and their number. */
export function wholeCells(axis: Axis, [low, high]: Interval): { span: Interval; count: number } {
  const slack = 1e-6
  const first = Math.floor((low - axis.first) / axis.step + 0.5 + slack)
  const end = Math.ceil((high - axis.first) / axis.step + 0.5 - slack)
  return { span: [cellCentre(axis, first - 0.5), cellCentre(axis, end - 0.5)], count: end - first }
}

/**
 * For each of `count` equal parts of an interval, the first and last cell that it shows: all those centred in it,
 * or else the one under its middle. Outside the axis, the last comes before the first.
 */
export function cellSpans(axis: Axis, interval: Interval, count: number): [first: number, last: number][] {
  const start = (interval[0] - axis.first) / axis.step
  const stride = length(interval) / axis.step / count
  return Array.from({ length: count }, (_, part) => {
    const middle = Math.round(start + (part + 0.5) * stride)
    const first = stride > 1 ? Math.ceil(start + part * stride) : middle
    const last = stride > 1 ? Math.ceil(start + (part + 1) * stride) - 1 : middle
    return [Math.max(0, first), Math.min(axis.count - 1, last)]
  })
}

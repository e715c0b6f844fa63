/** A whole capture at a glance: each frame's map, seen along one axis, is a column. */
import type { EChartsOption } from 'echarts'
import { clamp } from '../../core/numeric/scalar'
import type { Axis, FrameResult } from '../../core/results/frame-result'
import type { FramePlace } from '../project/capture-item'
import type { Table } from '../tables/table'
import type { Box, Chart, ChartContext, Interval, Raster, Size } from './chart'
import { packColour, SHADES, shadeTable, type Palette } from './map/colours'
import { line, type Shape } from './map/drawing'
import { cellSpans } from './map/geometry'
import { cornerLabel, directionLabels, HALO, plotBox, timeFrameOption } from './time-frame'

export const PICTURES = {
  velocityMps: { title: 'Time-Doppler', quantity: 'Velocity', unit: 'm/s', levels: 'byVelocityDb' },
  rangeM: { title: 'Range-time', quantity: 'Range', unit: 'm', levels: 'byRangeDb' },
} as const

export type PictureAxis = keyof typeof PICTURES

interface Column {
  index: number
  /** In seconds: from the frame's start to the next one's. */
  span: Interval
  axis: Axis
  levelsDb: Float32Array
}

export interface TimePicture extends Chart {
  /** The index in the recording of the frame at a point, if the picture is drawn at this size in the window. */
  frameAt(x: number, y: number, size: Size): number | undefined
  table(): Table
}

/** The mark on the current frame keeps clear of the labels along the top. */
const LABEL_HEIGHT = 18
const NO_FRAME = '#2b303a'
const SCALE_DB = { narrowest: 10, widest: 80 }
/** The view holds the cells that rise this far from the floor to the peak, and no fewer cells than this. */
const LIT_SHARE = 0.3
const LEAST_CELLS = 32
const VIEW_MARGIN = 1.3

const middleOf = (values: ArrayLike<number>): number => Float64Array.from(values).sort()[values.length >> 1]
const edgesOf = ({ first, step, count }: Axis): Interval => [first - step / 2, first + (count - 0.5) * step]

function columnsOf(
  places: readonly FramePlace[],
  results: readonly FrameResult[],
  label: string,
  along: PictureAxis,
): Column[] {
  const gaps = places
    .slice(1)
    .map((next, at) => (next.timeS - places[at].timeS) / (next.index - places[at].index))
  const usualS = middleOf(gaps) || 1
  return places.flatMap(({ index, timeS }, position) => {
    const profiles = results[position].methods[label]?.profiles
    if (!profiles) return []
    const next = places[position + 1]
    const span = [timeS, next?.index === index + 1 ? next.timeS : timeS + usualS] as const
    return { index, span, axis: profiles[along], levelsDb: profiles[PICTURES[along].levels] }
  })
}

function scaleOf(columns: Column[]): Interval {
  const stride = Math.ceil(columns.length / 32)
  const floor = middleOf(
    columns.filter((_, at) => at % stride === 0).map(({ levelsDb }) => middleOf(levelsDb)),
  )
  const peak = columns.reduce((top, { levelsDb }) => levelsDb.reduce((a, b) => (b > a ? b : a), top), 0)
  const low = Math.max(Math.floor(floor) || 0, Math.ceil(peak) - SCALE_DB.widest)
  return [low, Math.max(Math.ceil(peak), low + SCALE_DB.narrowest)]
}

/** From range zero, or evenly about zero velocity, to a little past all that is lit. */
function viewOf(columns: Column[], [lowDb, highDb]: Interval, along: PictureAxis): Interval {
  const { axis } = columns[0]
  const litDb = lowDb + LIT_SHARE * (highDb - lowDb)
  const [low, high] = edgesOf(axis)
  let reach = (LEAST_CELLS * axis.step) / (along === 'rangeM' ? 1 : 2)
  for (const { axis: own, levelsDb } of columns) {
    levelsDb.forEach((level, cell) => {
      if (level > litDb) reach = Math.max(reach, VIEW_MARGIN * Math.abs(own.first + cell * own.step))
    })
  }
  return [along === 'rangeM' ? low : Math.max(low, -reach), Math.min(high, Math.max(reach, low + axis.step))]
}

interface Drawing {
  title: string
  label: string
  along: PictureAxis
  columns: Column[]
  times: Interval
  view: Interval
  levelsDb: Interval
  palette: Palette
  current?: Column
}

/** A pixel that covers several frames or cells shows their maximum, so no peak vanishes. */
function paint(
  { pixels, width, height }: Raster,
  { columns, times, view, levelsDb, palette }: Drawing,
): void {
  const [lowDb, highDb] = levelsDb
  const shades = new Int16Array(width * height).fill(-1)
  const pixelOf = (timeS: number): number => Math.round((width * (timeS - times[0])) / (times[1] - times[0]))
  for (const column of columns) {
    const left = Math.min(width - 1, pixelOf(column.span[0]))
    const right = Math.max(left + 1, pixelOf(column.span[1]))
    cellSpans(column.axis, view, height).forEach(([first, last], row) => {
      if (first > last) return
      let peakDb = lowDb
      for (let cell = first; cell <= last; cell++)
        if (column.levelsDb[cell] > peakDb) peakDb = column.levelsDb[cell]
      const shade = Math.min(SHADES - 1, (SHADES * (peakDb - lowDb)) / (highDb - lowDb))
      const start = (height - 1 - row) * width
      for (let at = start + left; at < start + right; at++) shades[at] = Math.max(shades[at], shade)
    })
  }
  const [table, missing] = [shadeTable(palette), packColour(NO_FRAME)]
  const out = new Uint32Array(pixels.buffer, pixels.byteOffset, shades.length)
  shades.forEach((shade, at) => (out[at] = shade < 0 ? missing : table[shade]))
}

function marks({ standalone }: ChartContext, box: Box, { label, along, current, times }: Drawing): Shape[] {
  const shapes = along === 'velocityMps' ? directionLabels(box) : []
  if (standalone) return shapes
  shapes.push(cornerLabel(label, box))
  if (!current) return shapes
  const [from, to] = current.span.map(
    (timeS) => box.x + (box.width * (timeS - times[0])) / (times[1] - times[0]),
  )
  const top = box.y + LABEL_HEIGHT
  const outline = `M${from - 0.5} ${top}H${to + 0.5}V${box.y + box.height}H${from - 0.5}Z`
  return [line(outline, HALO, 2.5), line(outline, '#ffffff', 1), ...shapes]
}

function pictureOption(context: ChartContext, drawing: Drawing): EChartsOption {
  const { quantity, unit } = PICTURES[drawing.along]
  return timeFrameOption(context, {
    ...drawing,
    name: `${quantity} (${unit})`,
    levelName: 'dB over median',
    paint: (raster) => paint(raster, drawing),
    marks: (box) => marks(context, box, drawing),
  })
}

function pictureTable({ title, along, columns, view }: Drawing): Table {
  const { quantity, unit } = PICTURES[along]
  return {
    title,
    columns: [
      { title: 'Frame', decimals: 0 },
      { title: 'Time', unit: 's', decimals: 6 },
      { title: quantity, unit, decimals: 3 },
      { title: 'Level', unit: 'dB', decimals: 1 },
    ],
    rows: columns.flatMap(({ index, span, axis, levelsDb }) =>
      Array.from(levelsDb, (level, cell) => [index, span[0], axis.first + cell * axis.step, level]).filter(
        ([, , value]) => value >= view[0] && value <= view[1],
      ),
    ),
  }
}

/** The methods of which at least two frames can be pictured, in the scenario's order. */
export function picturedMethods(results: readonly FrameResult[]): string[] {
  return Object.keys(results[0]?.methods ?? {}).filter(
    (label) => results.filter(({ methods }) => methods[label]?.profiles).length > 1,
  )
}

/** For one of `picturedMethods`. `current` is the index in the recording of a frame to mark. */
export function timePicture(
  places: readonly FramePlace[],
  results: readonly FrameResult[],
  label: string,
  along: PictureAxis,
  { current, palette = 'viridis' }: { current?: number; palette?: Palette } = {},
): TimePicture {
  const columns = columnsOf(places, results, label, along)
  const levelsDb = scaleOf(columns)
  const times = [columns[0].span[0], columns[columns.length - 1].span[1]] as const
  const drawing: Drawing = {
    title: `${PICTURES[along].title} of ${label}`,
    label,
    along,
    columns,
    times,
    view: viewOf(columns, levelsDb, along),
    levelsDb,
    palette,
    current: columns.find(({ index }) => index === current),
  }
  return {
    title: drawing.title,
    option: (context) => pictureOption(context, drawing),
    table: () => pictureTable(drawing),
    frameAt(x, y, size) {
      const box = plotBox(size)
      if (x !== clamp(x, box.x, box.x + box.width) || y !== clamp(y, box.y, box.y + box.height))
        return undefined
      const timeS = times[0] + ((times[1] - times[0]) * (x - box.x)) / box.width
      return columns.filter(({ span }) => span[0] <= timeS).at(-1)?.index
    },
  }
}

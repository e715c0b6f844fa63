import type { EChartsOption, GridComponentOption, XAXisComponentOption, YAXisComponentOption } from 'echarts'
import { clamp } from '../../../core/numeric/scalar'
import type { Box, Chart, ChartContext, Interval } from '../chart'
import { axisOption, baseOption, nameGap, textWidth, titleHeight } from '../frame'
import { seriesColour } from '../theme'
import { autoLevelsDb, type ColourScale } from './colours'
import { clipped, devicePixels, drawingSeries, line, picture, text, tile, type Shape } from './drawing'
import {
  contains,
  HEADING_HEIGHT,
  mapLayout,
  printedHeight,
  toPixel,
  wholeCells,
  type MapView,
} from './geometry'
import { levelTable } from './level-table'
import {
  DEFAULT_OVERLAYS,
  KEY_BACKGROUND,
  markSize,
  overlayPaths,
  OVERLAYS,
  type OverlayName,
  type Overlays,
  type OverlayStyle,
} from './overlays'
import { paintColourBar, paintMap } from './paint'
import { wholeView, type MapPanel } from './panel'

export interface MapSettings {
  title: string
  /** Names the colour bar. */
  levelName: string
  view: MapView
  scale: ColourScale
  overlays: Overlays
}

const KEY_HEIGHT = 30
const KEY_ROW_HEIGHT = 25
const KEY_MARGIN = 12
const NAME_WIDTH = 13
const TICK_SPACING = 54
const HALO = 'rgba(10, 8, 30, 0.55)'
const BOLD_WIDTH = 1.15
const MAX_NAMED_TARGETS = 12
/** Fewer cells would reach far outside the plot. */
const MIN_STRETCHED_CELLS = 8

function heading(
  { theme, standalone }: ChartContext,
  { label, note = '', colourIndex }: MapPanel,
  box: Box,
): Shape[] {
  const y = box.y - HEADING_HEIGHT / 2 + 1
  const indent = colourIndex === undefined ? 0 : 13
  const hasRoom = (form: string): boolean =>
    box.width - indent - textWidth(form) - 8 >= BOLD_WIDTH * textWidth(label)
  const shown = [note, note.replace(/ of (\d+) found/, '/$1')].find(hasRoom) ?? ''
  const room = box.width - indent - (shown ? textWidth(shown) + 8 : 0)
  // With no display, ECharts takes bold text to be as narrow as regular.
  const width = standalone ? room / BOLD_WIDTH : room
  const swatch = { x: box.x, y: y - 4.5, width: 8, height: 8 }
  return [
    ...(colourIndex === undefined ? [] : [tile(swatch, seriesColour(theme, colourIndex))]),
    text(label, box.x + indent, y, { fill: theme.text, fontSize: 12, fontWeight: 600, width }),
    text(shown, box.x + box.width, y, { fill: theme.mutedText, align: 'right' }),
  ]
}

function overlayLine(name: OverlayName, path: string, weight = 1.4): Shape {
  const { colour, dash }: OverlayStyle = OVERLAYS[name]
  return line(path, colour, name === 'protectedRange' ? 1 : weight, dash)
}

function targetNames({ targets, detections }: MapPanel, box: Box, view: MapView): Shape[] {
  if (targets.length > MAX_NAMED_TARGETS) return []
  const marks = targets.map((target) => toPixel(box, view, target))
  const placed: { x: number; y: number; half: number }[] = []
  return targets.flatMap((target, index) => {
    if (!target.name || !contains(view, target)) return []
    const [x, y] = toPixel(box, view, target)
    const half = Math.min(textWidth(target.name), box.width) / 2
    const centre = clamp(x, box.x + half, box.x + box.width - half)
    const style = { fill: '#ffffff', stroke: HALO, align: 'center', fontSize: 10, width: box.width } as const
    const detection = detections.find((candidate) => candidate.target === index) ?? target
    const isBelow = y < box.y + 26 || toPixel(box, view, detection)[1] < y - 4
    const isFree = (at: number): boolean =>
      placed.every((other) => Math.abs(other.y - at) > 11 || Math.abs(other.x - centre) > other.half + half)
    const clearsMarks = (at: number): boolean =>
      marks.every(([markX, markY]) => Math.abs(markY - at) > 14 || Math.abs(markX - centre) > half + 8)
    const free = (isBelow ? [18, 30, -18] : [-18, 18, -30]).map((offset) => y + offset).filter(isFree)
    const level = free.find(clearsMarks) ?? free.at(0)
    if (level === undefined) return []
    placed.push({ x: centre, y: level, half })
    return text(target.name, centre, level, style)
  })
}

function directions(box: Box, { velocityMps }: MapView): Shape[] {
  const style = { fill: '#ffffff', stroke: HALO, align: 'right', fontSize: 10 } as const
  const x = box.x + box.width - 5
  return [
    text(velocityMps[1] > 0 ? 'approaching ↑' : '', x, box.y + 10, style),
    text(velocityMps[0] < 0 ? 'receding ↓' : '', x, box.y + box.height - 9, style),
  ]
}

/** Where the renderer can stretch it, an axis whose cells are wider than pixels gets one pixel for each cell. */
function mapPicture(
  context: ChartContext,
  { map }: MapPanel,
  box: Box,
  { view, scale, overlays }: MapSettings,
): Shape {
  const along = (axis: keyof MapView, pixels: number): ReturnType<typeof wholeCells> => {
    const cells = wholeCells(map[axis], view[axis])
    const isStretched = context.stretchesImages && cells.count >= MIN_STRETCHED_CELLS && cells.count < pixels
    return isStretched ? cells : { span: view[axis], count: pixels }
  }
  const { width, height } = devicePixels(context, box)
  const [across, down] = [along('rangeM', width), along('velocityMps', height)]
  const painted = { rangeM: across.span, velocityMps: down.span }
  const [x, y] = toPixel(box, view, { rangeM: across.span[0], velocityMps: down.span[1] })
  const [right, bottom] = toPixel(box, view, { rangeM: across.span[1], velocityMps: down.span[0] })
  const image = picture(
    context,
    { x, y, width: right - x, height: bottom - y },
    (raster) => paintMap(raster, map, painted, scale, overlays.mask ? OVERLAYS.mask.colour : undefined),
    { width: across.count, height: down.count },
  )
  return context.stretchesImages ? clipped(box, [image]) : image
}

function panelShapes(context: ChartContext, panel: MapPanel, box: Box, settings: MapSettings): Shape[] {
  const { view, overlays } = settings
  const weight = markSize(Math.max(panel.targets.length, panel.detections.length), box) < 0.5 ? 0.9 : 1.4
  const marks = overlayPaths(panel, overlays, box, view).flatMap(([name, path]) =>
    name === 'protectedRange'
      ? overlayLine(name, path)
      : [line(path, HALO, 2 * weight), overlayLine(name, path, weight)],
  )
  return [
    mapPicture(context, panel, box, settings),
    ...heading(context, panel, box),
    // A little wider than the map, for marks at range zero.
    clipped({ ...box, x: box.x - 8, width: box.width + 8 }, [
      ...marks,
      ...(overlays.targets ? targetNames(panel, box, view) : []),
    ]),
  ]
}

/** Where each entry of the key begins, in rows that fit the width. */
function keyPlaces(names: OverlayName[], width: number): { x: number; row: number }[] {
  let [right, row] = [KEY_MARGIN, 0]
  return names.map((name) => {
    const room = 40 + textWidth(OVERLAYS[name].title)
    if (right + room > width + KEY_MARGIN) [right, row] = [KEY_MARGIN, row + 1]
    right += room
    return { x: right - room, row }
  })
}

function keyHeight(names: OverlayName[], width: number): number {
  return KEY_HEIGHT + KEY_ROW_HEIGHT * (keyPlaces(names, width).at(-1)?.row ?? 0)
}

/** Explains the marks which the maps hold. */
function key({ width, height, theme }: ChartContext, names: OverlayName[]): Shape[] {
  return keyPlaces(names, width).flatMap(({ x, row }, index) => {
    const { title, symbol } = OVERLAYS[names[index]]
    const y = height - keyHeight(names, width) + KEY_HEIGHT / 2 + row * KEY_ROW_HEIGHT
    return [
      tile({ x, y: y - 11, width: 22, height: 22 }, KEY_BACKGROUND),
      overlayLine(names[index], symbol(x + 11, y)),
      text(title, x + 27, y, { fill: theme.text }),
    ]
  })
}

function keyNames(panels: MapPanel[], { overlays, view }: MapSettings): OverlayName[] {
  const anywhere = { x: 0, y: 0, width: 1, height: 1 }
  const drawn = panels.flatMap((panel) => overlayPaths(panel, overlays, anywhere, view).map(([name]) => name))
  return (Object.keys(OVERLAYS) as OverlayName[]).filter((name) =>
    name === 'mask' ? overlays.mask : drawn.includes(name),
  )
}

/** Round values along a map's range, but for one whose label would run into the next map's first. */
function rangeTicks([low, high]: Interval, width: number): number[] {
  const least = ((high - low) * TICK_SPACING) / width
  const decade = 10 ** Math.floor(Math.log10(least))
  const step = decade * [1, 2, 2.5, 5, 10].find((factor) => factor * decade >= least)!
  const first = Math.ceil(low / step)
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) =>
    Number(((first + index) * step).toPrecision(12)),
  ).filter((value) => (width * (high - value)) / (high - low) >= textWidth(String(value)) / 2 - 2)
}

function grid({ x, y, width, height }: Box): GridComponentOption {
  return { left: x, top: y, width, height, outerBoundsMode: 'none' }
}

function mapsOption(context: ChartContext, panels: MapPanel[], settings: MapSettings): EChartsOption {
  const { theme, width, height } = context
  const { view, scale, overlays } = settings
  const hasKey = context.standalone && Object.values(overlays).some(Boolean)
  const names = hasKey ? keyNames(panels, settings) : []
  const size = { width, height: height - (hasKey ? keyHeight(names, width) : 0) }
  const { columns, boxes, colourBar } = mapLayout(panels.length, size, titleHeight(context))
  const bare = { splitLine: { show: false }, axisLine: { show: false, onZero: false } }

  const xAxis = boxes.map((box, gridIndex): XAXisComponentOption => {
    const axis = axisOption(theme, { name: 'Range (m)', span: view.rangeM }, box.width, 62)
    const customValues = rangeTicks(view.rangeM, box.width)
    const axisLabel = { ...axis.axisLabel, customValues, showMinLabel: true, showMaxLabel: true }
    const ticks: object = { axisLabel, axisTick: { ...axis.axisTick, customValues } }
    return { ...axis, ...bare, ...ticks, gridIndex, nameGap: 22, show: gridIndex + columns >= boxes.length }
  })
  const yAxis = boxes.map((box, gridIndex): YAXisComponentOption => {
    const spec = { name: 'Velocity (m/s)', span: view.velocityMps }
    const gap = Math.min(boxes[0].x - NAME_WIDTH, nameGap(spec, box.height, 40, 39))
    return {
      ...axisOption(theme, spec, box.height, 40),
      ...bare,
      gridIndex,
      nameGap: gap,
      show: gridIndex % columns === 0,
    }
  })
  const levelAxis = axisOption(
    theme,
    { name: settings.levelName, span: scale.levelsDb },
    colourBar.height,
    36,
  )
  xAxis.push({ gridIndex: boxes.length, show: false })
  yAxis.push({ ...levelAxis, ...bare, gridIndex: boxes.length, position: 'right', nameGap: 36 })

  const shapes = [
    ...panels.flatMap((panel, index) => panelShapes(context, panel, boxes[index], settings)),
    ...directions(boxes[0], view),
    picture(context, colourBar, (raster) => paintColourBar(raster, scale.palette)),
    ...key(context, names),
  ]
  return {
    ...baseOption(context, settings.title),
    grid: [...boxes, colourBar].map(grid),
    xAxis,
    yAxis,
    series: [drawingSeries(shapes)],
  }
}

/** What the levels of a frame's maps are relative to. */
export function levelName(isCapture: boolean): string {
  return isCapture ? 'dB over median' : 'dB over noise'
}

/** One or more range-Doppler maps side by side, on one colour scale. By default they are shown whole. */
export function mapsChart(panels: MapPanel[], chosen: Partial<MapSettings> = {}): Chart {
  const maps = panels.map(({ map }) => map)
  const settings: MapSettings = {
    title: chosen.title ?? (panels.length === 1 ? 'Range-Doppler map' : 'Range-Doppler maps'),
    levelName: chosen.levelName ?? levelName(false),
    view: chosen.view ?? wholeView(panels),
    scale: chosen.scale ?? { palette: 'viridis', levelsDb: autoLevelsDb(maps) },
    overlays: chosen.overlays ?? DEFAULT_OVERLAYS,
  }
  return {
    title: settings.title,
    option: (context) => mapsOption(context, panels, settings),
    table: () => levelTable(panels, settings),
    heightAt: (width) => printedHeight(panels.length, width) + keyHeight(keyNames(panels, settings), width),
  }
}

/** The axes and the colour bar about a picture of levels against time. */
import type { EChartsOption, GridComponentOption } from 'echarts'
import { unitFor } from './capture'
import type { Box, ChartContext, Interval, Raster, Size } from './chart'
import { axisOption, baseOption, nameGap, titleHeight } from './frame'
import type { ColourScale } from './map/colours'
import { drawingSeries, picture, text, type Shape } from './map/drawing'
import { paintColourBar } from './map/paint'

export interface TimeFrame extends ColourScale {
  title: string
  /** In seconds. */
  times: Interval
  /** The name of the upright axis, with its unit, and its span. */
  name: string
  view: Interval
  levelName: string
  paint(raster: Raster): void
  marks(box: Box): Shape[]
}

const MARGIN = { left: 60, right: 66, top: 10, bottom: 38 }
export const HALO = 'rgba(10, 8, 30, 0.55)'
const ON_PICTURE = { fill: '#ffffff', stroke: HALO, fontSize: 10 }

export function plotBox({ width, height }: Size, titled = 0): Box {
  return {
    x: MARGIN.left,
    y: MARGIN.top + titled,
    width: Math.max(1, Math.floor(width - MARGIN.left - MARGIN.right)),
    height: Math.max(1, Math.floor(height - MARGIN.top - MARGIN.bottom - titled)),
  }
}

/** For a picture whose upright axis is velocity. */
export function directionLabels({ x, y, width, height }: Box): Shape[] {
  const style = { ...ON_PICTURE, align: 'right' } as const
  return [
    text('approaching ↑', x + width - 5, y + 10, style),
    text('receding ↓', x + width - 5, y + height - 9, style),
  ]
}

/** Says whose picture it is, where it has no title. */
export function cornerLabel(label: string, { x, y, width }: Box): Shape {
  return text(label, x + 5, y + 10, { ...ON_PICTURE, align: 'left', width: width / 2 })
}

export function timeFrameOption(context: ChartContext, frame: TimeFrame): EChartsOption {
  const { theme } = context
  const { title, times, name, view, levelName, levelsDb, palette, paint, marks } = frame
  const box = plotBox(context, titleHeight(context))
  const bar = { ...box, x: box.x + box.width + 10, width: 10 }
  const time = unitFor(times[1], 's')
  const bare = { splitLine: { show: false }, axisLine: { show: false, onZero: false } }
  const across = {
    name: `Time (${time.name})`,
    span: [times[0] * time.scale, times[1] * time.scale] as const,
  }
  const level = axisOption(theme, { name: levelName, span: levelsDb }, box.height, 36)
  return {
    ...baseOption(context, title),
    grid: [box, bar].map(({ x, y, width, height }): GridComponentOption => ({
      left: x,
      top: y,
      width,
      height,
      outerBoundsMode: 'none',
    })),
    xAxis: [
      { ...axisOption(theme, across, box.width, 80), ...bare, nameGap: 22 },
      { gridIndex: 1, show: false },
    ],
    yAxis: [
      {
        ...axisOption(theme, { name, span: view }, box.height, 32),
        ...bare,
        nameGap: Math.min(MARGIN.left - 14, nameGap({ name, span: view }, box.height, 32, 36)),
      },
      { ...level, ...bare, gridIndex: 1, position: 'right', nameGap: 28 },
    ],
    series: [
      drawingSeries([
        picture(context, box, paint),
        picture(context, bar, (raster) => paintColourBar(raster, palette)),
        ...marks(box),
      ]),
    ],
  }
}

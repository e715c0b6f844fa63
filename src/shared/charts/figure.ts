/** A chart as a figure for a paper: at its printed size, with type of 8 pt, and readable in grey. */
import type { z } from 'zod'
import { InputError } from '../../core/messages/input-error'
import { field } from '../schema/fields'
import { parseQuantity } from '../schema/units'
import { quoted } from '../text/suggest'
import type { Chart } from './chart'
import { FONT_SIZE } from './frame'
import { forGrey } from './grey'
import { chartToSvg, exportContext } from './svg'
import { CHART_FONT, FIGURE_FONT, PRINT_THEME } from './theme'

/** In points. By default the height suits the chart. */
export interface FigureSize {
  widthPt: number
  heightPt?: number
}

export interface Figure extends Required<FigureSize> {
  title: string
  svg: string
}

export const FIGURE_FORMATS = ['pdf', 'svg'] as const
export type FigureFormat = (typeof FIGURE_FORMATS)[number]

export const COLUMN_WIDTH = '3.5in'
/** The first is embedded. The others have about its widths, for a program that ignores embedded fonts. */
const FONT_FAMILIES = `'${FIGURE_FONT}', Arial, Helvetica, sans-serif`

const POINTS_A_UNIT = 8 / FONT_SIZE
const POINTS_A_METRE = 72 / 0.0254
/** Pictures get about 400 pixels an inch. */
const PIXEL_RATIO = 4
/** Of the plot and its axes, under the legend. */
const HEIGHT = { ofWidth: 0.66, most: 320 }

/** A length on paper, in points. */
export const printedLength: z.ZodType<number> = field((input) => {
  const [, number, unit] = /^(.*\d)\s*(in|mm|cm|pt)$/.exec(String(input).trim()) ?? []
  if (!unit)
    throw new InputError(`expected a length in in, mm, cm or pt, such as 3.5in, not ${quoted(input)}`)
  const points =
    unit === 'pt' ? parseQuantity(number, '') : POINTS_A_METRE * parseQuantity(`${number} ${unit}`, 'm')
  const rounded = Number(points.toFixed(2))
  if (rounded < 108 || rounded > 1440)
    throw new InputError(`must be from 1.5 to 20 in, or 39 to 508 mm, not ${input}`)
  return rounded
})

const PRINTED = { theme: PRINT_THEME, print: true, pixelRatio: PIXEL_RATIO }

/** A longer legend makes the figure taller, and leaves the plot as it is. */
function usualHeight(chart: Chart, width: number): number {
  const height = Math.min(HEIGHT.most, HEIGHT.ofWidth * width)
  const { grid } = chart.option({ ...exportContext({ width, height }), ...PRINTED, pixelRatio: 0 })
  return height + Number([grid].flat()[0]?.top ?? 0)
}

export function figureOf(chart: Chart, { widthPt, heightPt: wantedPt }: FigureSize): Figure {
  const width = widthPt / POINTS_A_UNIT
  const heightPt =
    wantedPt ?? Math.round(POINTS_A_UNIT * (chart.heightAt?.(width) ?? usualHeight(chart, width)))
  const height = heightPt / POINTS_A_UNIT
  const printed: Chart = { ...chart, option: (context) => forGrey(chart.option(context), context.theme) }
  const svg = chartToSvg(printed, { width, height }, PRINTED)
    .replace(/^<svg width="[^"]*" height="[^"]*"/, `<svg width="${widthPt}pt" height="${heightPt}pt"`)
    .replaceAll(CHART_FONT, FONT_FAMILIES)
    // Drawing programs disagree on baselines by name.
    .replaceAll('<text dominant-baseline="central"', '<text dy="0.35em"')
  return { title: chart.title, widthPt, heightPt, svg }
}

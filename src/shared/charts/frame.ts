/** What all charts share: background, title, legend, tooltip and the look of an axis. */
import type {
  EChartsOption,
  LegendComponentOption,
  LineSeriesOption,
  XAXisComponentOption,
  YAXisComponentOption,
} from 'echarts'
import { clamp } from '../../core/numeric/scalar'
import { decimalsFor, fixed, significant } from '../../core/messages/numbers'
import type { ChartContext, Interval } from './chart'
import { CHART_FONT, type ChartTheme } from './theme'

export const FONT_SIZE = 11
const TITLE_HEIGHT = 34
const LEGEND_ROW_HEIGHT = 19
const LEGEND_ICON_WIDTH = 14
const LEGEND_GAP = 9
const LEGEND_MARGIN = 10
/** Of a legend whose icons must show dashes and markers. */
const KEY = { iconWidth: 28, iconHeight: 8, lineHeight: 13, rowGap: 2 }

export interface AxisSpec {
  /** With its unit: "Range (m)". */
  name: string
  /** By default the axis spans the data, out to round values. */
  span?: Interval
  log?: boolean
  /** Ticks on whole numbers only. */
  whole?: boolean
}

export interface PlotSpec {
  title: string
  x: AxisSpec
  y: AxisSpec
  /** The names of the series that the legend lists. */
  legend: string[]
  /** More of them, in rows of their own, which explain the styles of line. */
  lineKey?: string[]
}

// Formatters are the same functions every time, so that the window can tell when a chart's frame has not changed.
const tickText = (value: number): string => significant(value, 9)
const powerText = (value: number): string =>
  `10${String(Math.round(Math.log10(value))).replace(/./g, (sign) => '⁰¹²³⁴⁵⁶⁷⁸⁹⁻'['0123456789-'.indexOf(sign)])}`
const tooltipText = (value: unknown): string => significant(Number(value), 4)
const pointerTexts = new Map<string, (pointer: { value: unknown }) => string>()

function pointerText(axisName: string): (pointer: { value: unknown }) => string {
  const format =
    pointerTexts.get(axisName) ?? (({ value }) => `${axisName}: ${significant(Number(value), 5)}`)
  pointerTexts.set(axisName, format)
  return format
}

const CHARACTER_EMS: [RegExp, number][] = [
  [/[ijl.,:;'|! ]/, 0.27],
  [/[frt()-]/, 0.39],
  [/[mwMW%]/, 0.88],
  [/[A-Z\d]/, 0.65],
  [/[\u2e80-\u{10ffff}]/u, 1],
]

/** Near enough to lay out a legend, where there may be no canvas to measure with. */
export function textWidth(text: string): number {
  let ems = 0
  for (const character of text) ems += CHARACTER_EMS.find(([kind]) => kind.test(character))?.[1] ?? 0.57
  return ems * FONT_SIZE
}

export function titleHeight({ standalone, print }: ChartContext): number {
  return standalone && !print ? TITLE_HEIGHT : 0
}

export function baseOption(context: ChartContext, title: string): EChartsOption {
  const { theme, width } = context
  const textStyle = { color: theme.text, fontSize: 14, width: width - 24, overflow: 'truncate' } as const
  return {
    animation: false,
    backgroundColor: theme.background,
    color: [...theme.series],
    textStyle: { fontFamily: CHART_FONT, fontSize: FONT_SIZE, color: theme.text },
    ...(titleHeight(context) > 0 && { title: { text: title, left: 7, top: 6, textStyle } }),
  }
}

/** An axis whose ticks lie about `tickSpacing` pixels apart over `length` pixels. */
export function axisOption(
  theme: ChartTheme,
  { name, span, log, whole }: AxisSpec,
  length: number,
  tickSpacing: number,
): XAXisComponentOption & YAXisComponentOption {
  // The ends of a given span are seldom round, so they get neither tick nor label.
  const showEnds = span && !whole ? false : undefined
  return {
    type: log ? 'log' : 'value',
    name,
    nameLocation: 'middle',
    nameMoveOverlap: false,
    nameTextStyle: { color: theme.mutedText, fontSize: FONT_SIZE },
    min: span?.[0],
    max: span?.[1],
    scale: true,
    minInterval: whole ? 1 : undefined,
    splitNumber: clamp(Math.round(length / tickSpacing), 2, 10),
    axisLine: { show: true, onZero: false, lineStyle: { color: theme.axis } },
    axisTick: { show: true, length: 3, lineStyle: { color: theme.axis } },
    axisLabel: {
      color: theme.mutedText,
      fontSize: FONT_SIZE,
      margin: 6,
      hideOverlap: true,
      showMinLabel: showEnds,
      showMaxLabel: showEnds,
      formatter: tickText,
    },
    splitLine: { lineStyle: { color: theme.gridLine } },
  } as XAXisComponentOption & YAXisComponentOption
}

/** As journals draw one: powers of ten, steps of 1, 2 or 5, and labels on ends that are round. */
const printedAxis: typeof axisOption = (theme, spec, length, tickSpacing) => {
  const { span, log, whole } = spec
  const option = axisOption(theme, spec, length, tickSpacing)
  if (log) Object.assign(option.axisLabel!, { formatter: powerText })
  if (log || !span) return option
  const least = Math.max(whole ? 1 : 0, (0.7 * (span[1] - span[0]) * tickSpacing) / length)
  const decade = 10 ** Math.floor(Math.log10(least))
  const step = decade * [1, 2, 5, 10].find((digit) => digit * decade >= least)!
  const [showMinLabel, showMaxLabel] = span.map((end) => end % step === 0)
  Object.assign(option.axisLabel!, { showMinLabel, showMaxLabel })
  // Asking for more ticks than the least step allows gives exactly that step.
  return Object.assign(option, { minInterval: step, splitNumber: 100 })
}

/** Fills rows with names, each of which takes `widthOf` and then a gap. */
function legendRows(names: string[], width: number, widthOf: (name: string) => number): string[][] {
  const rows: string[][] = []
  let room = 0
  for (const name of names) {
    if (widthOf(name) > room) [rows[rows.length], room] = [[], width - 2 * LEGEND_MARGIN]
    rows[rows.length - 1].push(name)
    room -= widthOf(name) + LEGEND_GAP
  }
  return rows
}

interface LegendLayout {
  height: number
  /** Each has its `top`, counted from that of the first. */
  parts: (LegendComponentOption & { top: number })[]
}

function plainLegend(names: string[], width: number): LegendLayout {
  const rows = legendRows(names, width, (name) => LEGEND_ICON_WIDTH + 5 + textWidth(name))
  return {
    height: rows.length * LEGEND_ROW_HEIGHT,
    parts: [{ data: names, top: 0, right: LEGEND_MARGIN, itemWidth: LEGEND_ICON_WIDTH, itemHeight: 6 }],
  }
}

/** Each row is a legend of its own, so that no font can push an entry into the plot. A long name is wrapped. */
function keyedLegend(groups: string[][], width: number): LegendLayout {
  const icon = KEY.iconWidth + 5
  const room = width - 2 * LEGEND_MARGIN - icon
  let top = 0
  const parts = groups
    .flatMap((names) => legendRows(names, width, (name) => icon + textWidth(name)))
    .map((data): LegendLayout['parts'][number] => {
      const lines = textWidth(data[0]) > room ? Math.ceil((1.2 * textWidth(data[0])) / room) : 1
      const height = lines * KEY.lineHeight + KEY.rowGap
      top += height
      return {
        data,
        top: top - height,
        width: 2 * width,
        itemWidth: KEY.iconWidth,
        itemHeight: KEY.iconHeight,
        itemStyle: { borderWidth: 1 },
        lineStyle: { width: 'inherit' as 'auto' },
        textStyle: {
          lineHeight: KEY.lineHeight,
          ...(lines > 1 && { width: 0.92 * room, overflow: 'break' }),
        },
      }
    })
  return { height: top + 4, parts }
}

export function legendLayout(
  { width, print }: ChartContext,
  legend: string[],
  lineKey?: string[],
): LegendLayout {
  return print || lineKey ? keyedLegend([legend, lineKey ?? []], width) : plainLegend(legend, width)
}

/** A chart with one pair of axes, complete but for its `series`. */
export function plotFrame(context: ChartContext, { title, x, y, legend, lineKey }: PlotSpec): EChartsOption {
  const { theme, width, height, print } = context
  const legendTop = titleHeight(context) + 6
  const layout = legendLayout(context, legend, lineKey)
  const top = legendTop + 3 + layout.height
  const decimals = print && y.span ? decimalsFor((y.span[1] - y.span[0]) / 8) : 0
  const widest = Math.max(0, ...(y.span ?? []).map((end) => textWidth(fixed(end, decimals))))
  const left = y.log ? (print ? 52 : 62) : clamp(Math.ceil(widest) + 28, 52, 80)
  const grid = { left, right: 16, top, bottom: 38 }
  const axis = print ? printedAxis : axisOption
  return {
    ...baseOption(context, title),
    grid: { ...grid, outerBoundsMode: 'none' },
    xAxis: { ...axis(theme, x, width - grid.left - grid.right, print ? 56 : 80), nameGap: 22 },
    yAxis: { ...axis(theme, y, height - grid.top - grid.bottom, 28), nameGap: grid.left - 18 },
    legend: layout.parts.map((part) => ({
      ...part,
      top: legendTop + part.top,
      left: LEGEND_MARGIN,
      padding: 0,
      itemGap: LEGEND_GAP,
      textStyle: { ...part.textStyle, color: theme.text, fontSize: FONT_SIZE },
      inactiveColor: theme.axis,
    })),
    tooltip: {
      trigger: 'axis',
      appendTo: 'body',
      transitionDuration: 0,
      padding: [5, 8],
      backgroundColor: theme.background,
      borderColor: theme.axis,
      textStyle: { color: theme.text, fontSize: FONT_SIZE },
      valueFormatter: tooltipText,
      axisPointer: { label: { formatter: pointerText(x.name) } },
    },
  }
}

/** A curve through [x, y] points. It has no markers unless `symbol` names one. */
export function curve(
  name: string,
  colour: string,
  data: number[][],
  { width = 1.5, type = 'solid', symbol = 'none' }: CurveStyle = {},
): LineSeriesOption {
  return {
    type: 'line',
    name,
    data,
    color: colour,
    symbol,
    symbolSize: 5,
    lineStyle: { width, type },
    // Keeps a marker out of the legend too.
    itemStyle: symbol === 'none' ? { opacity: 0 } : undefined,
    emphasis: { disabled: true },
  }
}

export interface CurveStyle {
  width?: number
  /** By name, or as the lengths of its dashes and gaps. */
  type?: 'solid' | 'dashed' | 'dotted' | number[]
  symbol?: 'none' | 'circle' | 'emptyCircle' | 'diamond' | 'triangle' | 'rect'
}

/** Labelled vertical lines, for a series' `markLine`. */
export function verticalMarks(
  theme: ChartTheme,
  marks: { at: number; label?: string }[],
): LineSeriesOption['markLine'] {
  return {
    silent: true,
    symbol: 'none',
    precision: -1,
    lineStyle: { color: theme.mutedText, type: 'dotted', width: 1 },
    label: {
      color: theme.mutedText,
      fontSize: FONT_SIZE - 1,
      position: 'insideEndBottom',
      width: 90,
      overflow: 'truncate',
    },
    data: marks.map(({ at, label = '' }) => ({ xAxis: at, label: { formatter: () => label } })),
  }
}

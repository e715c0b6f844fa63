/** What all charts share: background, title, legend, tooltip and the look of an axis. */
import type {
  EChartsOption,
  LegendComponentOption,
  LineSeriesOption,
  XAXisComponentOption,
  YAXisComponentOption,
} from 'echarts'
import { clamp } from '../../core/numeric/scalar'
import { significant } from '../../core/messages/numbers'
import type { Chart, ChartContext, Interval } from './chart'
import { CHART_FONT, type ChartTheme } from './theme'

export const FONT_SIZE = 11
const TITLE_HEIGHT = 34
const LEGEND_ROW_HEIGHT = 19
const LEGEND_ICON_WIDTH = 14
const LEGEND_GAP = 9
const LEGEND_MARGIN = 10
/** Of a legend whose icons must show dashes and markers. */
const KEY = { iconWidth: 28, iconHeight: 8, lineHeight: 13, rowGap: 2 }

/** An axis that reaches this far from zero counts in thousands. */
const LARGE = 1e4
const PREFIXABLE_UNIT = /\((m|m\/s|Hz|Hz\/s)\)$/
/** From an axis to its labels, from those to its name, and the room for the name. */
const UPRIGHT = { labels: 6, gap: 4, name: 18 }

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
const inThousands = (value: number): string => tickText(value / 1e3)
const inMillions = (value: number): string => tickText(value / 1e6)
const withPrefix = (value: number): string =>
  Math.abs(value) >= 1e6
    ? `${inMillions(value)}M`
    : Math.abs(value) >= 1e3
      ? `${inThousands(value)}k`
      : tickText(value)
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

/** An axis's name and the text of its ticks. Large values take a prefix: in the unit, or else on each tick. */
function lettering({ name, span = [0, 0], log }: AxisSpec): { name: string; formatter: typeof tickText } {
  const reach = Math.max(...span.map(Math.abs))
  if (reach < LARGE) return { name, formatter: tickText }
  if (log) return { name, formatter: powerText }
  if (!PREFIXABLE_UNIT.test(name))
    return { name, formatter: span[1] - span[0] > reach / 10 ? withPrefix : tickText }
  return reach < 1e3 * LARGE
    ? { name: name.replace(PREFIXABLE_UNIT, '(k$1)'), formatter: inThousands }
    : { name: name.replace(PREFIXABLE_UNIT, '(M$1)'), formatter: inMillions }
}

const tickCount = (length: number, tickSpacing: number): number =>
  clamp(Math.round(length / tickSpacing), 2, 10)

/** How far from an upright axis its name must stand to clear the widest tick, and never less than `least`. */
export function nameGap(spec: AxisSpec, length: number, tickSpacing: number, least: number): number {
  if (!spec.span) return least
  const [low, high] = spec.span
  // A step is a whole number of these, so no tick has more digits than the multiples nearest the ends.
  const unit = 10 ** Math.floor(Math.log10((high - low) / tickCount(length, tickSpacing)))
  const ticks = spec.log
    ? [low, high, 10 * low]
    : [0, 1]
        .flatMap((step) => [Math.ceil(low / unit) + step, Math.floor(high / unit) - step])
        .map((count) => count * unit)
  const widest = Math.max(...ticks.map(lettering(spec).formatter).map(textWidth))
  return Math.max(least, Math.ceil(widest) + UPRIGHT.labels + UPRIGHT.gap)
}

/** An axis whose ticks lie about `tickSpacing` pixels apart over `length` pixels. */
export function axisOption(
  theme: ChartTheme,
  spec: AxisSpec,
  length: number,
  tickSpacing: number,
): XAXisComponentOption & YAXisComponentOption {
  const { span, log, whole } = spec
  const { name, formatter } = lettering(spec)
  // The ends of a given span are seldom round, so they get neither tick nor label.
  const showEnds = span && !whole ? false : undefined
  return {
    type: log ? 'log' : 'value',
    name,
    // The data keep their unit, whatever prefix the ticks have.
    dataName: spec.name,
    nameLocation: 'middle',
    nameMoveOverlap: false,
    nameTextStyle: { color: theme.mutedText, fontSize: FONT_SIZE },
    min: span?.[0],
    max: span?.[1],
    scale: true,
    minInterval: whole ? 1 : undefined,
    splitNumber: tickCount(length, tickSpacing),
    axisLine: { show: true, onZero: false, lineStyle: { color: theme.axis } },
    axisTick: { show: true, length: 3, lineStyle: { color: theme.axis } },
    axisLabel: {
      color: theme.mutedText,
      fontSize: FONT_SIZE,
      margin: UPRIGHT.labels,
      hideOverlap: true,
      showMinLabel: showEnds,
      showMaxLabel: showEnds,
      formatter,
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
  const bottom = 38
  const plotHeight = height - top - bottom
  // Ticks in print are closer, and those of a logarithmic axis are short powers of ten.
  const gap = nameGap(print && y.log ? { name: y.name } : y, plotHeight, print ? 20 : 28, 34)
  const grid = { left: gap + UPRIGHT.name, right: 16, top, bottom }
  const axis = print ? printedAxis : axisOption
  return {
    ...baseOption(context, title),
    grid: { ...grid, outerBoundsMode: 'none' },
    xAxis: { ...axis(theme, x, width - grid.left - grid.right, print ? 56 : 80), nameGap: 22 },
    yAxis: { ...axis(theme, y, plotHeight, 28), nameGap: gap },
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

/** The height at which a chart of `plotFrame`, in a panel this wide, has a plot of `plotHeight` under its legend. */
export function heightForPlot(chart: Chart, context: ChartContext, plotHeight: number): number {
  const { top, bottom } = chart.option(context).grid as Record<'top' | 'bottom', number>
  return top + plotHeight + bottom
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

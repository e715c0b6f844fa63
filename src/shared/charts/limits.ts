import type { BarSeriesOption } from 'echarts'
import type { FrameResult } from '../../core/results/frame-result'
import { floorName, limitRows, limitsTitle } from '../tables/limits'
import type { Chart } from './chart'
import { FONT_SIZE, plotFrame, textWidth, verticalMarks } from './frame'
import { ownColour } from './method-colours'
import { seriesColour } from './theme'

/** Bars start here. A floor this far under the noise raises it by less than 0.01 dB. */
const LOWEST_DB = -40
/** A narrower chart gives each cause only its first figure. */
const ROOMY_WIDTH = 560
/** No cause's figures take more than this share of the chart's width. */
const MOST_SHARE = 0.4
/** Lighter in grey than any method's colour. */
const PALE = '#cccccc'
const NAMES = { before: 'Before the fit', after: 'After' }

/** The floor that each cause sets, as a bar, with what the fit leaves of it drawn within. */
export function limitChart(result: FrameResult, label: string): Chart {
  const title = limitsTitle(label)
  const rows = limitRows(result, label)
  const highestDb = 10 * Math.ceil(Math.max(...rows.map(({ beforeDb }) => beforeDb)) / 10 + 0.1)
  const widest = (texts: (string | undefined)[]): number =>
    Math.max(0, ...texts.map((text = '') => textWidth(text)))
  return {
    title,
    heightAt: () => 70 + 20 * rows.length,
    option(context) {
      const { theme } = context
      const frame = plotFrame(context, {
        title,
        x: {
          name: `Floor over the ${floorName(result, label)} (dB)`,
          span: [LOWEST_DB, highestDb],
          whole: true,
        },
        y: { name: 'Cause' },
        legend: Object.values(NAMES),
      })
      const bars = (name: string, color: string, key: 'beforeDb' | 'afterDb'): BarSeriesOption => ({
        type: 'bar',
        name,
        color,
        data: rows.map((row) => [row[key], row.title]),
        barGap: '-100%',
        barCategoryGap: '30%',
        barMaxWidth: 16,
        emphasis: { disabled: true },
      })
      const side = (position: 'left' | 'right', labels: string[], color: string) =>
        ({
          type: 'category',
          position,
          inverse: true,
          data: rows.map(({ title }) => title),
          axisLine: { show: position === 'left', onZero: false, lineStyle: { color: theme.axis } },
          axisTick: { show: false },
          axisLabel: {
            color,
            fontSize: FONT_SIZE,
            interval: 0,
            margin: 6,
            formatter: (_: string, row: number) => labels[row],
          },
        }) as const
      const [titles, measured] = [
        rows.map(({ title }) => title),
        rows.map(({ measured: text = '' }) =>
          context.width < ROOMY_WIDTH || textWidth(text) > MOST_SHARE * context.width
            ? text.split(',')[0]
            : text,
        ),
      ]
      return {
        ...frame,
        grid: { ...frame.grid, left: widest(titles) + 20, right: widest(measured) + 20 },
        xAxis: { ...frame.xAxis, startValue: LOWEST_DB, splitNumber: 4 },
        yAxis: [side('left', titles, theme.text), side('right', measured, theme.mutedText)],
        tooltip: { ...frame.tooltip, axisPointer: { type: 'shadow' } },
        series: [
          bars(NAMES.before, context.print ? PALE : theme.axis, 'beforeDb'),
          {
            ...bars(NAMES.after, seriesColour(theme, ownColour(result.methods[label].method)), 'afterDb'),
            markLine: verticalMarks(theme, [{ at: 0 }]),
          },
        ],
      }
    },
  }
}

/** A site's coverage: where each receiver finds the target, and what time and cells buy. */
import type { LineSeriesOption } from 'echarts'
import type { Scenario } from '../../core/scenario/scenario'
import { WANTED_PD } from '../../core/theory/reach'
import type { MethodCoverage, SiteCoverage } from '../../core/theory/site-coverage'
import { knownShare } from '../../core/waveform/pattern'
import type { CheckedReaches } from '../project/scenario-item'
import type { Chart } from './chart'
import { type AxisSpec, curve, plotFrame, verticalMarks } from './frame'
import { methodColours } from './method-colours'
import { seriesColour } from './theme'

/** The picture reaches this many times as high as the target or the mast, and a little past the furthest reach. */
const VIEW = { ofHeight: 4, leastHeightM: 200, ofReach: 1.08 }

interface Plot {
  title: string
  x: AxisSpec
  y: AxisSpec
  pointsOf(own: MethodCoverage): number[][]
  /** A receiver's dot, and the ends of a bar through it. */
  dotOf?(own: MethodCoverage, label: string): { at: number[]; bar?: number[][] } | undefined
  upright?: { at: number; label: string }
  level?: { at: number; label: string }
}

function chartOf(scenario: Scenario, { methods }: SiteCoverage, plot: Plot): Chart {
  const { title, x, y, upright, level } = plot
  const colours = methodColours(scenario.methods)
  const lines = scenario.methods.map(({ label }) => plot.pointsOf(methods[label]))
  return {
    title,
    option(context) {
      const { theme } = context
      const series = scenario.methods.flatMap(({ label }, index): LineSeriesOption[] => {
        if (lines[index].length === 0) return []
        const colour = seriesColour(theme, colours[index])
        // A curve that lies on an earlier one is dashed, so that both show.
        const isTwin = lines.slice(0, index).some((other) => String(other) === String(lines[index]))
        const dot = plot.dotOf?.(methods[label], label)
        const quiet = { tooltip: { show: false } }
        return [
          curve(label, colour, lines[index], { width: 2, type: isTwin ? 'dashed' : 'solid' }),
          ...(dot
            ? [{ ...curve(label, colour, [dot.at], { symbol: 'circle' }), symbolSize: 8, ...quiet }]
            : []),
          ...(dot?.bar ? [{ ...curve(label, colour, dot.bar), ...quiet }] : []),
        ]
      })
      const ends = level && x.span ? x.span.map((end) => [end, level.at]) : []
      series.push({
        ...curve(level?.label ?? '', theme.mutedText, ends, { width: 1, type: 'dashed' }),
        markLine: verticalMarks(theme, upright ? [upright] : []),
      })
      const legend = [...new Set(series.map(({ name }) => String(name)))].filter(Boolean)
      return { ...plotFrame(context, { title, x, y, legend }), series }
    },
  }
}

export function coverageCharts(
  scenario: Scenario,
  coverage: SiteCoverage,
  checked: CheckedReaches,
): Record<'heights' | 'found' | 'time' | 'share', Chart> {
  const all = Object.values(coverage.methods)
  const trials = new Map(Object.entries(checked))
  const { heightM: mastM = 0 } = scenario.site
  const { heightM = mastM } = coverage.subject
  const furthestM = (points: { rangeM: number }[]): number =>
    Math.max(coverage.protectedRangeM, ...points.map(({ rangeM }) => rangeM))
  const [rangeName, reach] = ['Slant range (m)', { name: 'Reach (m)' }]
  const topM = Math.max(VIEW.leastHeightM, VIEW.ofHeight * Math.max(heightM, mastM))
  const inView = all.flatMap(({ contour }) => contour.filter((point) => point.heightM <= topM))
  const reachSpan = (points: { reachM: number }[]): AxisSpec['span'] => [
    0,
    VIEW.ofReach * Math.max(1, ...points.map(({ reachM }) => reachM)),
  ]
  const ifSeen = <Point extends { reachM: number }>(points: Point[]): Point[] =>
    points.some(({ reachM }) => reachM > 0) ? points : []
  return {
    heights: chartOf(scenario, coverage, {
      title: `Where ${100 * WANTED_PD}% of frames find the target`,
      x: { name: rangeName, span: [0, VIEW.ofReach * furthestM(inView)] },
      y: { name: 'Height (m)', span: [0, topM] },
      pointsOf: ({ contour }) => contour.map((point) => [point.rangeM, point.heightM]),
      dotOf: ({ reachM }) => (reachM ? { at: [reachM, heightM] } : undefined),
      upright: { at: coverage.protectedRangeM, label: 'Protected range' },
      level: { at: heightM, label: "Target's height" },
    }),
    found: chartOf(scenario, coverage, {
      title: 'Found against range',
      x: {
        name: rangeName,
        span: [0, furthestM(all.flatMap(({ byRange }) => byRange.filter(({ found }) => found > 0)))],
      },
      y: { name: 'Found (%)', span: [0, 102] },
      pointsOf: ({ byRange }) => byRange.map(({ rangeM, found }) => [rangeM, 100 * found]),
      dotOf(_, label) {
        const own = trials.get(label)
        return (
          own && {
            at: [own.rangeM, 100 * own.found],
            bar: own.interval.map((end) => [own.rangeM, 100 * end]),
          }
        )
      },
      level: { at: 100 * WANTED_PD, label: `${100 * WANTED_PD}%` },
    }),
    time: chartOf(scenario, coverage, {
      title: 'Reach against integration',
      x: { name: 'Integration (ms)' },
      y: { ...reach, span: reachSpan(all.flatMap(({ byTime }) => byTime)) },
      pointsOf: ({ byTime }) => ifSeen(byTime).map(({ seconds, reachM }) => [1e3 * seconds, reachM]),
      upright: { at: 1e3 * coverage.integrationS, label: 'Now' },
    }),
    share: chartOf(scenario, coverage, {
      title: 'Reach against cells used',
      x: { name: 'Cells used for sensing (%)', span: [0, 100] },
      y: { ...reach, span: reachSpan(all.flatMap(({ byShare }) => byShare)) },
      pointsOf: ({ byShare }) => ifSeen(byShare).map(({ share, reachM }) => [100 * share, reachM]),
      upright: { at: 100 * knownShare(scenario.waveform), label: 'Now' },
    }),
  }
}

import type { FrameResult } from '../../core/results/frame-result'
import { isLevel } from '../../core/messages/numbers'
import type { Chart } from './chart'
import { curve, plotFrame, type CurveStyle } from './frame'
import { resultColours } from './method-colours'
import { seriesColour } from './theme'

export const CONVERGENCE_METRICS = {
  sinrDb: 'SINR',
  pslrDb: 'PSLR',
  floorDb: 'Floor',
  residualDb: 'Residual',
} as const

/** Neighbours often converge alike, so they differ enough to show through each other. */
const STYLES: CurveStyle[] = [
  { symbol: 'diamond', type: 'dashed' },
  { symbol: 'circle', width: 2 },
]

export type ConvergenceMetric = keyof typeof CONVERGENCE_METRICS

/** The metrics that some method recorded at each iteration. All but the residual need the truth. */
export function recordedMetrics(frame: FrameResult): ConvergenceMetric[] {
  const steps = Object.values(frame.methods).flatMap(({ history }) => history)
  const metrics = Object.keys(CONVERGENCE_METRICS) as ConvergenceMetric[]
  return metrics.filter((metric) => steps.some((step) => isLevel(step[metric])))
}

/** A metric against iteration, for each method that iterates. Iteration 0 is the received frame. */
export function convergenceChart(frame: FrameResult, metric: ConvergenceMetric): Chart {
  const name = CONVERGENCE_METRICS[metric]
  const title = `${name} against iteration`
  const colours = resultColours(frame)
  return {
    title,
    option(context) {
      const series = Object.entries(frame.methods).flatMap(([label, { history }], index) => {
        const points = history.flatMap(({ [metric]: value }, step) => (isLevel(value) ? [[step, value]] : []))
        if (history.every((step) => step[metric] === undefined)) return []
        const line = curve(
          label,
          seriesColour(context.theme, colours[index]),
          points,
          STYLES[index % STYLES.length],
        )
        return { ...line, symbolSize: index % 2 ? 9 : 6 }
      })
      const levels = series.flatMap(({ data }) => (data as number[][]).map(([, level]) => level))
      const [low, high] = [Math.min(...levels), Math.max(...levels)]
      // A flat curve would otherwise get ticks of many decimals.
      const span = levels.length > 0 && high - low < 1 ? ([low - 1, high + 1] as const) : undefined
      const legend = series.map((line) => String(line.name))
      const axes = { x: { name: 'Iteration', whole: true }, y: { name: `${name} (dB)`, span } }
      return { ...plotFrame(context, { title, legend, ...axes }), series }
    },
  }
}

import type { Chart } from '../../shared/charts/chart'
import { heightForPlot } from '../../shared/charts/frame'
import { exportContext } from '../../shared/charts/svg'

const LEAST_PLOT_HEIGHT = 250
/** A panel's heading and borders. */
const PANEL = { height: 34, width: 6 }

/** The views set no study's chart narrower than this. */
const LEAST_PANEL_WIDTH = 400

/** The style of a study's panel, whose plot keeps its height however many rows the legend takes. */
export function plotRoom(chart: Chart | undefined): { minHeight?: string } {
  if (!chart) return {}
  const context = exportContext({ width: LEAST_PANEL_WIDTH - PANEL.width, height: LEAST_PLOT_HEIGHT })
  return {
    minHeight: `${PANEL.height + heightForPlot(chart, { ...context, standalone: false }, LEAST_PLOT_HEIGHT)}px`,
  }
}

import type { FrameResult } from '../../core/results/frame-result'
import type { Scenario } from '../../core/scenario/scenario'
import { autoLevelsDb } from '../charts/map/colours'
import { levelName, mapsChart } from '../charts/map/maps'
import { closeView, fittedView, mapPanels } from '../charts/map/panel'
import { type Block, textBlock } from './chapter'

/** More maps than this are too small for one figure. */
const MAPS_A_FIGURE = 6

/** Every method's map on one scale, or `only` that of one, fitted to what it found. */
export function mapBlocks(
  scenario: Scenario,
  frame: FrameResult,
  isCapture: boolean,
  only?: string,
): Block[] {
  const panels = mapPanels(scenario, frame).filter(({ label }) => label === (only ?? label))
  if (panels.length === 0) return [textBlock('This run kept no maps.')]
  const scale = { palette: 'viridis', levelsDb: autoLevelsDb(panels.map(({ map }) => map)) } as const
  const view = only === undefined ? closeView(panels) : fittedView(panels[0])
  const settings = { levelName: levelName(isCapture), scale, view }
  return Array.from({ length: Math.ceil(panels.length / MAPS_A_FIGURE) }, (_, index): Block => {
    const shown = panels.slice(index * MAPS_A_FIGURE, (index + 1) * MAPS_A_FIGURE)
    return { kind: 'maps', panels: shown, chart: mapsChart(shown, settings) }
  })
}

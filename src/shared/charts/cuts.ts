import { clamp } from '../../core/numeric/scalar'
import type { Axis, DisplayMap } from '../../core/results/frame-result'
import type { Scenario } from '../../core/scenario/scenario'
import { secondMomentDb } from '../../core/theory/second-moment'
import { metresPerSample, mpsPerBin } from '../../core/waveform/coverage'
import { decimalsFor, fixed } from '../../core/messages/numbers'
import type { Chart, Interval } from './chart'
import { curve, plotFrame } from './frame'
import { autoLevelsDb } from './map/colours'
import { cellCentre, fullView, nearestCell, type MapPoint, type MapView } from './map/geometry'
import { levelName } from './map/maps'
import type { MapPanel } from './map/panel'
import { seriesColour } from './theme'

/** The axis that a cut runs along. */
export type CutAxis = keyof MapPoint

export interface CutSettings {
  view?: MapView
  levelName?: string
  /** The label of the panel whose CFAR threshold is drawn. */
  thresholdOf?: string
  /** The scenario whose received map's mean level is drawn. */
  theoryOf?: Scenario
}

const AXES = {
  rangeM: { name: 'Range', unit: 'm', across: 'velocityMps' },
  velocityMps: { name: 'Velocity', unit: 'm/s', across: 'rangeM' },
} as const

/** Room under the lowest floor for the noise's own dips. */
const DIP_DB = 10

/**
 * [position, level] for the cells of one line of a map that lie in the span, and one more at each end. A longer
 * line than `maxPoints` keeps the highest of each run of cells.
 */
export function cutPoints(
  map: DisplayMap,
  levelsDb: Float32Array,
  along: CutAxis,
  through: MapPoint,
  span: Interval,
  maxPoints: number,
): number[][] {
  const axis = map[along]
  const { across } = AXES[along]
  const strides = { rangeM: 1, velocityMps: map.rangeM.count }
  const start = nearestCell(map[across], through[across]) * strides[across]
  const level = (cell: number): number => levelsDb[start + cell * strides[along]]
  const first = nearestCell(axis, span[0] - axis.step)
  const last = nearestCell(axis, span[1] + axis.step)
  const run = Math.ceil((last - first + 1) / maxPoints)
  const points: number[][] = []
  for (let from = first; from <= last; from += run) {
    let best = from
    for (let cell = from + 1; cell <= Math.min(last, from + run - 1); cell++)
      if (level(cell) > level(best)) best = cell
    points.push([cellCentre(axis, best), level(best)])
  }
  return points
}

/** The places of the full map's cells, `step` apart, that one cell of a display map is the highest of. */
function mergedCells(axis: Axis, cell: number, step: number): number[] {
  const count = Math.max(1, Math.round(axis.step / step))
  return Array.from({ length: count }, (_, part) => cellCentre(axis, cell + (part + 0.5) / count - 0.5))
}

/** What theory expects of one line of a display map, reduced as the map was, as a map of that line alone. */
function theoryLine(scenario: Scenario, map: DisplayMap, along: CutAxis, through: MapPoint): DisplayMap {
  const { waveform, detector } = scenario
  const { across } = AXES[along]
  const bins = { rangeM: metresPerSample(waveform), velocityMps: mpsPerBin(waveform) }
  const placesOf = (axis: CutAxis, cell: number): number[] =>
    mergedCells(map[axis], cell, bins[axis] / detector.zeroPadding)
  const lines = placesOf(across, nearestCell(map[across], through[across]))
  const cells = Array.from({ length: map[along].count }, (_, cell) =>
    placesOf(along, cell).flatMap((at) => lines.map((line) => ({ ...through, [across]: line, [along]: at }))),
  )
  const [levels, size] = [secondMomentDb(scenario, cells.flat()), cells[0].length]
  const powerDb = Float32Array.from(cells, (_, cell) =>
    Math.max(...levels.slice(cell * size, (cell + 1) * size)),
  )
  return { rangeM: map.rangeM, velocityMps: map.velocityMps, [across]: { ...map[across], count: 1 }, powerDb }
}

/** Every panel's level along range or along velocity, through one point. */
export function cutChart(
  panels: MapPanel[],
  along: CutAxis,
  through: MapPoint,
  settings: CutSettings = {},
): Chart {
  const { name, unit, across } = AXES[along]
  const maps = panels.map(({ map }) => map)
  const crossAxis = maps[0][across]
  // A cell of a display map may stand for several of the full one, so its centre can lie far from the point.
  const crossing = clamp(through[across], ...fullView(maps)[across])
  const title = `${name} cut at ${fixed(crossing, decimalsFor(crossAxis.step / 10))} ${AXES[across].unit}`
  const span = (settings.view ?? fullView(maps))[along]
  const [lowDb, highDb] = autoLevelsDb(maps)
  const theory = settings.theoryOf && theoryLine(settings.theoryOf, maps[0], along, through)

  return {
    title,
    option(context) {
      const { theme } = context
      const cut = (map: DisplayMap, levelsDb: Float32Array): number[][] =>
        cutPoints(map, levelsDb, along, through, span, Math.max(2, context.width))
      const series = panels.map(({ label, map, colourIndex }, index) =>
        curve(label, seriesColour(theme, colourIndex ?? index), cut(map, map.powerDb), { width: 1.25 }),
      )
      const chosen = panels.findIndex(({ label }) => label === settings.thresholdOf)
      const detecting = panels[chosen]?.map
      if (detecting?.thresholdDb) {
        const points = cut(detecting, detecting.thresholdDb)
        series.push(curve('CFAR', String(series[chosen].color), points, { type: 'dotted' }))
      }
      if (theory)
        series.push(curve('Theory', theme.text, cut(theory, theory.powerDb), { width: 1, type: 'dashed' }))
      const frame = plotFrame(context, {
        title,
        x: { name: `${name} (${unit})`, span },
        y: { name: settings.levelName ?? levelName(false), span: [lowDb - DIP_DB - 1, highDb + 1] },
        legend: series.map((line) => String(line.name)),
      })
      return { ...frame, series }
    },
  }
}

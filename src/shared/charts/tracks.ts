/** One method's detections and tracks against time, with the truth where it is known. */
import type { ScatterSeriesOption } from 'echarts'
import { measures } from '../../core/geometry/aperture'
import type { Tracking } from '../../core/results/tracks'
import { stateAt } from '../../core/scenario/motion'
import type { Run } from '../project/run'
import { columnHeading } from '../tables/table'
import type { Chart, Interval } from './chart'
import { curve, plotFrame, verticalMarks } from './frame'
import { resultColours } from './method-colours'
import { seriesColour, trackColour } from './theme'

export const TRACK_QUANTITIES = {
  rangeM: { title: 'Range', unit: 'm' },
  velocityMps: { title: 'Velocity', unit: 'm/s' },
  azimuthDeg: { title: 'Azimuth', unit: '°' },
  heightM: { title: 'Height', unit: 'm' },
} as const

export type TrackQuantity = keyof typeof TRACK_QUANTITIES
export type TrackedRun = Run & { tracking: Tracking }

const MAX_DETECTIONS_A_FRAME = 16

export function isTracked(run: Run | undefined): run is TrackedRun {
  return run?.tracking !== undefined
}

export function trackQuantities({ scenario }: Run): TrackQuantity[] {
  return [
    'rangeM',
    'velocityMps',
    ...(measures(scenario, 'azimuthDeg') ? (['azimuthDeg'] as const) : []),
    ...(measures(scenario, 'elevationDeg') ? (['heightM'] as const) : []),
  ]
}

function spanOf(points: number[][], axis: number, margin: number): Interval | undefined {
  if (points.length === 0) return undefined
  const [low, high] = [Math.min, Math.max].map((pick) =>
    points.reduce((end, point) => pick(end, point[axis]), points[0][axis]),
  )
  const room = margin * (high - low) || 1
  return [low - room, high + room]
}

/** The tracks and the truth set the span, so that false alarms do not flatten them. `current` is a frame to mark. */
export function trackChart(
  { scenario, frames, tracking }: TrackedRun,
  label: string,
  quantity: TrackQuantity,
  current?: number,
): Chart {
  const { moments } = tracking
  const pair = (timeS: number, estimate: Partial<Record<TrackQuantity, number>>): number[][] =>
    estimate[quantity] === undefined ? [] : [[timeS, estimate[quantity]]]
  const joined = tracking.tracks[label] ?? []
  const tracks = joined.map(({ points }) => points.flatMap((point) => pair(point.timeS, point)))
  const truths = scenario.targets.map((target) =>
    moments.flatMap(({ timeS }) =>
      pair(timeS, { heightM: scenario.site.heightM ?? 0, ...stateAt(target, timeS, scenario) }),
    ),
  )
  const detections = moments.flatMap(({ timeS }, position) =>
    (frames[position]?.methods[label]?.detections ?? [])
      .slice(0, MAX_DETECTIONS_A_FRAME)
      .flatMap((found) => pair(timeS, found)),
  )
  const lines = [...tracks, ...truths].flat()
  const title = `${TRACK_QUANTITIES[quantity].title} of the tracks of ${label}`
  const x = {
    name: 'Time (s)',
    span: spanOf(
      moments.map(({ timeS }) => [timeS]),
      0,
      0.02,
    ),
  }
  const y = {
    name: columnHeading(TRACK_QUANTITIES[quantity]),
    span: spanOf(lines.length > 0 ? lines : detections, 1, 0.1),
  }
  const legend = ['Tracks', 'Detections', ...(truths.length > 0 ? ['Targets'] : [])]
  const colourIndex = resultColours(frames[0])[Object.keys(frames[0].methods).indexOf(label)] ?? 0
  return {
    title,
    option(context) {
      const { theme } = context
      const colour = seriesColour(theme, colourIndex)
      const dots: ScatterSeriesOption = {
        type: 'scatter',
        name: 'Detections',
        data: detections,
        color: colour,
        symbolSize: 4,
        itemStyle: { opacity: 0.55 },
        progressive: 0,
      }
      const marks = current === undefined ? [] : [{ at: moments[current].timeS }]
      return {
        ...plotFrame(context, { title, legend, x, y }),
        series: [
          ...truths.map((data) => curve('Targets', theme.text, data, { width: 1, type: 'dashed' })),
          dots,
          // The first gives the legend a line in no one track's colour.
          curve('Tracks', theme.mutedText, []),
          ...tracks.map((data, index) => curve('Tracks', trackColour(theme, joined[index].id), data)),
          { type: 'line', data: [], markLine: verticalMarks(theme, marks) },
        ],
      }
    },
  }
}

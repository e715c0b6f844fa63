/** The scene from above: the site, the prefix's reach, targets, one method's detections, and its tracks. */
import type {
  CustomSeriesOption,
  CustomSeriesRenderItemReturn,
  ScatterSeriesOption,
  SeriesOption,
} from 'echarts'
import type { Bearing } from '../../../core/geometry/paths'
import type { Site } from '../../../core/geometry/site'
import { prefixed } from '../../../core/messages/numbers'
import type { Chart, Interval } from '../chart'
import { curve, FONT_SIZE, legendLayout, plotFrame, textWidth, titleHeight } from '../frame'
import { CHART_FONT, type ChartTheme, seriesColour, trackColour } from '../theme'
import type { Plan } from './contents'
import {
  errorOutline,
  isInPlot,
  pixelOf,
  planPoint,
  type PlanPoint,
  planScale,
  type PlanScale,
  type PlanView,
  pointAtPixel,
} from './geometry'

type Drawn = NonNullable<Extract<CustomSeriesRenderItemReturn, { type: 'group' }>['children']>[number]

const SPOKE_DEG = 30
const RING_PIXELS = 100
/** Every azimuth, nearest first to the left of the site, across from the label of the prefix. */
const RING_LABELS_DEG = Array.from({ length: 360 }, (_, step) => step - 180).sort(
  (a, b) => Math.abs(a + 80) - Math.abs(b + 80),
)
/** The most detections of one kind, strongest first. */
const MAX_MARKS = 200
const SITE = { xM: 0, yM: 0 }

const pairOf = ({ xM, yM }: PlanPoint): number[] => [xM, yM]

/** Points of one range and one height, at even steps of azimuth. With a transmitter apart, they lie on an ellipse. */
function arc({ isAllRound }: Plan, { rangeM, heightM }: Bearing, site?: Site, stepDeg = 1): PlanPoint[] {
  const halfDeg = isAllRound ? 180 : 90
  return Array.from({ length: (2 * halfDeg) / stepDeg + 1 }, (_, step) =>
    planPoint({ rangeM, heightM, azimuthDeg: step * stepDeg - halfDeg }, site),
  )
}

function outline(scale: PlanScale, points: PlanPoint[], style: object): Drawn {
  const shape = { points: points.map((point) => pixelOf(scale, point)) }
  return { type: 'polyline', shape, style: { fill: 'none', lineWidth: 1, ...style } }
}

/** Shapes in pixels, cut off at the plot's edge. */
function drawing(name: string, z: number, children: Drawn[]): CustomSeriesOption {
  return {
    type: 'custom',
    name,
    z,
    silent: true,
    clip: true,
    data: [0],
    renderItem: () => ({ type: 'group', children }),
  }
}

function caption(theme: ChartTheme, text: string, x: number, y: number, align: 'left' | 'right'): Drawn {
  const font = { fontSize: FONT_SIZE - 1, fontFamily: CHART_FONT, verticalAlign: 'bottom' } as const
  return { type: 'text', style: { text, x, y, align, fill: theme.mutedText, ...font } }
}

/** A ring's range, as near to one bearing as the view allows. */
function ringLabel({ isAllRound }: Plan, scale: PlanScale, theme: ChartTheme, rangeM: number): Drawn[] {
  const text = prefixed(rangeM, 'm', 6)
  const place = RING_LABELS_DEG.filter((azimuthDeg) => isAllRound || Math.abs(azimuthDeg) <= 90)
    .map((azimuthDeg) => pixelOf(scale, planPoint({ rangeM, azimuthDeg })))
    .find(
      ([x, y]) => isInPlot(scale, [x, y]) && isInPlot(scale, [x - textWidth(text) - 4, y - FONT_SIZE - 2]),
    )
  return place ? [caption(theme, text, place[0] - 2, place[1] - 1, 'right')] : []
}

function prefixLimit(plan: Plan, scale: PlanScale, theme: ChartTheme): Drawn[] {
  const { protectedRangeM: rangeM, site } = plan
  if (rangeM === undefined) return []
  const [x, y] = pixelOf(scale, planPoint({ rangeM, azimuthDeg: 90 }, site))
  const look = { fill: theme.mutedText, fillOpacity: 0.1, stroke: theme.mutedText, lineDash: [4, 3] }
  return [
    outline(scale, arc(plan, { rangeM }, site), look),
    caption(theme, `Prefix limit, ${prefixed(rangeM, 'm', 3)}`, x + 5, y - 2, 'left'),
  ]
}

/** Range rings at round steps, spokes, and the ground that the prefix protects. */
function backdrop(plan: Plan, scale: PlanScale, theme: ChartTheme): CustomSeriesOption {
  const { plot, centre, metresPerPixel } = scale
  const decade = 10 ** Math.floor(Math.log10(RING_PIXELS * metresPerPixel))
  const stepM = decade * [5, 2, 1].find((digit) => digit * decade <= RING_PIXELS * metresPerPixel * 1.001)!
  const [centreM, reachM] = [
    Math.hypot(centre.xM, centre.yM),
    (Math.hypot(plot.width, plot.height) * metresPerPixel) / 2,
  ]
  const first = Math.max(1, Math.ceil((centreM - reachM) / stepM))
  const radiiM = Array.from(
    { length: Math.floor((centreM + reachM) / stepM) - first + 1 },
    (_, ring) => (first + ring) * stepM,
  )
  const rings = radiiM.map((rangeM) => arc(plan, { rangeM }))
  const spokes = arc(plan, { rangeM: centreM + reachM }, undefined, SPOKE_DEG).map((end) => [SITE, end])
  return drawing('Ground', 1, [
    ...[...rings, ...spokes].map((points) => outline(scale, points, { stroke: theme.gridLine })),
    ...prefixLimit(plan, scale, theme),
    ...radiiM.flatMap((rangeM) => ringLabel(plan, scale, theme, rangeM)),
  ])
}

function marks(
  name: string,
  points: PlanPoint[],
  colour: string,
  look: ScatterSeriesOption,
): ScatterSeriesOption {
  return {
    type: 'scatter',
    name,
    data: points.map(pairOf),
    color: colour,
    silent: true,
    progressive: 0,
    z: 5,
    ...look,
  }
}

function hollow(colour: string): ScatterSeriesOption['itemStyle'] {
  return { color: 'transparent', borderColor: colour, borderWidth: 1.3, opacity: 1 }
}

function labelled(texts: string[], colour: string, position: 'top' | 'bottom'): ScatterSeriesOption['label'] {
  return {
    show: true,
    position,
    color: colour,
    fontSize: FONT_SIZE,
    distance: 3,
    formatter: ({ dataIndex }) => texts[dataIndex].replace(/(?<=^.{20}).{2,}/su, '…'),
  }
}

/** Each track as far as the frame that is shown, and its number if it still goes on. */
function trackSeries({ site, tracks, frame }: Plan, theme: ChartTheme): SeriesOption[] {
  const drawn = tracks.flatMap(({ id, points }): SeriesOption[] => {
    const colour = trackColour(theme, id)
    const sofar = points.filter((point) => point.frame <= frame)
    const places = sofar.map((point) => planPoint(point, site))
    return [
      { ...curve('Tracks', colour, places.map(pairOf), { width: 2 }), z: 4 },
      marks('Tracks', sofar.at(-1)?.frame === frame ? places.slice(-1) : [], colour, {
        symbolSize: 14,
        itemStyle: { color: 'transparent', opacity: 1 },
        label: labelled([`#${id}`], colour, 'bottom'),
      }),
    ]
  })
  // The first gives the legend a line in no one track's colour.
  return [curve('Tracks', theme.mutedText, [], { width: 2 }), ...drawn]
}

function planSeries(plan: Plan, scale: PlanScale, theme: ChartTheme): SeriesOption[] {
  const { site, transmitter, selected } = plan
  const placed = (found: Bearing): PlanPoint => planPoint(found, site)
  const colour = seriesColour(theme, plan.colourIndex)
  const [detections, falseAlarms] = [plan.detections, plan.falseAlarms].map((all) => all.slice(0, MAX_MARKS))
  const targets = plan.targets.filter(({ place }) => isInPlot(scale, pixelOf(scale, place)))
  const ellipses = [...detections, ...falseAlarms]
    .map((found) => errorOutline(found, site))
    .filter(({ length }) => length > 0)
    .map((points) => outline(scale, points, { stroke: colour, fill: colour, fillOpacity: 0.2 }))
  return [
    backdrop(plan, scale, theme),
    marks('Site', [SITE], theme.text, { symbol: 'triangle', symbolSize: 9, itemStyle: { opacity: 1 } }),
    ...(transmitter
      ? [
          marks('Transmitter', [transmitter], theme.text, {
            symbol: 'rect',
            symbolSize: 8,
            itemStyle: { opacity: 1 },
          }),
        ]
      : []),
    ...(selected
      ? [
          {
            ...curve('Equal range', colour, arc(plan, selected, site, 0.25).map(pairOf), {
              width: 1,
              type: 'dotted',
            }),
            z: 3,
          },
        ]
      : []),
    marks(
      'Targets',
      targets.map(({ place }) => place),
      theme.text,
      {
        symbolSize: 13,
        itemStyle: hollow(theme.text),
        label: labelled(
          targets.map(({ name }) => name),
          theme.text,
          'top',
        ),
      },
    ),
    ...plan.targets.map(({ path }) => ({
      ...curve('Paths', theme.mutedText, path.map(pairOf), { width: 1, type: 'dashed' }),
      z: 3,
    })),
    marks('Detections', detections.map(placed), colour, { symbolSize: 5, itemStyle: { opacity: 1 } }),
    marks('False alarms', falseAlarms.map(placed), colour, {
      symbol: 'diamond',
      symbolSize: 8,
      itemStyle: hollow(colour),
    }),
    drawing('Ellipses', 4, ellipses),
    ...trackSeries(plan, theme),
  ]
}

export function planChart(plan: Plan, view: PlanView): Chart {
  const title = `Plan view of ${plan.label}`
  const present = {
    Site: true,
    Transmitter: plan.transmitter !== undefined,
    Targets: plan.targets.length > 0,
    Paths: plan.targets.some(({ path }) => path.length > 0),
    Detections: true,
    'False alarms': plan.targets.length > 0,
    'Equal range': plan.selected !== undefined,
    Tracks: plan.tracks.length > 0,
  }
  const legend = Object.entries(present).flatMap(([name, isPresent]) => (isPresent ? name : []))
  return {
    title,
    option(context) {
      // The margin has room for one row of the legend.
      const moreRows = legendLayout(context, legend).height - legendLayout(context, legend.slice(0, 1)).height
      const scale = planScale(view, context, titleHeight(context) + (context.standalone ? moreRows : 0))
      const { x, y, width, height } = scale.plot
      const [low, high] = [pointAtPixel(scale, x, y + height), pointAtPixel(scale, x + width, y)]
      const span = (axis: keyof PlanPoint): Interval => [low[axis], high[axis]]
      const {
        xAxis,
        yAxis,
        tooltip: _,
        ...frame
      } = plotFrame(context, {
        title,
        legend,
        x: { name: plan.isAllRound ? 'Right (m)' : 'Along the array (m)', span: span('xM') },
        y: { name: plan.isAllRound ? 'Forward (m)' : 'Out from it (m)', span: span('yM') },
      })
      const splitLine = { show: false }
      return {
        ...frame,
        legend: [frame.legend]
          .flat()
          .map((part) => ({ ...part, itemWidth: 14, itemHeight: 8, symbolKeepAspect: true })),
        grid: { left: x, top: y, width, height, outerBoundsMode: 'none' },
        xAxis: { ...xAxis, splitLine },
        yAxis: { ...yAxis, splitLine, nameGap: x - 16 },
        series: planSeries(plan, scale, context.theme),
      }
    },
  }
}

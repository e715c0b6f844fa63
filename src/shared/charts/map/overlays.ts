/** The marks on a map, as SVG path data in the chart's pixels. */
import { type Detection, isFalseAlarm } from '../../../core/results/frame-result'
import type { Box, Size } from '../chart'
import { contains, toPixel, type MapPoint, type MapView } from './geometry'
import { missedTargets, type MapPanel } from './panel'

export interface OverlayStyle {
  title: string
  help: string
  colour: string
  dash?: number[]
  /** The mark about a point, which also stands for the overlay in a key. `size` is 1 where there is room. */
  symbol(x: number, y: number, size?: number): string
}

function ring(x: number, y: number, size = 1): string {
  const radius = 7 * size
  const half = `a${radius} ${radius} 0 1 0`
  return `M${x - radius} ${y}${half} ${2 * radius} 0${half} ${-2 * radius} 0`
}

function sight(x: number, y: number, size = 1): string {
  const [reach, arm] = [10 * size, 6 * size]
  return `M${x - reach} ${y}h${arm}M${x + reach} ${y}h${-arm}M${x} ${y - reach}v${arm}M${x} ${y + reach}v${-arm}`
}

function diamond(x: number, y: number, size = 1): string {
  const side = 6 * size
  return `M${x} ${y - side}l${side} ${side}l${-side} ${side}l${-side} ${-side}z`
}

/** Every mark is hollow, so that the peak under it stays in sight. */
export const OVERLAYS = {
  targets: { title: 'Targets', help: 'The true targets', colour: '#ffffff', symbol: ring },
  detections: {
    title: 'Detections',
    help: 'Detections, with their 95% ellipses and extents where a method reports them',
    colour: '#8dffd0',
    symbol: sight,
  },
  falseAlarms: {
    title: 'False alarms',
    help: 'Detections with no target within one bin',
    colour: '#ff7a70',
    symbol: diamond,
  },
  misses: {
    title: 'Misses',
    help: 'Targets that were not found',
    colour: '#ffb340',
    dash: [3, 2.5],
    symbol: ring,
  },
  mask: {
    title: 'CFAR mask',
    help: 'Cells above the CFAR threshold',
    colour: '#ff5fd2',
    symbol: (x, y) => `M${x - 3} ${y - 3}h6v6h-6zm2 2h2v2h-2z`,
  },
  protectedRange: {
    title: 'Prefix limit',
    help: 'The protected range: echoes from further away overrun the cyclic prefix',
    colour: '#dfe5ee',
    dash: [4, 3],
    symbol: (x, y) => `M${x} ${y - 9}v18`,
  },
} satisfies Record<string, OverlayStyle>

export type OverlayName = keyof typeof OVERLAYS
export type Overlays = Record<OverlayName, boolean>

export const DEFAULT_OVERLAYS: Overlays = {
  targets: true,
  detections: true,
  falseAlarms: true,
  misses: true,
  mask: false,
  protectedRange: true,
}

/** The ground that marks are designed for, behind them in a key. */
export const KEY_BACKGROUND = '#3a2d6b'

/** A bivariate normal holds 95% within this many standard deviations: √(−2 ln 0.05). */
export const ELLIPSE_SIGMAS = Math.sqrt(-2 * Math.log(0.05))
const ELLIPSE_POINTS = 48
/** A body's extent is drawn from this many pixels, where its ends clear the mark. */
const LEAST_BAR = 20
/** The most marks of one kind on a map. Detections come strongest first. */
const MAX_MARKS = 1000

/** Points around a detection's 95% ellipse, or none if its method gives no deviations. */
export function uncertaintyEllipse(detection: Detection): MapPoint[] {
  const { rangeM, velocityMps, rangeStdM = NaN, velocityStdMps = NaN, correlation = 0 } = detection
  if (!Number.isFinite(rangeStdM + velocityStdMps + correlation)) return []
  return Array.from({ length: ELLIPSE_POINTS }, (_, index) => {
    const angle = (2 * Math.PI * index) / ELLIPSE_POINTS
    return {
      rangeM: rangeM + ELLIPSE_SIGMAS * rangeStdM * Math.cos(angle),
      velocityMps: velocityMps + ELLIPSE_SIGMAS * velocityStdMps * Math.cos(angle - Math.acos(correlation)),
    }
  })
}

/** Marks shrink as they fill a map, so that it stays in sight. */
export function markSize(count: number, { width, height }: Size): number {
  const pixelsEach = Math.sqrt((width * height) / Math.max(1, count))
  return pixelsEach > 48 ? 1 : pixelsEach > 24 ? 0.625 : 0.375
}

/** The path of each overlay that is switched on and has something in view. The mask is painted with the map. */
export function overlayPaths(
  panel: MapPanel,
  shown: Overlays,
  box: Box,
  view: MapView,
): [OverlayName, string][] {
  const place = (point: MapPoint): number[] =>
    toPixel(box, view, point).map((pixel) => Math.round(10 * pixel) / 10)
  const inView = <Point extends MapPoint>(points: Point[]): Point[] =>
    points.filter((point) => contains(view, point)).slice(0, MAX_MARKS)
  const size = markSize(Math.max(inView(panel.targets).length, inView(panel.detections).length), box)
  const marks = (name: OverlayName, points: (MapPoint & Pick<Detection, 'site'>)[]): string =>
    inView(points)
      .map((point) => {
        const [x, y] = place(point)
        return OVERLAYS[name].symbol(x, y, point.site ? size / 2 : size)
      })
      .join('')
  const extentBar = ({ rangeM, velocityMps, extentM }: Detection): string => {
    if (!extentM) return ''
    const [[near, y], [far]] = [-0.5, 0.5].map((side) =>
      place({ rangeM: rangeM + side * extentM, velocityMps }),
    )
    return far - near > LEAST_BAR ? `M${near} ${y - 4}v8m0 -4H${far}m0 -4v8` : ''
  }
  const withEllipses = (name: OverlayName, detections: Detection[]): string =>
    marks(name, detections) +
    inView(detections).map(extentBar).join('') +
    inView(detections)
      .map((detection) => uncertaintyEllipse(detection).map(place))
      .filter((outline) => outline.length > 0 && outline[0][0] - outline[ELLIPSE_POINTS / 2][0] > 3)
      .map((outline) => `M${outline.join('L')}z`)
      .join('')

  const isFalse = (detection: Detection): boolean => panel.isScored && isFalseAlarm(detection)
  const missed = shown.misses ? missedTargets(panel.targets, panel.detections) : []
  const limit = { rangeM: panel.protectedRangeM || NaN, velocityMps: view.velocityMps[1] }
  const paths: [OverlayName, string][] = [
    ['protectedRange', contains(view, limit) ? `M${place(limit)}v${box.height}` : ''],
    ['falseAlarms', withEllipses('falseAlarms', panel.detections.filter(isFalse))],
    [
      'targets',
      marks(
        'targets',
        panel.targets.filter((target) => !missed.includes(target)),
      ),
    ],
    ['misses', marks('misses', missed)],
    [
      'detections',
      withEllipses(
        'detections',
        panel.detections.filter((detection) => !isFalse(detection)),
      ),
    ],
  ]
  return paths.filter(([name, path]) => shown[name] && path !== '')
}

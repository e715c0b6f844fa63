/** Where things lie on a plan view, which has one scale along and across. */
import { seesBehind } from '../../../core/geometry/aperture'
import { type Bearing, observe, placeOf } from '../../../core/geometry/paths'
import type { Site, Station } from '../../../core/geometry/site'
import type { Detection } from '../../../core/results/frame-result'
import type { Box, Size } from '../chart'
import { ELLIPSE_SIGMAS } from '../map/overlays'

/** The receiver is at the origin, x runs to the right and y forward. */
export interface PlanPoint {
  xM: number
  yM: number
}

export function planPoint(bearing: Bearing, site?: Site): PlanPoint {
  const { forwardM, rightM } = placeOf(bearing, site)
  return { xM: rightM, yM: forwardM }
}

/** Of the point over a place on the plan, by default level with the antennas. */
export function bearingOf({ xM, yM }: PlanPoint, site: Site, heightM?: number): ReturnType<typeof observe> {
  return observe([yM, xM, heightM === undefined ? 0 : heightM - (site.heightM ?? 0)], site)
}

/** Whether the plan has anything behind the antennas. */
export function isAllRound(station: Station): boolean {
  return seesBehind(station) || station.site?.transmitter !== undefined
}

/** The part of the plan that must be in sight. The longer side of the plot shows more. */
export interface PlanView {
  centre: PlanPoint
  widthM: number
  heightM: number
}

export interface PlanScale {
  plot: Box
  centre: PlanPoint
  metresPerPixel: number
}

const MARGINS = { left: 64, right: 16, top: 28, bottom: 38 }
const ELLIPSE_POINTS = 40
const ROOM = 1.16

/** All the points and the site, with some room around them. */
export function viewAround(points: PlanPoint[], leastM: number): PlanView {
  const [[left, right], [near, far]] = (['xM', 'yM'] as const).map((axis) =>
    [Math.min, Math.max].map((pick) => points.reduce((end, point) => pick(end, point[axis]), 0)),
  )
  const heightM = Math.max(far - near, leastM)
  return {
    centre: { xM: (left + right) / 2, yM: near + heightM / 2 },
    widthM: ROOM * Math.max(right - left, leastM),
    heightM: ROOM * heightM,
  }
}

export function planScale({ centre, widthM, heightM }: PlanView, size: Size, titleHeight = 0): PlanScale {
  const y = MARGINS.top + titleHeight
  const width = Math.max(1, size.width - MARGINS.left - MARGINS.right)
  const height = Math.max(1, size.height - y - MARGINS.bottom)
  const metresPerPixel = Math.max(widthM / width, heightM / height)
  return { plot: { x: MARGINS.left, y, width, height }, centre, metresPerPixel }
}

export function pixelOf(
  { plot, centre, metresPerPixel }: PlanScale,
  { xM, yM }: PlanPoint,
): [number, number] {
  return [
    plot.x + plot.width / 2 + (xM - centre.xM) / metresPerPixel,
    plot.y + plot.height / 2 - (yM - centre.yM) / metresPerPixel,
  ]
}

export function pointAtPixel({ plot, centre, metresPerPixel }: PlanScale, x: number, y: number): PlanPoint {
  return {
    xM: centre.xM + (x - plot.x - plot.width / 2) * metresPerPixel,
    yM: centre.yM - (y - plot.y - plot.height / 2) * metresPerPixel,
  }
}

export function isInPlot({ plot }: PlanScale, [x, y]: [number, number]): boolean {
  return x >= plot.x && x <= plot.x + plot.width && y >= plot.y && y <= plot.y + plot.height
}

/** The view made `factor` times closer, with `pivot` held where it is. */
export function zoomed({ centre, widthM, heightM }: PlanView, pivot: PlanPoint, factor: number): PlanView {
  return {
    centre: {
      xM: pivot.xM + (centre.xM - pivot.xM) / factor,
      yM: pivot.yM + (centre.yM - pivot.yM) / factor,
    },
    widthM: widthM / factor,
    heightM: heightM / factor,
  }
}

/** A detection's 95% ellipse in range and azimuth, which bends with the range ring. None without both deviations. */
export function errorOutline(detection: Detection, site?: Site): PlanPoint[] {
  const { rangeM, azimuthDeg = 0, elevationDeg, rangeStdM = NaN, azimuthStdDeg = NaN } = detection
  if (!Number.isFinite(rangeStdM + azimuthStdDeg)) return []
  return Array.from({ length: ELLIPSE_POINTS + 1 }, (_, index) => {
    const angle = (2 * Math.PI * index) / ELLIPSE_POINTS
    return planPoint(
      {
        rangeM: rangeM + ELLIPSE_SIGMAS * rangeStdM * Math.cos(angle),
        azimuthDeg: azimuthDeg + ELLIPSE_SIGMAS * azimuthStdDeg * Math.sin(angle),
        elevationDeg,
      },
      site,
    )
  })
}

import { clamp } from '../../../core/numeric/scalar'
import type { Interval } from '../../../shared/charts/chart'
import { length, type MapPoint, type MapView } from '../../../shared/charts/map/geometry'

/** The deepest zoom, which is enough to open up the ellipse of a very strong target. */
const MAX_ZOOM = 1e6

function eachAxis(make: (axis: keyof MapView) => Interval): MapView {
  return { rangeM: make('rangeM'), velocityMps: make('velocityMps') }
}

/** The view moved and trimmed to lie within the whole, or undefined if it then is the whole. */
export function confined(view: MapView, whole: MapView): MapView | undefined {
  const covers = (axis: keyof MapView): boolean => length(view[axis]) >= length(whole[axis]) * (1 - 1e-9)
  if (covers('rangeM') && covers('velocityMps')) return undefined
  return eachAxis((axis) => {
    const size = clamp(length(view[axis]), length(whole[axis]) / MAX_ZOOM, length(whole[axis]))
    const low = clamp(view[axis][0], whole[axis][0], whole[axis][1] - size)
    return [low, low + size]
  })
}

/** Magnifies a view about a point, which stays where it is. */
export function magnified(view: MapView, about: MapPoint, factor: number): MapView {
  return eachAxis((axis) => {
    const toward = (edge: number): number => about[axis] + (edge - about[axis]) / factor
    return [toward(view[axis][0]), toward(view[axis][1])]
  })
}

/** Moves a view so that `grabbed` comes to lie where `pointer` does. */
export function panned(view: MapView, grabbed: MapPoint, pointer: MapPoint): MapView {
  return eachAxis((axis) => {
    const shift = grabbed[axis] - pointer[axis]
    return [view[axis][0] + shift, view[axis][1] + shift]
  })
}

/** The smallest view that holds the points with a margin on each side. */
export function around(points: MapPoint[], margin: MapPoint = { rangeM: 0, velocityMps: 0 }): MapView {
  return eachAxis((axis) => {
    const values = points.map((point) => point[axis])
    return [Math.min(...values) - margin[axis], Math.max(...values) + margin[axis]]
  })
}

export function clampedTo(view: MapView, point: MapPoint): MapPoint {
  const held = (axis: keyof MapView): number => clamp(point[axis], view[axis][0], view[axis][1])
  return { rangeM: held('rangeM'), velocityMps: held('velocityMps') }
}

import { shallowRef, type Ref } from 'vue'
import type { Box } from '../../../shared/charts/chart'
import { contains, fromPixel, length, type MapPoint, type MapView } from '../../../shared/charts/map/geometry'
import { around, clampedTo, confined, magnified, panned } from './zoom'

/** The state that gestures on a set of linked maps read and change. */
export interface MapControls {
  view(): MapView
  wholeView(): MapView
  setZoom(zoom: MapView | undefined): void
  cursor(): MapPoint
  setCursor(point: MapPoint): void
  /** The size of a cell. */
  step(): MapPoint
}

const CLICK_PIXELS = 4
const ZOOM_PER_WHEEL_PIXEL = 0.003
const ZOOM_PER_KEY = 1.5
const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowDown: [0, -1],
  ArrowUp: [0, 1],
}

/** Where an arrow key takes a point: one step, or ten with Shift. */
export function stepped(
  { key, shiftKey }: KeyboardEvent,
  from: MapPoint,
  step: MapPoint,
): MapPoint | undefined {
  if (!(key in ARROWS)) return undefined
  const [right, up] = ARROWS[key].map((direction) => direction * (shiftKey ? 10 : 1))
  return { rangeM: from.rangeM + right * step.rangeM, velocityMps: from.velocityMps + up * step.velocityMps }
}

/** The point of a map under the pointer. `plot` is the element that covers the map. */
export function pointAt({ clientX, clientY }: MouseEvent, plot: Element, view: MapView): MapPoint {
  const box: Box = plot.getBoundingClientRect()
  return fromPixel(box, view, clientX, clientY)
}

/**
 * Follows a pressed pointer, even outside the element, until it is released. `move` waits for it to leave its spot.
 * It is called once a frame, or with `isEager` also at every report of the device, which is half a frame sooner.
 */
export function followPointer(
  down: PointerEvent,
  move: (event: PointerEvent) => void,
  end?: (hasMoved: boolean) => void,
  { isEager = false } = {},
): void {
  const element = down.currentTarget as HTMLElement
  const listening = new AbortController()
  const options = { signal: listening.signal }
  let hasMoved = false
  const finish = (): void => {
    listening.abort()
    end?.(hasMoved)
  }
  element.setPointerCapture(down.pointerId)
  window.addEventListener('pointerup', finish, options)
  window.addEventListener('pointercancel', finish, options)
  const follow = (event: PointerEvent): void => {
    hasMoved ||= Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > CLICK_PIXELS
    if (hasMoved) move(event)
  }
  window.addEventListener('pointermove', follow, options)
  if (isEager) window.addEventListener('pointerrawupdate', follow as EventListener, options)
}

export interface MapGestures {
  /** The region being dragged out. */
  band: Ref<MapView | undefined>
  press(event: PointerEvent): void
  wheel(event: WheelEvent): void
  key(event: KeyboardEvent): void
}

/** A click sets the cursor, a drag zooms to a region, Shift-drag pans, the wheel zooms, and so do + − and 0. */
export function useMapGestures(controls: MapControls): MapGestures {
  const band = shallowRef<MapView>()
  const zoomTo = (view: MapView): void => controls.setZoom(confined(view, controls.wholeView()))

  function press(down: PointerEvent): void {
    if (down.button > 1) return
    const plot = down.currentTarget as Element
    const view = controls.view()
    const start = pointAt(down, plot, view)
    if (down.shiftKey || down.button === 1) {
      return followPointer(down, (event) => zoomTo(panned(view, start, pointAt(event, plot, view))))
    }
    followPointer(
      down,
      (event) => (band.value = around([start, clampedTo(view, pointAt(event, plot, view))])),
      (hasMoved) => {
        const region = band.value
        band.value = undefined
        if (!hasMoved) controls.setCursor(start)
        if (!region) return
        // A stroke along one axis zooms that axis alone.
        const side = (axis: keyof MapView): MapView[typeof axis] =>
          (length(region[axis]) > length(view[axis]) / 100 ? region : view)[axis]
        zoomTo({ rangeM: side('rangeM'), velocityMps: side('velocityMps') })
      },
    )
  }

  function wheel(event: WheelEvent): void {
    const view = controls.view()
    zoomTo(
      magnified(
        view,
        pointAt(event, event.currentTarget as Element, view),
        Math.exp(-ZOOM_PER_WHEEL_PIXEL * event.deltaY),
      ),
    )
  }

  function key(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return
    const [view, cursor] = [controls.view(), controls.cursor()]
    const moved = stepped(event, cursor, controls.step())
    if (moved) {
      const point = clampedTo(controls.wholeView(), moved)
      controls.setCursor(point)
      if (!contains(view, point)) zoomTo(panned(view, point, clampedTo(view, cursor)))
    } else if (event.key === '+' || event.key === '=')
      zoomTo(magnified(view, clampedTo(view, cursor), ZOOM_PER_KEY))
    else if (event.key === '-') zoomTo(magnified(view, clampedTo(view, cursor), 1 / ZOOM_PER_KEY))
    else if (event.key === '0') controls.setZoom(undefined)
    else return
    event.preventDefault()
  }

  return { band, press, wheel, key }
}

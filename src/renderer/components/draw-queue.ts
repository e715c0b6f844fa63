/**
 * Gives each chart's drawing a task of its own, so that input is never held up by several in a row. Urgent charts
 * go first, and while they keep changing, as in a drag, the others make do with a few drawings a second.
 */

type Draw = () => void

const SIDE_CHART_INTERVAL_MS = 500

const urgent = new Set<Draw>()
const others = new Set<Draw>()
const lastDrawnMs = new WeakMap<Draw, number>()
let lastUrgentMs = -Infinity
let isAwaitingFrame = false
let timer: number | undefined
const channel = new MessageChannel()

function wake(): void {
  clearTimeout(timer)
  channel.port2.postMessage(null)
}

/** How long a side chart has yet to wait: it does so only if an urgent one has been drawn since it was. */
function waitMs(draw: Draw): number {
  const drawnMs = lastDrawnMs.get(draw) ?? -Infinity
  return lastUrgentMs > drawnMs ? drawnMs + SIDE_CHART_INTERVAL_MS - performance.now() : 0
}

channel.port1.onmessage = () => {
  const draw =
    [...urgent][0] ?? (isAwaitingFrame ? undefined : [...others].find((waiting) => waitMs(waiting) <= 0))
  if (!draw) {
    clearTimeout(timer)
    if (others.size > 0 && !isAwaitingFrame)
      timer = window.setTimeout(wake, Math.min(...[...others].map(waitMs)))
    return
  }
  others.delete(draw)
  lastDrawnMs.set(draw, performance.now())
  if (urgent.delete(draw)) {
    lastUrgentMs = performance.now()
    // The rest wait until this one is on the screen.
    isAwaitingFrame = true
    requestAnimationFrame(() => {
      isAwaitingFrame = false
      wake()
    })
  } else wake()
  draw()
}

/** Requests that come before the drawing starts count as one. */
export function requestDraw(draw: Draw, isUrgent: boolean): void {
  const queue = isUrgent ? urgent : others
  queue.add(draw)
  wake()
}

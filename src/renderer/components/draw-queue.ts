/**
 * Gives each chart's drawing a task of its own, so that input is never held up by several in a row. Urgent charts
 * go first, and while they keep changing, as in a drag, the others wait for a pause.
 */

type Draw = () => void

/** Urgent drawings closer together than this are one movement. */
const PAUSE_MS = 300

const urgent = new Set<Draw>()
const others = new Set<Draw>()
let lastUrgentMs = -Infinity
let isMoving = false
let isAwaitingFrame = false
let timer: number | undefined
const channel = new MessageChannel()

function wake(): void {
  clearTimeout(timer)
  channel.port2.postMessage(null)
}

function drawNext(): void {
  const waitMs = isMoving ? lastUrgentMs + PAUSE_MS - performance.now() : 0
  const draw = [...urgent][0] ?? (isAwaitingFrame || waitMs > 0 ? undefined : [...others][0])
  if (!draw) {
    clearTimeout(timer)
    if (others.size > 0 && !isAwaitingFrame) timer = window.setTimeout(wake, waitMs)
    return
  }
  others.delete(draw)
  if (urgent.delete(draw)) {
    isMoving = performance.now() - lastUrgentMs < PAUSE_MS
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

channel.port1.onmessage = drawNext

/** Makes the charts that are not urgent wait for a pause, before any urgent one has changed. */
export function announceMovement(): void {
  isMoving = true
  lastUrgentMs = performance.now()
}

/** Requests that come before the drawing starts count as one. */
export function requestDraw(draw: Draw, isUrgent: boolean): void {
  const queue = isUrgent ? urgent : others
  queue.add(draw)
  // A task of its own would often come just after a frame of the screen, and so cost a movement the next one.
  if (isUrgent && performance.now() - lastUrgentMs < PAUSE_MS) queueMicrotask(drawNext)
  else wake()
}

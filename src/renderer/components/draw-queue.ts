/** Gives each chart's drawing a task of its own, so that input is never held up by several in a row. */

const pending = new Map<() => void, boolean>()
const channel = new MessageChannel()

channel.port1.onmessage = () => {
  const waiting = [...pending]
  const [draw] = waiting.find(([, isUrgent]) => isUrgent) ?? waiting[0] ?? []
  if (!draw) return
  pending.delete(draw)
  draw()
}

/** Requests that come before the drawing starts count as one. Urgent ones go first. */
export function requestDraw(draw: () => void, isUrgent: boolean): void {
  if (!pending.has(draw)) channel.port2.postMessage(null)
  pending.set(draw, isUrgent)
}

/** What a fitted ground has to say: its power against range, and how slow a target it hides there. */
import { layoutOf } from '../../detection/layout'
import { powerOf } from '../../numeric/complex'
import { toDb } from '../../numeric/decibels'
import { bisect, sum } from '../../numeric/scalar'
import type { Echo } from '../../waveform/steering'
import type { GroundShape } from '../method'
import { type Ground, VISIBLE } from './ground'

/** The slowest Doppler that is visible under each number of orders, from none. */
function notchWidths({ shapes, spans }: Ground): number[] {
  const widths = [0]
  for (let orders = 1; orders <= spans.length; orders++) {
    const hidden = (dopplerBins: number): number => sum(shapes.shares(dopplerBins, orders)) - (1 - VISIBLE)
    let fastest = widths[orders - 1]
    while (hidden(fastest) > 0 && fastest < shapes.orders[0].length) fastest += 0.25
    widths.push(bisect(hidden, Math.max(0, fastest - 0.25), fastest, 6))
  }
  return widths
}

/** `stillEchoes` are those that were fitted apart from it. */
export function shapeOf(ground: Ground, stillEchoes: Echo[] = []): GroundShape | undefined {
  const { survey, spans, filter, reader, record } = ground
  if (!survey || spans.length === 0) return undefined
  const cells = Math.max(1, Math.floor((spans[0].end - filter.early) / reader.cell))
  const delays = Array.from({ length: cells }, (_, cell) => cell * reader.cell)
  const powers = delays.map((delay) => {
    const tap = Math.round(delay) + filter.early
    return (
      sum(survey.byOrder.slice(0, Math.max(1, ground.ordersAt(delay))).map((levels) => levels[tap])) /
      ground.unitEnergy
    )
  })
  for (const { delaySamples, amplitude } of stillEchoes) {
    const cell = Math.max(0, Math.round(delaySamples / reader.cell))
    if (cell < cells) powers[cell] += powerOf(amplitude)
  }
  const widths = notchWidths(ground)
  const { cellPower } = layoutOf(record.frame)
  return {
    cellSamples: reader.cell,
    powersDb: powers.map((power) => toDb(power * cellPower)),
    slowestBins: delays.map((delay) => widths[ground.ordersAt(delay)]),
  }
}

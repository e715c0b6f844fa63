/** What the ground does to a receiver: its floor, its ridge on the map, and the notch that taking it off leaves. */
import { EVIDENT, HARMLESS, swayShares } from '../fitting/ground/extent'
import { MARGIN_CELLS } from '../fitting/ground/ground'
import { TimeShapes } from '../fitting/ground/time-shapes'
import { smallCache } from '../numeric/cache'
import { fromDb } from '../numeric/decibels'
import { sum } from '../numeric/scalar'
import type { Scenario } from '../scenario/scenario'
import { patchesAtDelay } from '../simulation/ground'
import { groundPowers, impairmentsOf } from '../simulation/site-echoes'
import { windSpectrum } from '../simulation/wind'
import { frameLayout } from '../waveform/pattern'
import { frameSeconds } from '../waveform/schedule'
import { bandSpan, excessDelay } from '../waveform/waveform'
import { type MapPowers, mapPowers } from './closed-forms'
import type { Ridge } from './needed-ratio'
import { axisResponse, delayResponse } from './second-moment'

/** Delays within this share of each other leak alike. */
const ALIKE = 0.1
/** The sway's spectrum is summed over this many of its widths to each side, and fitted over twice as many. */
const SWAY_WIDTHS = 12

export function swayIn(scenario: Scenario): { steadyShare: number; widthBins: number } {
  const { waveform } = scenario
  const { steadyShare, widthHz } = windSpectrum(impairmentsOf(scenario).windMps ?? 0, waveform.carrierHz)
  return { steadyShare, widthBins: widthHz * frameSeconds(waveform) }
}

/** A few near patches may make most of a floor. It then varies from site to site, as a gamma variable of this shape. */
function shapeOf(scenario: Scenario, total: number, squares: number): number {
  return Math.min(scenario.array.antennas, patchesAtDelay(scenario)) * (total ** 2 / squares || 1)
}

export interface GroundFloor extends Pick<MapPowers, 'floor' | 'interference'> {
  shape: number
}

/** The mean floor of the share of the ground that is left in. */
export function groundFloor(scenario: Scenario, share: number): GroundFloor {
  const powers = groundPowers(scenario)
  let [floor, interference, squares] = [0, 0, 0]
  for (let first = 0, end = 1; first < powers.length; [first, end] = [end, Math.ceil(end * (1 + ALIKE))]) {
    const group = powers.subarray(first, end)
    const source = { delaySamples: first + (group.length - 1) / 2, dopplerBins: 0, snr: share * sum(group) }
    const own = mapPowers(scenario.waveform, [source], 0)
    floor += own.floor
    interference += own.interference
    squares += own.floor ** 2 / group.length
  }
  return { floor, interference, shape: shapeOf(scenario, floor, squares) }
}

/**
 * What fitting the sway leaves of it. The taps are held for a symbol, in which a line at f turns by 2πfT, and so keeps
 * (2πfT)²/12 of its power. The mean of f² is twice the square of the spectrum's width.
 */
export function swayResidue(scenario: Scenario): GroundFloor {
  const { steadyShare, widthBins } = swayIn(scenario)
  const turn = (2 * Math.PI * widthBins) / scenario.waveform.symbols
  const powers = groundPowers(scenario)
  const total = sum(powers)
  const shape = shapeOf(scenario, total, sum(powers.map((power) => power ** 2)))
  return { floor: (total * (1 - steadyShare) * turn ** 2) / 6, interference: 0, shape }
}

/** The ground's mean power on the map. */
export function groundRidge(scenario: Scenario, gain: number, hasSteadyPart: boolean): Ridge {
  const { waveform, detector } = scenario
  const { subcarriers, symbols } = waveform
  const peaks = groundPowers(scenario).map(
    (power, tap) => gain * power * (1 - excessDelay(waveform, tap)) ** 2,
  )
  const response = delayResponse(waveform, detector.window)
  const lobe = Float64Array.from({ length: subcarriers }, (_, lag) => response(lag))
  const byTap = smallCache<number>(Infinity)

  const down = axisResponse(detector.window, symbols, symbols)
  const spread = (dopplerBins: number): number => down(dopplerBins) / down(0)
  const { steadyShare, widthBins } = swayIn(scenario)
  const places = Array.from({ length: widthBins && 2 * SWAY_WIDTHS }, (_, at) => at + 0.5 - SWAY_WIDTHS)
  const density = (place: number): number => Math.exp(-Math.abs(place))
  const perDensity = (1 - steadyShare) / sum(places.map(density))

  return {
    inDelay(delaySamples) {
      const at = Math.round(delaySamples)
      return byTap(String(at), () => {
        let power = 0
        for (let tap = 0; tap < peaks.length; tap++)
          power += peaks[tap] * lobe[Math.abs(at - tap) % subcarriers]
        return power / lobe[0]
      })
    },
    inDoppler: (bins) =>
      (hasSteadyPart ? steadyShare * spread(bins) : 0) +
      sum(places.map((place) => perDensity * density(place) * spread(bins - place * widthBins))),
  }
}

const notches = smallCache<{ ofSway: Float64Array; ofTarget: Float64Array }>(16)

/** The share of a mover's energy that the fitted ground leaves at a delay. Stronger ground takes more orders in time. */
export function visibleShare(
  scenario: Scenario,
  dopplerBins: number,
  sways: boolean,
): (delaySamples: number) => number {
  const { waveform } = scenario
  const { known, symbols } = frameLayout(waveform)
  const { steadyShare, widthBins } = swayIn(scenario)
  const orders = sways && widthBins > 0 ? Math.ceil(2 + 2 * Math.PI * SWAY_WIDTHS * widthBins) : 1
  const { ofSway, ofTarget } = notches(JSON.stringify([waveform, dopplerBins, widthBins, orders]), () => {
    const shapes = new TimeShapes(
      Float64Array.from(symbols, (_, at) => (at + 0.5) / symbols.length),
      Float64Array.from(symbols, ({ knownRows }) => knownRows.length),
      orders,
    )
    return {
      ofSway: swayShares(shapes, widthBins),
      ofTarget: shapes.shares(dopplerBins, shapes.orders.length),
    }
  })
  // The strongest cell from each delay on, since an order is fitted out to the last cell that needs it.
  const levels = groundPowers(scenario).map((power) => known * power)
  for (let tap = levels.length - 2; tap >= 0; tap--) levels[tap] = Math.max(levels[tap], levels[tap + 1])
  const leakage = known * fromDb(impairmentsOf(scenario).leakageDb ?? -Infinity)
  const margin = (MARGIN_CELLS * waveform.subcarriers) / bandSpan(waveform)
  return (delaySamples) => {
    const level = levels[Math.max(0, Math.round(delaySamples - margin))] ?? 0
    if (level + (delaySamples < margin ? leakage : 0) < EVIDENT.diffuse) return 1
    const isFitted = (order: number): boolean =>
      order === 0 || level * (1 - steadyShare) * ofSway[order] > HARMLESS
    return Math.max(0, 1 - sum(ofTarget.filter((_, order) => isFitted(order))))
  }
}

/** Reads a spread's scatterers from its response across the band, where each is a tone with a free course in time. */
import { priceOf } from '../../channel/radio/flaw'
import { type HeapArray, uploadValues, withScratch, zeros } from '../../kernels/heap'
import { addScaled, at, dot, energy, fillPhasors, multiplyRamp, scale } from '../../kernels/vector'
import { conjugate, polar, powerOf, real, scaled, times } from '../../numeric/complex'
import { clamp, sum } from '../../numeric/scalar'
import { usedBand } from '../../waveform/resource-map'
import type { Echo } from '../../waveform/steering'
import type { Scene } from '../scene/scene'
import { fitAt, type Readings, refined } from './few-tones'
import type { Spread } from './spread'

/** Which of a spread's shapes in time are the ground's: polynomials on a tone of some cycles. */
export interface ForeignShapes {
  cycles: number
  orders: number
}

/** The spread's responses along its own shapes in time, of which the first is steady. Their energy is that of its echo, and `sizes` are those of a unit power of time. */
function responsesOf(
  { record, points }: Scene,
  spread: Spread,
  foreign: ForeignShapes,
  unitAt: Readings['unitAt'],
): { responses: HeapArray[]; sizes: number[] } {
  const { shapes, envelopes } = spread
  const moments = 2 * (envelopes.size + (foreign.orders && Math.ceil(Math.abs(foreign.cycles))))
  const shares = Array.from({ length: moments }, (_, moment) => (moment + 0.5) / moments)
  const courses: HeapArray[] = []
  const sizes = Array.from({ length: envelopes.size }, (_, index) => {
    const [order, cycles] = index < foreign.orders ? [index, foreign.cycles] : [index - foreign.orders, 0]
    const course = uploadValues(
      shares.map((share) => polar((2 * share - 1) ** order, 2 * Math.PI * cycles * share)),
    )
    for (const other of courses) addScaled(course, other, scaled(dot(other, course), -1))
    const size = Math.sqrt(energy(course))
    scale(course, course, real(1 / size))
    courses.push(course)
    return size
  })
  const [{ delaySamples: middle }] = shapes
  const units = shapes.map(({ delaySamples }) => unitAt(delaySamples - middle))
  const gain = Math.sqrt(points.ambiguity.energyAt(middle) / moments)
  const responses = Array.from({ length: record.frame.array.antennas }, (_, antenna) => {
    const gains = shares.map((share) => spread.gainsAt(antenna, share))
    const byDelay = shapes.map((_, delay) => uploadValues(gains.map((own) => own[delay])))
    return courses.slice(foreign.orders).map((course) => {
      const response = zeros(units[0].length / 2)
      byDelay.forEach((own, delay) => addScaled(response, units[delay], scaled(dot(course, own), gain)))
      return response
    })
  })
  return { responses: responses.flat(), sizes: sizes.slice(foreign.orders).map((size) => gain * size) }
}

/**
 * The fewest scatterers that leave no more than noise would, the share of the spread that keeps to its Doppler, and the
 * share of that which no one point explains. Amplitudes are the steady ones at the first antenna.
 */
export function scatterersOf(
  scene: Scene,
  spread: Spread,
  foreign: ForeignShapes,
  noisePower: number,
): { parts: Echo[]; steadyShare: number; depth: number } {
  const { lowest, width } = usedBand(scene.record.frame)
  const { shapes } = spread
  const [{ delaySamples: middle, dopplerBins }] = shapes
  const count = 2 * shapes.length
  const [first, step] = [2 * Math.PI * (lowest + width / (2 * count)), (2 * Math.PI * width) / count]
  const unitAt = (delay: number): HeapArray => {
    const unit = fillPhasors(zeros(count), -delay * first, -delay * step)
    scale(unit, unit, real(count ** -0.5))
    return unit
  }
  const slopeOf = (unit: HeapArray): HeapArray => {
    const slope = zeros(count)
    multiplyRamp(slope, unit, (step * (count - 1)) / 2, -step)
    return slope
  }

  return withScratch(() => {
    const { responses, sizes } = responsesOf(scene, spread, foreign, unitAt)
    const readings = {
      responses,
      unitAt,
      slopeOf,
      noisePower,
      ridge: noisePower / sum(responses.map(energy)),
    }
    const chance = noisePower * priceOf(2 * shapes.length * responses.length)
    let [best, lone] = [fitAt(readings, []), 0]
    while (best.cost > chance && best.rates.length < shapes.length - 2) {
      const { rates } = best
      const starts = shapes.map(({ delaySamples }) =>
        withScratch(() => fitAt(readings, [...rates, delaySamples - middle])),
      )
      const more = refined(
        readings,
        starts.reduce((least, other) => (other.cost < least.cost ? other : least)).rates,
      )
      if (!(more.cost < best.cost - noisePower * priceOf(1 + 2 * responses.length))) break
      if (rates.length === 0) [lone] = more.rates
      best = more
    }
    const parts = best.rates.map((delay, index) => {
      const [amplitude, slope] = [0, 1].map((order) =>
        scaled(at(best.amplitudes[order], index), 1 / sizes[order]),
      )
      const faster = times(conjugate(amplitude), slope).im / (Math.PI * powerOf(amplitude)) || 0
      return { delaySamples: middle + delay, dopplerBins: dopplerBins + clamp(faster, -1, 1), amplitude }
    })
    const steady = responses.filter((_, index) => index % sizes.length === 0)
    const kept = sum(steady.map(energy))
    const depth = refined({ ...readings, responses: steady }, [lone]).cost / kept
    return { parts, steadyShare: kept / sum(responses.map(energy)), depth }
  })
}

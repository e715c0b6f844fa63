/**
 * Reads a spread's scatterers from its response across the band. That is a few dozen numbers, so the steps that would
 * each take a pass over the record cost next to nothing. Each scatterer has a delay, and a free course in time.
 */
import { priceOf } from '../../channel/radio/flaw'
import { Cholesky, hermitianFactors } from '../../kernels/cholesky'
import { type HeapArray, upload, withScratch, zeros } from '../../kernels/heap'
import { addScaled, at, dot, duplicate, energy, fillPhasors, multiplyRamp, scale } from '../../kernels/vector'
import { type Complex, conjugate, plus, polar, real, scaled, times, ZERO } from '../../numeric/complex'
import { sum } from '../../numeric/scalar'
import { usedBand } from '../../waveform/resource-map'
import type { Echo } from '../../waveform/steering'
import { MAX_STEPS, nextDamping } from '../likelihood/steps'
import type { Scene } from '../scene/scene'
import type { Spread } from './spread'

/** Which of a spread's shapes in time are the ground's: polynomials on a tone of some cycles. */
export interface ForeignShapes {
  cycles: number
  orders: number
}

/** Responses at evenly spaced frequencies, and what it takes to fit delays to them. Delays count from the spread's middle. */
interface Readings {
  responses: HeapArray[]
  unitAt(delay: number): HeapArray
  slopeOf(unit: HeapArray): HeapArray
  /** A scatterer as strong as the whole costs a noise power, so that none grow large by cancelling each other. */
  ridge: number
  noisePower: number
}

interface Fit {
  delays: number[]
  /** For each response. */
  amplitudes: Float64Array[]
  cost: number
  step(damping: number): number[]
}

function onHeap(values: Complex[]): HeapArray {
  return upload(Float64Array.from(values.flatMap(({ re, im }) => [re, im])))
}

function fitAt({ responses, unitAt, slopeOf, ridge }: Readings, delays: number[]): Fit {
  const units = delays.map(unitAt)
  const factors = hermitianFactors(units.length, (row, column) => dot(units[row], units[column]), ridge)
  const split = (response: HeapArray): { amplitudes: Float64Array; left: HeapArray } => {
    const amplitudes = factors.solve(
      units.map((unit) => dot(unit, response)).flatMap(({ re, im }) => [re, im]),
    )
    const left = duplicate(response)
    units.forEach((unit, index) => addScaled(left, unit, scaled(at(amplitudes, index), -1)))
    return { amplitudes, left }
  }
  const parts = responses.map(split)
  return {
    delays,
    amplitudes: parts.map(({ amplitudes }) => amplitudes),
    cost: sum(parts.map(({ left }, index) => dot(responses[index], left).re)),
    // Gauss and Newton's, with the amplitudes projected out.
    step(damping) {
      const slopes = units.map(slopeOf)
      const across = slopes.map((slope) => split(slope).left)
      const overAll = (term: (part: (typeof parts)[number]) => Complex): Complex =>
        parts.map(term).reduce(plus, ZERO)
      const normal = slopes.flatMap((slope, row) =>
        across.map(
          (other, column) =>
            times(
              dot(slope, other),
              overAll(({ amplitudes }) => times(conjugate(at(amplitudes, row)), at(amplitudes, column))),
            ).re,
        ),
      )
      const pull = slopes.map(
        (slope, row) =>
          overAll(({ amplitudes, left }) => times(conjugate(at(amplitudes, row)), dot(slope, left))).re,
      )
      const steps = Cholesky.of(Float64Array.from(normal), () => damping).solve(pull)
      return delays.map((delay, index) => delay + steps[index])
    },
  }
}

function refined(readings: Readings, starts: number[]): Fit {
  let best = fitAt(readings, starts)
  for (let [count, damping] = [0, 0]; count < MAX_STEPS; count++) {
    const tried = fitAt(readings, best.step(damping))
    const saved = best.cost - tried.cost
    damping = nextDamping(damping, saved >= 0)
    if (saved >= 0) best = tried
    if (saved >= 0 && saved < readings.noisePower) break
  }
  return best
}

/** The spread's responses along its own shapes in time, of which the first is steady. Their energy is that of its echo. */
function responsesOf(
  { record, points }: Scene,
  spread: Spread,
  foreign: ForeignShapes,
  unitAt: Readings['unitAt'],
): { responses: HeapArray[]; steady: number } {
  const { shapes, envelopes } = spread
  const moments = 2 * (envelopes.size + (foreign.orders && Math.ceil(Math.abs(foreign.cycles))))
  const shares = Array.from({ length: moments }, (_, moment) => (moment + 0.5) / moments)
  const courses: HeapArray[] = []
  const sizes = Array.from({ length: envelopes.size }, (_, index) => {
    const [order, cycles] = index < foreign.orders ? [index, foreign.cycles] : [index - foreign.orders, 0]
    const course = onHeap(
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
    const byDelay = shapes.map((_, delay) => onHeap(gains.map((own) => own[delay])))
    return courses.slice(foreign.orders).map((course) => {
      const response = zeros(units[0].length / 2)
      byDelay.forEach((own, delay) => addScaled(response, units[delay], scaled(dot(course, own), gain)))
      return response
    })
  })
  return { responses: responses.flat(), steady: gain * sizes[foreign.orders] }
}

/** The fewest scatterers that leave no more than noise would. Amplitudes are the steady ones at the first antenna. */
export function scatterersOf(
  scene: Scene,
  spread: Spread,
  foreign: ForeignShapes,
  noisePower: number,
): Echo[] {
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
    const { responses, steady } = responsesOf(scene, spread, foreign, unitAt)
    const readings = {
      responses,
      unitAt,
      slopeOf,
      noisePower,
      ridge: noisePower / sum(responses.map(energy)),
    }
    const chance = noisePower * priceOf(2 * shapes.length * responses.length)
    let best = fitAt(readings, [])
    while (best.cost > chance && best.delays.length < shapes.length - 2) {
      const { delays } = best
      const starts = shapes.map(({ delaySamples }) =>
        withScratch(() => fitAt(readings, [...delays, delaySamples - middle])),
      )
      const more = refined(
        readings,
        starts.reduce((least, other) => (other.cost < least.cost ? other : least)).delays,
      )
      if (!(more.cost < best.cost - noisePower * priceOf(1 + 2 * responses.length))) break
      best = more
    }
    return best.delays.map((delay, index) => ({
      delaySamples: middle + delay,
      dopplerBins,
      amplitude: scaled(at(best.amplitudes[0], index), 1 / steady),
    }))
  })
}

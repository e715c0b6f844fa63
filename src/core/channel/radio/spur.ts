/**
 * A copy of a known shape: on each antenna, w · shape(t) · e^(jωt). For the I/Q image ω is zero at the receiver, but
 * whoever takes a carrier offset out of the samples moves it.
 */
import { fastLength, fft } from '../../kernels/fft'
import { complexes, countOf, type HeapArray, part, reals, withScratch } from '../../kernels/heap'
import { cellsAbove, scaledPower } from '../../kernels/map'
import { pieceSpectrum } from '../../kernels/spectrum'
import {
  addScaled,
  clear,
  dot,
  energy,
  fillPhasors,
  multiply,
  multiplyConjugate,
  multiplyRamp,
} from '../../kernels/vector'
import { type Complex, conjugate, plus, powerOf, scaled, times, ZERO } from '../../numeric/complex'
import { clamp, sum } from '../../numeric/scalar'
import { antennaParts } from './antenna-parts'
import { type FitState, priceOf } from './flaw'

/** A tone midway between two bins is this much stronger than it is on them. */
const SCALLOPING = (Math.PI / 2) ** 2

/** Longer pieces would be transformed in double precision. */
const PIECES = { count: 16, longest: 2 ** 16 }

export interface Spur {
  weights: Complex[]
  /** ω, in radians a sample, with the phase held at the middle of the record. Exactly zero is not fitted. */
  turn: number
}

export interface SpurStep {
  spur: Spur
  gain: number
  worth: number
}

export function freedomOf({ weights, turn }: Spur): number {
  return 2 * weights.length + Number(turn !== 0)
}

/** Turns one antenna's shape by the spur's tone. */
function turned(shape: HeapArray, turn: number): HeapArray {
  if (turn === 0) return shape
  const tone = fillPhasors(complexes(countOf(shape)), (-turn * countOf(shape)) / 2, turn)
  multiply(tone, tone, shape)
  return tone
}

/** record += sign · spur */
export function addSpur(record: HeapArray, shape: HeapArray, { weights, turn }: Spur, sign: 1 | -1): void {
  const shapes = antennaParts(shape, weights.length)
  antennaParts(record, weights.length).forEach((samples, antenna) =>
    withScratch(() => addScaled(samples, turned(shapes[antenna], turn), scaled(weights[antenna], sign))),
  )
}

/** One Gauss-Newton step on what the spur has left in the residual. */
export function stepSpur(spur: Spur, shape: HeapArray, residual: HeapArray): SpurStep {
  const shapes = antennaParts(shape, spur.weights.length)
  const length = countOf(shapes[0])
  let [gain, worth, pull, stiffness] = [0, 0, 0, 0]
  const weights = antennaParts(residual, shapes.length).map((left, antenna) =>
    withScratch(() => {
      const slope = turned(shapes[antenna], spur.turn)
      const size = energy(slope)
      const step = size > 0 ? scaled(dot(slope, left), 1 / size) : ZERO
      const weight = plus(spur.weights[antenna], step)
      gain += powerOf(step) * size
      worth += powerOf(weight) * size
      if (spur.turn === 0) return weight
      const byTurn = complexes(length)
      multiplyRamp(byTurn, slope, -length / 2, 1)
      pull += times(
        conjugate(weight),
        plus(dot(byTurn, left), scaled(times(step, dot(byTurn, slope)), -1)),
      ).re
      stiffness += powerOf(weight) * energy(byTurn)
      return weight
    }),
  )
  const turnStep = clamp(pull / stiffness || 0, -2 / length, 2 / length)
  return { spur: { weights, turn: spur.turn + turnStep }, gain: gain + turnStep * pull, worth }
}

/**
 * A quick look, at the spectra of some pieces. A tone puts the same share of its power over their mean, whereas noise
 * seldom puts so much.
 */
export function mayHoldTone(records: HeapArray[], leastPower: number): boolean {
  const size = Math.min(PIECES.longest, fastLength(Math.ceil(countOf(records[0]) / PIECES.count), 3))
  const power = pieceSpectrum(records, size)
  return cellsAbove(power, sum(records.map(energy)) + leastPower).length > 0
}

/** The frequency at which the residual is most like the shape, unless it could not save `least` there. */
function likeliestTurn(
  shape: HeapArray,
  residual: HeapArray,
  antennas: number,
  least: number,
): number | undefined {
  const shapes = antennaParts(shape, antennas)
  const size = fastLength(countOf(shapes[0]))
  const products = antennaParts(residual, antennas).map((left, antenna) => {
    const product = complexes(size)
    multiplyConjugate(part(product, 0, countOf(left)), left, shapes[antenna])
    clear(product, countOf(left))
    return product
  })
  const leastPower = (least * energy(shape)) / antennas
  if (!mayHoldTone(products, leastPower)) return undefined
  const power = reals(size)
  products.forEach((spectrum, antenna) => {
    fft(spectrum, 'forward')
    scaledPower(power, spectrum, 1, antenna > 0)
  })
  // Interpolation is ambiguous at half the sample rate, and no correction of the carrier moves a spur that far.
  power.fill(0, Math.floor(0.495 * size), Math.ceil(0.505 * size))
  const high = cellsAbove(power, leastPower / SCALLOPING)
  if (high.length === 0) return undefined
  const peak = high.reduce((best, bin) => (power[bin] > power[best] ? bin : best))
  // A tone between two bins divides its amplitude between them as the distances do.
  const [below, above] = [power[(peak + size - 1) % size], power[(peak + 1) % size]]
  const neighbour = Math.sqrt(Math.max(below, above))
  const offset = (Math.sign(above - below) * neighbour) / (neighbour + Math.sqrt(power[peak]))
  return (2 * Math.PI * (peak + offset - (2 * peak > size ? size : 0))) / size || 0
}

/** The spur in the residual, if there is more of one than chance gives. */
export function findSpur(state: FitState, shape: HeapArray): SpurStep | undefined {
  const { antennas, noisePower } = state
  const residual = state.atFrontEnd(state.residual)
  const at = (turn: number): SpurStep =>
    stepSpur({ weights: new Array<Complex>(antennas).fill(ZERO), turn }, shape, residual)
  const still = at(0)
  const price = noisePower * priceOf(2 * antennas + 1, state.count / antennas)
  const turn = withScratch(() => likeliestTurn(shape, residual, antennas, price))
  const moved = turn === undefined ? undefined : at(turn)
  if (moved && moved.worth > price && moved.gain > still.gain + noisePower * priceOf(1)) return moved
  return still.gain > noisePower * priceOf(2 * antennas) ? still : undefined
}

export function meanPower({ weights }: Spur): number {
  return sum(weights.map(powerOf)) / weights.length
}

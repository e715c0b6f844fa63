/**
 * A power amplifier's gain depends on the power that it is given. The fit knows no amplifier's law: it takes the gain
 * as 1 + Σ c_k T_k(u), Chebyshev polynomials in u = |x|² / (|x|² + knee), with complex c_k so that the phase may turn
 * too. Each T_k is less its mean, which leaves the distortion orthogonal to the signal.
 */
import { countOf, type HeapArray, withScratch, zeros } from '../../kernels/heap'
import { addScaled, dot, duplicate, energy, fourthMoment, powerPolynomials } from '../../kernels/vector'
import { type Complex, MINUS_ONE, plus, powerOf, real, scaled, ZERO } from '../../numeric/complex'
import { leastSquares } from '../../numeric/complex-matrix'
import { fromDb, toDb } from '../../numeric/decibels'
import { type FitState, priceOf, type Proposal, type Term } from './flaw'

/** A fit begins with two orders, and takes two more while its last two matter. */
const ORDERS = { step: 2, most: 10 }
/** They matter from this many noise powers: the next two may hold a tenth of that. */
const GROWTH = 300
/** The knee, over the mean power. */
const KNEE = 3

/** Rapp's law, of smoothness 2. The back-off is from the mean power of the samples that are not silent. */
export function saturate(stream: HeapArray, backoffDb: number): void {
  let sounding = 0
  for (let index = 0; index < stream.length; index += 2) if (stream[index] || stream[index + 1]) sounding++
  const saturation = (fromDb(backoffDb) * energy(stream)) / sounding
  for (let index = 0; index < stream.length && sounding > 0; index += 2) {
    const gain = (1 + ((stream[index] ** 2 + stream[index + 1] ** 2) / saturation) ** 2) ** -0.25
    stream[index] *= gain
    stream[index + 1] *= gain
  }
}

/** x·T_k(u) for the first orders, each less its part along x. */
function distortions(stream: HeapArray, orders: number): HeapArray[] {
  const total = energy(stream)
  // For Gaussian samples E|x|⁴ / E|x|² is twice the mean power, however many are silent.
  const knee = (KNEE * fourthMoment(stream)) / (2 * total)
  const shapes = powerPolynomials(stream, knee, orders)
  for (const shape of shapes) addScaled(shape, stream, real(-dot(stream, shape).re / total))
  return shapes
}

function noWeights(): Complex[] {
  return new Array<Complex>(ORDERS.step).fill(ZERO)
}

/** What the last two orders add that those before them could not. */
function lastOrdersEnergy(slopes: HeapArray[], weights: Complex[]): number {
  const last = zeros(countOf(slopes[0]))
  const lower = slopes.slice(0, -ORDERS.step)
  for (let order = lower.length; order < slopes.length; order++)
    addScaled(last, slopes[order], weights[order])
  const standIns = leastSquares(
    (row, column) => dot(lower[row], lower[column]),
    lower.map((slope) => dot(slope, last)),
  )
  lower.forEach((slope, order) => addScaled(last, slope, scaled(standIns[order], -1)))
  return energy(last)
}

function amplifierTerm(weights: Complex[]): Term {
  const transmit = (stream: HeapArray): void =>
    withScratch(() =>
      distortions(stream, weights.length).forEach((shape, order) => addScaled(stream, shape, weights[order])),
    )
  return {
    name: 'amplifier',
    freedom: 2 * weights.length,
    transmit,
    linearise(state) {
      const shapes = distortions(state.streamInto('amplifier'), weights.length)
      const unknowns = shapes.map((shape, order) => ({ slope: state.signalOf(shape), value: weights[order] }))
      return {
        unknowns,
        stepped(steps) {
          const next = weights.map((weight, order) => plus(weight, steps[order]))
          const grows =
            next.length < ORDERS.most &&
            lastOrdersEnergy(
              unknowns.map(({ slope }) => slope),
              next,
            ) >
              state.noisePower * GROWTH
          return amplifierTerm(grows ? [...next, ...noWeights()] : next)
        },
      }
    },
    measure(state) {
      const clean = state.streamInto('amplifier')
      const distortion = duplicate(clean)
      transmit(distortion)
      addScaled(distortion, clean, MINUS_ONE)
      const share = energy(distortion) / energy(clean)
      return { power: (share * energy(state.signal)) / state.count, figures: { distortionDb: -toDb(share) } }
    },
  }
}

/** Distorts the fitted signal rather than the stream, which is nearly the same and needs no rendering. */
export function proposeAmplifier(state: FitState): Proposal | undefined {
  if (!state.fromSamples || !state.knowsAll) return undefined
  const [shape] = distortions(state.signal, 1)
  const gain = powerOf(dot(shape, state.residual)) / energy(shape)
  if (!(gain > state.noisePower * priceOf(2 * ORDERS.step))) return undefined
  return { term: amplifierTerm(noWeights()), gain }
}

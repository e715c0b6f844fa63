/** Levenberg-Marquardt steps with every echo and its slopes held in memory, and their inner products exact. */
import type { EchoShape } from '../../channel/echo-renderer'
import { byAntenna } from '../../frame/frame'
import { gram } from '../../kernels/grid'
import { complexes, countOf, type HeapArray, part, withScratch } from '../../kernels/heap'
import { addScaled, at, copy, dot, dot3, energy } from '../../kernels/vector'
import { type Complex, scaled, ZERO } from '../../numeric/complex'
import { amplitudeAt } from '../../waveform/steering'
import { maskEchoes } from '../masked-record'
import {
  bestAmplitudes,
  EchoVectors,
  gradientOf,
  type Linearisation,
  normalOf,
  stepWeights,
} from './linearisation'
import {
  linearisationError,
  MAX_STEPS,
  moved,
  NEGLIGIBLE_COST,
  nextDamping,
  PATIENT_STEPS,
  type Problem,
  type Solution,
  solveStep,
  stepped,
} from './steps'

/** Rendering and inner products, then the normal equations. */
function stepWork({ length, frame }: Problem['record'], echoes: number): number {
  return length * echoes * (4.5 * echoes + 55 + 5 * frame.array.antennas) + (4 * echoes + 60) ** 3
}

/** Writes the residual, and returns each echo's three vectors as well. */
function linearise(
  { record, renderer }: Problem,
  shapes: EchoShape[],
  residual: HeapArray,
): Linearisation & { cost: number; triples: HeapArray[] } {
  const { frame, length } = record
  const held = complexes(3 * shapes.length * length)
  const triples = shapes.map((shape, echo) => {
    const triple = part(held, 3 * echo * length, 3 * length)
    renderer.renderWithSlopes(shape, triple)
    maskEchoes(record, triple)
    return triple
  })
  const products = gram(held, length)
  const inTime = (row: number, column: number): Complex => at(products, column * 3 * shapes.length + row)
  const vectors = new EchoVectors(shapes, frame)

  copy(residual, 0, record.samples, 0, countOf(residual))
  const residuals = byAntenna(frame, residual)
  const received = triples.map((triple) => residuals.map((samples) => [dot(triple, samples), ZERO, ZERO]))
  const { amplitudes } = bestAmplitudes(vectors, inTime, vectors.projections(received))
  const echoes = shapes.map((shape, index) => ({ ...shape, amplitude: amplitudes[index] }))
  residuals.forEach((samples, antenna) =>
    echoes.forEach((echo, index) =>
      addScaled(samples, triples[index], scaled(amplitudeAt(echo, antenna), -1)),
    ),
  )
  const projections = vectors.projections(
    triples.map((triple) => residuals.map((samples) => dot3(triple, samples))),
  )
  return {
    echoes,
    cost: energy(residual),
    normal: normalOf(echoes, vectors, inTime),
    gradient: gradientOf(echoes, projections),
    triples,
  }
}

export function heldRefit(problem: Problem, starts: EchoShape[], out: HeapArray): Solution {
  const { record, settings } = problem
  let shapes = starts.map((start) => moved(start))
  let best: (Linearisation & Solution) | undefined
  let damping = 0
  for (let count = 1; ; count++) {
    settings.onStep()
    problem.work += stepWork(record, shapes.length)
    const finished = withScratch((): Solution | undefined => {
      const residual = complexes(countOf(out))
      const point = linearise(problem, shapes, residual)
      const improved = !best || point.cost <= best.cost
      if (!best || improved) {
        best = point
        copy(out, 0, residual, 0, countOf(out))
      }
      damping = nextDamping(damping, improved)

      const { echoes, normal, cost } = best
      const { step, gain } = solveStep(best, damping)
      const negligible = NEGLIGIBLE_COST * Math.max(settings.leastNoise, (cost - gain) / record.count)
      const next = stepped(problem, echoes, step)
      shapes = next

      // Where the linear model holds to well within the noise, take the last step on it and save a rendering.
      const sameTaps = next.every(({ tap }, index) => tap === echoes[index].tap)
      if (improved && damping === 0 && sameTaps && linearisationError(best, step) < negligible) {
        const weights = stepWeights(echoes, record.frame, step)
        byAntenna(record.frame, out).forEach((samples, antenna) =>
          point.triples.forEach((triple, index) =>
            weights[index][antenna].forEach((weight, vector) =>
              addScaled(samples, part(triple, vector * record.length), scaled(weight, -1)),
            ),
          ),
        )
        return { echoes: next, cost: energy(out), normal }
      }
      const enough = count < PATIENT_STEPS ? negligible : 10 * negligible * echoes.length
      return gain < enough || count >= MAX_STEPS || problem.exhausted ? best : undefined
    })
    if (finished) return finished
  }
}

import { addEchoes, type Pulse } from '../channel/add-echoes'
import { type EchoRenderer, render } from '../channel/echo-renderer'
import { byAntenna } from '../frame/frame'
import { complexes, countOf, type HeapArray, withScratch } from '../kernels/heap'
import { addScaled, at, copy, dot, energy } from '../kernels/vector'
import { type Cholesky, hermitianFactors } from '../kernels/cholesky'
import { type Complex, plus, scaled, ZERO } from '../numeric/complex'
import { sum } from '../numeric/scalar'
import { LIMITS } from '../scenario/scenario'
import type { Echo } from '../waveform/steering'
import { Ambiguity } from './ambiguity'
import { applyMask, type MaskedRecord } from './masked-record'
import { projectOnEchoes } from './record-passes'

/** An echo as it was subtracted: with an amplitude of its own at each antenna, of which `amplitude` is the first. */
export interface SubtractedEcho extends Echo {
  gains: Complex[]
}

/** Up to this many samples of echoes are held, and their products taken exactly. */
const MOST_HELD_SAMPLES = 2 ** 21
/** A small frame holds no more echoes than this that are worth cancelling. */
const MOST_HELD_ECHOES = 64
const MOST_PASSES = 6
/** What imperfect amplitudes may add to the residual's energy. */
const LEFTOVER_SHARE = 0.01

function solved(factors: Cholesky, projections: Complex[]): Complex[] {
  const weights = factors.solve(projections.flatMap(({ re, im }) => [re, im]))
  return projections.map((_, index) => at(weights, index))
}

/** Returns the amplitudes at each antenna. */
function subtractHeld(
  record: MaskedRecord,
  renderer: EchoRenderer,
  echoes: Echo[],
  residual: HeapArray,
): Complex[][] {
  const atoms = echoes.map((echo) => {
    const atom = complexes(record.length)
    render(renderer, echo, atom)
    applyMask(record, atom)
    return atom
  })
  const factors = hermitianFactors(atoms.length, (row, column) => dot(atoms[row], atoms[column]))
  return byAntenna(record.frame, residual).map((samples) => {
    const amplitudes = solved(
      factors,
      atoms.map((atom) => dot(atom, samples)),
    )
    atoms.forEach((atom, index) => addScaled(samples, atom, scaled(amplitudes[index], -1)))
    return amplitudes
  })
}

/** The same with expected products, whose error each pass takes out of what the last one left. */
function subtractInPasses(
  record: MaskedRecord,
  renderer: EchoRenderer,
  echoes: Echo[],
  residual: HeapArray,
  pulse?: Pulse,
): Complex[][] {
  const { frame } = record
  const products = new Ambiguity(record).products(renderer, echoes)
  const factors = hermitianFactors(echoes.length, (row, column) => products(3 * row, 3 * column))
  const totals = byAntenna(frame, residual).map(() => echoes.map(() => ZERO))
  const errorShare = record.pilotSymbols ? 0.01 : echoes.length / frame.resources.knownCount
  for (let pass = 0, before = energy(residual); pass < MOST_PASSES; pass++) {
    const projections = projectOnEchoes(residual, record, renderer, echoes, { slopes: false, pulse })
    const steps = totals.map((_, antenna) =>
      solved(
        factors,
        projections.map((echo) => echo[antenna][0]),
      ),
    )
    const numbered = echoes.map((echo, index) => ({ ...echo, index }))
    const gainAt = ({ index }: { index: number }, antenna: number): Complex =>
      scaled(steps[antenna][index], -1)
    addEchoes(residual, totals.length, renderer, numbered, { pulse, gainAt })
    applyMask(record, residual)
    steps.forEach(
      (step, antenna) => (totals[antenna] = step.map((value, index) => plus(value, totals[antenna][index]))),
    )

    const after = energy(residual)
    const promised = sum(
      steps.flatMap((step, antenna) =>
        step.map(
          ({ re, im }, index) =>
            re * projections[index][antenna][0].re + im * projections[index][antenna][0].im,
        ),
      ),
    )
    const leftover = errorShare * promised + (promised - (before - after)) ** 2 / promised
    if (!(leftover > LEFTOVER_SHARE * after) || after > before) break
    before = after
  }
  return totals
}

/**
 * Writes the record less the whole echoes at the given positions, and returns those echoes. Their amplitudes are
 * fitted together to the echoes as the record holds them, so a truncated one does not come out low by 1 − ρ.
 */
export function subtractWholeEchoes(
  record: MaskedRecord,
  renderer: EchoRenderer,
  strongestFirst: Echo[],
  residual: HeapArray,
  pulse?: Pulse,
): SubtractedEcho[] {
  const isSmall = MOST_HELD_ECHOES * record.length <= MOST_HELD_SAMPLES
  const echoes = strongestFirst.slice(0, isSmall ? MOST_HELD_ECHOES : LIMITS.targets)
  if (residual !== record.samples) copy(residual, 0, record.samples, 0, countOf(record.samples))
  const subtract = echoes.length * record.length <= MOST_HELD_SAMPLES ? subtractHeld : subtractInPasses
  const amplitudes = withScratch(() => subtract(record, renderer, echoes, residual, pulse))
  return echoes.map((echo, index) => {
    const gains = amplitudes.map((antenna) => antenna[index])
    return { ...echo, amplitude: gains[0], gains }
  })
}

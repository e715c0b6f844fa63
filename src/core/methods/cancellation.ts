/** Successive interference cancellation: the loop that SIC-DFT and SIC-ESPRIT share. */
import { match } from '../detection/matched-grid'
import { fittedPart, type Frame } from '../frame'
import { complexes, countOf, type HeapArray, withScratch } from '../kernels/heap'
import { addScaled, dot, duplicate, energy } from '../kernels/vector'
import { MINUS_ONE, powerOf, scaled } from '../numeric/complex'
import { leastSquares } from '../numeric/complex-matrix'
import { type EchoRenderer, echoRenderer } from '../signal/echo-renderer'
import { demodulate } from '../signal/ofdm'
import { addFreeEchoes, type Echo, latticeOf } from '../signal/steering'
import { delayTap, excessDelay } from '../signal/waveform'
import { type Finder, unexplainedPower } from './fixed-window'
import type { OptionSpec } from './info'
import { applyMask, type MaskedRecord, windowRecord } from './masked-record'
import type { Belief, Estimate, MethodContext } from './method'

export const CANCELLATION_OPTIONS: Record<string, OptionSpec> = {
  tolerance: {
    kind: 'number',
    min: 0,
    max: 1,
    default: 1e-3,
    title: 'Tolerance',
    help: 'Stop when an iteration changes the cleaned grid by less than this fraction.',
  },
  maxIterations: {
    kind: 'integer',
    min: 1,
    max: 50,
    default: 10,
    title: 'Iteration limit',
    help: 'Stop after this many cancellations.',
  },
}

/** An echo weaker than this share of the unexplained power causes no interference worth cancelling. */
const NEGLIGIBLE = 0.01
/** Bounds the rendered echoes that one fit holds: 64 of them, or 512 MiB. */
const MOST_ECHOES = 64
const MOST_SAMPLES = 2 ** 25

/** The share of an echo's amplitude that the fixed window sees. */
function visibleShare({ waveform }: Frame, echo: Echo): number {
  return Math.max(1 - excessDelay(waveform, delayTap(echo.delaySamples)), 1 / waveform.subcarriers)
}

/**
 * Writes Y − Y_ISI + Y_ICI to `out`, as the residual of the whole echoes plus their interference-free responses.
 * Amplitudes are fitted together to the truncated echoes, so they are not low by 1 − ρ. Returns the residual power.
 */
export function cancelInterference(
  frame: Frame,
  record: MaskedRecord,
  renderer: EchoRenderer,
  echoes: Echo[],
  out: HeapArray,
): number {
  const length = countOf(record.samples)
  const kept = echoes.slice(0, Math.min(MOST_ECHOES, Math.floor(MOST_SAMPLES / length)))
  return withScratch(() => {
    const atoms = kept.map((echo) => {
      const atom = complexes(length)
      renderer.render(echo, atom)
      applyMask(record, atom)
      return atom
    })
    const amplitudes = leastSquares(
      (row, column) => dot(atoms[row], atoms[column]),
      atoms.map((atom) => dot(atom, record.samples)),
    )
    const residual = duplicate(record.samples)
    atoms.forEach((atom, index) => addScaled(residual, atom, scaled(amplitudes[index], -1)))
    demodulate(frame.waveform, residual, out)
    const fitted = kept.map((echo, index) => ({ ...echo, amplitude: amplitudes[index] }))
    addFreeEchoes(out, latticeOf(frame.waveform), frame.transmitted, fitted)
    return energy(residual) / record.count
  })
}

function relativeChange(frame: Frame, before: HeapArray, after: HeapArray): number {
  return withScratch(() => {
    const change = duplicate(fittedPart(frame, after))
    addScaled(change, fittedPart(frame, before), MINUS_ONE)
    return Math.sqrt(energy(change) / energy(fittedPart(frame, before)))
  })
}

export function cancelSuccessively(frame: Frame, context: MethodContext, find: Finder): Estimate {
  const maxIterations = context.options.maxIterations as number
  const record = windowRecord(frame)
  const renderer = echoRenderer(context.echoModel, frame.waveform, frame.transmitted)
  const search = (grid: HeapArray): Echo[] => withScratch(() => find(match(frame, grid)))

  const first = search(frame.grid)
  let belief = { grid: frame.grid, echoes: first, residualPower: unexplainedPower(frame, frame.grid, first) }
  const history: Belief[] = [belief]
  while (history.length <= maxIterations) {
    context.onIteration(history.length / (maxIterations + 1))
    const least = (NEGLIGIBLE * belief.residualPower) / frame.band.symbolPower
    const notable = belief.echoes.filter(
      (echo) => powerOf(echo.amplitude) > least * visibleShare(frame, echo) ** 2,
    )
    if (notable.length === 0) break

    const grid = complexes(countOf(frame.grid))
    const residualPower = cancelInterference(frame, record, renderer, notable, grid)
    // Cancelling must never be worse than doing nothing.
    if (!(residualPower < belief.residualPower)) break

    const settled = relativeChange(frame, belief.grid, grid) < (context.options.tolerance as number)
    belief = { grid, residualPower, echoes: settled ? belief.echoes : search(grid) }
    history.push(belief)
    if (settled) break
  }
  return { ...belief, matched: match(frame, belief.grid), history }
}

/** Successive interference cancellation: the loop that SIC-DFT and SIC-ESPRIT share. */
import { layoutOf } from '../detection/layout'
import { match } from '../detection/matched-grid'
import { byAntenna, fittedPart, type Frame } from '../frame/frame'
import { complexes, countOf, type HeapArray } from '../kernels/heap'
import { dot, energy } from '../kernels/vector'
import { powerOf } from '../numeric/complex'
import { sum } from '../numeric/scalar'
import { echoRenderer } from '../channel/echo-models'
import { spilledShare } from '../channel/spill'
import { addFreeEchoes, type Echo, latticeOf, type Position } from '../waveform/steering'
import { delayTap, excessDelay } from '../waveform/waveform'
import { type Finder, gridPower, LARGE_CELLS, searchGrid, unexplainedPower } from './fixed-window'
import type { OptionSpec } from './method-info'
import { windowRecord } from './masked-record'
import type { Belief, Estimate, MethodContext } from './method'
import { removeFromGrid } from './whole-echoes'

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
    min: 0,
    max: 50,
    default: 10,
    title: 'Iteration limit',
    help: 'Stop after this many cancellations.',
  },
}

/** An echo weaker than this share of the unexplained power causes no interference worth cancelling. */
const NEGLIGIBLE = 0.01

/** An iteration that would change the grid by less than this share of the unexplained power changes no result. */
const UNSEEN_CHANGE = 1e-3
/** A draft does not search again after an iteration that changes less than this share, which hides no echo. */
const SLIGHT_CHANGE = 0.1
/** A draft takes all iterations but the first in one step, and leaves so many to mend that step. */
const LATE_ITERATIONS = 2

/** A history keeps its grids up to this many cells in all. Further ones are made again when they are asked for. */
const KEPT_CELLS = 2 ** 22

/** The share of an echo's amplitude that the fixed window sees. */
function visibleShare({ waveform }: Frame, echo: Echo): number {
  return Math.max(1 - excessDelay(waveform, delayTap(echo.delaySamples)), 1 / waveform.subcarriers)
}

/**
 * Returns a function that writes Y − Y_ISI + Y_ICI for some echoes to `out`, as the residual of the whole echoes plus
 * their interference-free responses, and returns the residual's power.
 */
function canceller(
  frame: Frame,
  { echoModel, onIteration }: MethodContext,
): (echoes: Echo[], out: HeapArray) => number {
  const renderer = echoRenderer(echoModel, frame, { pulse: () => onIteration(0) })
  const lattice = latticeOf(frame.waveform)
  const windows = countOf(frame.grid) < LARGE_CELLS ? windowRecord(frame) : undefined
  return (echoes, out) => {
    const fitted = removeFromGrid(frame, renderer, echoes, out, { windows, pulse: () => onIteration(0) })
    onIteration(0)
    const residualPower = gridPower(frame, out)
    addFreeEchoes(out, lattice, frame.transmitted, fitted)
    onIteration(0)
    return residualPower
  }
}

/** ‖after − before‖ / ‖before‖ */
function relativeChange(frame: Frame, before: HeapArray, after: HeapArray): number {
  let [change, total] = [0, 0]
  const afters = byAntenna(frame, after)
  byAntenna(frame, before).forEach((grid, antenna) => {
    const [old, next] = [fittedPart(frame, grid), fittedPart(frame, afters[antenna])]
    const power = energy(old)
    change += power + energy(next) - 2 * dot(old, next).re
    total += power
  })
  return Math.sqrt(Math.max(0, change) / total)
}

function squaredMove(a: Position, b: Position): number {
  return (a.delaySamples - b.delaySamples) ** 2 + (a.dopplerBins - b.dopplerBins) ** 2
}

/**
 * About the power by which the cleaned grid would change, if these echoes were cancelled in place of the last.
 * Moving an echo by δ cells changes π²δ²/3 of its interference.
 */
function expectedChange(frame: Frame, last: Echo[], echoes: Echo[]): number {
  const changes = (from: Echo[], to: Echo[]): number[] =>
    from.map((echo) => {
      const moves = to.map((other) => squaredMove(echo, other))
      const interference = powerOf(echo.amplitude) * spilledShare(frame.waveform, echo)
      return interference * Math.min(1, (Math.PI ** 2 / 3) * Math.min(...moves))
    })
  return layoutOf(frame).cellPower * Math.max(sum(changes(last, echoes)), sum(changes(echoes, last)))
}

/**
 * Where so many iterations would take each echo that has only moved. Each leaves the share of its error that the window
 * does not see, since that part of the cleaned grid is the last model.
 */
function extrapolated(frame: Frame, last: Echo[], echoes: Echo[], iterations: number): Echo[] {
  return echoes.map((echo) => {
    const before = last.find((other) => squaredMove(echo, other) < 1 / 4)
    if (!before) return echo
    const seen = visibleShare(frame, echo)
    const reach = (1 - (1 - seen) ** iterations) / seen
    const along = (axis: keyof Position): number => before[axis] + reach * (echo[axis] - before[axis])
    return { ...echo, delaySamples: along('delaySamples'), dopplerBins: along('dopplerBins') }
  })
}

export function cancelSuccessively(frame: Frame, context: MethodContext, finder: Finder): Estimate {
  const { maxIterations, tolerance } = context.options as { maxIterations: number; tolerance: number }
  const cells = countOf(frame.grid)

  const first = searchGrid(frame, frame.grid, finder)
  let belief = { grid: frame.grid, echoes: first, residualPower: unexplainedPower(frame, frame.grid, first) }
  const history: Belief[] = [belief]
  let cancelled: Echo[] | undefined
  let cancel: ReturnType<typeof canceller> | undefined
  /** The iterations that a draft's steps have stood for. */
  let done = 1
  /** A grid that no stage holds. */
  let spare: HeapArray | undefined
  while (history.length <= maxIterations) {
    context.onIteration(history.length / (maxIterations + 1))
    const least = (NEGLIGIBLE * belief.residualPower) / layoutOf(frame).cellPower
    let found = belief.echoes
    if (context.isDraft && cancelled) {
      const stride = Math.max(1, maxIterations - done - (done === 1 ? LATE_ITERATIONS : 0))
      found = extrapolated(frame, cancelled, found, stride)
      done += stride
    }
    const notable = found.filter(
      (echo) =>
        spilledShare(frame.waveform, echo) > 0 &&
        powerOf(echo.amplitude) > least * visibleShare(frame, echo) ** 2,
    )
    if (notable.length === 0) break
    // A large frame is spared the last iteration, which would only confirm that it has settled. A draft is spared all
    // that would not be seen.
    const isSpared = context.isDraft || countOf(frame.transmitted) >= LARGE_CELLS
    const change = cancelled && isSpared ? expectedChange(frame, cancelled, notable) : Infinity
    if (
      change < UNSEEN_CHANGE * belief.residualPower &&
      (context.isDraft || change < tolerance ** 2 * gridPower(frame, belief.grid))
    )
      break
    cancelled = notable

    const cancelInterference = (cancel ??= canceller(frame, context))
    const grid = (spare ??= complexes(cells))
    const residualPower = cancelInterference(notable, grid)
    // Cancelling must never be worse than doing nothing.
    if (!(residualPower < belief.residualPower)) break

    const settled =
      (context.isDraft && change < SLIGHT_CHANGE * residualPower) ||
      relativeChange(frame, belief.grid, grid) < tolerance
    const isKept = (stage: number): boolean => stage * cells <= KEPT_CELLS
    spare = isKept(history.length - 1) ? undefined : belief.grid
    const echoes = settled ? found : searchGrid(frame, grid, finder)
    belief = { grid, residualPower, echoes }
    const remakeGrid = (): HeapArray => {
      const out = spare ?? complexes(cells)
      cancelInterference(notable, out)
      return out
    }
    history.push(isKept(history.length) ? belief : { residualPower, echoes, remakeGrid })
    if (settled) break
  }
  return { ...belief, matched: match(frame, belief.grid, finder.filter), history }
}

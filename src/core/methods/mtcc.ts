import { highestPower, isSameEcho, strongestFirst } from '../detection/find-echoes'
import { layoutOf } from '../detection/layout'
import { drawEchoes, match } from '../detection/matched-grid'
import type { Frame } from '../frame/frame'
import { complexes, countOf, type HeapArray, withScratch } from '../kernels/heap'
import { duplicate } from '../kernels/vector'
import { powerOf } from '../numeric/complex'
import { fromDb } from '../numeric/decibels'
import { echoRenderer } from '../channel/echo-models'
import { LIMITS } from '../waveform/limits'
import { addFreeEchoes, type Echo, latticeOf, negated } from '../waveform/steering'
import { DFT_OPTIONS, dftFinder } from './dft'
import { removeFromGrid } from '../fitting/whole-echoes'
import { combineWithNext, fdccDeclines } from './fdcc'
import { estimateOnGrid, unexplainedPower } from '../fitting/fixed-window'
import type { Method, MethodContext } from '../fitting/method'

/** The grid without some echoes, and the echoes as they were subtracted. */
function subtract(
  frame: Frame,
  { options, echoModel, onIteration }: MethodContext,
  strong: Echo[],
): { rest: HeapArray; removed: Echo[] } {
  const { waveform, transmitted } = frame
  if (options.subtract === 'response') {
    const rest = duplicate(frame.grid)
    addFreeEchoes(rest, latticeOf(waveform), transmitted, negated(strong))
    return { rest, removed: strong }
  }
  const rest = complexes(countOf(frame.grid))
  const removed = withScratch(() =>
    removeFromGrid(frame, echoRenderer(echoModel, frame), strong, rest, { pulse: () => onIteration(0) }),
  )
  return { rest, removed }
}

export const mtcc: Method = {
  name: 'mtcc',
  title: 'MTCC',
  summary: 'Multi-target coherent compensation: subtracts the strong targets, then applies FDCC to the rest.',
  needsSamples: false,
  records: { fixed: 0, perAntenna: 5.6 },
  rendersEchoes: true,
  options: {
    ...DFT_OPTIONS,
    strongDb: {
      kind: 'number',
      min: -100,
      max: 100,
      unit: 'dB',
      default: -20,
      title: 'Strong from',
      help: 'A detection with at least this SNR is subtracted before compensating.',
    },
    subtract: {
      kind: 'choice',
      choices: ['response', 'whole-echo'],
      default: 'response',
      title: 'Subtract',
      help: 'The response that the fixed window sees, or the whole echo with its interference, as one SIC step would.',
    },
  },

  declines: fdccDeclines,

  estimate(frame, context) {
    // Two passes share the false alarms.
    const finder = dftFinder({ ...context, detector: { ...context.detector, pfa: context.detector.pfa / 2 } })
    const first = estimateOnGrid(frame, frame.grid, finder)
    const least =
      (fromDb(context.options.strongDb as number) * first.residualPower) / layoutOf(frame).cellPower
    const strong = first.echoes
      .filter(({ amplitude }) => powerOf(amplitude) >= least)
      .slice(0, LIMITS.targets)
    const { rest, removed } = subtract(frame, context, strong)

    // The symbol after the frame still holds the subtracted echoes' tails, so it is left out.
    const grid = combineWithNext({ ...frame, samples: undefined }, rest)
    const matched = match(frame, grid, finder.filter)
    const compensated = finder.find(matched, { removedPower: highestPower(removed) })
    drawEchoes(matched, removed)
    addFreeEchoes(grid, latticeOf(frame.waveform), frame.transmitted, removed)

    // Compensation doubles the noise, so a near weak target may show only in the first pass.
    const merged = [...removed]
    for (const echo of [...compensated, ...first.echoes]) {
      if (!merged.some((known) => isSameEcho(known, echo, matched))) merged.push(echo)
    }
    const echoes = strongestFirst(merged)
    return { echoes, grid, matched, residualPower: unexplainedPower(frame, grid, echoes) }
  },
}

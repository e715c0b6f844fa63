import { strongestFirst } from '../detection/find-echoes'
import { echoesOf } from '../detection/directions'
import { layoutOf } from '../detection/layout'
import type { MatchedGrid } from '../detection/matched-grid'
import type { Finding } from '../detection/peak'
import { weighPositions } from '../detection/significance'
import { estimateOnGrid, type Finder } from '../fitting/fixed-window'
import type { Method, MethodContext } from '../fitting/method'
import type { OptionSpec } from '../fitting/method-info'
import { blocksOf, cutBlocks, symbolGap } from '../fitting/subspace/blocks'
import { pairedRotations } from '../fitting/subspace/rotations'
import { type OrderRule, signalSubspace } from '../fitting/subspace/signal-subspace'
import { smoothedCovariance } from '../fitting/subspace/smoothed-covariance'
import type { Frame } from '../frame/frame'
import { apertureOf } from '../geometry/aperture'
import { withScratch } from '../kernels/heap'
import { wrap } from '../numeric/scalar'
import { LIMITS } from '../waveform/limits'
import { latticeOf, type Position } from '../waveform/steering'
import { FILTER_OPTIONS } from './dft'

export const ESPRIT_OPTIONS: Record<string, OptionSpec> = {
  smoothing: {
    kind: 'number',
    min: 0.1,
    max: 0.9,
    default: 0.5,
    title: 'Smoothing window',
    help: 'The share of the band and of the frame that each snapshot covers.',
  },
  criterion: {
    kind: 'choice',
    choices: ['mdl', 'aic'],
    default: 'mdl',
    title: 'Order criterion',
    help: 'How the number of targets is read from the eigenvalues. AIC finds weaker ones, and more ghosts.',
  },
  order: {
    kind: 'integer',
    min: 1,
    max: LIMITS.targets,
    title: 'Known order',
    help: 'Tell the estimator the number of targets, instead of letting it choose.',
  },
  ...FILTER_OPTIONS,
}

/**
 * What departs from the model has no end of eigenvalues, and the cost grows with the cube of the order. So the order
 * goes past this only when nearly all of that many components are targets.
 */
const USUAL_ORDER = 64
const CROWDED = 0.85

export function espritDeclines(frame: Frame): string | undefined {
  const layout = layoutOf(frame)
  const lattice = latticeOf(frame.waveform, layout.firstSymbol, layout.symbols)
  if (blocksOf(layout, frame.band, lattice)) return undefined
  return lattice.scattered
    ? 'ESPRIT needs evenly spaced packets'
    : 'ESPRIT needs evenly spaced subcarriers in evenly spaced symbols, and this pattern has too few'
}

function positionsIn(
  matched: MatchedGrid,
  rule: OrderRule,
  mostOrder: number,
  { options, onIteration }: MethodContext,
): Position[] {
  const { layout, band, lattice, array } = matched
  const blocks = blocksOf(layout, band, lattice)
  if (!blocks) return []
  const extent = { width: blocks.rows.count, height: blocks.symbols.count }
  const covariance = smoothedCovariance(
    cutBlocks(matched, blocks),
    extent,
    array.antennas,
    options.smoothing as number,
  )
  const basis = signalSubspace(covariance, rule, mostOrder, () => onIteration(0))
  const period = lattice.rows / blocks.rows.step
  return pairedRotations(basis, covariance.window).map(({ across, down }) => ({
    // The delay's angle wraps into a whole symbol, not into ±half of one.
    delaySamples: wrap((-across * period) / (2 * Math.PI), -0.5, period),
    dopplerBins: down / (2 * Math.PI * symbolGap(blocks, lattice)),
  }))
}

export function espritFinder(context: MethodContext): Finder {
  const { options, detector } = context
  const rule = (options.order ?? options.criterion) as OrderRule
  return {
    filter: detector.filter,
    find(matched) {
      const search = (mostOrder: number): Finding[] => {
        const positions = withScratch(() => positionsIn(matched, rule, mostOrder, context))
        return weighPositions(matched, positions, detector.pfa, { keepAll: typeof rule === 'number' })
      }
      let findings = search(typeof rule === 'number' ? LIMITS.targets : USUAL_ORDER)
      if (typeof rule !== 'number' && findings.length > CROWDED * USUAL_ORDER)
        findings = search(LIMITS.targets)
      return strongestFirst(findings.flatMap((finding) => echoesOf(finding, apertureOf(matched))))
    },
  }
}

export const esprit: Method = {
  name: 'esprit',
  title: 'ESPRIT',
  summary: 'Two-dimensional ESPRIT on the smoothed covariance of the received grid.',
  needsSamples: false,
  records: { fixed: 2.8, perAntenna: 2.5 },
  options: ESPRIT_OPTIONS,
  declines: espritDeclines,
  estimate: (frame, context) => estimateOnGrid(frame, frame.grid, espritFinder(context)),
}

/**
 * Chooses a CFAR's training ring and threshold factor so that noise alone yields `pfa` detections per resolution
 * cell. Windows, zero padding and unused subcarriers correlate cells, which acts twice: the ring holds fewer
 * independent cells, and neighbours cross the threshold together and count as one detection. A cell's power is a
 * gamma variable whose shape is the number of independent antennas, or looks.
 */
import type { RingAxis } from '../kernels/grid'
import { smallCache } from '../numeric/cache'
import { gammaDensity, gammaTail, logGamma } from '../numeric/gamma'
import { bisect, clamp, sum } from '../numeric/scalar'
import type { Detector } from '../scenario/scenario'
import { windowWeights } from './windows'

/** The ordered-statistic detector takes this quantile of its ring. */
const QUANTILE = 0.75

export interface CfarDesign {
  across: RingAxis
  down: RingAxis
  /** The ring's cells, as offsets across and down in turn. */
  offsets: Int32Array
  /** The ordered statistic's rank in the ring, counting from 0. */
  rank: number
  /** The threshold over the ring's sum, or over its ordered statistic. */
  factor: number
  /** The number of independent cells whose statistic would vary as much as the ring's. */
  independentCells: number
  /** The correlation of noise power in neighbouring cells, across and down. */
  neighbours: number[]
}

/** An axis of `cells` map cells, made from `span` subcarriers or symbols. */
export interface MapAxis {
  cells: number
  span: number
  /** The correlation of noise power in two cells `lag` apart, where more than the window shapes it. */
  correlation?: (lag: number) => number
}

function ringAxis({ cells, span }: MapAxis, { guardCells, trainingCells }: Detector): RingAxis {
  const stride = clamp(Math.round(cells / span), 1, Math.max(1, Math.floor(cells / 3)))
  const reach = Math.min(guardCells + trainingCells, Math.floor((Math.floor(cells / stride) - 1) / 2))
  return { cells, stride, reach, guard: clamp(reach - 1, 0, guardCells) }
}

/** No window here correlates resolution cells further apart than this. */
const WINDOW_REACH = 8

/** |Σ w² e^(j2πn·lag/cells)|² / (Σ w²)² at each lag. The link budget needs it in the window, where no kernel runs. */
function windowCorrelations({ cells, span }: MapAxis, { window }: Detector, lags: number[]): number[] {
  const squares = windowWeights(window, span).map((weight) => weight ** 2)
  // The window is symmetric, so about its middle the sum is real.
  const sumAt = (lag: number): number =>
    sum(squares.map((square, n) => square * Math.cos((2 * Math.PI * lag * (n - (span - 1) / 2)) / cells)))
  const total = sum(squares)
  return lags.map((lag) => (sumAt(lag) / total) ** 2)
}

/** The correlation of noise power in neighbouring cells, and then in cells 0, 1, 2… steps of the ring apart. */
function correlationsOf(axis: MapAxis, detector: Detector): number[] {
  const { correlation } = axis
  const { stride, reach } = ringAxis(axis, detector)
  const steps = Array.from(
    { length: (correlation ? 2 * reach : WINDOW_REACH) + 1 },
    (_, step) => step * stride,
  )
  if (!correlation) return windowCorrelations(axis, detector, [1, ...steps])
  // Rounding lets frames whose patterns differ a little share one design.
  return [1, ...steps].map((lag) => Math.round(100 * correlation(lag)) / 100)
}

/**
 * For unit exponentials with power correlation r, the chance that the second is below `level` when the first is above:
 * P(both above) = (1 − r) Σ_k r^k · P(Poisson(level / (1 − r)) ≤ k)².
 */
function chanceOfFalling(correlation: number, level: number): number {
  const r = Math.min(correlation, 0.999)
  const mean = level / (1 - r)
  let [both, below, logTerm, weight] = [0, 0, -mean, 1 - r]
  for (let k = 1; weight > 1e-9 * Math.exp(-level) * (1 - r); k++, weight *= r) {
    below += Math.exp(logTerm)
    both += weight * below ** 2
    logTerm += Math.log(mean / k)
  }
  return Math.max(1e-3, 1 - both * Math.exp(level))
}

/** The correlation of "lies below the quantile" between two such exponentials. */
function indicatorCorrelation(correlation: number): number {
  if (correlation < 1e-9 || correlation > 0.999) return correlation
  return 1 - chanceOfFalling(correlation, -Math.log(1 - QUANTILE)) / QUANTILE
}

/** The pairs of cells `lag` apart, either way round, with one within `a` of a centre and the other within `b`. */
function pairsAt(lag: number, a: number, b: number): number {
  return (lag === 0 ? 1 : 2) * Math.max(0, Math.min(a, b - lag) - Math.max(-a, -b - lag) + 1)
}

/** The pairs of the ring's cells that lie x steps across and y down. The ring is one box less another. */
function ringPairs(across: RingAxis, down: RingAxis, x: number, y: number): number {
  const boxes = (a: 'reach' | 'guard', b: 'reach' | 'guard'): number =>
    pairsAt(x, across[a], across[b]) * pairsAt(y, down[a], down[b])
  return boxes('reach', 'reach') - 2 * boxes('reach', 'guard') + boxes('guard', 'guard')
}

/** The level that a gamma variable passes with a given chance. */
export function gammaLevel(shape: number, logChance: number): number {
  return Math.exp(bisect((logLevel) => Math.log(gammaTail(shape, Math.exp(logLevel))) - logChance, -20, 7))
}

/**
 * The factor α at which a cell of several looks exceeds α·Y with a given chance, by quadrature over the ring's
 * statistic Y. That has the given density up to a scale, near `middle`, with a relative spread of about `spread`.
 */
function factorOver(
  looks: number,
  logCrossing: number,
  { middle, spread, logDensity }: { middle: number; spread: number; logDensity: (y: number) => number },
): number {
  const lowest = logCrossing * spread ** 2 - (5 + Math.sqrt(-2 * logCrossing)) * spread
  const levels = Array.from(
    { length: 160 },
    (_, index) => middle * Math.exp(lowest + ((6 * spread - lowest) * index) / 159),
  )
  const weights = levels.map((y) => y * Math.exp(logDensity(y) - logDensity(middle)) || 0)
  const chance = (factor: number): number =>
    levels.reduce((total, y, index) => total + weights[index] * gammaTail(looks, factor * y), 0) /
    sum(weights)
  return Math.exp(bisect((logFactor) => Math.log(chance(Math.exp(logFactor))) - logCrossing, -20, 60))
}

/** The threshold over the mean of `cells` independent cells. */
export function averagingFactor(cells: number, looks: number, logCrossing: number): number {
  if (looks === 1) return Math.expm1(-logCrossing / cells) * cells
  const shape = cells * looks
  const logDensity = (y: number): number => (shape - 1) * Math.log(y) - cells * y
  return factorOver(looks, logCrossing, { middle: looks, spread: shape ** -0.5, logDensity })
}

/** The threshold over the cell that has the share `quantile` of K = `cells` independent ones below it. */
function orderedFactor(cells: number, quantile: number, looks: number, logCrossing: number): number {
  const [below, above] = [(cells + 1) * quantile, (cells + 1) * (1 - quantile)]
  if (looks === 1) {
    // P = Γ(K + 1) Γ(K − k + 1 + α) / (Γ(K − k + 1) Γ(K + 1 + α))
    const logChance = (factor: number): number =>
      logGamma(cells + 1) - logGamma(above) + logGamma(above + factor) - logGamma(cells + 1 + factor)
    return Math.exp(bisect((logFactor) => logChance(Math.exp(logFactor)) - logCrossing, -20, 25))
  }
  const logDensity = (y: number): number => {
    const tail = gammaTail(looks, y)
    return (below - 1) * Math.log1p(-tail) + (above - 1) * Math.log(tail) + Math.log(gammaDensity(looks, y))
  }
  const middle = gammaLevel(looks, Math.log(1 - quantile))
  return factorOver(looks, logCrossing, { middle, spread: 1.4 / Math.sqrt(cells * looks), logDensity })
}

/** The level at which exponential cells cross in runs as long as these do at the threshold: t times its hazard squared. */
function crossingLevel(pfa: number, looks: number): number {
  if (looks === 1) return Math.max(1, -Math.log(pfa))
  const level = gammaLevel(looks, Math.log(pfa))
  return Math.max(1, level * (gammaDensity(looks, level) / pfa) ** 2)
}

function design(axes: MapAxis[], correlations: number[][], detector: Detector, looks: number): CfarDesign {
  const [across, down] = axes.map((axis) => ringAxis(axis, detector))
  const ring: [number, number][] = []
  for (let y = -down.reach; y <= down.reach; y++) {
    for (let x = -across.reach; x <= across.reach; x++) {
      if (Math.abs(x) > across.guard || Math.abs(y) > down.guard) ring.push([x, y])
    }
  }

  // K² / Σ_ij c_ij: the number of independent cells whose statistic would vary as much as the ring's.
  const averaging = detector.cfar === 'cell-averaging'
  const terms = correlations[0].slice(1).flatMap((inDelay, x) =>
    correlations[1].slice(1).map((inDoppler, y) => {
      const [pairs, correlation] = [ringPairs(across, down, x, y), inDelay * inDoppler]
      return pairs && pairs * (averaging ? correlation : indicatorCorrelation(correlation))
    }),
  )
  const cells = ring.length ** 2 / sum(terms)

  // Detections per resolution cell, over the chance that one map cell crosses.
  const level = crossingLevel(detector.pfa, looks)
  const detectionsPerCrossing = axes.reduce((product, axis, index) => {
    if (axis.span === 1) return product
    const alone = chanceOfFalling(correlations[index][0], level) / (1 - Math.exp(-level))
    return (product * alone * axis.cells) / axis.span
  }, 1)
  const logCrossing = Math.min(0, Math.log(detector.pfa / detectionsPerCrossing))

  const rank = Math.max(1, Math.round(QUANTILE * ring.length))
  const factor = averaging
    ? averagingFactor(cells, looks, logCrossing) / ring.length
    : orderedFactor(cells, rank / (ring.length + 1), looks, logCrossing)
  const offsets = Int32Array.from(ring.flatMap(([x, y]) => [x * across.stride, y * down.stride]))
  const neighbours = correlations.map(([next]) => next)
  return { across, down, offsets, rank: rank - 1, factor, independentCells: cells, neighbours }
}

const cached = smallCache<CfarDesign>(256)

export function cfarDesign(delay: MapAxis, doppler: MapAxis, detector: Detector, looks = 1): CfarDesign {
  const { cfar, pfa, guardCells, trainingCells, window } = detector
  const axes = [delay, doppler]
  const correlations = (): number[][] => axes.map((axis) => correlationsOf(axis, detector))
  const shape = delay.correlation ? correlations() : window
  const key = [
    delay.cells,
    delay.span,
    doppler.cells,
    doppler.span,
    cfar,
    pfa,
    guardCells,
    trainingCells,
    looks,
    shape,
  ]
  return cached(key.join(), () => design(axes, correlations(), detector, looks))
}

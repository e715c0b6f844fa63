/** Which random walk, if any, a residual shows: of one oscillator or two, and how fast. */
import { solveLower } from '../../kernels/banded'
import { pieceProducts } from '../../kernels/envelopes'
import { fastLength, fft } from '../../kernels/fft'
import { countOf, type HeapArray, part, withScratch, zeros } from '../../kernels/heap'
import { addScaled, duplicate, energy } from '../../kernels/vector'
import { MINUS_ONE, powerOf } from '../../numeric/complex'
import { sum } from '../../numeric/scalar'
import { symbolSamples } from '../../waveform/schedule'
import type { Echo } from '../../waveform/steering'
import type { Waveform } from '../../waveform/waveform'
import { antennaParts } from './antenna-parts'
import type { FitState } from './flaw'
import { type Path, TrackModel } from './phase-track'

/** The log of the odds at which phase noise is believed. */
const LEAST_EVIDENCE = 10
/** Noise passes the first test in about one frame in e^5. */
const FIRST_SURPRISE = 5
/** Knots a symbol: enough for every Doppler that is searched. */
const COARSE_KNOTS = 4
/** Knots lie close enough that the walk between them adds this share of the noise. */
const BETWEEN_KNOTS = 0.02
/** The most multiply-adds a sample in factoring the equations. */
const MOST_WORK = 300
/** A shared oscillator is measured on the echoes that it disturbs most: within this ratio, and at most so many. */
const WITNESSES = { ratio: 100, count: 5 }

export interface Walk {
  shared: boolean
  /** Of a step of one sample. */
  variance: number
}

function disturbance({ amplitude, delaySamples }: Echo): number {
  return powerOf(amplitude) * Math.max(0, delaySamples)
}

export function witnessesOf({ echoes }: FitState): Echo[] {
  const ranked = echoes
    .filter(({ delaySamples }) => delaySamples >= 1)
    .sort((a, b) => disturbance(b) - disturbance(a))
  return ranked
    .filter((echo) => WITNESSES.ratio * disturbance(echo) > disturbance(ranked[0]))
    .slice(0, WITNESSES.count)
}

function sharedPaths(state: FitState, witnesses: Echo[]): Path[] {
  const paths = witnesses.map((echo) => ({ record: state.recordOf([echo]), delay: echo.delaySamples }))
  const atReceiver = zeros(countOf(state.signal))
  for (const { record } of paths) addScaled(atReceiver, record, MINUS_ONE)
  return [...paths, { record: atReceiver, delay: 0 }]
}

export function pathsOf(state: FitState, shared: boolean): Path[] {
  return shared ? sharedPaths(state, witnessesOf(state)) : [{ record: state.signal, delay: 0 }]
}

export function coarseSpacing(waveform: Waveform): number {
  return Math.max(2, Math.floor(symbolSamples(waveform) / COARSE_KNOTS))
}

interface Weighed extends Walk {
  /** The log of the odds that the walk gives a residual, with the track integrated out, against noise alone. */
  evidence: number
  /** The energy that the most probable track takes out. */
  gain: number
}

/** Weighs walks of one kind by their variance. Also gives the variance at which a knot's data and prior balance. */
function scalesFor(
  state: FitState,
  { shared, paths }: { shared: boolean; paths: Path[] },
  spacing: number,
  residual: HeapArray,
): { weigh: (variance: number) => Weighed; balance: number; knots: number } {
  const model = new TrackModel(paths, state.antennas, spacing)
  const projection = model.project([residual])
  for (let knot = 0; knot < model.size; knot++) projection[2 * knot + 1] = 0
  const total = energy(residual)
  const independent = Math.min(state.count, state.count / state.colour)
  const weigh = (variance: number): Weighed => {
    const [gain, logVolume] = withScratch(() => {
      const factored = model.factor(state.noisePower / (2 * variance * spacing))
      const whitened = duplicate(projection)
      solveLower(factored.lower, whitened)
      return [Math.min(energy(whitened), (1 - 1e-12) * total), factored.logVolume]
    })
    // The prior was stated against the noise as it stands, part of which the track has now explained.
    const noiseShare = (total - gain) / (independent * state.noisePower)
    return {
      shared,
      variance: variance * noiseShare,
      gain,
      evidence: -independent * Math.log1p(-gain / total) - logVolume / 2,
    }
  }
  return { weigh, balance: state.noisePower / (2 * model.meanInformation() * spacing), knots: model.size }
}

/** The likeliest of some variances, and then of its neighbours at each ratio in turn. */
function likeliest(weigh: (variance: number) => Weighed, variances: number[], ratios: number[]): Weighed {
  let [centre, best] = [variances[0], weigh(variances[0])]
  const consider = (variance: number): void => {
    const tried = weigh(variance)
    if (tried.evidence > best.evidence) [centre, best] = [variance, tried]
  }
  variances.slice(1).forEach(consider)
  for (const ratio of ratios) if (best.evidence > 0) [centre / ratio, centre * ratio].forEach(consider)
  return best
}

function kindsOf(state: FitState, witnesses: Echo[]): { shared: boolean; paths: Path[] }[] {
  const separate = { shared: false, paths: pathsOf(state, false) }
  return state.fromSamples && !state.hasClutter && witnesses.length > 0
    ? [separate, { shared: true, paths: sharedPaths(state, witnesses) }]
    : [separate]
}

/** For each kind, the likeliest walk on few knots: quick, and blind to all that is fast. */
function coarseWalks(state: FitState, kinds: ReturnType<typeof kindsOf>, residual: HeapArray): Weighed[] {
  return kinds.map((kind) => {
    const { weigh, balance, knots } = scalesFor(state, kind, coarseSpacing(state.waveform), residual)
    const variances = [balance / knots ** 2]
    while (variances[variances.length - 1] < 1e6 * balance)
      variances.push(30 * variances[variances.length - 1])
    return likeliest(weigh, variances, [5, 2.2, 1.5])
  })
}

/**
 * A first test, at a tenth of the cost: whether the residual turns a record more than noise would, at the lowest
 * Dopplers or in any wider band of them.
 */
function mayWander(state: FitState, record: HeapArray, residual: HeapArray): boolean {
  const span = { first: 0, end: countOf(record) / state.antennas }
  const turns = zeros(fastLength(Math.ceil(span.end / coarseSpacing(state.waveform))))
  const residuals = antennaParts(residual, state.antennas)
  antennaParts(record, state.antennas).forEach((samples, antenna) => {
    const products = pieceProducts(samples, residuals[antenna], countOf(turns), span)
    for (let at = 0; at < turns.length; at += 2) turns[at] += products[at + 1]
  })
  fft(turns, 'forward')
  const unit = (state.noisePower * energy(record)) / 2
  for (let bins = 1; 2 * bins < countOf(turns); bins *= 2) {
    const excess = energy(part(turns, 1, bins)) / unit - bins
    if (excess > Math.sqrt(2 * bins * FIRST_SURPRISE) + FIRST_SURPRISE) return true
  }
  return false
}

function believed(walks: Weighed[]): Weighed | undefined {
  const best = walks.reduce((a, b) => (b.evidence > a.evidence ? b : a))
  return best.evidence > LEAST_EVIDENCE ? best : undefined
}

/** Of one oscillator and two, the one that explains a residual better, if either does. */
export function chooseWalk(state: FitState, residual: HeapArray, witnesses: Echo[]): Weighed | undefined {
  // A first look needs only one echo rendered.
  let kinds = kindsOf(state, witnesses.slice(0, 1))
  if (!kinds.some(({ paths }) => mayWander(state, paths[0].record, residual))) return undefined
  const coarse = coarseWalks(state, kinds, residual)
  if (!believed(coarse)) return undefined
  // Where few knots leave much unexplained, they judge the kinds by how well each bends, and not by its statistics.
  if (witnesses.length > 1) kinds = kindsOf(state, witnesses)
  const spacing = Math.max(...kinds.map(({ paths }, kind) => spacingFor(state, paths, coarse[kind])))
  return believed(
    kinds.map((kind, index) =>
      likeliest(scalesFor(state, kind, spacing, residual).weigh, [coarse[index].variance], [4, 2, 1.4]),
    ),
  )
}

export function spacingFor(state: FitState, paths: Path[], { variance }: Walk): number {
  const power = sum(paths.map(({ record }) => energy(record))) / state.count
  // A walk that is pinned every s samples keeps a mean variance of s/6 steps.
  const wanted = (6 * BETWEEN_KNOTS * state.noisePower) / (power * variance)
  const affordable = Math.cbrt(Math.max(...paths.map(({ delay }) => delay)) ** 2 / (2 * MOST_WORK))
  return Math.ceil(Math.max(2, affordable, Math.min(wanted, coarseSpacing(state.waveform) / 4)))
}

/** An automatic gain control: from some sample on, all that every antenna hears is multiplied by another gain. */
import { pieceProducts } from '../../kernels/envelopes'
import { countOf, type HeapArray, part } from '../../kernels/heap'
import { at, clear, duplicate, energy, scale } from '../../kernels/vector'
import {
  type Complex,
  exponential,
  logOf,
  minus,
  ONE,
  plus,
  powerOf,
  real,
  scaled,
  times,
  ZERO,
} from '../../numeric/complex'
import { fromDb } from '../../numeric/decibels'
import { sum } from '../../numeric/scalar'
import type { Impairments } from '../../scenario/impairments'
import { frameSamples } from '../../waveform/schedule'
import { sampleRateHz, type Waveform } from '../../waveform/waveform'
import { antennaParts } from '../radio/antenna-parts'
import { type FitState, priceOf, type Proposal, type Term } from '../radio/flaw'

/** A step is first placed among this many pieces, and at least half of it shows within this many to each side. */
const PIECES = { count: 256, near: 8 }
/** One echo takes out no more of what a step leaves. */
const ECHO_SHARE = 0.5
const MAIN_PART = 0.15
const MOST_STEPS = 8
/** In nepers, 40 dB. A deeper step is a dropout, which no gain undoes. */
const LARGEST = 4.6

interface Step {
  sample: number
  /** The logarithm of the gain after it, over the gain before. */
  rise: Complex
}

export function stepGain(
  records: HeapArray[],
  waveform: Waveform,
  { gainStepDb, gainStepAt = 0.5 }: Impairments,
): void {
  for (const record of gainStepDb ? records : [])
    scale(
      record,
      record,
      real(Math.sqrt(fromDb(gainStepDb ?? 0))),
      Math.round(gainStepAt * frameSamples(waveform)),
    )
}

/** A record's energy before a sample and from it on. */
function energiesAround(record: HeapArray, antennas: number, sample: number): number[] {
  const before = sum(antennaParts(record, antennas).map((samples) => energy(part(samples, 0, sample))))
  return [before, energy(record) - before]
}

function worthOf(state: FitState, { sample, rise }: Step): number {
  const [before, after] = energiesAround(state.signal, state.antennas, sample)
  return (powerOf(rise) * before * after) / (before + after)
}

/** What the residual would gain without a step. A true one evens the noise out, and a false one makes it uneven. */
function evening({ residual, antennas, span }: FitState, { sample, rise }: Step): number {
  const [before, after] = energiesAround(residual, antennas, sample)
  const early = (sample - span.first) / (span.end - span.first)
  return before * Math.expm1(-2 * (1 - early) * rise.re) + after * Math.expm1(2 * early * rise.re)
}

/** The step that explains most of the residual, if it pays. It is one of amplitude, which no oscillator makes. */
function stepIn(state: FitState): Step | undefined {
  const { antennas, span, count, noisePower } = state
  const [signals, residuals] = [state.signal, state.residual].map((record) => antennaParts(record, antennas))
  const [pulls, weights] = [residuals, signals].map((records) => {
    const pieces = records.map((samples, antenna) =>
      pieceProducts(signals[antenna], samples, PIECES.count, span),
    )
    const running = [0]
    for (let piece = 0; piece < PIECES.count; piece++)
      running.push(running[piece] + sum(pieces.map((own) => own[2 * piece])))
    return running
  })
  const jump = (piece: number, first: number, end: number): { size: number; gain: number } => {
    const [before, after] = [weights[piece] - weights[first], weights[end] - weights[piece]]
    const size = (pulls[end] - pulls[piece]) / after - (pulls[piece] - pulls[first]) / before
    return { size, gain: (size ** 2 * before * after) / (before + after) || 0 }
  }
  const whole = weights.map((_, piece) => jump(piece, 0, PIECES.count))
  const piece = whole.reduce((best, { gain }, index) => (gain > whole[best].gain ? index : best), 0)
  const { size, gain } = whole[piece]
  const near = jump(piece, Math.max(0, piece - PIECES.near), Math.min(PIECES.count, piece + PIECES.near))
  // Any change in time has some step in it, but not as its main part.
  const byPiece = sum(
    weights
      .slice(1)
      .map((weight, index) => (pulls[index + 1] - pulls[index]) ** 2 / (weight - weights[index]) || 0),
  )
  const least = Math.max(
    noisePower * priceOf(3, count),
    MAIN_PART * (byPiece - (noisePower * PIECES.count) / 2),
  )
  if (!(gain > least && near.size / size > 0.5 && Math.abs(size) < 2 * Math.tanh(LARGEST / 2)))
    return undefined
  const sample = Math.round(span.first + (piece * (span.end - span.first)) / PIECES.count)
  return { sample, rise: logOf(real((2 + size) / (2 - size))) }
}

/** The step at the sample nearby where it leaves least. */
function placed({ signal, residual, antennas, span }: FitState, { sample, rise }: Step): Step {
  const reach = Math.ceil((PIECES.near * (span.end - span.first)) / PIECES.count)
  const length = countOf(signal) / antennas
  let best = { sample, saving: 0 }
  for (const side of [1, -1]) {
    // A sample that changes sides is then judged on the same scale, by the signal as it would be there.
    const change = minus(exponential(rise, -side), ONE)
    let saving = 0
    for (
      let next = sample + side;
      Math.abs(next - sample) < reach && next > span.first && next < span.end;
      next += side
    ) {
      for (let index = Math.min(next, next - side); index < antennas * length; index += length) {
        const left = at(residual, index)
        saving += powerOf(left) - powerOf(minus(left, times(change, at(signal, index))))
      }
      if (saving > best.saving) best = { sample: next, saving }
    }
  }
  return { sample: best.sample, rise }
}

/** The frame keeps its mean level, so that no step can pay by turning the noise down. */
function stepsTerm(steps: Step[], state: FitState): Term {
  const { antennas, span } = state
  const mean = steps.reduce(
    (total, { sample, rise }) => plus(total, scaled(rise, (span.end - sample) / (span.end - span.first))),
    ZERO,
  )
  const apply = (record: HeapArray, power: 1 | -1): void => {
    scale(record, record, exponential(mean, -power))
    for (const samples of antennaParts(record, antennas))
      for (const { sample, rise } of steps) scale(samples, samples, exponential(rise, power), sample)
  }
  const term: Term = {
    name: 'gainStep',
    freedom: 3 * steps.length,
    correct: (record) => apply(record, -1),
    restore: (record) => apply(record, 1),
    linearise(now) {
      const moved = steps.map((step) => placed(now, step))
      return {
        unknowns: steps.map(({ sample, rise }) => {
          const slope = duplicate(now.signal)
          for (const samples of antennaParts(slope, antennas)) clear(samples, 0, sample)
          return { slope, value: rise }
        }),
        stepped: (changes) =>
          stepsTerm(
            moved.map(({ sample, rise }, index) => {
              const next = plus(rise, logOf(plus(ONE, changes[index])))
              return { sample, rise: Math.abs(next.re) < LARGEST ? next : rise }
            }),
            now,
          ),
      }
    },
    reconsidered(now) {
      const kept = steps
        .filter((step) => worthOf(now, step) + evening(now, step) > now.noisePower * priceOf(3, now.count))
        .map((step) => placed(now, step))
      const isSame =
        kept.length === steps.length && kept.every(({ sample }, index) => sample === steps[index].sample)
      const more = isSame && steps.length < MOST_STEPS && stepIn(now)
      if (more) return stepsTerm([...kept, more], now)
      return isSame ? term : kept.length > 0 ? stepsTerm(kept, now) : undefined
    },
    measure: (now) => ({
      floors: steps.map((step) => ({
        cause: 'gainStep',
        power: worthOf(now, step) / now.count,
        freedom: 3,
        timesS: [step.sample / sampleRateHz(now.waveform)],
        stepDb: (20 * step.rise.re) / Math.LN10,
      })),
      figures: {},
    }),
  }
  return term
}

export function proposeGainStep(state: FitState): Proposal | undefined {
  const step = stepIn(state)
  return step && { term: stepsTerm([step], state), gain: worthOf(state, step), echoShare: ECHO_SHARE }
}

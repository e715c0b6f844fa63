/** Clicks and pulses. Nothing is known of their shape, so their samples are free, which leaves them out of the fit. */
import { pieceProducts } from '../../kernels/envelopes'
import { complexes, countOf, type HeapArray, part, reals, withScratch } from '../../kernels/heap'
import { scaledPower } from '../../kernels/map'
import { addScaled, energy, largest } from '../../kernels/vector'
import { polar } from '../../numeric/complex'
import { fromDb } from '../../numeric/decibels'
import type { RandomStream } from '../../numeric/random'
import { type Run, runsAbove } from '../../numeric/runs'
import { clamp, sum } from '../../numeric/scalar'
import { median } from '../../numeric/select'
import type { Impairments } from '../../scenario/impairments'
import { frameSamples, symbolSamples, symbolStart } from '../../waveform/schedule'
import { sampleRateHz, type Waveform } from '../../waveform/waveform'
import { antennaParts } from '../radio/antenna-parts'
import { CORE, type FitState, priceOf, type Proposal, type Term } from '../radio/flaw'

/** A sample is worth leaving out at this many times the floor. */
const LEVEL = 3
/** The floor is the median of this many pieces of the record. */
const PIECES = 256
/** A click is this many times what lies beside it, over this many samples at least. */
const SUDDEN = { times: 6, samples: 16 }
/** Clicks take at most this share of the signal. More are a floor. */
const MOST_SHARE = 0.25
/** An amplifier or a converter cuts the signal where it is this many times its mean power. */
const PEAKS = 3
/** What comes within this many samples of one place in so many symbols is the model's error at their edges. */
const EDGES = { samples: 2, symbols: 4 }

interface Click extends Run {
  /** For each antenna. */
  values: Float64Array[]
}

export function addClicks(
  records: HeapArray[],
  waveform: Waveform,
  impairments: Impairments,
  random: RandomStream,
): void {
  const { clickDb, clickCount = 1, clickS = 0 } = impairments
  const frame = frameSamples(waveform)
  const length = Math.min(frame, Math.max(1, Math.round(clickS * sampleRateHz(waveform))))
  for (let click = 0; clickDb !== undefined && click < clickCount; click++) {
    withScratch(() => {
      const [first, shape] = [Math.floor(random.uniform(0, frame - length)), complexes(length).fill(0)]
      random.addNoise(shape, fromDb(clickDb))
      for (const record of records)
        addScaled(part(record, first, length), shape, polar(1, random.uniform(0, 2 * Math.PI)))
    })
  }
}

function addAll(record: HeapArray, clicks: Click[], sign: 1 | -1): void {
  for (const { first, values } of clicks) {
    values.forEach((own, antenna) => {
      const start = (antenna * record.length) / values.length + 2 * first
      own.forEach((value, index) => (record[start + index] += sign * value))
    })
  }
}

function clicksAt(runs: Run[], record: HeapArray, antennas: number): Click[] {
  const parts = antennaParts(record, antennas)
  return runs.map(({ first, end }) => ({
    first,
    end,
    values: parts.map((samples) => samples.slice(2 * first, 2 * end)),
  }))
}

function worthOf(clicks: Click[]): number {
  return sum(clicks.flatMap(({ values }) => values.map((own) => sum(own.map((value) => value * value)))))
}

/** Each sample's power, summed over the antennas. */
function powerOver(record: HeapArray, antennas: number): HeapArray {
  const power = reals(countOf(record) / antennas)
  antennaParts(record, antennas).forEach((samples, antenna) => scaledPower(power, samples, 1, antenna > 0))
  return power
}

/** The mean power of a sample in a usual piece. The symbols that were sent may have a higher floor than the gaps. */
function floorOf({ antennas, span, signal, count }: FitState, residual: HeapArray): number {
  const length = span.end - span.first
  const size = clamp(Math.floor(length / LEVEL ** 2), 1, PIECES)
  const pieces = (record: HeapArray): Float64Array => {
    const totals = new Float64Array(size)
    for (const samples of antennaParts(record, antennas)) {
      const products = pieceProducts(samples, samples, size, span)
      for (let piece = 0; piece < size; piece++) totals[piece] += products[2 * piece]
    }
    return totals
  }
  const [left, sent] = [pieces(residual), pieces(signal)]
  const least = sum(sent) / sent.length
  const busy = left.filter((_, piece) => sent[piece] >= least)
  return (Math.max(median(left), median(busy)) * antennas * size) / count
}

/** What is left of a slow echo can gather in time too, but it swells and fades. */
function isSudden({ first, end }: Run, power: Float64Array, span: Run): boolean {
  const reach = Math.max(SUDDEN.samples, (end - first) >> 2)
  const sides = [
    power.subarray(Math.max(span.first, first - reach), first),
    power.subarray(end, Math.min(span.end, end + reach)),
  ]
  const beside = Math.min(...sides.filter(({ length }) => length > 0).map(median)) / Math.LN2
  return sum(power.subarray(first, end)) / (end - first) > SUDDEN.times * beside
}

function withoutEdges(waveform: Waveform, runs: Run[], power: Float64Array): Run[] {
  const period = frameSamples(waveform) / waveform.symbols
  const places = runs.map(({ first, end }) => {
    const peak =
      first +
      power.subarray(first, end).reduce((best, value, index, all) => (value > all[best] ? index : best), 0)
    return peak - symbolStart(waveform, Math.round(peak / period)) + symbolSamples(waveform)
  })
  const counts = new Int32Array(2 * symbolSamples(waveform) + EDGES.samples)
  for (const place of places) counts[place]++
  const byChance = (runs.length * (2 * EDGES.samples + 1)) / period
  return runs.filter(
    (_, index) =>
      sum(counts.subarray(Math.max(0, places[index] - EDGES.samples), places[index] + EDGES.samples + 1)) <
      EDGES.symbols + LEVEL * byChance,
  )
}

function clicksIn(state: FitState, residual: HeapArray): Click[] {
  const { antennas, signal, colour, count, waveform, span } = state
  const [power, floor] = [powerOver(residual, antennas), floorOf(state, residual)]
  const highest = largest(residual === state.residual ? power : powerOver(state.residual, antennas))
  const found =
    floor > 0
      ? runsAbove(
          power,
          Math.max(LEVEL * floor, CORE * highest),
          floor * Math.max(1, colour) * priceOf(2, count),
        )
      : []
  if (found.length === 0) return []
  const sent = powerOver(signal, antennas)
  const peak = (PEAKS * energy(signal) * antennas) / count
  const isAtPeak = ({ first, end }: Run): boolean => sum(sent.subarray(first, end)) > peak * (end - first)
  const areCut = found.filter(isAtPeak).length > Math.max(1, found.length / 2)
  const runs = withoutEdges(
    waveform,
    found.filter((run) => isSudden(run, power, span) && !(areCut && isAtPeak(run))),
    power,
  )
  const lost = sum(runs.map(({ first, end }) => sum(sent.subarray(first, end))))
  return lost > MOST_SHARE * energy(signal) ? [] : clicksAt(runs, residual, antennas)
}

function clicksTerm(clicks: Click[]): Term {
  const unfitted = (state: FitState): HeapArray => {
    const record = complexes(countOf(state.residual))
    record.set(state.atFrontEnd(state.residual))
    addAll(record, clicks, 1)
    return record
  }
  const term: Term = {
    name: 'clicks',
    freedom: 2 * sum(clicks.map(({ first, end, values }) => (end - first) * values.length)),
    correct: (record) => addAll(record, clicks, -1),
    linearise: (state) =>
      withScratch(() => {
        const next = clicksAt(clicks, unfitted(state), state.antennas)
        const gain = worthOf(clicksAt(clicks, state.residual, state.antennas))
        return { alone: { gain, worth: Infinity }, stepped: () => clicksTerm(next) }
      }),
    reconsidered(state) {
      const found = clicksIn(state, unfitted(state))
      if (found.length === 0) return undefined
      const other = clicksTerm(found)
      return Math.abs(worthOf(found) - worthOf(clicks)) > state.noisePower * priceOf(2) ? other : term
    },
    measure: ({ count, waveform }) => ({
      floors: [
        {
          cause: 'clicks',
          power: worthOf(clicks) / count,
          freedom: term.freedom,
          timesS: clicks.map(({ first }) => first / sampleRateHz(waveform)),
        },
      ],
      figures: {},
    }),
  }
  return term
}

/** Among unknown data a click has spread over its symbol's cells. */
export function proposeClicks(state: FitState): Proposal | undefined {
  if (!state.knowsAll) return undefined
  const clicks = clicksIn(state, state.atFrontEnd(state.residual))
  return clicks.length > 0
    ? { term: clicksTerm(clicks), gain: worthOf(clicks), isLastResort: true }
    : undefined
}

/**
 * Another transmitter on the channel, whose data we do not know. One antenna can only name it. An array leaves its
 * samples free along the wavefront with which it arrives, which is to null it.
 */
import { directionTo } from '../../geometry/direction'
import type { Station } from '../../geometry/site'
import { complexes, countOf, type HeapArray, part, upload, withScratch, zeros } from '../../kernels/heap'
import { addScaled, dot, duplicate, energy, fillPhasors, multiply } from '../../kernels/vector'
import { type Complex, conjugate, plus, polar, powerOf, scaled, ZERO } from '../../numeric/complex'
import { complexEigen } from '../../numeric/complex-eigen'
import { entryOf, gramMatrix } from '../../numeric/complex-matrix'
import { fromDb } from '../../numeric/decibels'
import type { RandomStream } from '../../numeric/random'
import { sum } from '../../numeric/scalar'
import type { Impairments } from '../../scenario/impairments'
import { modulate } from '../../waveform/ofdm'
import { frameSamples, symbolSamples, symbolStart } from '../../waveform/schedule'
import { drawGrid } from '../../waveform/transmit'
import type { Waveform } from '../../waveform/waveform'
import { antennaParts } from '../radio/antenna-parts'
import { type FitState, MODEL_ERROR, type Proposal, type Term } from '../radio/flaw'

/** Gaussian noise passes this in fewer than about one frame in a million. */
const PREFIX_CORRELATION = 16
const MOST_PLACES = 64
/** A null pays once the wavefront holds this many times what the others do. */
const DOMINANT = 3
/** The antennas that are left must still tell an azimuth. */
const SPARE_ANTENNAS = 2

interface Source {
  /** Of unit energy. */
  wavefront: Complex[]
  samples: Float64Array
}

/** It sends our waveform with other data and no pause, out of step with us and off our carrier by under a Doppler bin. */
export function addOtherCell(
  records: HeapArray[],
  waveform: Waveform,
  station: Station,
  impairments: Impairments,
  random: RandomStream,
): void {
  const { otherCellDb, otherCellAzimuthDeg = 0 } = impairments
  if (otherCellDb === undefined) return
  const direction = directionTo(station, { rangeM: Infinity, azimuthDeg: otherCellAzimuthDeg })
  withScratch(() => {
    const [grid, heard] = [complexes(waveform.subcarriers * waveform.symbols), complexes(countOf(records[0]))]
    const frame = frameSamples(waveform)
    for (let first = -Math.floor(random.uniform(0, frame)); first < countOf(heard); first += frame) {
      drawGrid(grid, waveform, random)
      const [from, end] = [Math.max(0, first), Math.min(countOf(heard), first + frame)]
      withScratch(() => heard.set(part(modulate(waveform, grid), from - first, end - from), 2 * from))
    }
    multiply(
      heard,
      heard,
      fillPhasors(complexes(countOf(heard)), 0, (2 * Math.PI * random.uniform(-1, 1)) / frame),
    )
    records.forEach((record, antenna) =>
      addScaled(record, heard, polar(Math.sqrt(fromDb(otherCellDb)), direction?.phases[antenna] ?? 0)),
    )
  })
}

/** The share of a residual's power that repeats as an OFDM prefix does, or zero where chance would give as much. */
export function repeatingShare(waveform: Waveform, residual: HeapArray, independentSamples: number): number {
  const lag = waveform.subcarriers
  const repetition =
    powerOf(dot(part(residual, 0, countOf(residual) - lag), part(residual, lag))) / energy(residual) ** 2
  if (!(repetition * independentSamples > PREFIX_CORRELATION)) return 0
  return Math.min(1, (Math.sqrt(repetition) * symbolSamples(waveform)) / waveform.cpSamples)
}

/** Whether a residual that repeats has its prefixes elsewhere than an echo of ours at some delay has. */
export function isOutOfStep(waveform: Waveform, residual: HeapArray, delaySamples: number): boolean {
  const { subcarriers, cpSamples, symbols } = waveform
  const repetitionAt = (offset: number): number => {
    let total = ZERO
    for (let symbol = 0; symbol < symbols; symbol++) {
      const first = Math.round(symbolStart(waveform, symbol) + offset)
      if (first >= 0 && first + subcarriers + cpSamples <= countOf(residual))
        total = plus(
          total,
          dot(part(residual, first, cpSamples), part(residual, first + subcarriers, cpSamples)),
        )
    }
    return powerOf(total)
  }
  const places = Math.min(MOST_PLACES, Math.ceil(symbolSamples(waveform) / cpSamples))
  const [own, ...others] = Array.from({ length: places }, (_, place) =>
    repetitionAt(delaySamples + (place * symbolSamples(waveform)) / places),
  )
  return Math.max(...others) > own
}

/** What comes with a wavefront. */
function beamOf(record: HeapArray, wavefront: Complex[]): HeapArray {
  const beam = zeros(countOf(record) / wavefront.length)
  antennaParts(record, wavefront.length).forEach((samples, antenna) =>
    addScaled(beam, samples, conjugate(wavefront[antenna])),
  )
  return beam
}

function addSources(record: HeapArray, sources: Source[], sign: 1 | -1): void {
  for (const { wavefront, samples } of sources) {
    withScratch(() => {
      const sent = upload(samples)
      antennaParts(record, wavefront.length).forEach((out, antenna) =>
        addScaled(out, sent, scaled(wavefront[antenna], sign)),
      )
    })
  }
}

/** The residual's strongest wavefronts, but for those along which it may be what the fit gets wrong of our own signal. */
function sourcesIn(state: FitState, residual: HeapArray): Source[] {
  const { antennas, signal } = state
  const parts = antennaParts(residual, antennas)
  const { values, vectors } = complexEigen(
    gramMatrix(antennas, (row, column) => dot(parts[column], parts[row])),
  )
  const ranked = [...values.keys()].sort((a, b) => values[b].re - values[a].re)
  const rest = values[ranked[antennas - SPARE_ANTENNAS]].re
  return ranked.flatMap((index) =>
    withScratch(() => {
      if (!(values[index].re > DOMINANT * rest)) return []
      const weights = parts.map((_, antenna) => entryOf(vectors, antenna, index))
      const wavefront = weights.map((weight) => scaled(weight, sum(weights.map(powerOf)) ** -0.5))
      const isOwn = values[index].re < MODEL_ERROR * energy(beamOf(signal, wavefront))
      return isOwn ? [] : { wavefront, samples: beamOf(residual, wavefront).slice() }
    }),
  )
}

function worthOf(sources: Source[]): number {
  return sum(sources.map(({ samples }) => withScratch(() => energy(upload(samples)))))
}

function nullsTerm(sources: Source[], { count, antennas }: FitState): Term {
  const refitted = (state: FitState): { found: Source[]; gain: number } =>
    withScratch(() => {
      const unfitted = duplicate(state.residual)
      addSources(unfitted, sources, 1)
      const found = sourcesIn(state, unfitted)
      return { found, gain: energy(state.residual) - energy(unfitted) + worthOf(found) }
    })
  const term: Term = {
    name: 'otherCell',
    freedom: (2 * count * sources.length) / antennas,
    correct: (record) => addSources(record, sources, -1),
    linearise(state) {
      const { found, gain } = refitted(state)
      const next = found.length > 0 ? nullsTerm(found, state) : term
      return {
        alone: { gain: Math.max(0, gain), worth: found.length > 0 ? Infinity : 0 },
        stepped: () => next,
      }
    },
    measure: () => ({
      floors: [{ cause: 'otherCell', power: worthOf(sources) / count, freedom: term.freedom }],
      figures: {},
    }),
  }
  return term
}

export function proposeNulls(state: FitState): Proposal | undefined {
  const { antennas, residual, waveform, count, band } = state
  if (antennas <= SPARE_ANTENNAS || !state.knowsAll) return undefined
  if (repeatingShare(waveform, residual, (count * band.width) / antennas) === 0) return undefined
  const sources = sourcesIn(state, residual)
  return sources.length > 0
    ? { term: nullsTerm(sources, state), gain: worthOf(sources), isLastResort: true }
    : undefined
}

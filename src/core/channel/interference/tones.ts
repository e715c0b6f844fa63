/**
 * Lines in the spectrum: a DC offset, spurs, and narrow modulated carriers. Each is a tone under an envelope that varies
 * as fast as the line is wide, and has its own at every antenna.
 */
import { Envelopes, type EnvelopeSolver } from '../../kernels/envelopes'
import { fastLength, fft } from '../../kernels/fft'
import { complexes, countOf, type HeapArray, part, withScratch, zeros } from '../../kernels/heap'
import { hann, taperedSpectrum } from '../../kernels/spectrum'
import {
  addScaled,
  clear,
  dot,
  duplicate,
  energy,
  fillPhasors,
  multiply,
  takeBest,
} from '../../kernels/vector'
import { ONE, polar, powerOf } from '../../numeric/complex'
import { fromDb, toDb } from '../../numeric/decibels'
import type { RandomStream } from '../../numeric/random'
import { runsAbove } from '../../numeric/runs'
import { sum, wrap } from '../../numeric/scalar'
import { maximum, median } from '../../numeric/select'
import type { Impairments } from '../../scenario/impairments'
import { sampleRateHz, type Waveform } from '../../waveform/waveform'
import { antennaParts } from '../radio/antenna-parts'
import { CORE, type FitState, MODEL_ERROR, priceOf, type Proposal, type Term } from '../radio/flaw'
import { mayHoldTone } from '../radio/spur'

/** A line and its skirts stand this many times over the floor. It fills no more than this share of the spectrum. */
const LINE = { level: 5, skirt: 3, share: 1 / 16 }
/** Under the taper, a tone fills this many bins to each side, and no two bins within that tell much apart. */
const LOBE_BINS = 3
/** Lines that lie closer than this many bins are fitted as one. */
const APART_BINS = 24
/** A mask gives a line weaker copies, so those under this share of the strongest wait until it is fitted. */
const COPIES = 0.1
const MOST = { lines: 64, looks: 8, sweeps: 8 }
/** Whoever takes a carrier offset out of the samples moves DC, by at most this share of the carrier. */
const CRYSTAL_ERROR = 5e-5

interface Line {
  /** In cycles a sample. */
  frequency: number
  width: number
  envelopes: Envelopes
  /** For each antenna. */
  weights: Float64Array[]
  /** Known once it has been fitted. */
  solve?: EnvelopeSolver
}

export function addDcOffset(
  samples: HeapArray,
  waveform: Waveform,
  { dcDb, dcSettlingS = Infinity }: Impairments,
): void {
  if (dcDb === undefined) return
  const decay = Math.exp(-1 / (dcSettlingS * sampleRateHz(waveform)))
  for (let index = 0, level = Math.sqrt(fromDb(dcDb)); index < samples.length; index += 2, level *= decay)
    samples[index] += level
}

/** Noise of unit power that fills a band about zero. */
function narrowNoise(count: number, width: number, random: RandomStream): HeapArray {
  const out = zeros(fastLength(count))
  const bins = Math.min(countOf(out), Math.ceil(width * countOf(out)))
  random.addNoise(part(out, 0, (bins + 1) >> 1), 1 / bins)
  random.addNoise(part(out, countOf(out) - (bins >> 1)), 1 / bins)
  fft(out, 'inverse')
  return out
}

/** The tones share their power equally. */
export function addTones(
  records: HeapArray[],
  waveform: Waveform,
  impairments: Impairments,
  random: RandomStream,
): void {
  const rate = sampleRateHz(waveform)
  const { toneDb, toneHz = rate / 7, toneCount = 1, toneSpacingHz = rate / 23, toneWidthHz } = impairments
  for (let index = 0; toneDb !== undefined && index < toneCount; index++) {
    withScratch(() => {
      const tone = toneAt((toneHz + index * toneSpacingHz) / rate, countOf(records[0]))
      if (toneWidthHz) multiply(tone, tone, narrowNoise(countOf(tone), toneWidthHz / rate, random))
      for (const record of records)
        addScaled(record, tone, polar(Math.sqrt(fromDb(toneDb) / toneCount), random.uniform(0, 2 * Math.PI)))
    })
  }
}

function toneAt(frequency: number, length: number): HeapArray {
  return fillPhasors(complexes(length), 0, 2 * Math.PI * frequency)
}

function addLines(record: HeapArray, lines: Line[], sign: 1 | -1): void {
  for (const { frequency, envelopes, weights } of lines) {
    withScratch(() => {
      const tone = toneAt(frequency, countOf(record) / weights.length)
      antennaParts(record, weights.length).forEach((samples, antenna) =>
        envelopes.addTo(samples, tone, weights[antenna], sign),
      )
    })
  }
}

/** Each antenna's share of some lines. */
function recordsOf(state: FitState, lines: Line[]): HeapArray {
  const record = zeros(countOf(state.residual))
  addLines(record, lines, 1)
  state.mask(record)
  return record
}

function worthOf(state: FitState, lines: Line[]): number {
  return withScratch(() => energy(recordsOf(state, lines)))
}

function freedomOf(lines: Line[]): number {
  return sum(lines.map(({ weights }) => weights.length * weights[0].length))
}

/** Takes more of a residual into a line, in place. */
function refitted(state: FitState, line: Line, residual: HeapArray): Line {
  const { frequency, envelopes } = line
  return withScratch(() => {
    const tone = toneAt(frequency, countOf(residual) / state.antennas)
    const image = duplicate(tone)
    if (!line.solve) state.mask(image)
    const { solve = envelopes.solverFor(image) } = line
    const weights = antennaParts(residual, state.antennas).map((left, antenna) => {
      const step = solve(envelopes.project(tone, left))
      clear(image)
      envelopes.addTo(image, tone, step)
      state.mask(image)
      const stride = takeBest(left, image)
      return step.map((value, index) => line.weights[antenna][index] + stride * value)
    })
    return { ...line, weights, solve }
  })
}

/** Lines overlap a little, so they are fitted in turn until they rest. */
function settled(state: FitState, lines: Line[], residual: HeapArray): Line[] {
  for (let sweep = 0, before = energy(residual); sweep < MOST.sweeps; sweep++) {
    lines = lines.map((line) => refitted(state, line, residual))
    if (lines.length < 2 || before - (before = energy(residual)) < state.noisePower) break
  }
  return lines
}

/** The line with twice the freedom, as long as what that adds stands over the floor. It takes more of the residual in place. */
function widened(state: FitState, line: Line, residual: HeapArray): Line {
  const { span } = state
  const size = 2 * line.envelopes.size + 1
  if (size > LINE.share * (span.end - span.first)) return line
  const wider = withScratch(() => {
    const left = duplicate(residual)
    addScaled(left, recordsOf(state, [line]), ONE)
    const tried = refitted(state, lineAt(state, line.frequency, line.width, new Envelopes(size, span)), left)
    const noisePower = Math.max(
      state.noisePower * (energy(left) / energy(state.residual)),
      energy(left) / state.count,
    )
    if (
      !(
        energy(residual) - energy(left) >
        LINE.skirt * noisePower * priceOf(freedomOf([tried]) - freedomOf([line]))
      )
    )
      return undefined
    residual.set(left)
    return tried
  })
  return wider ? widened(state, wider, residual) : line
}

function lineAt({ antennas }: FitState, frequency: number, width: number, envelopes: Envelopes): Line {
  return {
    frequency,
    width,
    envelopes,
    weights: Array.from({ length: antennas }, () => new Float64Array(2 * envelopes.size)),
  }
}

function mayHoldLine(state: FitState, residual: HeapArray): boolean {
  return withScratch(() =>
    mayHoldTone(
      antennaParts(residual, state.antennas),
      state.noisePower * priceOf(2, state.count) * (state.count / state.antennas),
    ),
  )
}

function holdsConstant({ antennas, noisePower, mask }: FitState, residual: HeapArray): boolean {
  return withScratch(() => {
    const flat = toneAt(0, countOf(residual) / antennas)
    mask(flat)
    const pulls = antennaParts(residual, antennas).map((samples) => powerOf(dot(flat, samples)))
    return sum(pulls) > energy(flat) * noisePower * priceOf(2 * antennas)
  })
}

/** The strongest lines that a residual's spectrum shows, with nothing fitted. Its bins run from half the sample rate. */
function linesShown(state: FitState, residual: HeapArray, highest: { power: number }): Line[] {
  const { antennas, span, band } = state
  // Under Hann's taper squared, the skirts of the strongest tone end within ten bins.
  const taper = hann(span.end - span.first)
  multiply(taper, taper, taper)
  const spectrumOf = (record: HeapArray): HeapArray =>
    taperedSpectrum(
      antennaParts(record, antennas).map((samples) => part(samples, span.first, span.end - span.first)),
      taper,
    )
  const power = spectrumOf(residual)
  const size = power.length
  const inBand = new Float64Array(Math.ceil(band.width * size)).map(
    (_, bin) => power[wrap(Math.round((band.lowest + 0.5) * size) + bin, 0, size)],
  )
  const floor = Math.max(median(power), median(inBand)) / Math.LN2
  highest.power ||= maximum(power)
  const runs = runsAbove(
    power,
    Math.max(LINE.level * floor, CORE * highest.power),
    LOBE_BINS * floor * priceOf(2, size),
  )
  for (let index = runs.length - 1; index > 0; index--)
    if (runs[index].first - runs[index - 1].end < APART_BINS)
      runs[index - 1].end = runs.splice(index, 1)[0].end
  if (runs.length === 0) return []

  // A signal that repeats has lines of its own, and so has what the fit gets wrong of it.
  const own = spectrumOf(state.signal)
  const found = runs
    .map((run) => ({ ...run, energy: sum(power.subarray(run.first, run.end)) }))
    .filter(
      ({ first, end, energy }) =>
        end - first < LINE.share * size && energy > MODEL_ERROR * sum(own.subarray(first, end)),
    )
    .sort((a, b) => b.energy - a.energy)
  return found
    .filter(({ energy }) => energy > COPIES * found[0].energy)
    .map(({ first, end, energy }) => {
      const moment = (weight: (bin: number) => number): number =>
        sum(power.subarray(first, end).map((value, bin) => value * weight(first + bin))) / energy
      const middle = moment((bin) => bin)
      const width = Math.sqrt(12 * moment((bin) => (bin - middle) ** 2))
      const reach = Math.max(middle - first, end - 1 - middle)
      return lineAt(
        state,
        (middle - (size >> 1)) / size,
        width > 2 * LOBE_BINS ? width / size : 0,
        Envelopes.upTo(reach, span),
      )
    })
}

function pays(state: FitState, line: Line): boolean {
  return worthOf(state, [line]) > state.noisePower * priceOf(freedomOf([line]))
}

/** Finds more lines in a residual, and takes them out of it. A constant is cheap enough to be fitted where no spectrum shows it. */
function withLinesIn(state: FitState, residual: HeapArray, known: Line[]): Line[] {
  let lines: Line[] = []
  const isNew = ({ frequency }: Line): boolean =>
    ![...known, ...lines].some((line) => covers(state, line, frequency))
  const highest = { power: 0 }
  for (let look = 0; look < MOST.looks && mayHoldLine(state, residual); look++) {
    const fresh = withScratch(() => linesShown(state, residual, highest))
      .filter(isNew)
      .slice(0, MOST.lines - known.length - lines.length)
      .map((line) => refitted(state, line, residual))
      .filter((line) => pays(state, line))
    if (fresh.length === 0) break
    lines = [...lines, ...fresh]
    if (lines.length > 1) lines = settled(state, lines, residual)
  }
  const constant = lineAt(state, 0, 0, new Envelopes(1, state.span))
  if (isNew(constant) && holdsConstant(state, residual)) lines.push(refitted(state, constant, residual))
  return [...known, ...lines.filter((line) => pays(state, line))]
}

function covers({ span }: FitState, { frequency, envelopes }: Line, other: number): boolean {
  return Math.abs(frequency - other) * (span.end - span.first) < envelopes.size / 2
}

function tonesTerm(lines: Line[]): Term {
  const term: Term = {
    name: 'tones',
    freedom: freedomOf(lines),
    correct: (record) => addLines(record, lines, -1),

    linearise: (state) =>
      withScratch(() => {
        const residual = duplicate(state.atFrontEnd(state.residual))
        const before = energy(residual)
        const next = settled(state, lines, residual)
        return { alone: { gain: before - energy(residual), worth: Infinity }, stepped: () => tonesTerm(next) }
      }),

    // As the floor falls, more lines show, and those that there are show wider.
    reconsidered(state) {
      const residual = duplicate(state.atFrontEnd(state.residual))
      const kept = lines.filter((line) => pays(state, line)).map((line) => widened(state, line, residual))
      const next = withLinesIn(state, residual, kept)
      if (next.length === 0) return undefined
      return next.length === lines.length && lines.every((line, index) => line === next[index])
        ? term
        : tonesTerm(next)
    },

    measure(state, noisePower) {
      const { waveform, antennas, count } = state
      const rate = sampleRateHz(waveform)
      const [nearest] = [...lines].sort((a, b) => Math.abs(a.frequency) - Math.abs(b.frequency))
      const isDc =
        covers(state, nearest, 0) ||
        (nearest.width === 0 && Math.abs(nearest.frequency) * rate < CRYSTAL_ERROR * waveform.carrierHz)
      const floors = lines.map((line) => ({
        power: worthOf(state, [line]) / count,
        freedom: freedomOf([line]),
        ...(isDc && line === nearest
          ? { cause: 'dc' as const }
          : {
              cause: 'tone' as const,
              frequencyHz: rate * wrap(line.frequency, waveform.centred ? -0.5 : 0, 1),
              ...(line.width > 0 && { widthHz: rate * line.width }),
            }),
      }))
      if (!isDc) return { floors, figures: {} }
      const levels = antennaParts(recordsOf(state, [nearest]), antennas).map((samples) => ({
        dcDb: toDb(powerAt(state, nearest, samples) / noisePower),
      }))
      return { floors, figures: { dcDb: Math.max(...levels.map(({ dcDb }) => dcDb)), antennas: levels } }
    },
  }
  return term
}

/** The power of a line before the mask, from one antenna's share of it. */
function powerAt(state: FitState, { frequency }: Line, samples: HeapArray): number {
  const tone = toneAt(frequency, countOf(samples))
  state.mask(tone)
  return energy(samples) / energy(tone)
}

export function proposeTones(state: FitState): Proposal | undefined {
  const residual = duplicate(state.atFrontEnd(state.residual))
  const before = energy(residual)
  const lines = withLinesIn(state, residual, []).map((line) =>
    state.hasClutter ? line : widened(state, line, residual),
  )
  return lines.length > 0 ? { term: tonesTerm(lines), gain: before - energy(residual) } : undefined
}

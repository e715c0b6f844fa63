/**
 * The delay and the phase of a reference's strongest path through a frame. Both channels share what the clocks and the
 * oscillators do to these, so they must stay. What noise could have made of them must not: it would be on every echo.
 */
import { asComplex } from '../../detection/matched-grid'
import { fastLength, fft } from '../../kernels/fft'
import { columnEnergy } from '../../kernels/grid'
import { complexes, countOf, type HeapArray, part, withScratch, zeros } from '../../kernels/heap'
import {
  addScaled,
  dot,
  energy,
  fillPhasors,
  multiply,
  multiplyConjugate,
  multiplyRamp,
} from '../../kernels/vector'
import { angleOf, conjugate, ONE, powerOf, times } from '../../numeric/complex'
import { lineThrough } from '../../numeric/line-fit'
import { bisect, sum, wrap } from '../../numeric/scalar'
import { strongestCell, SURPRISE } from '../survey'
import { hann } from '../sync/path-fit'
import type { Decisions } from './decisions'

export interface DirectPath {
  /** In samples, at the first symbol, and what each symbol adds to that. */
  delay: number
  delayStep: number
  /** The angle that each symbol adds at DC, with its standard deviation, and each symbol's departure from that line. */
  turn: number
  turnStd: number
  wander: number[]
  /** The noise in a cell, and the other paths, as shares of the reference's power. */
  noiseShare: number
  echoShare: number
}

/** An estimate this many deviations from zero is no noise. */
export const PLAIN_DEVIATIONS = Math.sqrt(2 * SURPRISE)

/** What is left of a series when each of its cosines that noise of this variance could have made is taken out. */
function withoutNoise(values: number[], variance: number): number[] {
  const size = 2 * values.length
  const least = 2 * (Math.log(size) + SURPRISE) * 2 * size * variance
  return withScratch(() => {
    const line = asComplex([...values, ...[...values].reverse()])
    fft(line, 'forward')
    for (let index = 0; index < line.length; index += 2)
      if (line[index] ** 2 + line[index + 1] ** 2 < least) line[index] = line[index + 1] = 0
    fft(line, 'inverse')
    return values.map((_, index) => line[2 * index] / size)
  })
}

/** The strongest path of a channel that is known on the rows that have weight, and the share of its power that the path holds. */
function strongestPath(channel: HeapArray, weights: Float64Array): { delay: number; share: number } {
  const rows = countOf(channel)
  const first = weights.findIndex(Boolean)
  const count = rows - first - weights.slice().reverse().findIndex(Boolean)
  const taper = Array.from({ length: count }, (_, row) => hann(row, count))
  const tapered = asComplex(taper, rows, first)
  multiply(tapered, tapered, channel)
  const profile = zeros(fastLength(4 * rows))
  profile.set(tapered)
  fft(profile, 'inverse')
  const near = wrap((strongestCell(profile).cell * rows) / countOf(profile), -rows / 2, rows)
  const probe = complexes(rows)
  const powerAt = (delay: number, cells = tapered): number =>
    powerOf(dot(fillPhasors(probe, 0, (-2 * Math.PI * delay) / rows), cells))
  const delay = bisect((at) => powerAt(at + 0.01) - powerAt(at - 0.01), near - 0.25, near + 0.25, 16)
  return { delay, share: powerAt(delay, channel) / (weights.filter(Boolean).length * energy(channel)) }
}

/** Of the first `count` symbols of a grid, which it overwrites. */
export function directPathOf(
  grid: HeapArray,
  rows: number,
  count: number,
  { symbols, turns, middle, misfit }: Decisions,
): DirectPath {
  return withScratch(() => {
    const lines = Array.from({ length: count }, (_, symbol) => part(grid, symbol * rows, rows))
    const [channel, probe] = [zeros(rows), complexes(rows)]
    lines.forEach((line, symbol) => {
      const { phase, slope } = turns[symbol]
      multiplyConjugate(line, line, part(symbols, symbol * rows, rows))
      multiplyConjugate(line, line, fillPhasors(probe, phase - slope * middle, slope))
      addScaled(channel, line, ONE)
    })
    const weights = columnEnergy(part(symbols, 0, count * rows), rows)
    multiply(channel, channel, asComplex(weights.map((weight) => weight && 1 / weight)))
    // Each row's power in one symbol.
    const powers = weights.map(
      (weight, row) => (weight / count) * (channel[2 * row] ** 2 + channel[2 * row + 1] ** 2),
    )
    const total = sum(powers)
    const centre = sum(powers.map((power, row) => power * row)) / total
    const moment = sum(powers.map((power, row) => power * (row - centre) ** 2))
    const used = weights.filter(Boolean).length
    const noise = (misfit * energy(channel)) / used

    multiplyRamp(probe, channel, -centre, 1)
    const [phases, slopes]: number[][] = [[], []]
    lines.forEach((line, symbol) => {
      const { phase, slope } = turns[symbol]
      const overlap = dot(channel, line)
      const size = Math.sqrt(powerOf(overlap)) || 1
      phases.push(phase + slope * (centre - middle) + angleOf(overlap))
      slopes.push(slope + times(dot(probe, line), conjugate(overlap)).re / size / moment)
    })
    const indices = [...lines.keys()]
    const [byPhase, bySlope] = [phases, slopes].map((values) => lineThrough(indices, values))
    const drifts =
      Math.abs(bySlope.slope) > PLAIN_DEVIATIONS * Math.sqrt(noise / (2 * moment * bySlope.spread))
    const slopeStep = drifts ? bySlope.slope : 0
    const perSlope = -rows / (2 * Math.PI)
    const path = strongestPath(channel, weights)
    const noiseShare = (noise * used) / total
    return {
      delay: path.delay + perSlope * bySlope.at(drifts ? 0 : (count - 1) / 2),
      delayStep: perSlope * slopeStep,
      turn: byPhase.slope + slopeStep * ((rows >> 1) - centre),
      turnStd: Math.sqrt(noise / (2 * total * byPhase.spread)),
      wander: withoutNoise(
        phases.map((phase, symbol) => phase - byPhase.at(symbol)),
        noise / (2 * total),
      ),
      noiseShare,
      echoShare: Math.max(0, 1 - path.share - noiseShare / count),
    }
  })
}

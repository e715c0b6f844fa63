/** A recorded reference as it would be with its strongest path alone, and no noise. */
import { complexes, countOf, type HeapArray, part, upload, withScratch } from '../../kernels/heap'
import { copyPadded, energy, fillPhasors, multiply, scale } from '../../kernels/vector'
import { polar } from '../../numeric/complex'
import { wrap } from '../../numeric/scalar'
import { demodulate, modulate } from '../../waveform/ofdm'
import { frameSamples, recordSamples, type Schedule, windowStart } from '../../waveform/schedule'
import type { Constellation, Waveform } from '../../waveform/waveform'
import { resample, shiftFrequency } from '../read/resample'
import type { SampleReader } from '../sync/frame-start'
import { cleanestWindows, type Offset, withoutMean } from '../sync/prefixes'
import { acquire } from './acquire'
import { decideCells } from './decisions'
import { type DirectPath, directPathOf, PLAIN_DEVIATIONS } from './direct-path'

export interface Remodulated extends Pick<DirectPath, 'noiseShare' | 'echoShare'> {
  samples: Float64Array
  constellation: Constellation
}

/** In samples: a delay that moves no range enough to be worth resampling for. */
const SAME_DELAY = 0.01
/** In subcarriers: how far a dongle may be tuned off. */
const MOST_OFFSET = 64

/** The windows' cells, without a carrier offset. A mean that outweighs a subcarrier is the receiver's; a lesser one may be a pilot. */
function cellsOf(schedule: Schedule, samples: Float64Array, radiansPerSample: number): HeapArray {
  const grid = complexes(schedule.subcarriers * schedule.symbols)
  withScratch(() => {
    const stream = upload(samples)
    const probe = part(stream, 0, Math.min(countOf(stream), 16 * schedule.subcarriers))
    const withMean = energy(probe)
    if (1 - energy(withoutMean(upload(probe)) as HeapArray) / withMean > 1 / schedule.subcarriers)
      withoutMean(stream)
    shiftFrequency(stream, -radiansPerSample / (2 * Math.PI), 0)
    demodulate(schedule, stream, grid)
  })
  return grid
}

/**
 * Of the path's turn from symbol to symbol, the part that the symbols themselves may hold: eighths of a circle, as in
 * differential QPSK, and what whole subcarriers of offset gather over a prefix.
 */
function symbolsTurn({ subcarriers, cpSamples }: Waveform, turn: number, std: number): number {
  const misses = Array.from({ length: 2 * MOST_OFFSET + 1 }, (_, index) => {
    const offset = index % 2 ? -(index + 1) / 2 : index / 2
    return wrap(turn - (2 * Math.PI * offset * cpSamples) / subcarriers, -Math.PI / 8, Math.PI / 4)
  })
  // The least offset that the prefixes allow.
  const allowed = Math.max(PLAIN_DEVIATIONS * std, Math.min(...misses.map(Math.abs)))
  return turn - misses.find((miss) => Math.abs(miss) <= allowed)!
}

/** `count` samples of some symbols as they come by a path. Their windows were turned back by `offset`. */
function throughPath(
  schedule: Schedule,
  symbols: HeapArray,
  path: DirectPath,
  offset: Offset,
  count: number,
): Float64Array {
  const { subcarriers: rows } = schedule
  const period = frameSamples(schedule) / schedule.symbols
  const own = symbolsTurn(schedule, path.turn, Math.hypot(offset.std * period, path.turnStd))
  for (let symbol = 0; symbol < schedule.symbols; symbol++)
    scale(symbols, symbols, polar(1, own * symbol), symbol * rows, (symbol + 1) * rows)
  const stream = modulate(schedule, symbols)
  const read: SampleReader = (first, length) =>
    withScratch(() => {
      const samples = complexes(length)
      copyPadded(samples, 0, stream, first, length)
      return samples.slice()
    })
  // The wander runs straight from the middle of one window to the next.
  const knots = [0, ...path.wander.map((_, symbol) => windowStart(schedule, symbol) + (rows >> 1)), count]
  const angles = [path.wander[0], ...path.wander, path.wander.at(-1)!]
  const [drift, whole] = [path.delayStep / period, Math.round(path.delay)]
  const out =
    drift === 0 && Math.abs(path.delay - whole) < SAME_DELAY
      ? read(-whole, count)
      : resample(read, drift * knots[1] - path.delay, 1 - drift, count)

  const turning = offset.rate + (path.turn - own) / period
  const rate = Math.abs(turning) * period > PLAIN_DEVIATIONS * path.turnStd ? turning : 0
  for (let knot = 0; knot + 1 < knots.length && (rate !== 0 || angles.some(Boolean)); knot++) {
    const [first, length] = [knots[knot], knots[knot + 1] - knots[knot]]
    const piece = out.subarray(2 * first, 2 * (first + length))
    withScratch(() => {
      const step = rate + (angles[knot + 1] - angles[knot]) / length
      const turned = fillPhasors(complexes(length), rate * first + angles[knot], step)
      multiply(turned, turned, upload(piece))
      piece.set(turned)
    })
  }
  return out
}

/** `samples` are a frame and up to a symbol more. Nothing, if their cells cannot be decided. */
export function remodulate(waveform: Waveform, samples: Float64Array): Remodulated | undefined {
  if (!waveform.centred || waveform.cpSamples === 0) return undefined
  const { subcarriers: rows, symbols } = waveform
  const { windowAdvance, offset } = cleanestWindows(waveform, samples)
  const hasTail = countOf(samples) === recordSamples(waveform)
  const schedule = { ...waveform, symbols: symbols + +hasTail, windowAdvance }
  return withScratch(() => {
    const grid = cellsOf(schedule, samples, offset.rate)
    const acquired = acquire(grid, rows)
    const decisions = acquired && decideCells(grid, rows, acquired)
    if (!acquired || !decisions) return undefined
    const path = directPathOf(grid, rows, symbols, decisions)
    return {
      samples: throughPath(schedule, decisions.symbols, path, offset, countOf(samples)),
      constellation: acquired.constellation,
      noiseShare: path.noiseShare,
      echoShare: path.echoShare,
    }
  })
}

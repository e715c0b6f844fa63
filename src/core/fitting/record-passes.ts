/** Work on many echoes that goes through a record a block at a time, and so holds no full-length copy of any. */
import { addEchoes, eachBlock, type Pulse } from '../channel/add-echoes'
import { type EchoRenderer, type EchoShape, render } from '../channel/echo-renderer'
import { complexes, countOf, type HeapArray, part } from '../kernels/heap'
import { copy, dot, dot3 } from '../kernels/vector'
import { type Complex, plus, ZERO } from '../numeric/complex'
import { type Echo, negated } from '../waveform/steering'
import { applyMask, type MaskedRecord } from './masked-record'

/** For each echo and each antenna, the inner products of the echo and of its two slopes with the samples. */
export type Projections = Complex[][][]

/** With more antennas, one rendering serves them all sooner. In a shorter record, a renderer's own way is too coarse. */
const MOST_PROJECTED_ANTENNAS = 3
const LEAST_PROJECTED_SAMPLES = 2 ** 16

/** Writes the record less some echoes. */
export function writeResidual(
  out: HeapArray,
  record: MaskedRecord,
  renderer: EchoRenderer,
  echoes: (Echo & EchoShape)[],
  pulse?: Pulse,
): void {
  copy(out, 0, record.samples, 0, countOf(out))
  if (echoes.length === 0) return
  addEchoes(out, record.frame.array.antennas, renderer, negated(echoes), { pulse })
  applyMask(record, out)
}

/** Projects samples that have passed the record's mask on each echo, and with `slopes` on its two slopes too. */
export function projectOnEchoes(
  samples: HeapArray,
  { frame, length, spans }: MaskedRecord,
  renderer: EchoRenderer,
  shapes: EchoShape[],
  { slopes, pulse }: { slopes: boolean; pulse?: Pulse },
): Projections {
  const antennas = Array.from({ length: frame.array.antennas }, (_, antenna) => antenna)
  const totals = shapes.map(() => antennas.map(() => (slopes ? [ZERO, ZERO, ZERO] : [ZERO])))
  const isQuicker = antennas.length <= MOST_PROJECTED_ANTENNAS && length >= LEAST_PROJECTED_SAMPLES
  const project = isQuicker ? renderer.project : undefined
  eachBlock(renderer, spans[0].first, spans[spans.length - 1].end, pulse, (first, count) => {
    const vectors = complexes((slopes ? 3 : 1) * count)
    const blocks = antennas.map((antenna) => part(samples, antenna * length + first, count))
    shapes.forEach((shape, index) => {
      if (!project && slopes) renderer.renderWithSlopes(shape, vectors, first)
      else if (!project) render(renderer, shape, vectors, first)
      blocks.forEach((block, antenna) => {
        const products =
          project?.(shape, block, first, slopes) ?? (slopes ? dot3(vectors, block) : [dot(vectors, block)])
        totals[index][antenna] = totals[index][antenna].map((total, vector) => plus(total, products[vector]))
      })
    })
  })
  return totals
}

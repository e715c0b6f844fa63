/** The ground taken off a frame, for a receiver that knows nothing of it. */
import { writeStream } from '../../channel/stream-echo'
import { byAntenna, type Frame } from '../../frame/frame'
import { demodulateAll } from '../../frame/load-frame'
import { countOf, part, withScratch } from '../../kernels/heap'
import { addScaled, dot, duplicate, energy } from '../../kernels/vector'
import { MINUS_ONE } from '../../numeric/complex'
import { leastNoiseOf, wholeRecord } from '../masked-record'
import type { GroundShape } from '../method'
import { shapeOf } from './findings'
import { Ground } from './ground'

/** The start of a frame holds the ground's echo of symbols that we do not have. Where that shows, all there counts as ground. */
function takeEarlierEchoes(frame: Frame, ground: Ground, residualPower: number): void {
  const count = (ground.spans.at(0)?.end ?? 0) - ground.filter.early
  if (!frame.samples || frame.neighbours === 'silent' || count <= 0) return
  const echoes = byAntenna(frame, ground.echo)
  byAntenna(frame, frame.samples).forEach((samples, antenna) => {
    const [start, echo] = [samples, echoes[antenna]].map((all) =>
      part(all, 0, Math.min(count, countOf(samples))),
    )
    const left = energy(start) + energy(echo) - 2 * dot(start, echo).re
    if (left > 2 * count * residualPower) echo.set(start)
  })
}

export function withoutGround(
  frame: Frame,
  { sways, pulse }: { sways: boolean; pulse: () => void },
): { frame: Frame; ground?: GroundShape } {
  const grid = duplicate(frame.grid)
  const samples = frame.samples && duplicate(frame.samples)
  return withScratch(() => {
    const record = wholeRecord(frame)
    const leastNoise = leastNoiseOf(record, true)
    const ground = new Ground(record, { send: (out) => writeStream(frame, out), sways, leastNoise, pulse })
    ground.fit(record.samples)
    takeEarlierEchoes(frame, ground, energy(record.samples) / record.count)
    addScaled(grid, demodulateAll(frame, ground.echo), MINUS_ONE)
    const echoes = byAntenna(frame, ground.echo)
    if (samples)
      byAntenna(frame, samples).forEach((out, antenna) => addScaled(out, echoes[antenna], MINUS_ONE))
    return { frame: { ...frame, grid, samples }, ground: shapeOf(ground) }
  })
}

/** Exchanges between points and the objects that are spread about one of them. */
import { strongestFirst } from '../../detection/find-echoes'
import { real } from '../../numeric/complex'
import { delayPeriod } from '../../waveform/schedule'
import type { Position } from '../../waveform/steering'
import { LOBE_CELLS } from '../ground/profile'
import type { Peak } from '../likelihood/search'
import type { FoundEcho } from '../method'
import { proposeBody } from '../objects/body'
import { proposeRotor } from '../objects/rotor'
import type { Leftover } from '../objects/leftover'
import type { SpreadObject } from '../objects/spread'
import type { Scene } from '../scene/scene'

/** A new kind of object is one more entry here. Each returns one, if the residual shows one about a point. */
const PROPOSERS: ((scene: Scene, host: FoundEcho, left: Leftover) => SpreadObject | undefined)[] = [
  proposeBody,
  proposeRotor,
]

/** Each holds a record or more, and a search that never rests must end. */
const MOST = { objects: 16, changes: 48, hidden: 4 }

/** What the ground holds at the range of a strong peak may be a target that hovers. */
function hiddenHosts({ ground, points, record }: Scene, { peaks }: Leftover): FoundEcho[] {
  const ranges: Peak[] = []
  for (const peak of ground ? peaks : []) {
    const isNew = ranges.every(
      ({ delaySamples }) =>
        Math.abs(delaySamples - peak.delaySamples) > LOBE_CELLS * points.settings.delayCell,
    )
    if (isNew && ranges.length < MOST.hidden) ranges.push(peak)
  }
  return ranges.map(({ delaySamples, direction }) => {
    const unit = points.ambiguity.energyAt(delaySamples) * record.frame.array.antennas
    return {
      delaySamples,
      dopplerBins: 0,
      direction,
      amplitude: real(Math.sqrt((ground?.energyAt(delaySamples) ?? 0) / unit)),
    }
  })
}

export class ObjectMoves {
  private changes = 0

  constructor(private readonly scene: Scene) {}

  /** Lets the objects learn their shapes anew, unless the `next` echo lies elsewhere, and makes those that the residual shows. Returns whether any did. */
  revise(left: Leftover, next?: Position): boolean {
    const { scene } = this
    const { radio, record } = scene
    // Packets at uneven times are no record in time.
    if (delayPeriod(record.frame.waveform) < Infinity || this.changes > MOST.changes) return false
    const changes = radio.objects.map((object) => ({
      object,
      change: !next || object.covers(next) ? object.relearned?.(left.noisePower) : undefined,
    }))
    const before = this.changes
    let kept = scene.echoes
    for (const host of [...strongestFirst(scene.echoes), ...hiddenHosts(scene, left)]) {
      if (radio.objects.length >= MOST.objects || radio.objects.some((object) => object.covers(host)))
        continue
      const object = PROPOSERS.reduce<SpreadObject | undefined>(
        (made, propose) => made ?? propose(scene, host, left),
        undefined,
      )
      if (!object) continue
      // What was taken for an object on one of its parts gives way, as that part does.
      radio.drop(({ spread }) => spread.shapes.every((shape) => object.replaces({ ...host, ...shape })))
      radio.objects.push(object)
      scene.ground?.doubtExtent()
      kept = kept.filter((echo) => !object.replaces(echo))
      this.changes++
    }
    for (const { object, change } of changes) {
      if (!change || !radio.objects.includes(object)) continue
      radio.giveBack(object)
      change()
      this.changes++
    }
    if (this.changes > before) radio.refit(kept)
    return this.changes > before
  }
}

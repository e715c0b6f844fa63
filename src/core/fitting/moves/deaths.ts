/** Drops the points that save less than their price, or merges them into their neighbours. */
import type { EchoShape } from '../../channel/echo-renderer'
import { worthOf } from '../likelihood/covariance'
import type { FittedEcho } from '../likelihood/linearisation'
import { centreOfPower, LONE_CELLS } from '../likelihood/separation'
import type { Family, Scene } from '../scene/scene'

/** Two echoes closer than this many cells are one echo's derivative in disguise. */
const LEAST_SEPARATION = 0.03
/** The linear estimate of an echo's worth runs up to four times too high for a close pair. */
const SUSPICION = 6

/** An echo that could be dropped: what it saves over its price, and the cells to its nearest neighbour. */
interface Option {
  echo: FittedEcho
  worth: number
  gap: number
}

/** In cells. A point that the ground hides is part of it, and no neighbour of one that stands clear. */
function gapBetween(scene: Scene, a: FittedEcho, b: FittedEcho): number {
  const gap = a === b ? Infinity : scene.apartInSpace(a, b)
  return gap < LONE_CELLS && scene.radio.isExposed(a) !== scene.radio.isExposed(b) ? Infinity : gap
}

/** The other echoes, with the nearest moved to the pair's centre of power if the two share a cell. */
function without(scene: Scene, { echo: dropped, gap }: Option): EchoShape[] {
  return scene.echoes
    .filter((echo) => echo !== dropped)
    .map((echo) => (gap > 1 || gapBetween(scene, echo, dropped) > gap ? echo : centreOfPower(echo, dropped)))
}

export const deaths: Family = function* (scene) {
  const { points } = scene
  for (let inBulk = true; scene.echoes.length > 0;) {
    const { echoes } = scene
    const options = echoes.map((echo, index): Option => ({
      echo,
      worth: scene.isInGround(echo)
        ? Infinity
        : worthOf(points.fit, index) / (scene.priceOfPoint(echo) * scene.noisePower),
      gap: Math.min(...echoes.map((other) => gapBetween(scene, other, echo))),
    }))
    const duplicate = options.find(({ gap }) => gap < LEAST_SEPARATION)
    if (duplicate) {
      yield { echoes: without(scene, duplicate), credit: Infinity }
      continue
    }
    if (points.exhausted) return

    // Lone echoes do not stand in for each other, so one refit does for all that are worthless.
    const lone = options.filter(({ worth, gap }) => worth < 1 && gap >= LONE_CELLS).map(({ echo }) => echo)
    if (inBulk && lone.length > 1) {
      inBulk = yield { echoes: echoes.filter((echo) => !lone.includes(echo)) }
      continue
    }
    const least = options.reduce((first, other) => (other.worth < first.worth ? other : first))
    if (least.worth > (least.gap < LONE_CELLS ? SUSPICION : 1) || !(yield { echoes: without(scene, least) }))
      return
  }
}

/** Exchanges between still points and the ground. */
import { render } from '../../channel/echo-renderer'
import type { Term } from '../../channel/radio/flaw'
import type { Position } from '../../waveform/steering'
import { Ground, MARGIN_CELLS } from '../ground/ground'
import { LOBE_CELLS } from '../ground/profile'
import { diffuseCells, type StandOut, standOuts } from '../ground/stand-outs'
import type { Survey } from '../ground/survey'
import { LONE_CELLS } from '../likelihood/separation'
import { leastNoiseOf } from '../masked-record'
import { isStill } from '../method'
import type { Scene } from '../scene/scene'
import { independentPeaks } from './births'

/** Prices in noise powers: of a cell of ground, and of a point whatever rate of false alarms the user has set. */
const PRICE = { cell: 3, point: 20 }
/** Diffuse ground takes a point for every so many cells. */
const CELLS_A_POINT = 2
/** With fewer still peaks than this, there is no ground to look for. */
const LEAST_STILL = 5
/** What the taps leave of the ground's tails lies under this share of it, and is not like noise. */
const TAILS = 1e-9

function isCheaper(cells: number, points: number): boolean {
  return PRICE.cell * (cells + 2 * MARGIN_CELLS) < PRICE.point * points
}

export class GroundMoves {
  private ground?: Ground
  private sentWith?: Term[]
  private stillSeen = LEAST_STILL - 1

  constructor(
    private readonly scene: Scene,
    private readonly sways: boolean,
  ) {}

  /**
   * Puts the ground in place of the still points, if it is cheaper than the points that it would take: those that crowd
   * each other, or those for the diffuse ground that the candidates would leave.
   */
  consider(candidates: Position[]): boolean {
    const { scene } = this
    const { frame } = scene.record
    const fresh = candidates.filter((peak) => isStill(frame, peak))
    const still = [...scene.echoes.filter((echo) => isStill(frame, echo)), ...fresh]
    if (scene.ground || still.length <= this.stillSeen) return false
    this.stillSeen = still.length
    const crowded = still
      .filter((echo) => still.some((other) => other !== echo && scene.apart(echo, other) < LONE_CELLS))
      .map(({ delaySamples }) => delaySamples / scene.points.settings.delayCell)
    if (crowded.length > 0 && isCheaper(Math.max(...crowded) - Math.min(...crowded), crowded.length)) {
      this.begin()
      return true
    }
    const ground = this.unborn()
    const survey = ground.look(scene.points.residual)
    const cells = diffuseCells(ground, survey) - (LOBE_CELLS + 1) * fresh.length
    if (!isCheaper(cells, cells / CELLS_A_POINT)) return false
    this.begin(still.length === fresh.length ? survey : undefined)
    return true
  }

  /** What the ground leaves of an echo has more peaks beside the notch, which wait until the first is fitted. */
  withoutMirrors<Item extends { start: Position }>(candidates: Item[]): Item[] {
    const { ground, points } = this.scene
    const isSlow = ({ start }: Item): boolean =>
      Math.abs(start.dopplerBins) < (ground?.ordersAt(start.delaySamples) ?? 0)
    const sharesRange = (a: Item, b: Item): boolean =>
      Math.abs(a.start.delaySamples - b.start.delaySamples) < LONE_CELLS * points.settings.delayCell
    return candidates.filter(
      (item, rank) => !isSlow(item) || !candidates.slice(0, rank).some((other) => sharesRange(item, other)),
    )
  }

  /** Fits the ground, beside the still echoes that stand out of it. */
  begin(seen?: Survey): void {
    const { scene } = this
    const { points } = scene
    const movers = scene.echoes.filter((echo) => !isStill(scene.record.frame, echo))
    // An object may have stood for an alias of the ground, and is proposed again if it was none.
    const dropped = scene.radio.drop(() => true)
    if (movers.length < scene.echoes.length || dropped.length > 0) points.assume(movers)
    const ground = (scene.radio.ground = this.unborn())
    points.settings.leastNoise = leastNoiseOf(scene.record, true)
    const peaks = this.standOutsOf(ground, seen ?? ground.look(points.residual))
    const kept = scene.echoes
    if (!scene.radio.refit([...kept, ...peaks]) && peaks.length > 0) {
      // Where the ground falls steeply, as under a mast, its first cells stand out and yet are no points.
      const { cost } = points.fit
      scene.radio.refitAnew(ground, kept)
      if (points.fit.cost > cost) scene.radio.refitAnew(ground, [...kept, ...peaks])
    }
    points.settings.leastNoise = Math.max(points.settings.leastNoise, TAILS * ground.power)
  }

  /** The still echoes that stand out only now that the floor has fallen. They stay in the ground, which holds them as well as a point would. */
  standingOut(): StandOut[] {
    const { ground, echoes, record } = this.scene
    const known = echoes.filter((echo) => isStill(record.frame, echo))
    return ground?.survey ? this.standOutsOf(ground, ground.survey, known) : []
  }

  private standOutsOf(ground: Ground, survey: Survey, known: Position[] = []): StandOut[] {
    const { scene } = this
    const peaks = standOuts(ground, survey, scene.threshold)
      .filter((peak) => known.every((other) => scene.apart(peak, other) > LOBE_CELLS))
      .sort((a, b) => b.energy - a.energy)
    return independentPeaks(scene.record.frame, peaks, survey.noisePower).map(({ start }) => start)
  }

  /** A ground with nothing fitted, for the stream as the radio now sends it. */
  private unborn(): Ground {
    const { record, points, radio } = this.scene
    if (this.sentWith && this.sentWith !== radio.terms) this.ground?.resend()
    this.sentWith = radio.terms
    return (this.ground ??= new Ground(record, {
      send: (out) => render(points.renderer, { delaySamples: 0, dopplerBins: 0 }, out),
      sways: this.sways,
      leastNoise: leastNoiseOf(record, true),
      pulse: points.settings.onStep,
      spend: (work) => (points.work += work),
    }))
  }
}

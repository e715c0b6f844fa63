/**
 * All that explains a record, and the one judge of any change to it. The components are points, objects, the ground,
 * interference and the radio's flaws. The objective is the residual's energy, plus each component's price in noise powers.
 */
import { echoRenderer } from '../../channel/echo-models'
import type { EchoRenderer, EchoShape } from '../../channel/echo-renderer'
import { MODEL_ERROR, priceOf, type Term } from '../../channel/radio/flaw'
import { beamsApart } from '../../geometry/direction'
import { energy } from '../../kernels/vector'
import { powerOf } from '../../numeric/complex'
import { sum } from '../../numeric/scalar'
import type { EchoModel } from '../../scenario/scenario'
import type { Position } from '../../waveform/steering'
import { RadioFit } from '../calibration/radio-fit'
import type { Ground } from '../ground/ground'
import { JointFit } from '../likelihood/joint-fit'
import { likenessOf } from '../likelihood/likeness'
import type { FittedEcho } from '../likelihood/linearisation'
import type { EchoSearch, Floor, Peak, SearchResult } from '../likelihood/search'
import { LONE_CELLS, separation } from '../likelihood/separation'
import type { MaskedRecord } from '../masked-record'
import { isStill } from '../method'

/** A scene as it might be. */
export interface Move {
  /** Where the points start from. */
  echoes: EchoShape[]
  /** Other flaws than the radio has now. The points then start with their amplitudes. */
  terms?: Term[]
  /** The energy by which a prior favours the move, beyond the components' prices. */
  credit?: number
}

/** Proposes moves, each on the scene as the last one left it. It may be rough, since it never decides. */
export type Family = (scene: Scene) => Generator<Move, void, boolean>

export interface SceneSettings {
  echoModel: EchoModel
  /** One of that model, where there is one already. */
  renderer?: EchoRenderer
  /** What a point must save, over the floor at its place. */
  threshold: number
  /** Costs this small are rounding error. */
  leastNoise: number
  pulse(): void
}

/** Where the ground leaves less than this share of an echo, a peak is the ground's own error. */
const HIDDEN = 0.05
const MOST_WAVES = 3

export class Scene {
  readonly points: JointFit
  readonly radio: RadioFit
  readonly threshold: number
  /** The plane waves that one cell may hold. Each has an amplitude and a direction, and the antennas must measure more than those. */
  readonly mostWaves: number
  /** The most that a free gain at each antenna saves by chance, over the noise power. */
  readonly freeGains: number
  /** The noise power and the floor over it, as the last search measured them. */
  private searched = 0
  private floor: Floor = () => 1

  constructor(
    readonly record: MaskedRecord,
    {
      echoModel,
      threshold,
      leastNoise,
      pulse,
      renderer = echoRenderer(echoModel, record.frame, { pulse }),
    }: SceneSettings,
  ) {
    const { frame } = record
    const { antennas } = frame.array
    const delayCell = frame.waveform.subcarriers / frame.band.count
    this.points = new JointFit(record, renderer, { delayCell, leastNoise, onStep: pulse })
    this.radio = new RadioFit(this.points, echoModel)
    this.threshold = threshold
    this.mostWaves = Math.min(MOST_WAVES, Math.ceil((2 * antennas) / (this.points.parameters - 2)) - 1)
    this.freeGains = antennas - 1 + Math.sqrt(2 * (antennas - 1) * this.threshold) + this.threshold
  }

  get echoes(): FittedEcho[] {
    return this.points.fit.echoes
  }

  get ground(): Ground | undefined {
    return this.radio.ground
  }

  /** Whether it holds no echo at all. */
  get isEmpty(): boolean {
    return this.echoes.length === 0 && !this.ground?.freedom && this.radio.objects.length === 0
  }

  get noisePower(): number {
    return this.radio.noisePower
  }

  /** In resolution cells. */
  apart(a: Position, b: Position): number {
    return separation(a, b, this.points.settings.delayCell)
  }

  /** The same, counting direction too. */
  apartInSpace(a: EchoShape, b: EchoShape): number {
    return Math.hypot(this.apart(a, b), beamsApart(a.direction, b.direction))
  }

  /** The floor under a point, over the noise power: by its range, its beam, and how much of it the ground would take. */
  floorAt(place: EchoShape): number {
    return this.ground?.floorAt(place, this.floor(place)) ?? this.floor(place)
  }

  /** A still point within the ground stays, whatever its worth, since the ground would only have to take it back. */
  isInGround(echo: Position): boolean {
    return isStill(this.record.frame, echo) && !this.radio.isExposed(echo)
  }

  /** Whether a peak stands over the floor at its place. The search has already made up for the ground's share. */
  isClear(peak: Peak, thresholds = 1): boolean {
    const isHidden = this.ground !== undefined && this.ground.visibleShare(peak) < HIDDEN
    return !isHidden && peak.energy >= thresholds * this.threshold * this.searched * this.floor(peak)
  }

  /** In noise powers. A wavefront of its own is dearer than any plane waves that could stand in for it. */
  priceOfPoint(echo: EchoShape, floor = this.floorAt(echo)): number {
    const wavefront = echo.wavefront ? this.freeGains + (this.mostWaves - 1) * this.threshold : 0
    return this.threshold * floor + wavefront
  }

  /** The residual's peaks, strongest first, and the noise power within the band. */
  search(search: EchoSearch): Omit<SearchResult, 'floor'> {
    const { points, ground, record } = this
    // The renderer's own error must stay under the noise.
    if (
      points.renderer.errorShare > 0 &&
      points.renderer.errorShare * energy(record.samples) > 0.1 * this.radio.residualPower
    ) {
      points.renderer = points.renderer.with({ exact: true })
      points.attempt(this.echoes)
    }
    const unitEnergy = points.ambiguity.energyAt(0) * record.frame.array.antennas
    const { inDelay } = likenessOf(record.frame)
    const errorAt = (delaySamples: number): number => {
      const near = this.echoes.map(
        (echo) => powerOf(echo.amplitude) * inDelay(delaySamples - echo.delaySamples) ** 2,
      )
      return MODEL_ERROR * (unitEnergy * sum(near) + (ground?.energyAt(delaySamples) ?? 0))
    }
    const { floor, ...found } = search.run(points.residual, this.threshold, { errorAt, notch: ground?.notch })
    ;[this.floor, this.searched] = [floor, found.noisePower]
    return found
  }

  /** Puts a family's moves to the judge, one after another. Returns whether any stood. */
  revise(family: Family): boolean {
    const moves = family(this)
    let hasChanged = false
    for (let next = moves.next(); !next.done;) {
      const stands = this.judge(next.value)
      hasChanged ||= stands
      next = moves.next(stands)
    }
    return hasChanged
  }

  /** Fits the residual's peaks together with all that there is. */
  add(peaks: EchoShape[]): void {
    if (this.radio.hasComponents) this.radio.refit(this.echoes, peaks)
    else this.points.extend(peaks)
  }

  /** The judge holds the ground and the objects as they are. This lets them follow the points. */
  settle(): void {
    if (this.radio.hasComponents) this.add([])
  }

  /** Where a move touches few of the points, they are refitted alone first. The others could win back half of a loss at most. */
  private mayReach(starts: EchoShape[], ceiling: number): boolean {
    const { points, echoes } = this
    const changed = [...starts, ...echoes].filter(
      (echo) => starts.includes(echo) !== echoes.includes(echo as FittedEcho),
    )
    const isNear = (echo: EchoShape): boolean => changed.some((other) => this.apart(echo, other) < LONE_CELLS)
    const near = echoes.filter(isNear)
    if (ceiling === Infinity || 2 * near.length >= echoes.length) return true
    return (points.costWith(starts.filter(isNear), near) + points.fit.cost) / 2 < ceiling + this.noisePower
  }

  /** A move stands if it lowers the objective, once all has been refitted. */
  private judge({ echoes, terms, credit = 0 }: Move): boolean {
    const { points, radio, noisePower } = this
    const before = { fit: points.fit, terms: radio.terms }
    // A raised floor is the model's error. Against a flaw, which is to explain that error, it adds nothing to a price.
    const priceOfAll = (all: EchoShape[], flaws: Term[]): number =>
      sum(all.map((echo) => this.priceOfPoint(echo, terms && 1))) +
      sum(flaws.map((term) => term.price ?? priceOf(term.freedom)))
    // Floors are judged where the points start, so that none pays by drifting to a lower one.
    const allowed = (flaws: Term[]): number =>
      before.fit.cost +
      credit +
      noisePower * (priceOfAll(before.fit.echoes, before.terms) - priceOfAll(echoes, flaws))
    if (!terms) {
      const ceiling = credit === Infinity ? credit : allowed(before.terms)
      return this.mayReach(echoes, ceiling) && points.attempt(echoes, ({ cost }) => cost < ceiling)
    }

    radio.adopt(terms, echoes as FittedEcho[])
    radio.settle()
    if (points.fit.cost < allowed(radio.terms)) return true
    radio.adopt(before.terms, before.fit.echoes)
    return false
  }
}

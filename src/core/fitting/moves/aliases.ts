/** Moves an echo to another place that the signal's ambiguity function makes alike, or says that the record cannot tell. */
import { addEchoes } from '../../channel/add-echoes'
import { type EchoShape, render } from '../../channel/echo-renderer'
import { byAntenna } from '../../frame/frame'
import { complexes, type HeapArray, withScratch } from '../../kernels/heap'
import { dot, duplicate, energy } from '../../kernels/vector'
import { powerOf } from '../../numeric/complex'
import { sum } from '../../numeric/scalar'
import type { Position } from '../../waveform/steering'
import type { FittedEcho } from '../likelihood/linearisation'
import type { Peak } from '../likelihood/search'
import { applyMask } from '../masked-record'
import { projectOnEchoes } from '../record-passes'
import type { Family, Scene } from '../scene/scene'
import { type Candidate, TIE } from './births'

/** Periods of Doppler tried on each side. */
const DOPPLER_PERIODS = [-1, 1, -2, 2]
/** No echo fits its model to better than this share of its energy. */
const TIE_SHARE = 1e-3
/** Unknown data leak into the pilots as no noise does, and give an alias a larger lead by chance. */
const AMONG_DATA = 4
/** The work allowed for one echo's aliases, in samples rendered. */
const MOST_SAMPLES = 2 ** 22

/**
 * The search sees a Doppler only from symbol to symbol, and an echo a period away only by the little that turning within
 * each symbol leaves of it. Where the residual holds enough for such an echo, the place that explains more is taken.
 */
export function withTrueDoppler({ points }: Scene, peak: Peak): Peak {
  const { record, renderer, residual, fit } = points
  const { symbols, subcarriers } = record.frame.waveform
  const mayBe = (dopplerBins: number): boolean =>
    [1, (subcarriers * symbols) / record.length].some((symbolShare) => {
      const angle = (Math.PI * symbolShare * dopplerBins) / symbols
      return peak.energy / 2 < fit.cost * (Math.sin(angle) / angle) ** 2
    })
  const aliases = DOPPLER_PERIODS.map((periods) => peak.dopplerBins + periods * symbols).filter(mayBe)
  if (!renderer.turnsWithinSymbol || aliases.length === 0) return peak

  const energiesOf = (dopplers: number[]): number[] =>
    projectOnEchoes(
      residual,
      record,
      renderer,
      dopplers.map((dopplerBins) => ({ ...peak, dopplerBins })),
      { slopes: false },
    ).map((antennas) => (sum(antennas.map(([value]) => powerOf(value))) * antennas.length) / peak.unitEnergy)
  const [own] = energiesOf([peak.dopplerBins])
  if (own > (Math.abs(peak.dopplerBins) < 0.4 * symbols ? 0.9 : 4) * peak.energy) return peak
  const energies = energiesOf(aliases)
  const best = Math.max(...energies)
  return best > Math.max(2 * own, peak.energy)
    ? { ...peak, dopplerBins: aliases[energies.indexOf(best)], energy: best }
    : peak
}

/** The places where one echo may be. */
interface Doubt {
  places: Peak[]
  /** The noise power when they were last compared. */
  noisePower: number
  /** Another place that fitted as well as the chosen one. */
  equal?: Position
}

/** Keeps each echo's other places, to compare them again as the fit lowers the noise. */
export class Aliases {
  private readonly doubts: Doubt[] = []

  constructor(private readonly scene: Scene) {}

  note({ start, places }: Candidate<Peak>): void {
    const highest = [...places].sort((a, b) => b.energy - a.energy)
    const kept = highest.slice(0, Math.max(4, MOST_SAMPLES / this.scene.record.length))
    const equal = highest.find((place) => place !== start)
    if (equal)
      this.doubts.unshift({
        places: places.filter((place) => place === start || kept.includes(place)),
        noisePower: Infinity,
        equal,
      })
  }

  /** Another place that explains the record as well as an echo does. */
  tieOf(echo: Position): Position | undefined {
    const equal = this.doubtOf(echo)?.equal
    return equal && { delaySamples: equal.delaySamples, dopplerBins: equal.dopplerBins }
  }

  /** Each echo to the nearest of its places that no other clearly beats. */
  *moves(): ReturnType<Family> {
    const { scene } = this
    let credit = 0
    const echoes = scene.echoes.map((echo) => {
      const doubt = this.doubtOf(echo)
      if (!doubt || scene.noisePower > doubt.noisePower / 2) return echo
      const { best, equal, margin } = this.contest(echo, doubt.places)
      Object.assign(doubt, { noisePower: scene.noisePower, equal })
      if (best !== echo) credit += margin
      return best
    })
    if (credit > 0) yield { echoes, credit }
  }

  private doubtOf(echo: Position): Doubt | undefined {
    return this.doubts.find(({ places }) => places.some((place) => this.scene.apart(place, echo) < 0.5))
  }

  private unitEcho(shape: EchoShape): HeapArray {
    const { points, record } = this.scene
    const unit = complexes(record.length)
    render(points.renderer, shape, unit)
    applyMask(record, unit)
    points.work += 40 * record.length
    return unit
  }

  /**
   * Were a farther place the true one, it would explain more than a nearer by the share in which the two differ. It must
   * show half of that lead, which a real channel's neighbours and flaws hardly give it by chance. `margin` is the most
   * that any place was asked for.
   */
  private contest(echo: FittedEcho, places: Peak[]): { best: EchoShape; equal?: Position; margin: number } {
    const { scene } = this
    const { record, renderer, residual } = scene.points
    const own = places.find((place) => scene.apart(place, echo) < 0.5) ?? echo
    const [nearest, ...others] = places.map((place): EchoShape =>
      place === own
        ? echo
        : {
            delaySamples: echo.delaySamples + place.delaySamples - own.delaySamples,
            dopplerBins: echo.dopplerBins + place.dopplerBins - own.dopplerBins,
            direction: echo.direction,
          },
    )
    return withScratch(() => {
      const samples = duplicate(residual)
      addEchoes(samples, record.frame.array.antennas, renderer, [echo])
      applyMask(record, samples)
      const explained = (unit: HeapArray): number =>
        sum(byAntenna(record.frame, samples).map((antenna) => powerOf(dot(unit, antenna)))) / energy(unit)

      const bestUnit = this.unitEcho(nearest)
      let [best, bestEnergy, margin] = [nearest, explained(bestUnit), 0]
      let equal: Position | undefined
      const chance = TIE * scene.noisePower * (record.frame.resources.empty === 'unknown' ? AMONG_DATA : 1)
      for (const shape of others) {
        withScratch(() => {
          const unit = this.unitEcho(shape)
          const lead = explained(unit) - bestEnergy
          const unlike = 1 - powerOf(dot(unit, bestUnit)) / (energy(unit) * energy(bestUnit))
          const tie = Math.max(chance, TIE_SHARE * bestEnergy)
          const needed = Math.max(tie, (unlike * bestEnergy) / 2)
          margin = Math.max(margin, needed)
          if (lead > needed) {
            ;[best, bestEnergy, equal] = [shape, bestEnergy + lead, undefined]
            bestUnit.set(unit)
          } else if (lead > -tie) equal ??= shape
        })
      }
      return { best, equal, margin }
    })
  }
}

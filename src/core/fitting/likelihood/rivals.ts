/** Tells an echo from the false peaks that a frame's gaps give it, or says that the record cannot. */
import { addEchoes } from '../../channel/add-echoes'
import { type EchoShape, render } from '../../channel/echo-renderer'
import { byAntenna } from '../../frame/frame'
import { complexes, type HeapArray, withScratch } from '../../kernels/heap'
import { dot, duplicate, energy } from '../../kernels/vector'
import { powerOf } from '../../numeric/complex'
import { sum } from '../../numeric/scalar'
import type { Position } from '../../waveform/steering'
import { applyMask } from '../masked-record'
import type { Candidate } from './candidates'
import type { JointFit } from './joint-fit'
import type { FittedEcho } from './linearisation'
import { separation } from './separation'
import type { Peak } from './search'

/** Two places are equally good if what they explain differs by fewer noise powers, or by less of the echo's energy. */
const TIE = { noisePowers: 4, share: 1e-3 }
/** Unknown data leak into the pilots as no noise does, and give an alias a larger lead by chance. */
const AMONG_DATA = 4
/**
 * With these shares of the highest, a peak is as high as the search can tell, or may still be the echo. Among paths
 * at many ranges a false peak can top a true one at another range by far more, so one that lies in a cluster, within
 * these cells of another echo, needs a smaller share. False peaks at their own range keep their proportion.
 */
const AS_HIGH = { equal: 0.98, alone: 0.9, inCluster: 0.5 }
const CLUSTER = { delayCells: 16, dopplerBins: 3 }
/** The work allowed for one echo's rivals, in samples rendered. */
const MOST_RIVAL_SAMPLES = 2 ** 22

/** The nearer, or at one range the slower. Only still paths come before zero delay, so a mover there goes last. */
function byNearness(a: Position, b: Position): number {
  const isOdd = ({ delaySamples, dopplerBins }: Position): number =>
    +(delaySamples < -1 && Math.abs(dopplerBins) > CLUSTER.dopplerBins)
  const gap = a.delaySamples - b.delaySamples
  return isOdd(a) - isOdd(b) || (Math.abs(gap) > 1 ? gap : Math.abs(a.dopplerBins) - Math.abs(b.dopplerBins))
}

/** The places where one echo may be, as the search found them. */
interface Family {
  /** Nearest first. */
  members: Peak[]
  /** The noise power when they were last compared. */
  noisePower: number
  /** Another member that fitted as well as the chosen one. */
  equal?: Position
}

/** Keeps the rivals of each candidate that joins a fit, to compare them as the fit lowers the noise. */
export class Rivals {
  private readonly families: Family[] = []
  private readonly admitted: Position[] = []

  constructor(private readonly fitter: JointFit) {}

  /** The member to start from: the nearest in a cluster, or else of those that are as high as the search can tell. */
  admit(candidate: Candidate, noisePower: number): Peak {
    const { rivals, ...peak } = candidate
    const known = [...this.fitter.fit.echoes, ...this.admitted]
    const isInCluster = (member: Peak): boolean =>
      (member === peak || !this.sharesRange(member, peak)) &&
      known.some((other) => this.areNeighbours(other, member))
    const reaches = (rival: Peak, share: number): boolean =>
      rival.energy >
      (isInCluster(rival) ? AS_HIGH.inCluster : share) * peak.energy - TIE.noisePowers * noisePower
    const likely = [peak, ...rivals.filter((rival) => reaches(rival, AS_HIGH.alone))].sort(byNearness)
    const clustered = likely.filter(isInCluster)
    const start =
      (clustered.length > 0 ? clustered : likely).find((member) => reaches(member, AS_HIGH.equal)) ?? peak
    this.admitted.push(start)
    // A stronger echo's sidelobes may have lowered the true peak, until that echo is fitted.
    const others = rivals.filter((rival) => !likely.includes(rival) && this.sharesRange(rival, start))
    const members = [...likely, ...others].sort(byNearness)
    const equal = likely.find((member) => member !== start)
    if (members.length > 1) this.families.unshift({ members, noisePower: Infinity, equal })
    return start
  }

  /**
   * Moves each echo to the nearest member of its family that no other clearly beats, and returns whether any moved. A
   * lone echo is moved before ghosts can make up for its wrong place. One in a cluster waits for its neighbours
   * before it changes its range.
   */
  compare(noisePower: number, isComplete: boolean): boolean {
    const { fitter } = this
    const starts = fitter.fit.echoes.map((echo) => {
      const family = this.familyOf(echo)
      if (!family || noisePower > family.noisePower / 2) return echo
      const isAlone = fitter.fit.echoes.every((other) => other === echo || !this.areNeighbours(other, echo))
      if (!isComplete && !isAlone) {
        const members = family.members.filter((member) => this.sharesRange(member, echo))
        return members.length > 1 ? this.contest(echo, members, noisePower).best : echo
      }
      const { best, equal } = this.contest(echo, family.members, noisePower)
      Object.assign(family, { noisePower, equal })
      return best
    })
    return starts.some((start, index) => start !== fitter.fit.echoes[index]) && fitter.attempt(starts)
  }

  /** Another place that explains the record as well as an echo does. */
  aliasOf(echo: Position): Position | undefined {
    const equal = this.familyOf(echo)?.equal
    return equal && { delaySamples: equal.delaySamples, dopplerBins: equal.dopplerBins }
  }

  private areNeighbours(a: Position, b: Position): boolean {
    return (
      Math.abs(a.delaySamples - b.delaySamples) < CLUSTER.delayCells * this.fitter.settings.delayCell &&
      Math.abs(a.dopplerBins - b.dopplerBins) < CLUSTER.dopplerBins
    )
  }

  private sharesRange(a: Position, b: Position): boolean {
    return Math.abs(a.delaySamples - b.delaySamples) < this.fitter.settings.delayCell
  }

  private isAt(a: Position, b: Position): boolean {
    return separation(a, b, this.fitter.settings.delayCell) < 0.5
  }

  private familyOf(echo: Position): Family | undefined {
    return this.families.find(({ members }) => members.some((member) => this.isAt(member, echo)))
  }

  private unitEcho(shape: EchoShape): HeapArray {
    const { record, renderer } = this.fitter
    const unit = complexes(record.length)
    render(renderer, shape, unit)
    applyMask(record, unit)
    this.fitter.work += 40 * record.length
    return unit
  }

  /**
   * Were a farther member the true one, it would explain more than a nearer by the share in which the two differ. It
   * must show half of that lead, which a real channel's neighbours and flaws hardly give it by chance.
   */
  private contest(
    echo: FittedEcho,
    members: Peak[],
    noisePower: number,
  ): { best: EchoShape; equal?: Position } {
    const { record, renderer, residual } = this.fitter
    const own = members.find((member) => this.isAt(member, echo)) ?? echo
    const shapeOf = (member: Position): EchoShape =>
      member === own
        ? echo
        : {
            delaySamples: echo.delaySamples + member.delaySamples - own.delaySamples,
            dopplerBins: echo.dopplerBins + member.dopplerBins - own.dopplerBins,
            phaseStep: echo.phaseStep,
          }
    const highest = [...members]
      .sort((a, b) => b.energy - a.energy)
      .slice(0, Math.max(4, MOST_RIVAL_SAMPLES / record.length))
    const likeliest = members.filter(
      (member) =>
        member === own ||
        (highest.includes(member) &&
          (this.sharesRange(member, echo) ||
            member.energy > AS_HIGH.alone * highest[0].energy - TIE.noisePowers * noisePower)),
    )
    return withScratch(() => {
      const samples = duplicate(residual)
      addEchoes(samples, record.frame.array.antennas, renderer, [echo])
      const explained = (unit: HeapArray): number =>
        sum(byAntenna(record.frame, samples).map((antenna) => powerOf(dot(unit, antenna)))) / energy(unit)
      applyMask(record, samples)

      const [nearest, ...others] = likeliest.map(shapeOf)
      const bestUnit = this.unitEcho(nearest)
      let [best, bestEnergy] = [nearest, explained(bestUnit)]
      let equal: Position | undefined
      const margin = record.frame.resources.empty === 'unknown' ? AMONG_DATA : 1
      for (const shape of others) {
        withScratch(() => {
          const unit = this.unitEcho(shape)
          const lead = explained(unit) - bestEnergy
          const unlike = 1 - powerOf(dot(unit, bestUnit)) / (energy(unit) * energy(bestUnit))
          const tie = Math.max(margin * TIE.noisePowers * noisePower, TIE.share * bestEnergy)
          if (lead > Math.max(tie, (unlike * bestEnergy) / 2)) {
            ;[best, bestEnergy, equal] = [shape, bestEnergy + lead, undefined]
            bestUnit.set(unit)
          } else if (lead > -tie) equal ??= shape
        })
      }
      return { best, equal }
    })
  }
}

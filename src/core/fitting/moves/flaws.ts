/** Births and deaths of the radio's flaws, and of interference. */
import { proposeClicks } from '../../channel/interference/clicks'
import { proposeGainStep } from '../../channel/interference/gain-steps'
import { proposeNulls } from '../../channel/interference/other-cell'
import { proposeTones } from '../../channel/interference/tones'
import { proposeAmplifier } from '../../channel/radio/amplifier'
import { proposeTiming } from '../../channel/radio/clock'
import { type FitState, priceOf, type Proposal, type Term, type TermName } from '../../channel/radio/flaw'
import { proposeImage } from '../../channel/radio/iq-image'
import { proposePhaseNoise } from '../../channel/radio/phase-noise'
import { rippleReach } from '../../channel/radio/ripple'
import { strongestFirst } from '../../detection/find-echoes'
import { sum } from '../../numeric/scalar'
import type { Position } from '../../waveform/steering'
import type { Ground } from '../ground/ground'
import { type Covariance, withoutEcho, worthOf } from '../likelihood/covariance'
import type { FittedEcho } from '../likelihood/linearisation'
import { isMuchWeaker } from '../scene/companions'
import type { Scene } from '../scene/scene'
import { deaths } from './deaths'
import { rippleBirths, rippleDeath } from './ripple'

type Proposer = [TermName, (state: FitState) => Proposal | undefined]

/** Every flaw and interferer has a line in these. The first need no echo to act on. */
const ADDED: Proposer[] = [
  ['tones', proposeTones],
  ['clicks', proposeClicks],
  ['otherCell', proposeNulls],
]
const INTERFERENCE: Proposer[] = [...ADDED, ['gainStep', proposeGainStep]]
const ALL: Proposer[] = [
  ...INTERFERENCE,
  ['image', proposeImage],
  ['amplifier', proposeAmplifier],
  ['motion', proposeTiming],
  ['phaseNoise', proposePhaseNoise],
]

/** How often a flaw may be tried, or a settled fit revised, so that one that never holds ends the search. */
const MOST_TRIES = 3
/** A flaw that saves under this share of what the next echo does has not been competing with it. */
const LEAST_RIVAL = 0.1

/** The weak echoes that the radio's terms can stand in for: each is dropped in turn on the linear model. */
function dispensable(scene: Scene, settled: Covariance): FittedEcho[] {
  const [strongest] = strongestFirst(settled.echoes)
  const open = new Set(
    [...settled.echoes.keys()].filter((index) => isMuchWeaker(settled.echoes[index], strongest)),
  )
  const prices = settled.echoes.map((echo) => scene.priceOfPoint(echo) * scene.noisePower)
  const dropped: FittedEcho[] = []
  for (let fit: Covariance | undefined = settled; fit;) {
    const current: Covariance = fit
    const [least] = [...open]
      .map((index) => ({ index, worth: worthOf(current, index) / prices[index] }))
      .sort((a, b) => a.worth - b.worth)
    if (!(least?.worth < 1)) break
    open.delete(least.index)
    dropped.push(settled.echoes[least.index])
    fit = withoutEcho(current, least.index)
  }
  return dropped
}

export class FlawMoves {
  private readonly proposers: Proposer[]
  private readonly tries = new Map<TermName, number>()
  /** The flaws that gave way to echoes in the last look. Echoes get one such chance, or they would imitate the flaw. */
  private waited = new Set<TermName>()
  private readonly ripple = rippleBirths((term) => this.counted(term))

  constructor(
    private readonly scene: Scene,
    /** Once the radio's steps have taken this much work, no flaw is added. */
    private readonly budget: number,
    /** Without this, only interference is fitted. */
    private readonly calibrates: boolean,
  ) {
    this.proposers = calibrates ? ALL : INTERFERENCE
  }

  /** Flaws make peaks at the ranges of the strong echoes that they act on. Peaks elsewhere can be fitted without a look for any. */
  mayHaveMade(peaks: Position[]): boolean {
    const { echoes, radio, ground } = this.scene
    const reach = rippleReach(radio.band)
    return peaks.some(
      (peak) =>
        ground?.isStrongAt(peak.delaySamples) ||
        echoes.some(({ delaySamples }) => Math.abs(delaySamples - peak.delaySamples) <= reach),
    )
  }

  /**
   * Looks for flaws in the residual, whose next echoes would save these energies, highest first. What saves most goes
   * first: a flaw that makes peaks waits for any echo that it cannot have made, and another flaw for echoes that save
   * more than it does. Returns nothing if a flaw was born, and otherwise the energy under which a peak may be a
   * waiting flaw's.
   */
  births(peakEnergies: number[]): number | undefined {
    const { radio, points, record, ground, isEmpty } = this.scene
    if (points.fit.cost <= points.settings.leastNoise * record.count) return 0
    const proposals = this.proposals(isEmpty ? ADDED : this.proposers)
    const [highest = 0] = peakEnergies
    // At worst, the peaks of several flaws add in amplitude.
    const flawsPeak = sum(proposals.map(({ gain, echoShare = 0 }) => Math.sqrt(gain * echoShare))) ** 2
    const ready = proposals.filter(({ term, gain, echoShare }) =>
      echoShare
        ? flawsPeak >= highest || this.waited.has(term.name)
        : term.name === 'motion' || gain >= sum(peakEnergies),
    )
    if (ready.length === 0) {
      this.waited = new Set(
        proposals.filter(({ gain }) => gain > LEAST_RIVAL * highest).map(({ term }) => term.name),
      )
      return flawsPeak
    }
    const shaped = ready.filter(({ isLastResort }) => !isLastResort)
    const free = ready.find(
      ({ isLastResort, gain }) => isLastResort && gain > 2 * sum(shaped.map((other) => other.gain)),
    )
    const born = free ? [free] : shaped
    ground?.doubtExtent()
    const terms = [...radio.terms, ...born.map(({ term }) => this.counted(term))]
    if (ground && born.some(({ echoShare }) => echoShare)) this.takeFromSway(ground, terms)
    else radio.adopt(terms)
    this.revise()
    return undefined
  }

  /** Once the ground is fitted. A still point does not sway, so where the ground has it do so, the radio may be the cause. */
  lookUnderSway(): void {
    const { ground, echoes, radio } = this.scene
    const [strongest] = strongestFirst(echoes.filter((echo) => !radio.isExposed(echo)))
    if (!this.calibrates || !strongest || !ground?.swaysAt(strongest.delaySamples, this.scene.threshold))
      return
    this.takeFromSway(ground, radio.terms)
    this.revise()
  }

  /** After the echoes have changed. `misfits` are peaks that were tried as echoes in vain. */
  revise(misfits: Position[] = []): void {
    this.dropNeedless()
    const { scene } = this
    if (scene.revise(rippleDeath)) scene.revise(deaths)
    else if (this.calibrates && this.mayTry('ripple') && scene.revise(this.ripple(misfits)))
      this.dropNeedless()
  }

  private proposals(proposers: Proposer[]): Proposal[] {
    const open = proposers.filter(([name]) => name === 'motion' || this.mayTry(name))
    return this.scene.radio
      .inspect((state) => open.flatMap(([, propose]) => propose(state) ?? []))
      .filter(({ term }) => this.mayTry(term.name))
  }

  /** Flaws that make peaks can pass for sway. So they are fitted without it, and more are looked for against its level. */
  private takeFromSway(ground: Ground, terms: Term[]): void {
    const { radio } = this.scene
    const [{ colour }, { swayLevel }] = [radio, ground]
    radio.withoutSway(ground, () => {
      radio.adopt(terms)
      radio.colour = Math.max(colour, swayLevel / radio.residualPower)
      const more = this.proposals(this.proposers).filter(({ echoShare }) => echoShare)
      radio.colour = colour
      if (more.length > 0) radio.adopt([...terms, ...more.map(({ term }) => this.counted(term))])
      if (radio.terms.length > 0) radio.settle()
    })
  }

  private mayTry(name: TermName): boolean {
    const { radio } = this.scene
    return !radio.term(name) && (this.tries.get(name) ?? 0) < MOST_TRIES && radio.work < this.budget
  }

  private counted(term: Term): Term {
    this.tries.set(term.name, (this.tries.get(term.name) ?? 0) + 1)
    return term
  }

  /** Settles the fit, and drops each echo and each flaw that saves less than its price while all else is free to move. */
  private dropNeedless(): void {
    const { scene } = this
    const { radio, points } = scene
    for (let revision = 0; revision <= MOST_TRIES && radio.terms.length > 0; revision++) {
      if (scene.isEmpty)
        return radio.adopt(radio.terms.filter(({ name }) => ADDED.some(([added]) => added === name)))
      const { inverse, worths } = radio.settle()
      const { fit } = points
      const needless = dispensable(scene, { echoes: fit.echoes, inverse })
      const terms = radio.terms.flatMap((term) => {
        if (term.reconsidered) return radio.inspect(term.reconsidered) ?? []
        return (worths.get(term.name) ?? 0) > (term.price ?? priceOf(term.freedom)) * scene.noisePower
          ? term
          : []
      })
      if (
        needless.length > 0 ||
        terms.length < radio.terms.length ||
        terms.some((term) => !radio.terms.includes(term))
      )
        radio.adopt(
          terms,
          fit.echoes.filter((echo) => !needless.includes(echo)),
        )
      scene.revise(deaths)
      if (points.fit === fit) return
    }
  }
}

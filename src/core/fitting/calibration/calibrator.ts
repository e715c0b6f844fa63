/** Decides which of the radio's flaws a fit needs, while the search for echoes goes on. */
import { Matrix } from 'ml-matrix'
import { proposeAmplifier } from '../../channel/radio/amplifier'
import { proposeTiming } from '../../channel/radio/clock'
import { proposeDcOffset } from '../../channel/radio/dc-offset'
import { type FitState, priceOf, type Proposal, type Term, type TermName } from '../../channel/radio/flaw'
import { proposeImage } from '../../channel/radio/iq-image'
import { type PhaseTerm, proposePhaseNoise } from '../../channel/radio/phase-noise'
import { flatRipple, rippleReach, type RippleTerm } from '../../channel/radio/ripple'
import { strongestFirst } from '../../detection/find-echoes'
import { addScaled, dot, energy } from '../../kernels/vector'
import { MINUS_ONE, powerOf } from '../../numeric/complex'
import { trySolve } from '../../numeric/complex-matrix'
import { sum } from '../../numeric/scalar'
import type { Position } from '../../waveform/steering'
import type { Fit } from '../likelihood/joint-fit'
import type { FittedEcho } from '../likelihood/linearisation'
import { prune, uncertaintyOf, worthOf } from '../likelihood/revision'
import { type Closeness, companionsOf, hasTwin, isMuchWeaker, keepsWith } from './companions'
import type { RadioFit, Settled } from './radio-fit'

const PROPOSERS: [TermName, (state: FitState) => Proposal | undefined][] = [
  ['dc', proposeDcOffset],
  ['image', proposeImage],
  ['amplifier', proposeAmplifier],
  ['motion', proposeTiming],
  ['phaseNoise', proposePhaseNoise],
]

/** How often a term may be tried, so that one that never holds ends the search. */
const MOST_TRIES = 3
/** A flaw that saves under this share of what the next echo does has not been competing with it. */
const LEAST_RIVAL = 0.1
/** The mean of |H − 1|² that is expected of a ripple when no companion suggests one. */
const USUAL_RIPPLE = 0.003
/** Rounds of dropping what a settled fit does not need. */
const MOST_REVISIONS = 4

/** The weak echoes that the radio's terms can stand in for: each is dropped in turn on the linear model. */
function dispensable({ echoes }: Fit, settled: Matrix, price: number): FittedEcho[] {
  const parameters = settled.rows / echoes.length
  let [inverse, current] = [settled, echoes]
  const [strongest] = strongestFirst(echoes)
  const dropped: number[] = []
  while (dropped.length < echoes.length - 1) {
    const worths = current.map((_, index) =>
      dropped.includes(index) || !isMuchWeaker(echoes[index], strongest)
        ? Infinity
        : worthOf({ echoes: current, inverse }, index),
    )
    const least = worths.indexOf(Math.min(...worths))
    if (!(worths[least] < price)) break
    dropped.push(least)
    const [first, last] = [parameters * least, parameters * (least + 1) - 1]
    const rows = inverse.subMatrix(first, last, 0, inverse.columns - 1)
    const response = trySolve(inverse.subMatrix(first, last, first, last), rows)
    if (!response) break
    const { re, im } = current[least].amplitude
    const shift = Matrix.zeros(1, parameters).set(0, 0, re).set(0, 1, im).mmul(response)
    current = current.map((echo, index) => ({
      ...echo,
      amplitude: {
        re: echo.amplitude.re - shift.get(0, parameters * index),
        im: echo.amplitude.im - shift.get(0, parameters * index + 1),
      },
    }))
    inverse = Matrix.sub(inverse, rows.transpose().mmul(response))
  }
  return dropped.map((index) => echoes[index])
}

export class Calibrator {
  readonly closeness: Closeness
  private readonly tries = new Map<TermName, number>()
  /** The flaws that gave way to echoes in the last look. Echoes get one such chance, or they would imitate the flaw. */
  private waited = new Set<TermName>()
  private settled?: Settled & { fit: Fit }

  constructor(
    readonly radio: RadioFit,
    /** What an echo must save, over the noise power. */
    private readonly threshold: number,
    /** Once the radio's steps have taken this much work, no term is added. */
    private readonly budget: number,
  ) {
    this.closeness = { reach: rippleReach(radio.band), antennas: radio.fitter.record.frame.array.antennas }
  }

  /** The echoes' inverse normal matrix, with the radio's unknowns free. */
  get inverse(): Matrix {
    const { fit } = this.radio.fitter
    if (this.radio.terms.length === 0 || fit.echoes.length === 0) return fit.inverse
    return this.settle().inverse
  }

  /** Flaws make peaks at the ranges of the echoes that they act on. Peaks elsewhere can be fitted without a look for any. */
  mayBeFlaws(peaks: Position[]): boolean {
    const { echoes } = this.radio.fitter.fit
    return peaks.some((peak) =>
      echoes.some(({ delaySamples }) => Math.abs(delaySamples - peak.delaySamples) <= this.closeness.reach),
    )
  }

  /**
   * Looks for flaws in the residual, whose next echoes would save these energies, highest first. A flaw that makes
   * peaks waits for any echo that it cannot have made, and another flaw for echoes that save more than it does.
   * Motion, which has nothing to fit, waits for none.
   * Returns nothing if the fit changed, and otherwise the energy under which a peak may be a waiting flaw's.
   */
  improve(peakEnergies: number[]): number | undefined {
    const { radio } = this
    const { fit, settings, record } = radio.fitter
    if (fit.cost <= settings.leastNoise * record.count) return 0
    const open = PROPOSERS.filter(([name]) => name === 'motion' || this.mayTry(name))
    const proposals = radio
      .inspect((state) =>
        open.slice(0, fit.echoes.length > 0 ? undefined : 1).map(([, propose]) => propose(state)),
      )
      .filter((proposal) => proposal !== undefined)
      .filter(({ term }) => this.mayTry(term.name))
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

    const terms = ready.map(({ term }) => this.counted(term))
    radio.adopt([...radio.terms, ...terms])
    this.revise()
    return undefined
  }

  /**
   * After the echoes have changed: refits the radio, and weighs a ripple against the companions that it would make.
   * `misfits` are peaks that were tried as echoes in vain.
   */
  refit(misfits: Position[] = []): void {
    if (this.radio.terms.length > 0 && this.settled?.fit !== this.radio.fitter.fit) this.revise()
    if (this.mayTry('ripple')) this.tryRipple(misfits)
  }

  /** What the echoes that keep away from the strongest say of the ripple: that they have it, that they lack it, or nothing. */
  rippleEvidence(): 'shared' | 'lacking' | undefined {
    const { radio } = this
    const ripple = radio.term('ripple')
    if (!ripple) return undefined
    return radio.inspect((state) => {
      const others = state.echoes.filter((echo) => !keepsWith(echo, state.echoes[0], this.closeness))
      if (others.length === 0) return undefined
      const stream = state.streamInto('ripple')
      const flat = state.echoesOf(stream, others)
      ripple.transmit?.(stream)
      const effect = state.echoesOf(stream, others)
      addScaled(effect, flat, MINUS_ONE)
      state.mask(effect)
      const [size, unwanted] = [energy(effect), -dot(effect, state.residual).re]
      const price = priceOf(1) * state.noisePower
      if (unwanted > 0.3 * size) return unwanted ** 2 > price * size ? 'lacking' : undefined
      return size > 4 * price ? 'shared' : undefined
    })
  }

  private holdsRipple(): boolean {
    return (this.radio.term('ripple') as RippleTerm).isPlausible && this.rippleEvidence() !== 'lacking'
  }

  private mayTry(name: TermName): boolean {
    const { radio } = this
    return !radio.term(name) && (this.tries.get(name) ?? 0) < MOST_TRIES && radio.work < this.budget
  }

  private counted(term: Term): Term {
    this.tries.set(term.name, (this.tries.get(term.name) ?? 0) + 1)
    return term
  }

  private settle(): Settled {
    if (this.settled?.fit === this.radio.fitter.fit) return this.settled
    const settled = this.radio.settle()
    this.settled = { ...settled, fit: this.radio.fitter.fit }
    return settled
  }

  /** Settles the fit, and drops each echo and each term that saves no more than chance would. */
  private revise(): void {
    const { radio } = this
    const { fitter } = radio
    const price = (): number => this.threshold * radio.noisePower
    for (let revision = 0; revision < MOST_REVISIONS && radio.terms.length > 0; revision++) {
      if (fitter.fit.echoes.length === 0) return radio.adopt(radio.terms.filter(({ name }) => name === 'dc'))
      const { inverse, worths } = this.settle()
      const { fit } = fitter
      const needless = dispensable(fit, inverse, price())
      const terms = radio.terms.flatMap((term) => {
        // A track that has no freedom never took a step.
        if (term.name === 'phaseNoise' && term.freedom === 0) return []
        if (term.name === 'phaseNoise') return radio.inspect((term as PhaseTerm).reconsidered) ?? []
        if (term.name === 'ripple' && !this.holdsRipple()) {
          this.tries.set('ripple', MOST_TRIES)
          return []
        }
        return (worths.get(term.name) ?? 0) > priceOf(term.freedom) * radio.noisePower ? term : []
      })
      const changed = terms.length < radio.terms.length || terms.some((term) => !radio.terms.includes(term))
      if (changed || needless.length > 0)
        radio.adopt(
          terms,
          fit.echoes.filter((echo) => !needless.includes(echo)),
        )
      prune(fitter, price)
      if (fitter.fit === fit) return
    }
  }

  /**
   * A lone companion is an echo. A cluster may be a ripple, as may one that a second path has too, that has an early
   * twin, or that fits no echo.
   */
  private tryRipple(misfits: Position[]): void {
    const { radio } = this
    const { fitter } = radio
    const { fit, renderer, record, settings } = fitter
    // Unknown data leave too high a floor for any other path to confirm a ripple.
    if (!renderer.reload || record.pilotSymbols || fit.echoes.length < (misfits.length > 0 ? 1 : 2)) return
    const found = fit.echoes.map((echo, index) => ({
      ...echo,
      uncertainty: uncertaintyOf(fit, index, radio.noisePower),
    }))
    const [[path, companions], ...others] = companionsOf(found, this.closeness)
    const isShared = others.some(([other, theirs]) =>
      theirs.some(({ delaySamples }) =>
        companions.some(
          (own) =>
            Math.abs(delaySamples - other.delaySamples - own.delaySamples + path.delaySamples) <
            settings.delayCell / 2,
        ),
      ),
    )
    const isCluster =
      companions.length > 1 ||
      isShared ||
      companions.some((lone) => radio.inspect((state) => hasTwin(state, path, lone)))
    const isStuck = misfits.some(
      ({ delaySamples, dopplerBins }) =>
        Math.abs(delaySamples - path.delaySamples) < this.closeness.reach &&
        Math.abs(dopplerBins - path.dopplerBins) < 0.5,
    )
    if (!isCluster && !isStuck) return
    // Several comparable echoes there are multipath, and on a large frame it takes long to find that out by trying.
    const comparable = found.filter(
      (echo) => echo !== path && !isMuchWeaker(echo, path) && keepsWith(echo, path, this.closeness),
    )
    if (comparable.length > 1 && fitter.streams(found.length)) return

    const power = sum(companions.map(({ amplitude }) => powerOf(amplitude))) / powerOf(path.amplitude)
    const ripple = this.counted(flatRipple(radio.band, power || USUAL_RIPPLE))
    // In place of a cluster it need only do as well. In place of less, it must earn its price.
    const allowed = fit.cost + radio.noisePower * (isCluster ? this.threshold : -priceOf(ripple.freedom))
    const { terms } = radio
    radio.adopt(
      [...terms, ripple],
      fit.echoes.filter((_, index) => !companions.includes(found[index])),
    )
    this.settle()
    if (fitter.fit.cost < allowed && this.holdsRipple()) this.revise()
    else radio.adopt(terms, fit.echoes)
  }
}

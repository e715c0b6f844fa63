/** A joint fit of echoes, seen through a radio with some flaws. */
import type { Matrix } from 'ml-matrix'
import { addEchoes } from '../../channel/add-echoes'
import { echoRenderer } from '../../channel/echo-models'
import type { EchoShape, RenderOptions } from '../../channel/echo-renderer'
import { type FitState, priceOf, type Term, type TermName, type Unknown } from '../../channel/radio/flaw'
import { rippleReach } from '../../channel/radio/ripple'
import { writeStream } from '../../channel/stream-echo'
import { strongestFirst } from '../../detection/find-echoes'
import { complexes, countOf, type HeapArray, withScratch, zeros } from '../../kernels/heap'
import { addScaled, copy, duplicate, energy } from '../../kernels/vector'
import { MINUS_ONE, ONE, powerOf, scaled, ZERO } from '../../numeric/complex'
import { clamp, sum } from '../../numeric/scalar'
import type { EchoModel } from '../../scenario/scenario'
import { usedBand } from '../../waveform/resource-map'
import type { Echo, Position } from '../../waveform/steering'
import type { Ambiguity } from '../ambiguity'
import { type Ground, VISIBLE } from '../ground/ground'
import { productsBeside } from '../ground/with-points'
import type { Fit, JointFit } from '../likelihood/joint-fit'
import type { FittedEcho } from '../likelihood/linearisation'
import { applyMask, spanOf } from '../masked-record'
import type { Spread, SpreadObject } from '../objects/spread'
import { jointStep } from './joint-step'

/** As a signal meets them. A record is corrected in the reverse order. */
const PATH: TermName[] = [
  'amplifier',
  'phaseNoise',
  'ripple',
  'motion',
  'clock',
  'otherCell',
  'gainStep',
  'image',
  'tones',
  'clicks',
]

const MAX_STEPS = 12
/** An object rests once a pass would save less than this many noise powers. */
const RESTING = 4
/** A step that would save less than this many noise powers moves nothing by as much as its deviation. */
const SETTLED = 0.5
/** After a step that saves less than this, the next would be such a one. */
const LAST_STEP = 15
/** Echoes that step with the radio: at most so many, whose slopes hold at most so many samples. */
const COUPLED = { echoes: 12, samples: 2 ** 22 }
/** Echoes within this ratio of the strongest carry the flaws that other echoes could pass for. */
const CARRIERS = 0.01
/** Slopes leave out echoes this much weaker than the strongest and any past this many, and take one this slow as still. */
const SLOPES = { power: 1e-3, echoes: 8, bins: 0.02 }
/** In a wider band, the symbols' edges still tell a delay from a ripple. */
const NARROW_BAND = 0.5

/** What the last step knew of the fit. */
export interface Settled {
  /** Of the echoes' normal matrix, with the radio's unknowns free. */
  inverse: Matrix
  worths: Map<TermName, number>
}

export class RadioFit {
  terms: Term[] = []
  /** How much denser the noise is within the band than its power says. */
  colour = 1
  /** Multiply-adds spent on steps, roughly. */
  work = 0
  readonly band: FitState['band']
  /** It is taken out of the corrected record, and the radio's flaws act on it as on the points. */
  ground?: Ground
  /** So are these. */
  objects: SpreadObject[] = []
  private readonly migrates: boolean
  private settled?: Settled & { fit: Fit }
  /** Made when the first term is, so that a clean radio costs no memory. */
  private kept?: { received: HeapArray; reference: HeapArray }

  constructor(
    readonly fitter: JointFit,
    private readonly echoModel: EchoModel,
  ) {
    this.band = usedBand(fitter.record.frame)
    this.migrates = fitter.renderer.migration > 0
  }

  /** Whether anything besides the points is fitted with them. */
  get hasComponents(): boolean {
    return this.components.length > 0
  }

  private get components(): (Ground | Spread)[] {
    return [...(this.ground ? [this.ground] : []), ...this.objects.map(({ spread }) => spread)]
  }

  /** The share of the noise that those and the radio's terms have fitted away. */
  get absorbed(): number {
    return Math.min(
      0.5,
      sum([...this.components, ...this.terms].map(({ freedom }) => freedom)) / (2 * this.fitter.record.count),
    )
  }

  /** The residual's power, with that share given back. */
  get residualPower(): number {
    const { fit, record, settings } = this.fitter
    return Math.max(settings.leastNoise, fit.cost / (record.count * (1 - this.absorbed)))
  }

  get noisePower(): number {
    return this.colour * this.residualPower
  }

  /** The echoes' inverse normal matrix, with the radio's unknowns free. */
  get inverse(): Matrix {
    const { fit } = this.fitter
    return this.terms.length === 0 || fit.echoes.length === 0 ? fit.inverse : this.settle().inverse
  }

  isExposed(echo: Position): boolean {
    return !this.ground || this.ground.visibleShare(echo) > VISIBLE
  }

  term(name: TermName): Term | undefined {
    return this.terms.find((term) => term.name === name)
  }

  /** Runs work on the fit as it stands, in a scratch scope. */
  inspect<Result>(work: (state: FitState) => Result): Result {
    return withScratch(() => work(this.state()))
  }

  /** Takes other terms, and refits the echoes through them. It may allocate, so no scratch scope may be open. */
  adopt(terms: Term[], starts: FittedEcho[] = this.fitter.fit.echoes): void {
    const { fitter } = this
    const { record } = fitter
    const { received, reference } = this.keep()
    const sending = (all: Term[]): Term[] => all.filter((term) => term.transmit)
    const [before, timing] = [sending(this.terms), this.timing()]
    this.terms = PATH.flatMap((name) => terms.filter((term) => term.name === name))

    const now = sending(this.terms)
    const isResent = now.length !== before.length || now.some((term, index) => term !== before[index])
    if (isResent) {
      this.send(reference, this.terms)
      fitter.renderer.reload?.(reference)
    }
    fitter.renderer = fitter.renderer.with(this.timing())
    copy(record.samples, 0, received, 0, countOf(received))
    for (const term of [...this.terms].reverse()) term.correct?.(record.samples)
    const { clockOffset, migrates } = this.timing()
    if (isResent || clockOffset !== timing.clockOffset) this.ground?.resend()
    if (isResent || clockOffset !== timing.clockOffset || migrates !== timing.migrates)
      for (const { spread } of this.objects) spread.renderAnew()
    for (const { echo } of this.components) addScaled(record.samples, echo, MINUS_ONE)
    applyMask(record, record.samples)
    this.refit(starts)
  }

  /** Does some work on the flaws while the ground may not sway, and then lets it learn its sway again. */
  withoutSway(ground: Ground, work: () => void): void {
    this.keep()
    ground.holdStill(work)
    this.refit(this.fitter.fit.echoes)
  }

  /** Fits the ground from nothing, beside echoes from some starts. */
  refitAnew(ground: Ground, starts: EchoShape[]): void {
    const { record } = this.fitter
    addScaled(record.samples, ground.echo, ONE)
    applyMask(record, record.samples)
    ground.forget()
    this.refit(starts)
  }

  /** Puts an object's echo back into the record, before it starts again. */
  giveBack({ spread }: SpreadObject): void {
    addScaled(this.fitter.record.samples, spread.echo, ONE)
  }

  /** Takes some objects out of the scene, and returns them. */
  drop(isGone: (object: SpreadObject) => boolean): SpreadObject[] {
    const gone = this.objects.filter(isGone)
    for (const object of gone) this.giveBack(object)
    this.objects = this.objects.filter((object) => !gone.includes(object))
    return gone
  }

  /** Fits echoes from some starts and from the residual's new peaks, and the ground and the objects with them. Returns false if they creep beside those. */
  refit(starts: EchoShape[], peaks: EchoShape[] = []): boolean {
    const { ground, fitter } = this
    if (!this.hasComponents) {
      fitter.attempt([...starts, ...peaks])
      return true
    }
    const { samples } = fitter.record
    const products: Ambiguity['products'] = ground
      ? productsBeside(ground, fitter.ambiguity)
      : (...all) => fitter.ambiguity.products(...all)
    return fitter.refitBeside(
      starts,
      products,
      (residual) => {
        addScaled(samples, residual, MINUS_ONE)
        this.absorb(residual)
        addScaled(samples, residual, ONE)
      },
      peaks,
    )
  }

  /** Lets the components take a residual in turn, until they rest. */
  private absorb(residual: HeapArray): void {
    const { record, settings } = this.fitter
    const pass = (): number => {
      if (this.objects.length === 0) return 0
      const enough = RESTING * Math.max(settings.leastNoise, energy(residual) / record.count)
      return Math.max(...this.objects.map(({ spread }) => spread.take(residual, enough)))
    }
    if (this.ground) this.ground.fit(residual, pass)
    else for (let count = 0; count < MAX_STEPS && pass() > 0; count++) settings.onStep()
  }

  /** Steps the echoes and the terms together until they rest. */
  settle(): Settled {
    if (this.settled?.fit !== this.fitter.fit) this.settled = { ...this.stepToRest(), fit: this.fitter.fit }
    return this.settled
  }

  private stepToRest(): Settled {
    const { fitter } = this
    for (let count = 1, previous = Infinity; ; count++) {
      fitter.settings.onStep()
      const { terms, starts, gain, settled } = this.inspect((state) => this.step(state))
      if (!(gain > SETTLED * this.noisePower) || gain > 0.8 * previous || count > MAX_STEPS) return settled
      const [before, { echoes, cost }] = [this.terms, fitter.fit]
      const allowed = cost + this.noisePower * priceOf(sum(before.map(({ freedom }) => freedom)))
      this.adopt(terms, starts)
      // A prior may give back some of the noise that its terms had fitted. Any more is a step that went astray.
      if (!(fitter.fit.cost < allowed)) {
        this.adopt(before, echoes)
        return settled
      }
      if (gain < LAST_STEP * this.noisePower) return settled
      previous = count > 2 ? gain : Infinity
    }
  }

  private step(state: FitState): { terms: Term[]; starts: FittedEcho[]; gain: number; settled: Settled } {
    const { fitter } = this
    const { parameters, fit } = fitter
    const coupled = this.coupledEchoes()
    const indices = coupled.flatMap((echo) =>
      Array.from({ length: parameters }, (_, offset) => parameters * echo + offset),
    )
    // In a narrow band a ripple can make any small delay, and the two would only creep along each other.
    const held =
      this.term('ripple') && this.band.width < NARROW_BAND ? parameters * coupled[0] + 2 : undefined
    // The slope of an amplitude's real part serves its imaginary part too.
    const echoUnknowns = indices
      .filter((index) => index % parameters !== 1)
      .map((index): Unknown => {
        const [slope, unit] = [
          zeros(countOf(state.residual)),
          new Float64Array(parameters * fit.echoes.length),
        ]
        unit[index] = 1
        fitter.addStep(slope, unit)
        return { slope, value: ZERO, isReal: index % parameters > 1, isHeld: index === held }
      })
    const linearised = this.terms.map((term) => term.linearise(state))
    const { echoStep, steps, trackStep, gain, widening, worths } = jointStep(state, echoUnknowns, linearised)
    const slopes = echoUnknowns.length + sum(steps.map(({ length }) => length))
    this.work += countOf(state.residual) * slopes * (slopes / 2 + 30)

    const step = new Float64Array(parameters * fit.echoes.length)
    const inverse = fit.inverse.clone()
    indices.forEach((row, i) => {
      step[row] = echoStep[i]
      indices.forEach((column, j) => inverse.set(row, column, inverse.get(row, column) + widening.get(i, j)))
    })
    return {
      terms: linearised.map((term, index) => term.stepped(steps[index], trackStep)),
      starts: fitter.startsAfter(step),
      gain,
      settled: { inverse, worths: new Map(this.terms.map(({ name }, index) => [name, worths[index]])) },
    }
  }

  /** The strong echoes and their neighbours in range. The rest are all but orthogonal to every flaw. */
  private coupledEchoes(): number[] {
    const { fit, record } = this.fitter
    const ranked = strongestFirst(fit.echoes)
    const carriers = ranked.filter(
      ({ amplitude }) => powerOf(amplitude) >= CARRIERS * powerOf(ranked[0].amplitude),
    )
    const isNear = (echo: Echo): boolean =>
      carriers.some(
        ({ delaySamples }) => Math.abs(delaySamples - echo.delaySamples) <= rippleReach(this.band),
      )
    const most = clamp(Math.floor(COUPLED.samples / (3 * countOf(record.samples))), 1, COUPLED.echoes)
    return ranked
      .filter(isNear)
      .slice(0, most)
      .map((echo) => fit.echoes.indexOf(echo))
  }

  private keep(): { received: HeapArray; reference: HeapArray } {
    const { samples, length } = this.fitter.record
    return (this.kept ??= { received: this.withComponents(samples), reference: complexes(length) })
  }

  private withComponents(samples: HeapArray): HeapArray {
    const whole = duplicate(samples)
    if (!this.hasComponents) return whole
    for (const { echo } of this.components) addScaled(whole, echo, ONE)
    applyMask(this.fitter.record, whole)
    return whole
  }

  private timing(): RenderOptions {
    const stretch = sum(this.terms.map(({ timing }) => timing?.stretch ?? 0))
    return {
      clockOffset: stretch / (1 - stretch),
      migrates: this.migrates !== this.terms.some(({ timing }) => timing?.otherMotion),
    }
  }

  private send(stream: HeapArray, terms: Term[]): HeapArray {
    writeStream(this.fitter.record.frame, stream)
    for (const term of terms) term.transmit?.(stream)
    return stream
  }

  private state(): FitState {
    const { fitter } = this
    const { record, renderer, residual, fit } = fitter
    const { frame } = record
    const { antennas } = frame.array
    const signal = this.withComponents(record.samples)
    addScaled(signal, residual, MINUS_ONE)
    const ranked = strongestFirst(fit.echoes)
    const echoesOf = (reference: HeapArray, echoes: Echo[]): HeapArray => {
      const out = zeros(countOf(residual))
      if (echoes.length === 0) return out
      withScratch(() => {
        const through = echoRenderer(this.echoModel, { ...frame, reference }, this.timing())
        addEchoes(out, antennas, through, echoes, { pulse: fitter.settings.onStep })
      })
      return out
    }
    return {
      waveform: frame.waveform,
      antennas,
      count: record.count,
      span: spanOf(record),
      band: this.band,
      noisePower: this.noisePower,
      colour: this.colour,
      echoes: ranked,
      isExposed: (echo) => this.isExposed(echo),
      signal,
      residual,
      fromSamples: renderer.reload !== undefined,
      knowsAll: !record.pilotSymbols,
      hasClutter: this.ground !== undefined,
      moving: renderer.migration > 0,
      has: (name) => this.term(name) !== undefined,
      mask: (samples) => applyMask(record, samples),
      streamInto: (name) =>
        this.send(
          complexes(record.length),
          this.terms.filter((term) => PATH.indexOf(term.name) < PATH.indexOf(name)),
        ),
      recordOf(echoes) {
        const out = zeros(countOf(residual))
        addEchoes(out, antennas, renderer, echoes, { pulse: fitter.settings.onStep })
        applyMask(record, out)
        return out
      },
      echoesOf,
      signalOf: (stream) => {
        const { ground } = this
        const strong = ranked
          .filter(({ amplitude }) => powerOf(amplitude) > SLOPES.power * powerOf(ranked[0].amplitude))
          .slice(0, SLOPES.echoes)
        const still = strong.filter(
          (echo) => ground?.ordersAt(echo.delaySamples) && Math.abs(echo.dopplerBins) < SLOPES.bins,
        )
        const out = echoesOf(
          stream,
          strong.filter((echo) => !still.includes(echo)),
        )
        ground?.addEchoOf(out, stream, still)
        return out
      },
      delaySlope: (weightOf) => {
        const out = zeros(countOf(residual))
        const bySlope = renderer.with({ bySlope: true })
        const weighted = (echo: Echo): Echo => ({
          ...echo,
          amplitude: scaled(echo.amplitude, weightOf(echo)),
        })
        addEchoes(out, antennas, bySlope, fit.echoes.map(weighted), { pulse: fitter.settings.onStep })
        const still = weighted({ delaySamples: 0, dopplerBins: 0, amplitude: ONE })
        if (this.ground && powerOf(still.amplitude) > 0) {
          withScratch(() => {
            const stream = zeros(record.length)
            bySlope.add(still, still.amplitude, stream)
            this.ground?.addEchoOf(out, stream)
          })
        }
        applyMask(record, out)
        return out
      },
      atFrontEnd: (samples) => {
        const turning = this.terms.filter((term) => term.restore)
        const out = turning.length > 0 ? duplicate(samples) : samples
        for (const term of turning) term.restore?.(out)
        return out
      },
    }
  }
}

/**
 * The ground as one component: what was sent, through a filter whose taps sway as polynomials in time.
 *
 *   y(t) = Σ_k Σ_τ h_k[τ] · φ_k(t) · x(t − τ)
 *
 * Its taps are the least-squares fit to the record, under the record's own mask, by conjugate gradients. Each pass also
 * shows where the residual holds more ground, and the spans of the orders grow to take that in.
 */
import { delaySpectrum } from '../../channel/delay-spectrum'
import { MODEL_ERROR } from '../../channel/radio/flaw'
import { byAntenna } from '../../frame/frame'
import { complexes, countOf, type HeapArray, part, withScratch, zeros } from '../../kernels/heap'
import { addScaled, at, clear, dot, duplicate, energy, scale } from '../../kernels/vector'
import { type Complex, MINUS_ONE, ONE, real } from '../../numeric/complex'
import { sum } from '../../numeric/scalar'
import { maximum } from '../../numeric/select'
import { mpsPerBin } from '../../waveform/coverage'
import { usedBand } from '../../waveform/resource-map'
import { bodyStart, frameSamples, symbolSamples } from '../../waveform/schedule'
import { amplitudeAt, type Echo, latticeOf, type Position } from '../../waveform/steering'
import type { Notch } from '../likelihood/doppler-tile'
import { applyMask, type MaskedRecord, partsWithin, type Span, takeWithin } from '../masked-record'
import { hull, reachOf, STORM_SWAY_MPS, swayOf, swayShares, withoutRepeats } from './extent'
import { DIFFUSE_CELLS, diffuseLevel, diffuseLevels, LOBE_CELLS, ProfileReader } from './profile'
import { autocorrelationOf, halvesOf, latePairs, type StreamProducts } from './stream-products'
import { hear, type Hearing, type Survey } from './survey'
import { SymbolFilter } from './symbol-filter'
import { halfRateTone, mayHoldTails } from './tails'
import { TapEquations } from './tap-equations'
import { TimeShapes } from './time-shapes'

/** What it holds at its peak, in records. */
export const GROUND_RECORDS = { fixed: 8, perAntenna: 1 }
/** A span takes in this many cells beyond the ground, for the skirts of echoes between samples. */
export const MARGIN_CELLS = 16
/** A target is visible once the ground leaves this share of it. */
export const VISIBLE = 0.5
/** One is clear of the ground from this share on. */
export const CLEAR_OF_GROUND = 0.75
/** Each pass looks at this many orders beyond those that are fitted. */
const ORDERS_AHEAD = 2
/** The fit rests once a pass would save less than this many noise powers, or this share of the noise that it absorbs. */
const SETTLED = { noisePowers: 4, share: 0.02 }
/** Multiply-adds for each sample. */
const PASS_WORK = 200
/** While the floor falls it is the fit's own error, which some orders see this many times more than others. */
const UNEVEN = 3
const MOST_PASSES = 40
/** Spans shrink only to less than this share of their taps. */
const NEEDLESS = 0.85
/** A frame whose sway spans more bins than this has ground on most of its map. */
const ORDERS_A_SCALE = 60

export interface GroundOptions {
  /** Writes what was sent, as a still echo at zero delay would give it. */
  send(out: HeapArray): void
  sways: boolean
  /** Costs this small are rounding error. */
  leastNoise: number
  pulse(): void
  /** Counts multiply-adds, roughly. */
  spend?(work: number): void
}

export class Ground {
  /** At each antenna in turn, outside the mask too. */
  readonly echo: HeapArray
  readonly filter: SymbolFilter
  readonly shapes: TimeShapes
  readonly reader: ProfileReader
  /** The energy of a unit echo, within the mask. */
  readonly unitEnergy: number
  /** As the last pass saw it. */
  survey?: Survey
  private contraction = 1
  private isHeldStill = false
  private isDoubted = false
  private readonly stream: HeapArray
  private readonly stormShares: Float64Array
  private readonly margin: number
  private products: StreamProducts
  private equations: TapEquations[] = []
  private readonly halfTaps = new Set<number>()
  /** For each antenna, a line of the echoes at half samples, and then a line for each order. */
  private readonly taps: HeapArray[]
  private readonly late: HeapArray

  constructor(
    readonly record: MaskedRecord,
    private readonly options: GroundOptions,
  ) {
    const { frame, length, spans } = record
    const { waveform, band } = frame
    this.stream = complexes(length)
    options.send(this.stream)
    this.margin = Math.ceil(Math.min(MARGIN_CELLS / band.count, 1 / 4) * waveform.subcarriers)
    this.filter = new SymbolFilter(waveform, this.stream, this.margin, options.pulse)
    this.reader = new ProfileReader(frame, this.filter)

    const { times } = latticeOf(waveform)
    const [first, end] = [spans[0].first, spans[spans.length - 1].end]
    const energies = this.filter.energies.map((own, symbol) =>
      bodyStart(waveform, symbol) >= first && bodyStart(waveform, symbol) < end && symbol < times.length
        ? own
        : 0,
    )
    const scaleBins = STORM_SWAY_MPS / mpsPerBin(waveform)
    const orders = options.sways ? Math.ceil(ORDERS_A_SCALE * scaleBins) + 2 * ORDERS_AHEAD : 1
    this.shapes = new TimeShapes(Float64Array.of(...times, 1), energies, orders)
    this.stormShares = swayShares(this.shapes, scaleBins)
    this.unitEnergy = withScratch(() =>
      sum(partsWithin(record, this.stream).map(({ samples }) => energy(samples))),
    )

    this.echo = zeros(countOf(record.samples))
    this.taps = byAntenna(frame, this.echo).map(() =>
      zeros((1 + this.shapes.orders.length) * this.filter.taps),
    )
    this.late = complexes(latePairs(waveform, length, this.filter))
    this.products = this.measureStream(false)
  }

  /** The taps of each order, from the steady one up. */
  get spans(): Span[] {
    return this.equations.map(({ span }) => span)
  }

  /** The real numbers that it takes from the data. */
  get freedom(): number {
    return 2 * this.taps.length * sum(this.spans.map(({ first, end }) => end - first))
  }

  /** Of a sample, on average. */
  get power(): number {
    return energy(this.echo) / (this.taps.length * frameSamples(this.record.frame.waveform))
  }

  /** How many orders are fitted at a delay. */
  ordersAt(delaySamples: number): number {
    const tap = delaySamples + this.filter.early
    return this.spans.filter(({ first, end }) => tap >= first && tap < end).length
  }

  get noisePower(): number {
    return this.survey?.noisePower ?? this.options.leastNoise
  }

  /** What the ground takes out of a search's map. */
  get notch(): Notch {
    return {
      orders: this.spans.length,
      ordersAt: (delay) => this.ordersAt(delay),
      shares: (bins) => this.shapes.shares(bins, this.spans.length),
    }
  }

  /** The share of a point's energy that the ground leaves. */
  visibleShare({ delaySamples, dopplerBins }: Position): number {
    return Math.max(0, 1 - sum(this.shapes.shares(dopplerBins, this.ordersAt(delaySamples))))
  }

  /** The energy of the steady ground in the cell at a delay, on all antennas. */
  energyAt(delaySamples: number): number {
    return (this.survey?.byOrder[0][Math.round(delaySamples) + this.filter.early] ?? 0) * this.taps.length
  }

  /** The diffuse level of an order on the higher side of a point. */
  levelAround(delaySamples: number, levels = this.survey?.byOrder[0]): number {
    const tap = delaySamples + this.filter.early
    const [near, far] = [LOBE_CELLS, LOBE_CELLS + 2 * DIFFUSE_CELLS].map((cells) => cells * this.reader.cell)
    return levels
      ? Math.max(diffuseLevel(levels, tap - far, tap - near), diffuseLevel(levels, tap + near, tap + far))
      : 0
  }

  /** Whether the ground about a delay is more than the model's error on the strongest ground. */
  isStrongAt(delaySamples: number): boolean {
    const levels = this.ordersAt(delaySamples) > 0 && this.survey?.byOrder[0]
    return levels
      ? this.levelAround(delaySamples) >
          MODEL_ERROR * maximum(diffuseLevels(levels, DIFFUSE_CELLS * this.reader.cell))
      : false
  }

  /** The highest diffuse level of the sway. */
  get swayLevel(): number {
    const levels = this.spans.length > 1 && this.survey?.byOrder[1]
    return levels ? maximum(diffuseLevels(levels, DIFFUSE_CELLS * this.reader.cell)) : 0
  }

  /** Whether it has taken sway within a cell of a delay that is `threshold` times that around. */
  swaysAt(delaySamples: number, threshold: number): boolean {
    const levels = this.ordersAt(delaySamples) > 1 && this.survey?.byOrder[1]
    if (!levels) return false
    const [tap, reach] = [Math.round(delaySamples) + this.filter.early, Math.ceil(this.reader.cell)]
    return (
      maximum(levels.subarray(Math.max(0, tap - reach), tap + reach + 1)) >
      threshold * this.levelAround(delaySamples, levels)
    )
  }

  /** What a floor, over the noise, comes to under a point. The part that the ground could take is seen against the ground. */
  floorAt(place: Position, floor = 1): number {
    const visible = this.visibleShare(place)
    const level = this.levelAround(place.delaySamples) / this.noisePower || 0
    return 1 / (visible / floor + (1 - visible) / Math.max(floor, level))
  }

  /** Steady levels, less what may be repeats of nearer ones. */
  withoutRepeats(levels: Float64Array): Float64Array {
    return withoutRepeats(levels, this.products.autocorrelation, this.margin)
  }

  /** Sees what a residual holds, and fits none of it. */
  look(residual: HeapArray): Survey {
    return withScratch(() => this.hear(residual).survey)
  }

  /** Takes more of a residual into the ground, in place. Before each pass `others` take theirs, and say what that saved. */
  fit(residual: HeapArray, others = (): number => 0): void {
    const residuals = byAntenna(this.record.frame, residual)
    withScratch(() => {
      const directions = this.taps.map((taps) => zeros(countOf(taps)))
      let [promises, most] = [directions.map(() => Infinity), Infinity]
      for (let pass = 0, isSettled = false; !isSettled && pass < MOST_PASSES; pass++) {
        this.options.pulse()
        this.options.spend?.(PASS_WORK * countOf(residual))
        const shared = others()
        withScratch(() => {
          const { heard, survey, heardEnergy } = this.hear(residual)
          const change = survey.noisePower / (this.survey?.noisePower ?? Infinity)
          // A floor that has just fallen is the true one already, unless much of it is ground that can be heard.
          const isFalling = !(change > 1 / 2) && heardEnergy > (this.record.count * survey.noisePower) / 4
          const [enough, hasGrown, before] = [
            Math.max(SETTLED.noisePowers, (SETTLED.share * this.freedom) / (2 * heard.length)) *
              survey.noisePower,
            !this.isHeldStill && this.grow(survey, residual, isFalling),
            most,
          ]
          this.survey = survey
          promises = heard.map((products, antenna) => {
            const { step, promise } = this.stepFor(products, residuals[antenna])
            scale(
              directions[antenna],
              directions[antenna],
              real(hasGrown || shared > 0 ? 0 : promise / promises[antenna] || 0),
            )
            addScaled(directions[antenna], step, ONE)
            if (promise > SETTLED.noisePowers * survey.noisePower)
              this.move(antenna, directions[antenna], residuals[antenna])
            return promise
          })
          most = Math.max(shared, ...promises)
          // A step leaves about the share of its own gain that it had of the last one's.
          if (before < Infinity) this.contraction = Math.min(1, most / before)
          if (this.isDoubted && !this.isHeldStill && !isFalling && most < this.freedom * survey.noisePower) {
            this.isDoubted = false
            if (this.shrink(survey, residual)) return void promises.fill((most = Infinity))
          }
          const mayGrow = hasGrown && (before === Infinity || this.spans.length === survey.byOrder.length)
          isSettled = !isFalling && change < 2 && !(most * (mayGrow ? 1 : this.contraction) > enough)
        })
      }
    })
    if (this.halfTaps.size > 0) residuals.forEach((samples, antenna) => this.takeTone(antenna, samples))
  }

  /** Something else is now fitted, which may have passed for ground. Once the fit has caught up, the spans are learnt anew. */
  doubtExtent(): void {
    this.isDoubted = true
  }

  /** Takes the stream as it is sent now, and makes the echo again. */
  resend(): void {
    this.options.send(this.stream)
    this.filter.reload()
    this.products = this.measureStream(this.products.halves !== undefined)
    this.renderAnew()
  }

  forget(): void {
    for (const lines of [this.echo, ...this.taps]) clear(lines)
    this.halfTaps.clear()
    ;[this.equations, this.survey, this.contraction] = [[], undefined, 1]
  }

  /** Forgets its sway, and learns nothing new during some work. Its echo changes. */
  holdStill(work: () => void): void {
    this.equations = this.equations.slice(0, 1)
    for (const taps of this.taps) clear(taps, 2 * this.filter.taps)
    this.renderAnew()
    this.isHeldStill = true
    work()
    ;[this.isHeldStill, this.survey] = [false, undefined]
  }

  private renderAnew(): void {
    clear(this.echo)
    byAntenna(this.record.frame, this.echo).forEach((out, antenna) => this.render(out, this.taps[antenna]))
  }

  /** Adds about what the steady ground and some still echoes would make of another stream, at every antenna. */
  addEchoOf(out: HeapArray, stream: HeapArray, echoes: Echo[] = []): void {
    withScratch(() => {
      const { frame } = this.record
      const filter = new SymbolFilter(
        frame.waveform,
        stream,
        this.filter.early,
        this.options.pulse,
        frame.array.antennas > 1,
      )
      byAntenna(frame, out).forEach((samples, antenna) => {
        const response = filter.responseOf(this.lineOf(this.taps[antenna], 1))
        this.addHalves(response, antenna)
        for (const echo of echoes)
          this.addPoint(response, echo.delaySamples + filter.early, amplitudeAt(echo, antenna))
        filter.add(samples, [response], this.shapes.orders)
      })
    })
  }

  private addHalves(response: HeapArray, antenna: number): void {
    for (const tap of this.halfTaps) this.addPoint(response, tap + 0.5, at(this.taps[antenna], tap))
  }

  private addPoint(response: HeapArray, tap: number, amplitude: Complex): void {
    withScratch(() =>
      addScaled(response, delaySpectrum(this.record.frame.waveform, this.filter.size, tap), amplitude),
    )
  }

  private measureStream(
    withHalves: boolean,
    autocorrelation = autocorrelationOf(this.stream, this.filter),
  ): StreamProducts {
    const { record, stream, filter, late } = this
    return {
      autocorrelation,
      halves: withHalves ? halvesOf(record.frame.waveform, stream, filter, late) : undefined,
    }
  }

  private lineOf(lines: HeapArray, line: number): HeapArray {
    return part(lines, line * this.filter.taps, this.filter.taps)
  }

  private render(out: HeapArray, lines: HeapArray): void {
    const {
      filter,
      products: { halves },
    } = this
    if (this.equations.length === 0) return
    withScratch(() => {
      const responses = this.equations.map((_, order) => filter.responseOf(this.lineOf(lines, 1 + order)))
      filter.add(out, responses, this.shapes.orders)
    })
    halves?.add(out, this.halfTaps, lines)
  }

  private hear(residual: HeapArray): Hearing {
    const count = this.equations.length + ORDERS_AHEAD + +(this.equations.length === 0)
    return hear(this, residual, count, this.options.leastNoise, {
      tapsOf: (antenna, order) => this.lineOf(this.taps[antenna], 1 + order),
      addHalves: (response, antenna) => this.addHalves(response, antenna),
    })
  }

  /** The span of each order that a survey calls for, given the steady levels that are to be within reach. */
  private spansFor(survey: Survey, steady: Float64Array, known: Span[], floor = survey.floor): Span[] {
    const { filter, margin } = this
    const band = {
      cell: this.reader.cell,
      skirt: this.reader.skirt,
      margin,
      hasGuard: (1 - usedBand(this.record.frame).width) * margin >= 1,
    }
    const more = reachOf(steady, floor, band)
    // Where delays wrap, the tails of echoes between samples reach every tap.
    const reach = hull(known.at(0), more && filter.wraps ? { first: 0, end: filter.taps } : more)
    if (!reach) return []
    const shares = this.stormShares.subarray(0, survey.byOrder.length)
    const wanted = [reach, ...swayOf({ ...survey, floor }, reach, shares, band)]
    for (let order = wanted.length - 1; order >= 0; order--)
      wanted[order] = hull(wanted[order], hull(wanted.at(order + 1), known.at(order))) as Span
    return wanted
  }

  /** Returns whether any span changed. */
  private takeSpans(spans: Span[]): boolean {
    const changed = [...spans.keys()].filter((order) => {
      const own = this.equations.at(order)?.span
      return spans[order].first !== own?.first || spans[order].end !== own.end
    })
    for (const order of changed) {
      const products = order === 0 ? this.products : { autocorrelation: this.products.autocorrelation }
      this.equations[order] = new TapEquations(spans[order], products, this.margin)
      for (const tap of this.equations[order].halfTaps) this.halfTaps.add(tap)
    }
    return changed.length > 0
  }

  private grow(survey: Survey, residual: HeapArray, isFalling: boolean): boolean {
    const floor = survey.floor.map((level) => level * (isFalling ? UNEVEN : 1))
    const spans = this.spansFor(survey, this.withoutRepeats(survey.unfitted), this.spans, floor)
    const { record, filter, margin, products } = this
    // Echoes at half samples cost as much as two passes. Where delays wrap, no echo has tails.
    const mayTakeHalves = spans.length > 0 && !products.halves && !filter.wraps
    if (
      mayTakeHalves &&
      mayHoldTails(record, residual, survey.noisePower, products.autocorrelation, margin)
    ) {
      this.products = this.measureStream(true, products.autocorrelation)
      this.equations = []
    }
    return this.takeSpans(spans)
  }

  /** Gives back to a residual what lies outside the spans that are needed now, if that is much. Returns whether it did. */
  private shrink(survey: Survey, residual: HeapArray): boolean {
    const spans = this.spansFor(survey, this.withoutRepeats(survey.byOrder[0]), [])
    const taps = (all: Span[]): number => sum(all.map(({ first, end }) => end - first))
    if (spans.length === 0 || taps(spans) > NEEDLESS * taps(this.spans)) return false
    this.equations = this.equations.slice(0, spans.length)
    this.takeSpans(spans)
    const change = duplicate(this.echo)
    for (const lines of this.taps) {
      clear(lines, (1 + spans.length) * this.filter.taps)
      spans.forEach(({ first, end }, order) => {
        clear(this.lineOf(lines, 1 + order), 0, first)
        clear(this.lineOf(lines, 1 + order), end)
      })
      for (const tap of this.halfTaps)
        if (tap < spans[0].first || tap >= spans[0].end) clear(lines, tap, tap + 1)
    }
    this.renderAnew()
    addScaled(change, this.echo, MINUS_ONE)
    applyMask(this.record, change)
    addScaled(residual, change, ONE)
    return true
  }

  /** The step that the stand-in equations give, and the energy that it promises to save. */
  private stepFor(heard: HeapArray[], residual: HeapArray): { step: HeapArray; promise: number } {
    const [step, products] = [zeros(countOf(this.taps[0])), zeros(countOf(this.taps[0]))]
    const { halves } = this.products
    this.equations.forEach((equations, order) => {
      this.lineOf(products, 1 + order).set(heard[order])
      const { halfTaps } = equations
      halves
        ?.project(residual, halfTaps)
        .forEach(({ re, im }, half) => products.set([re, im], 2 * halfTaps[half]))
      equations.solve(this.lineOf(step, 1 + order), this.lineOf(products, 1 + order), { step, products })
    })
    return { step, promise: dot(step, products).re }
  }

  private move(antenna: number, direction: HeapArray, residual: HeapArray): void {
    withScratch(() => {
      const image = zeros(countOf(residual))
      this.render(image, direction)
      addScaled(this.taps[antenna], direction, real(this.take(antenna, image, residual)))
    })
  }

  private takeTone(antenna: number, residual: HeapArray): void {
    withScratch(() => {
      const { waveform } = this.record.frame
      const tone = halfRateTone(residual, symbolSamples(waveform))
      if (energy(tone) > SETTLED.noisePowers * waveform.symbols * this.noisePower)
        this.take(antenna, tone, residual)
    })
  }

  /** Moves the best multiple of an image from the residual into the echo, and returns that multiple. */
  private take(antenna: number, image: HeapArray, residual: HeapArray): number {
    const stride = takeWithin(this.record, residual, image)
    addScaled(byAntenna(this.record.frame, this.echo)[antenna], image, real(stride))
    return stride
  }
}

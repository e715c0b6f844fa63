/**
 * A body: scatterers that move together within a vehicle's length. Where that is a few range cells, points would creep
 * towards them for many steps, so the body is fitted as a spread, and its scatterers are read from that afterwards.
 */
import { addEchoes } from '../../channel/add-echoes'
import { strongestFirst } from '../../detection/find-echoes'
import type { Frame } from '../../frame/frame'
import { beamsApart } from '../../geometry/direction'
import { TurningPolynomials } from '../../kernels/envelopes'
import { withScratch } from '../../kernels/heap'
import { duplicate, energy } from '../../kernels/vector'
import { type Complex, plus, polar, powerOf, real, times, ZERO } from '../../numeric/complex'
import { fromDb } from '../../numeric/decibels'
import type { RandomStream } from '../../numeric/random'
import { sum } from '../../numeric/scalar'
import { metresPerSample, mpsPerBin } from '../../waveform/coverage'
import { usedBand } from '../../waveform/resource-map'
import { frameSamples } from '../../waveform/schedule'
import type { Echo, Position } from '../../waveform/steering'
import type { Waveform } from '../../waveform/waveform'
import { uncertaintyOf } from '../likelihood/covariance'
import { LONE_CELLS } from '../likelihood/separation'
import { MAX_STEPS } from '../likelihood/steps'
import { applyMask, spanOf } from '../masked-record'
import { type FoundEcho, isStill } from '../method'
import { isMuchWeaker, WEAKER } from '../scene/companions'
import type { Scene } from '../scene/scene'
import { type ForeignShapes, scatterersOf } from './scatterers'
import { type Leftover, mayBeRadio } from './leftover'
import { Spread, type SpreadObject } from './spread'

/** The longest road vehicle, and the deviation of its scatterers' speeds as it sways and turns. */
const VEHICLE = { lengthM: 25, swayMps: 0.15 }
/** Scatterers move together within this many of those deviations. Those that share a cell are not told apart within these bins. */
const TOGETHER = { deviations: 6, bins: 0.15 }
/** A body's middle wanders by this part of its extent. */
const WANDER = 6
/** Two points are two targets, as close as they can be resolved. */
const LEAST_PARTS = 3
/** In beams. A vehicle is far narrower than one. */
const ONE_AZIMUTH = 0.1
/** A part this far under the strongest says nothing of where the body ends. */
const OUTLINE = fromDb(-25)
/** A spread has this many delays and gains beyond the cells that it spans, which follows it to some 80 dB. */
const BEYOND = { delays: 5, gains: 3 }
/** In a wider band a body's scatterers lie apart, and points serve. */
const MOST = { delays: 16, samples: 2 ** 24 }
const SIMULATED = { spacingM: 1.4, most: 64 }

/** Scatterers along a target's length, which share its power. */
export function scatterersAlong(
  echo: Echo,
  lengthM: number,
  waveform: Waveform,
  random: RandomStream,
): Echo[] {
  const count = Math.min(SIMULATED.most, LEAST_PARTS + Math.floor(lengthM / SIMULATED.spacingM))
  return Array.from({ length: count }, (_, index) => ({
    ...echo,
    delaySamples: Math.max(
      0,
      echo.delaySamples + ((index / (count - 1) - 0.5) * lengthM) / metresPerSample(waveform),
    ),
    dopplerBins: echo.dopplerBins + (random.gaussian(2).re * VEHICLE.swayMps) / mpsPerBin(waveform),
    amplitude: times(echo.amplitude, polar(count ** -0.5, random.uniform(0, 2 * Math.PI))),
  }))
}

function limitsOf({ waveform }: Frame): { samples: number; bins: number } {
  return {
    samples: VEHICLE.lengthM / metresPerSample(waveform),
    bins: Math.max(TOGETHER.bins, (TOGETHER.deviations * VEHICLE.swayMps) / mpsPerBin(waveform)),
  }
}

function movesWith(frame: Frame, echo: FoundEcho, lead: Position): boolean {
  const doubt = Math.min(0.5, 2 * (echo.uncertainty?.dopplerStd ?? 0))
  return Math.abs(echo.dopplerBins - lead.dopplerBins) < limitsOf(frame).bins + doubt
}

function outlineOf(parts: Echo[]): Echo[] {
  const [strongest] = strongestFirst(parts)
  return parts.filter(({ amplitude }) => powerOf(amplitude) >= OUTLINE * powerOf(strongest.amplitude))
}

function endsOf(parts: Echo[]): number[] {
  const delays = outlineOf(parts).map(({ delaySamples }) => delaySamples)
  return [Math.min(...delays), Math.max(...delays)]
}

/** One strong echo among weak ones is a point and the radio's ripple. */
function isBody(parts: Echo[], least = LEAST_PARTS): boolean {
  const [strongest, second] = strongestFirst(parts)
  return outlineOf(parts).length >= least && !isMuchWeaker(second, strongest)
}

/** The mean power of some echoes' sum, over the band and the frame. */
function powerOfAll(frame: Frame, parts: Echo[]): number {
  const { lowest, width } = usedBand(frame)
  const steps = Array.from({ length: 4 * MOST.delays }, (_, step) => (step + 0.5) / (4 * MOST.delays))
  const at = (frequency: number, time: number): Complex =>
    parts.reduce(
      (total, { amplitude, delaySamples, dopplerBins }) =>
        plus(
          total,
          times(amplitude, polar(1, 2 * Math.PI * (dopplerBins * time - frequency * delaySamples))),
        ),
      ZERO,
    )
  const moments = [1 / 8, 3 / 8, 5 / 8, 7 / 8]
  return (
    sum(steps.flatMap((step) => moments.map((time) => powerOf(at(lowest + step * width, time))))) /
    (4 * steps.length)
  )
}

/** Its place is the middle of its outline, which wanders as its scatterers fade. */
function bodyOf(frame: Frame, lead: FoundEcho, parts: Echo[]): FoundEcho {
  const [near, far] = endsOf(parts)
  const powers = parts.map(({ amplitude }) => powerOf(amplitude))
  const { uncertainty } = lead
  return {
    ...lead,
    delaySamples: (near + far) / 2,
    dopplerBins: sum(parts.map(({ dopplerBins }, index) => powers[index] * dopplerBins)) / sum(powers),
    amplitude: real(Math.sqrt(powerOfAll(frame, parts))),
    extentSamples: far - near,
    parts: strongestFirst(parts),
    uncertainty: uncertainty && {
      ...uncertainty,
      delayStd: Math.hypot(uncertainty.delayStd, (far - near) / WANDER),
      dopplerStd: Math.hypot(uncertainty.dopplerStd, VEHICLE.swayMps / mpsPerBin(frame.waveform)),
      correlation: 0,
    },
  }
}

/**
 * Makes one echo of each group of points that is a body. Still echoes are the site's, and stay apart. The scatterers of a
 * spread are known to be of bodies, however few they are, and its faint ones just outside a body only fill in its shape.
 */
export function withBodies(frame: Frame, echoes: FoundEcho[], areOfSpread = false): FoundEcho[] {
  const { samples } = limitsOf(frame)
  let open = strongestFirst(echoes)
  const kept: FoundEcho[] = []
  while (open.length > 0) {
    const [lead, ...others] = open
    const gap = (echo: Echo): number => Math.abs(echo.delaySamples - lead.delaySamples)
    const together = others
      .filter(
        (echo) =>
          !echo.parts &&
          gap(echo) <
            samples + (areOfSpread && isMuchWeaker(echo, lead) ? LONE_CELLS / usedBand(frame).width : 0) &&
          (areOfSpread || movesWith(frame, echo, lead)) &&
          beamsApart(echo.direction, lead.direction) < 0.5,
      )
      .sort((a, b) => gap(a) - gap(b))
    const group = [lead]
    for (const echo of isStill(frame, lead) || lead.parts ? [] : together) {
      const [near, far] = endsOf([...group, echo])
      if (far - near <= samples) group.push(echo)
    }
    const holds = areOfSpread ? group.length > 1 : isBody(group)
    kept.push(holds ? bodyOf(frame, lead, group) : lead)
    open = holds ? others.filter((echo) => !group.includes(echo)) : others
  }
  return kept
}

interface Window {
  middle: number
  samples: number
  dopplerBins: number
}

/** A spread over the delays of one body, or of several that follow each other. */
class Bodies implements SpreadObject {
  readonly spread: Spread
  private readonly ground: ForeignShapes

  constructor(
    private readonly scene: Scene,
    private readonly window: Window,
    /** The point that it began as, which gives its azimuth. */
    private readonly lead: FoundEcho,
  ) {
    const { middle, samples, dopplerBins } = window
    const delays = Math.ceil(samples) + BEYOND.delays
    // Chebyshev's nodes, from the middle out.
    const shapes = Array.from({ length: delays }, (_, node) => Math.cos((Math.PI * (node + 0.5)) / delays))
      .sort((a, b) => Math.abs(a) - Math.abs(b))
      .map((node) => ({ delaySamples: middle + (node * samples) / 2, dopplerBins }))
    const { record, ground } = scene
    const [span, orders] = [spanOf(record), Math.ceil(2 * limitsOf(record.frame).bins) + BEYOND.gains]
    // Beside the ground it has that one's shapes too, or the two would only creep towards their shares.
    const swaying = ground?.ordersAt(middle) ?? 0
    const cycles = (-dopplerBins * (span.end - span.first)) / frameSamples(record.frame.waveform)
    this.ground = { cycles, orders: swaying && Math.abs(cycles) < 2 * (swaying + orders) ? swaying + 1 : 0 }
    const gains = new TurningPolynomials(
      [{ cycles: 0, orders }, ...(this.ground.orders ? [this.ground] : [])],
      span,
    )
    this.spread = new Spread(scene.points, shapes, gains)
  }

  replaces(point: FoundEcho): boolean {
    // Beside the notch, a point may only make up for what the ground took of the body.
    const dopplerBins =
      Math.abs(point.dopplerBins) < this.ground.orders ? this.window.dopplerBins : point.dopplerBins
    return this.covers({ ...point, dopplerBins }) && !isStill(this.scene.record.frame, point)
  }

  scatterers(noisePower: number): ReturnType<typeof scatterersOf> {
    return scatterersOf(this.scene, this.spread, this.ground, noisePower)
  }

  covers({ delaySamples, dopplerBins }: Position): boolean {
    const { scene, window } = this
    return (
      Math.abs(delaySamples - window.middle) <
        window.samples / 2 + LONE_CELLS * scene.points.settings.delayCell &&
      Math.abs(dopplerBins - window.dopplerBins) < limitsOf(scene.record.frame).bins + LONE_CELLS / 2
    )
  }

  report(echoes: FoundEcho[], noisePower: number): ReturnType<SpreadObject['report']> {
    const { uncertainty, direction } = this.lead
    const parts = this.scatterers(noisePower).parts.map((part) => ({ ...part, uncertainty, direction }))
    return { echoes: [...echoes, ...withBodies(this.scene.record.frame, parts, true)], drawn: parts }
  }
}

/** The body that a window's spread would show about a point, if it shows one. */
function bodyWithin(
  scene: Scene,
  window: Window,
  host: FoundEcho,
  leftover: Leftover,
): FoundEcho | undefined {
  const { noisePower } = leftover

  const { record, points } = scene
  const { frame } = record
  const { parts, steadyShare, depth } = withScratch(() => {
    const [trial, left] = [new Bodies(scene, window, host), duplicate(points.residual)]
    addEchoes(
      left,
      frame.array.antennas,
      points.renderer,
      scene.echoes.filter((echo) => trial.replaces(echo)),
    )
    applyMask(record, left)
    // The body itself may have been most of the floor.
    const floor = (): number =>
      Math.max((noisePower * energy(left)) / points.fit.cost, points.settings.leastNoise)
    for (
      let pass = 0;
      pass < MAX_STEPS && trial.spread.take(left, floor() * trial.spread.freedom) > 0;
      pass++
    )
      points.settings.onStep()
    return trial.scatterers(floor())
  })
  const [strongest] = strongestFirst(parts)
  if (
    !(steadyShare > 1 / 2) ||
    parts.some((part) => !isMuchWeaker(part, strongest) && !movesWith(frame, part, strongest))
  )
    return undefined
  if (depth < WEAKER && mayBeRadio(scene, host, leftover)) return undefined
  // Where a pair has been fitted and is not enough, its scatterers differ in speed.
  const [first, second] = strongestFirst(scene.echoes.filter((echo) => scene.apart(echo, host) < 1))
  const isPair =
    second && !isMuchWeaker(second, first) && beamsApart(second.direction, first.direction) < ONE_AZIMUTH
  const least = isPair ? 2 : LEAST_PARTS
  // At its ends, a spread makes scatterers of the sidelobes of echoes beyond it.
  return withBodies(frame, parts, true).find(
    (one) =>
      one.parts &&
      isBody(one.parts, least) &&
      Math.abs(one.delaySamples - host.delaySamples) < limitsOf(frame).samples,
  )
}

/** A body in place of a mover that has peaks beside it, if the residual shows more scatterers there than a pair. */
export function proposeBody(scene: Scene, host: FoundEcho, left: Leftover): SpreadObject | undefined {
  const { record, points } = scene
  const { samples, bins } = limitsOf(record.frame)
  const cells = samples / points.settings.delayCell / 2
  // A higher peak a little further off is another target, whose sidelobes would pass for scatterers.
  const beside = left.peaks.find((peak) => scene.apart(peak, host) < 2 * LONE_CELLS + cells)
  if (!beside || scene.apart(beside, host) > LONE_CELLS / 2 + cells) return undefined
  // An echo with hard edges does not vary smoothly with its delay.
  if (points.renderer.hardEdges || isStill(record.frame, host)) return undefined

  // Spreads that lay closer than this would stand in for each other.
  const reach = samples + 2 * LONE_CELLS * points.settings.delayCell
  const mates = [...scene.echoes, beside]
    .filter(
      ({ delaySamples, dopplerBins }) =>
        Math.abs(delaySamples - host.delaySamples) < reach &&
        Math.abs(dopplerBins - host.dopplerBins) < bins + 0.5,
    )
    .map(({ delaySamples }) => delaySamples)
  const [near, far] = [Math.min(...mates), Math.max(...mates)]
  const isOne = far - near <= samples
  const window = {
    middle: (near + far) / 2,
    samples: isOne ? samples : far - near + samples,
    dopplerBins: host.dopplerBins,
  }
  const delays = window.samples + BEYOND.delays
  const body =
    delays <= MOST.delays && delays * record.length <= MOST.samples && bodyWithin(scene, window, host, left)
  if (!body) return undefined
  const lead = {
    ...host,
    uncertainty: uncertaintyOf(points.fit, scene.echoes.indexOf(host), scene.noisePower),
  }
  return new Bodies(scene, isOne ? { ...window, middle: body.delaySamples } : window, lead)
}

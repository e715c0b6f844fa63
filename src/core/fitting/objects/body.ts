/**
 * A body: scatterers that move together within a vehicle's length. Where that is a few range cells, points would creep
 * towards them for many steps, so the body is fitted as a spread, and its scatterers are read from that afterwards.
 */
import { strongestFirst } from '../../detection/find-echoes'
import type { Frame } from '../../frame/frame'
import { Envelopes } from '../../kernels/envelopes'
import { withScratch } from '../../kernels/heap'
import { duplicate } from '../../kernels/vector'
import { type Complex, plus, polar, powerOf, real, times, ZERO } from '../../numeric/complex'
import { fromDb } from '../../numeric/decibels'
import type { RandomStream } from '../../numeric/random'
import { sum } from '../../numeric/scalar'
import { metresPerSample, mpsPerBin } from '../../waveform/coverage'
import { usedBand } from '../../waveform/resource-map'
import type { Echo, Position } from '../../waveform/steering'
import type { Waveform } from '../../waveform/waveform'
import { LONE_CELLS, turnBetween } from '../likelihood/separation'
import { spanOf } from '../masked-record'
import { type FoundEcho, isStill } from '../method'
import { isMuchWeaker } from '../scene/objects'
import type { Scene } from '../scene/scene'
import { scatterersOf } from './scatterers'
import { type Leftover, Spread, type SpreadObject } from './spread'

/** The longest road vehicle, and the deviation of its scatterers' speeds as it sways and turns. */
const VEHICLE = { lengthM: 25, swayMps: 0.15 }
/** Scatterers move together within this many of those deviations, or within half a bin where that is more. */
const TOGETHER = 6
/** Two points are two targets, as close as they can be resolved. */
const LEAST_PARTS = 3
/** A part this far under the strongest says nothing of where the body ends. */
const OUTLINE = fromDb(-20)
/** A spread has this many delays and gains beyond the cells that it spans, which follows it to some 80 dB. */
const BEYOND = { delays: 5, gains: 4 }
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
    bins: Math.max(0.5, (TOGETHER * VEHICLE.swayMps) / mpsPerBin(waveform)),
  }
}

function endsOf(parts: Echo[]): number[] {
  const [strongest] = strongestFirst(parts)
  const delays = parts
    .filter(({ amplitude }) => powerOf(amplitude) > OUTLINE * powerOf(strongest.amplitude))
    .map(({ delaySamples }) => delaySamples)
  return [Math.min(...delays), Math.max(...delays)]
}

/** One strong echo among weak ones is a point and the radio's ripple. */
function isBody(frame: Frame, parts: Echo[]): boolean {
  if (parts.length < LEAST_PARTS) return false
  const [[strongest, second], [near, far]] = [strongestFirst(parts), endsOf(parts)]
  return !isMuchWeaker(second, strongest) && far - near <= limitsOf(frame).samples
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
      delayStd: Math.hypot(uncertainty.delayStd, (far - near) / TOGETHER),
      dopplerStd: Math.hypot(uncertainty.dopplerStd, VEHICLE.swayMps / mpsPerBin(frame.waveform)),
      correlation: 0,
    },
  }
}

/** Makes one echo of each group of points that is a body. Still echoes are the site's, and stay apart. */
export function withBodies(frame: Frame, echoes: FoundEcho[]): FoundEcho[] {
  const { samples, bins } = limitsOf(frame)
  const beams = frame.array.antennas / (2 * Math.PI)
  let open = strongestFirst(echoes)
  const kept: FoundEcho[] = []
  while (open.length > 0) {
    const [lead, ...others] = open
    const gap = (echo: Echo): number => Math.abs(echo.delaySamples - lead.delaySamples)
    const together = others
      .filter(
        (echo) =>
          !echo.parts &&
          gap(echo) < samples &&
          Math.abs(echo.dopplerBins - lead.dopplerBins) < bins &&
          Math.abs(turnBetween(echo, lead)) * beams < 0.5,
      )
      .sort((a, b) => gap(a) - gap(b))
    const group = [lead]
    for (const echo of isStill(frame, lead) || lead.parts ? [] : together) {
      const delays = [...group, echo].map(({ delaySamples }) => delaySamples)
      if (Math.max(...delays) - Math.min(...delays) <= samples) group.push(echo)
    }
    const holds = isBody(frame, group)
    kept.push(holds ? bodyOf(frame, lead, group) : lead)
    open = holds ? others.filter((echo) => !group.includes(echo)) : others
  }
  return kept
}

/** A spread about a point, which stays in the scene and gives the body its azimuth. */
class Body implements SpreadObject {
  constructor(
    private readonly scene: Scene,
    readonly spread: Spread,
    private readonly centre: Position,
  ) {}

  covers({ delaySamples, dopplerBins }: Position): boolean {
    const { samples, bins } = limitsOf(this.scene.record.frame)
    const { delayCell } = this.scene.points.settings
    return (
      Math.abs(delaySamples - this.centre.delaySamples) < samples / 2 + LONE_CELLS * delayCell &&
      Math.abs(dopplerBins - this.centre.dopplerBins) < bins + LONE_CELLS / 2
    )
  }

  partsWith(points: Echo[], noisePower: number): Echo[] {
    const [lead] = strongestFirst(points)
    const parts = scatterersOf(this.scene, this.spread, points, noisePower)
    return parts.map((part) => ({ ...part, phaseStep: lead.phaseStep }))
  }

  report(echoes: FoundEcho[], noisePower: number): ReturnType<SpreadObject['report']> {
    const own = strongestFirst(echoes.filter((echo) => this.covers(echo) && !echo.parts))
    const parts = own.length > 0 ? this.partsWith(own, noisePower) : []
    if (parts.length === 0) return { echoes, drawn: [] }
    const body = bodyOf(this.scene.record.frame, own[0], parts)
    return { echoes: [...echoes.filter((echo) => !own.includes(echo)), body], drawn: parts, undrawn: own }
  }
}

/** A body in place of a mover that has peaks beside it, if the residual shows more scatterers there than a pair. */
export function proposeBody(
  scene: Scene,
  host: FoundEcho,
  { peaks, noisePower }: Leftover,
): (() => SpreadObject) | undefined {
  const { record, points } = scene
  const { frame } = record
  const { samples, bins } = limitsOf(frame)
  const delays = Math.ceil(samples) + BEYOND.delays
  if (isStill(frame, host) || delays > MOST.delays || delays * record.length > MOST.samples) return undefined
  if (!peaks.some((peak) => scene.apart(peak, host) < LONE_CELLS)) return undefined
  const bodyAt = (middle: number): Body => {
    // Chebyshev's nodes, from the middle out.
    const shapes = Array.from({ length: delays }, (_, node) => Math.cos((Math.PI * (node + 0.5)) / delays))
      .sort((a, b) => Math.abs(a) - Math.abs(b))
      .map((node) => ({ delaySamples: middle + (node * samples) / 2, dopplerBins: host.dopplerBins }))
    const envelopes = new Envelopes(Math.floor(2 * bins) + BEYOND.gains - 1, spanOf(record))
    return new Body(scene, new Spread(points, shapes, envelopes), { ...host, delaySamples: middle })
  }
  const parts = withScratch(() => {
    const trial = bodyAt(host.delaySamples)
    trial.spread.take(duplicate(points.residual), 0)
    return trial.partsWith(
      scene.echoes.filter((echo) => trial.covers(echo)),
      noisePower,
    )
  })
  return isBody(frame, parts) ? () => bodyAt(sum(endsOf(parts)) / 2) : undefined
}

/** Rotors: beside a target's own echo, one at the same range whose gain varies as fast as the blades' tips move. */
import { addEchoes } from '../../channel/add-echoes'
import { type EchoRenderer, type EchoShape, render } from '../../channel/echo-renderer'
import { MODEL_ERROR, priceOf } from '../../channel/radio/flaw'
import { strongestFirst } from '../../detection/find-echoes'
import { byAntenna } from '../../frame/frame'
import { RANGE_PER_SECOND } from '../../geometry/paths'
import { Envelopes } from '../../kernels/envelopes'
import { complexes, countOf, type HeapArray, withScratch, zeros } from '../../kernels/heap'
import { addScaled, duplicate, energy, multiply, scale } from '../../kernels/vector'
import { ONE, polar, powerOf, real } from '../../numeric/complex'
import { fromDb } from '../../numeric/decibels'
import type { RandomStream } from '../../numeric/random'
import { sinc } from '../../numeric/scalar'
import type { Rotors } from '../../scenario/target'
import { mpsPerBin } from '../../waveform/coverage'
import { frameSamples } from '../../waveform/schedule'
import { amplitudeAt, type Echo, type Position } from '../../waveform/steering'
import { sampleRateHz, type Waveform } from '../../waveform/waveform'
import { CLEAR_OF_GROUND } from '../ground/ground'
import { LONE_CELLS } from '../likelihood/separation'
import { applyMask, spanOf } from '../masked-record'
import { type FoundEcho, isStill } from '../method'
import type { Scene } from '../scene/scene'
import { GainTrace } from './gain-trace'
import { type Leftover, mayBeRadio } from './leftover'
import { Spread, type SpreadObject } from './spread'

/** No blade's tip is faster than sound. */
const FASTEST_TIP_MPS = 343
/** More points than this at one range are taken for blades, whatever their price. */
const MOST_POINTS = 4
/** One target beside the ground has its power in fewer lines than this. */
const LEAST_LINES = 3
/** Blades come and go alike, so each side of their band holds at least this share. */
const LEAST_SIDE = 0.1
/** A wire is at least this many radians of phase long, or it does not flash. */
const LEAST_FLASHING = 5
/** Together, the blades return at most this share of what their target does. One that is not the strongest at its range must stand clear, or it is only a line itself. */
const MOST_BLADES = { ofLead: 1, ofOther: 0.1 }
/** Blades return at least this share of what their target does. */
const FAINTEST_BLADES = 1e-3
/** An oscillator changes only an echo's phase. Blades put at least this share of their power into its amplitude. */
const LEAST_IN_PHASE = 0.005
/** A gain may vary this much faster than is seen, since more shows as the floor falls. */
const AHEAD = 1.4
const MOST_RESTARTS = 4
/** The rotors of one drone turn at rates that differ by this share. */
const RATE_SPREAD = 0.03

/** Adds the blades of one target. A rotor is a straight wire that turns about its middle, seen from its own plane. */
export function addBlades(
  records: HeapArray[],
  renderer: EchoRenderer,
  echo: Echo,
  rotors: Rotors,
  waveform: Waveform,
  random: RandomStream,
): void {
  withScratch(() => {
    const gains = zeros(countOf(records[0]))
    const reach = (2 * rotors.bladeM * waveform.carrierHz) / RANGE_PER_SECOND
    for (let rotor = 0; rotor < rotors.count; rotor++) {
      const rate =
        (2 * Math.PI * rotors.rateHz * (1 + RATE_SPREAD * random.gaussian(2).re)) / sampleRateHz(waveform)
      const [angle, { re, im }] = [random.uniform(0, 2 * Math.PI), polar(1, random.uniform(0, 2 * Math.PI))]
      for (let index = 0; index < countOf(gains); index++) {
        const value = sinc(reach * Math.cos(angle + rate * index))
        gains[2 * index] += value * re
        gains[2 * index + 1] += value * im
      }
    }
    // A wire is broadside for about one part in π · reach of a turn.
    scale(
      gains,
      gains,
      real(Math.sqrt((fromDb(rotors.levelDb) * Math.max(1, Math.PI * reach)) / rotors.count)),
    )
    const unit = complexes(countOf(gains))
    render(renderer, echo, unit)
    multiply(unit, unit, gains)
    records.forEach((record, antenna) => addScaled(record, unit, amplitudeAt(echo, antenna)))
  })
}

function traceOf({ record, points }: Scene, place: EchoShape, samples: HeapArray): GainTrace {
  return withScratch(() => {
    const carrier = complexes(record.length)
    render(points.renderer, place, carrier)
    applyMask(record, carrier)
    return new GainTrace(
      carrier,
      byAntenna(record.frame, samples),
      spanOf(record),
      mostCycles(record.frame.waveform),
    )
  })
}

/** The fastest gain that is looked for. Past half a subcarrier, a Doppler is no slow gain on an echo. */
function mostCycles(waveform: Waveform): number {
  return Math.min(FASTEST_TIP_MPS / mpsPerBin(waveform), waveform.symbols / 2)
}

function sharesRange({ points }: Scene, a: Position, b: Position): boolean {
  return Math.abs(a.delaySamples - b.delaySamples) < points.settings.delayCell / 2
}

function mayBeBlade(scene: Scene, echo: FoundEcho, host: FoundEcho): boolean {
  const { record } = scene
  return (
    sharesRange(scene, echo, host) &&
    Math.abs(echo.dopplerBins - host.dopplerBins) < mostCycles(record.frame.waveform) &&
    powerOf(echo.amplitude) < powerOf(host.amplitude) &&
    !isStill(record.frame, echo)
  )
}

class Rotor implements SpreadObject {
  readonly spread: Spread
  private restarts = 0

  constructor(
    private readonly scene: Scene,
    private readonly host: FoundEcho,
    private cycles: number,
  ) {
    const place = { delaySamples: host.delaySamples, dopplerBins: host.dopplerBins }
    this.spread = new Spread(scene.points, [place], Envelopes.upTo(cycles, spanOf(scene.record)))
  }

  covers(other: Position): boolean {
    const [place] = this.spread.shapes
    return (
      sharesRange(this.scene, other, place) && Math.abs(other.dopplerBins - place.dopplerBins) < this.cycles
    )
  }

  replaces(point: FoundEcho): boolean {
    return this.covers(point) && mayBeBlade(this.scene, point, this.host)
  }

  /** As the floor falls, faster blades show, and their range is better known. */
  relearned(noisePower: number): (() => void) | undefined {
    const { scene, spread } = this
    const [place] = spread.shapes
    if (this.restarts >= MOST_RESTARTS) return undefined
    const { cycles } = this.trace().reach(noisePower)
    const shift = spread.shiftFor(scene.points.residual)
    if (cycles <= this.cycles && shift.gain < noisePower * priceOf(1)) return undefined
    this.restarts++
    this.cycles = Math.max(this.cycles, AHEAD * cycles)
    const moved = { dopplerBins: place.dopplerBins, delaySamples: place.delaySamples + shift.samples }
    return () => spread.restart([moved], Envelopes.upTo(this.cycles, spanOf(scene.record)))
  }

  report(echoes: FoundEcho[], noisePower: number): ReturnType<SpreadObject['report']> {
    const { scene, spread } = this
    const { record } = scene
    const [place] = spread.shapes
    const [listed] = strongestFirst(echoes.filter((echo) => scene.apart(echo, place) < 1))
    // A target that hovers over ground is seen only by its blades.
    const unitEnergy = scene.points.ambiguity.energyAt(place.delaySamples) * record.frame.array.antennas
    const host = listed ?? {
      ...this.host,
      ...place,
      amplitude: real(Math.sqrt(energy(spread.echo) / unitEnergy)),
    }
    const trace = this.trace()
    const bins = frameSamples(record.frame.waveform) / (spanOf(record).end - spanOf(record).first)
    const tips = trace.edge(this.cycles, noisePower)
    const flashes = trace.repeats(this.cycles, noisePower)
    const microDoppler = {
      spreadBins: tips * bins,
      // Each rotor is taken to have two blades, and so to flash twice a turn.
      turnsAFrame: flashes && (LEAST_FLASHING * flashes) / 2 < tips ? (flashes * bins) / 2 : undefined,
      spectrogram: () => trace.spectrogram(tips, noisePower, bins),
    }
    const drawn = trace.lines(this.cycles).map(({ cycles, amplitude }) => ({
      ...place,
      direction: host.direction,
      dopplerBins: place.dopplerBins + cycles * bins,
      amplitude,
    }))
    return { echoes: [...echoes.filter((echo) => echo !== host), { ...host, microDoppler }], drawn }
  }

  private trace(): GainTrace {
    const { scene, spread } = this
    return withScratch(() => {
      const unfitted = duplicate(scene.points.residual)
      addScaled(unfitted, spread.echo, ONE)
      return traceOf(scene, spread.shapes[0], unfitted)
    })
  }
}

/** Rotors on a point, if what is left at its range is spread over many lines, and is no flaw of the radio. */
export function proposeRotor(scene: Scene, host: FoundEcho, left: Leftover): SpreadObject | undefined {
  const { excessAt, noisePower, peaks } = left
  const { record, points, echoes } = scene
  const { array } = record.frame
  // What sways at range zero is the radio's own leakage.
  if (host.delaySamples < points.settings.delayCell) return undefined
  // Of a point near its notch, the ground holds the opposite.
  const others = echoes.filter(
    (echo) => mayBeBlade(scene, echo, host) && (scene.ground?.visibleShare(echo) ?? 1) > CLEAR_OF_GROUND,
  )
  const isFitted = echoes.includes(host)
  // What is mostly one peak is a point. Beside the ground, that may be the very target.
  const highest = peaks.find((peak) => sharesRange(scene, peak, host))?.energy ?? 0
  // Nor does a peak beside it leave its own sidelobes out of the gain.
  if (
    peaks.some(
      (peak) =>
        scene.apart(peak, host) < LONE_CELLS &&
        !sharesRange(scene, peak, host) &&
        peak.energy > excessAt(host.delaySamples),
    )
  )
    return undefined
  if (excessAt(host.delaySamples) <= (isFitted ? 1 : LEAST_LINES) * highest && others.length <= MOST_POINTS)
    return undefined

  const traceWith = (fitted: FoundEcho[]): GainTrace =>
    withScratch(() => {
      const unfitted = duplicate(points.residual)
      addEchoes(unfitted, array.antennas, points.renderer, fitted)
      applyMask(record, unfitted)
      return traceOf(scene, host, unfitted)
    })
  const trace = traceWith(others)
  const { cycles, energy: blades, weakerSide } = trace.reach(noisePower)
  const price = priceOf(2 * array.antennas * Envelopes.upTo(cycles, spanOf(record)).size)
  const own = powerOf(host.amplitude) * points.ambiguity.energyAt(host.delaySamples) * array.antennas
  const isLead = echoes.every(
    (echo) => !sharesRange(scene, echo, host) || powerOf(echo.amplitude) <= powerOf(host.amplitude),
  )
  if (!(
    weakerSide > LEAST_SIDE &&
    blades > noisePower * price &&
    blades < (isLead ? MOST_BLADES.ofLead : MOST_BLADES.ofOther) * own
  ))
    return undefined

  // A flaw of the radio is shallow, and its path is mostly a still one.
  const isStrongest = host === strongestFirst(echoes)[0]
  const shallow = isStrongest && !isStill(record.frame, host) ? FAINTEST_BLADES : MODEL_ERROR
  if (blades < shallow * own && mayBeRadio(scene, host, left)) return undefined
  const whole = isFitted ? traceWith([host, ...others]) : trace
  const isRotor =
    (!isFitted ||
      whole.amplitudeEnergy(cycles, noisePower) >
        Math.max(LEAST_IN_PHASE * blades, (noisePower * price) / 4)) &&
    !whole.isMadeOf(Math.min(MOST_POINTS, Math.floor(price / scene.threshold)), cycles, noisePower)
  return isRotor ? new Rotor(scene, host, AHEAD * cycles) : undefined
}

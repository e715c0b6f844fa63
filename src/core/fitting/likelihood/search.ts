/** The matched filter for whole echoes: the residual against every transmitted symbol, over delay, Doppler and direction. */
import type { EchoShape } from '../../channel/echo-renderer'
import { type Aperture, apertureOf, searchedCells } from '../../geometry/aperture'
import { scanOf } from '../../geometry/beams'
import { freedomOf } from '../../geometry/direction'
import { beamBank } from '../../kernels/beams'
import { type HeapArray, withScratch } from '../../kernels/heap'
import { bisect, clamp, sum } from '../../numeric/scalar'
import { delayPeriod } from '../../waveform/schedule'
import { isSparse, patternsOf } from '../symbol-patterns'
import { type BeamFloor, beamFloorOf } from './beam-floor'
import { MARGIN, SymbolCorrelator } from './correlation'
import {
  type DopplerAxis,
  dopplerAxisOf,
  DopplerTile,
  type Notch,
  type NotchGains,
  type TilePeak,
  type TileRequest,
} from './doppler-tile'
import { RangeFloor } from './range-floor'
import type { Problem } from './steps'

export interface Peak extends EchoShape {
  /** The energy that one echo here would take out of the residual. */
  energy: number
  /** The energy of a unit echo here. */
  unitEnergy: number
}

/** The floor at a range and in a direction, over the noise power. It is never under one. */
export type Floor = (place: EchoShape) => number

export interface SearchResult {
  /** The mean of the search, which is the noise power within the band once no echo is left. */
  noisePower: number
  floor: Floor
  /** The energy that is plainly left at a strong echo's delay beyond the common floor, over all Dopplers, or zero. */
  excessAt(delaySamples: number): number
  /** Strongest first. */
  peaks: Peak[]
}

/** What the search is told of the scene that left its residual. */
export interface Background {
  /** The most energy that the model may have got wrong at a delay. */
  errorAt(delaySamples: number): number
  notch?: Notch
}

/** The energy of a unit echo at one antenna for each lag of a stretch, but no less than `least`. */
interface UnitEnergies {
  energies: Float64Array
  least: number
}

/** A peak between the half-bin cells can be this much lower on them: sinc⁴(¼). */
const SCALLOPING = 0.65
/** A tile of about this many numbers stays in the cache. */
const TILE_NUMBERS = 2 ** 14
const LEAST_TILE_LAGS = 14
/** The energy of a unit echo is worked out at this many delays of a stretch. Gaps in a frame make it less even. */
const KNOTS = { full: 2, sparse: 64 }
/** An echo that crosses more cells than this in the frame is smeared, and is looked for again along its track. */
const SMEARED_CELLS = 0.9
/** Before zero delay, an echo in a frame with gaps would be taken for one of its false peaks, so this share of a symbol is searched too. */
const EARLY_SHARE = 1 / 32
const MOST_REFOCUSED = 256
/** A peak counts as if the ground had left this share of it, at least. */
const LEAST_VISIBLE = 0.2
/** The ground's notch is made up for over this many half bins for each order. Past that, it takes under 2%. */
const NOTCH_HALF_BINS = 4

/**
 * The threshold t, over the noise power, at which a search over continuous delay and Doppler finds `pfa` peaks per
 * resolution cell. The excursions of a complex Gaussian field in D dimensions number (π/6)^(D/2) He_D(√(2t)) e^(−t) a
 * cell, where He is a Hermite polynomial. An array's directions add one dimension or two, and their cells.
 */
export function searchThreshold(pfa: number, aperture: Aperture): number {
  const angles = freedomOf(aperture)
  const hermite = (t: number): number =>
    [2 * t - 1, Math.sqrt(2 * t) * (2 * t - 3), 4 * t * (t - 3) + 3][angles]
  const cells = searchedCells(aperture) * (Math.PI / 6) ** (1 + angles / 2)
  return bisect((t) => cells * hermite(t) * Math.exp(-t) - pfa, 1.5 * (1 + angles), 100)
}

/** An array's scan, each beam over half of its floor, which may be that much lower at a peak between the beams. */
function beamsOver(aperture: Aperture, floor: BeamFloor): TileRequest['array'] {
  const { directions, phasors } = scanOf(aperture, 'all')
  const floors = directions.map((direction) => Math.max(1, floor(direction) / 2))
  return { aperture, bank: beamBank(phasors, floors) }
}

/** Searches delays up to a limit and all Dopplers, on a grid of half bins. */
export class EchoSearch {
  private readonly correlator: SymbolCorrelator
  private readonly axis: DopplerAxis
  private readonly firstDelay: number
  private readonly maxDelaySamples: number
  private readonly unitEnergies = new Map<number, UnitEnergies>()

  constructor(
    private readonly problem: Problem,
    maxDelaySamples: number,
  ) {
    const { frame } = problem.record
    const period = delayPeriod(frame.waveform)
    this.firstDelay =
      period === Infinity && isSparse(frame) ? -Math.floor(EARLY_SHARE * frame.waveform.subcarriers) : 0
    this.correlator = new SymbolCorrelator(frame, -this.firstDelay)
    this.axis = dopplerAxisOf(frame)
    this.maxDelaySamples = Math.min(maxDelaySamples, period - 1.5)
  }

  /** Finds the peaks above `threshold` times the noise in their beam. Those under the floor at their range have sidelobes too. */
  run(residual: HeapArray, threshold: number, background: Background): SearchResult {
    const { stretch } = this.correlator
    const stretches: SearchResult[] = []
    for (let first = this.firstDelay; first < this.maxDelaySamples; first += stretch)
      stretches.push(withScratch(() => this.searchStretch(residual, first, threshold, background)))
    const indexOf = (delaySamples: number): number =>
      clamp(Math.floor((delaySamples - this.firstDelay) / stretch), 0, stretches.length - 1)
    return {
      noisePower: stretches[0].noisePower,
      floor: (place) => stretches[indexOf(place.delaySamples)].floor(place),
      excessAt: (delay) => stretches[indexOf(delay)].excessAt(delay),
      peaks: stretches.flatMap(({ peaks }) => peaks).sort((a, b) => b.energy - a.energy),
    }
  }

  /** A point's peak is as high as its worth once it is divided by the share that the ground leaves. */
  private gainsOf({ orders, ordersAt, shares }: Notch, firstDelay: number): NotchGains {
    const lines = Math.min(NOTCH_HALF_BINS * orders + 1, this.axis.height >> 1)
    const gains = Array.from({ length: lines }, (_, halfBins) => {
      const taken = shares(halfBins / 2)
      return new Float64Array(orders + 1).map(
        (_, count) => 1 / Math.max(LEAST_VISIBLE, 1 - sum(taken.subarray(0, count))),
      )
    })
    return { gains, ordersAt: (lag) => ordersAt(firstDelay + lag) }
  }

  private unitEnergiesFrom(first: number): UnitEnergies {
    const known = this.unitEnergies.get(first)
    if (known) return known
    const { record, renderer, ambiguity } = this.problem
    const { lags } = this.correlator
    const count = KNOTS[isSparse(record.frame) ? 'sparse' : 'full']
    const knots = Array.from({ length: count + 1 }, (_, knot) =>
      ambiguity.energyAt(
        renderer.startOf({ delaySamples: first - MARGIN + (knot * lags) / count, dopplerBins: 0 }),
      ),
    )
    // Where the record holds almost none of an echo, its correlation is no guide.
    const least = Math.max(...knots) / 16 || 1
    const energies = new Float64Array(lags)
    for (let lag = 0; lag < lags; lag++) {
      const place = (lag * count) / lags
      const knot = Math.floor(place)
      energies[lag] = Math.max(least, knots[knot] + (place - knot) * (knots[knot + 1] - knots[knot]))
    }
    this.unitEnergies.set(first, { energies, least })
    return { energies, least }
  }

  private searchStretch(
    residual: HeapArray,
    first: number,
    threshold: number,
    { errorAt, notch: taken }: Background,
  ): SearchResult {
    const { lags, size, stretch } = this.correlator
    const { onStep, leastNoise } = this.problem.settings
    const { lines, energies } = this.correlator.correlate(residual, first - MARGIN, onStep)
    const antennas = lines.length
    const { energies: unitEnergies, least } = this.unitEnergiesFrom(first)
    const gains = new Float64Array(lags)
    let [total, counted] = [0, 0]
    for (let lag = 0; lag < lags; lag++) {
      gains[lag] = 1 / (size ** 2 * unitEnergies[lag])
      if (unitEnergies[lag] === least) continue
      total += energies[lag] * gains[lag]
      counted++
    }
    const noisePower = Math.max(leastNoise, total / (Math.max(1, counted) * antennas))

    const beamFloor = beamFloorOf(lines)
    const array = antennas > 1 ? beamsOver(apertureOf(this.problem.record.frame), beamFloor) : undefined
    const notch = taken && this.gainsOf(taken, first - MARGIN)

    const symbols = sum(patternsOf(this.problem.record.frame).map((pattern) => pattern.symbols.length))
    const rangeFloor = new RangeFloor(antennas, symbols)
    const floor: Floor = ({ delaySamples, dopplerBins, direction }) =>
      Math.max(beamFloor(direction), rangeFloor.at(delaySamples - first + MARGIN, dopplerBins))

    // The sum over the antennas is the strongest beam and the noise of all the others.
    const others = Math.max(0, antennas - 1 - Math.sqrt(antennas - 1))
    const level = (SCALLOPING * threshold + others) * noisePower
    const tiles = Math.ceil(lags / Math.max(LEAST_TILE_LAGS, TILE_NUMBERS / (2 * this.axis.height)))
    const found: TilePeak[] = []
    for (let tile = 0; tile < tiles; tile++) {
      if (tile % 16 === 15) onStep()
      const [firstLag, end] = [tile, tile + 1].map((edge) => Math.floor((edge * (lags - 2)) / tiles))
      withScratch(() => {
        const part = new DopplerTile(this.axis, {
          lines,
          array,
          gains,
          notch,
          firstLag,
          count: end - firstLag + 2,
        })
        for (let lag = firstLag + 1; lag <= end; lag++)
          rangeFloor.measure(
            lag,
            (energies[lag] * gains[lag]) / noisePower,
            () => errorAt(first - MARGIN + lag) / noisePower,
            () => part.columnAt(lag, 1 / noisePower),
          )
        for (const peak of part.peaksAbove(level, threshold * noisePower)) found.push(peak)
      })
    }

    const [lowest, end] = [
      first === this.firstDelay ? first - 1 : first,
      Math.min(first + stretch, this.maxDelaySamples + 0.5),
    ]
    const peaks = found
      .sort((a, b) => b.energy - a.energy)
      .map((peak, rank) =>
        rank < MOST_REFOCUSED && this.problem.renderer.migration
          ? this.refocused(peak, { lines, array, gains, notch })
          : peak,
      )
      .map(({ lag, ...peak }) => ({
        ...peak,
        delaySamples: first - MARGIN + lag,
        unitEnergy: antennas * unitEnergies[Math.min(lags - 1, Math.round(lag))],
      }))
      .filter((peak) => {
        const cell = Math.round(2 * peak.delaySamples) / 2
        const height = peak.energy / (threshold * noisePower)
        return cell >= lowest && cell < end && height >= 1 && height >= beamFloor(peak.direction)
      })
    return {
      noisePower,
      floor,
      peaks,
      excessAt: (delay) => noisePower * rangeFloor.excessAt(delay - first + MARGIN),
    }
  }

  /** The strongest peak near a smeared one, once each symbol's correlation is moved to where the echo was then. */
  private refocused(
    peak: TilePeak,
    correlations: Pick<TileRequest, 'lines' | 'array' | 'gains' | 'notch'>,
  ): TilePeak {
    const { renderer, settings } = this.problem
    const migration = renderer.migration * peak.dopplerBins
    const cells = Math.abs(migration) / settings.delayCell
    if (cells < SMEARED_CELLS) return peak
    const reach = Math.abs(migration) / 2 + MARGIN + 1
    const [firstLag, end] = [-reach, reach].map((side) =>
      clamp(Math.round(peak.lag + side), 0, this.correlator.lags),
    )
    return withScratch(() =>
      new DopplerTile(this.axis, { ...correlations, firstLag, count: end - firstLag, migration })
        .peaksAbove(SCALLOPING * peak.energy)
        .filter(({ dopplerBins }) => Math.abs(dopplerBins - peak.dopplerBins) <= 2 * cells + 1)
        .reduce((best, other) => (other.energy > best.energy ? other : best), peak),
    )
  }
}

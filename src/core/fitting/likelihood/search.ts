/** The matched filter for whole echoes: the residual against every transmitted symbol, over delay, Doppler and azimuth. */
import type { EchoShape } from '../../channel/echo-renderer'
import { type HeapArray, withScratch } from '../../kernels/heap'
import { bisect, clamp } from '../../numeric/scalar'
import { isSparse } from '../symbol-patterns'
import { type BeamFloor, beamFloorOf } from './beam-floor'
import { MARGIN, SymbolCorrelator } from './correlation'
import { type DopplerAxis, dopplerAxisOf, DopplerTile, type TilePeak, type TileRequest } from './doppler-tile'
import type { Problem } from './steps'

export interface Peak extends EchoShape {
  /** The energy that one echo here would take out of the residual. */
  energy: number
  /** The energy of a unit echo here. */
  unitEnergy: number
  /** `energy` over the search's mean. */
  height: number
}

export interface SearchResult {
  /** The mean of the search, which is the noise power within the band once no echo is left. */
  noisePower: number
  beamFloor: BeamFloor
  /** Strongest first. */
  peaks: Peak[]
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

/**
 * The threshold t, over the noise power, at which a search over continuous delay and Doppler finds `pfa` peaks per
 * resolution cell. The excursions of a complex Gaussian field number (π/6)(2t − 1)e^(−t) a cell, and
 * √(A² − 1)(π/6)^(3/2)√(2t)(2t − 3)e^(−t) when the azimuths of A antennas are searched too.
 */
export function searchThreshold(pfa: number, antennas = 1): number {
  const excursions = (t: number): number =>
    antennas === 1
      ? (Math.PI / 6) * (2 * t - 1)
      : Math.sqrt((antennas ** 2 - 1) * (Math.PI / 6) ** 3 * 2 * t) * (2 * t - 3)
  return bisect((t) => excursions(t) * Math.exp(-t) - pfa, antennas === 1 ? 1.5 : 3, 100)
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
    const isStream = !frame.waveform.packetTimesS
    this.firstDelay = isStream && isSparse(frame) ? -Math.floor(EARLY_SHARE * frame.waveform.subcarriers) : 0
    this.correlator = new SymbolCorrelator(frame, -this.firstDelay)
    this.axis = dopplerAxisOf(frame)
    // Channel estimates repeat in delay.
    const period = isStream ? Infinity : frame.waveform.subcarriers - 1.5
    this.maxDelaySamples = Math.min(maxDelaySamples, period)
  }

  /** Finds the peaks above `threshold` times the noise power, which is taken to be at least `leastNoise`. */
  run(residual: HeapArray, threshold: number, leastNoise: number): SearchResult {
    const stretches: SearchResult[] = []
    for (let first = this.firstDelay; first < this.maxDelaySamples; first += this.correlator.stretch) {
      stretches.push(withScratch(() => this.searchStretch(residual, first, threshold, leastNoise)))
    }
    const peaks = stretches.flatMap((stretch) => stretch.peaks).sort((a, b) => b.energy - a.energy)
    return { ...stretches[0], peaks }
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
    leastNoise: number,
  ): SearchResult {
    const { lags, size, stretch } = this.correlator
    const { onStep } = this.problem.settings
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

    // The sum over the antennas is the strongest beam and the noise of all the others.
    const others = Math.max(0, antennas - 1 - Math.sqrt(antennas - 1))
    const level = (SCALLOPING * threshold + others) * noisePower
    const tiles = Math.ceil(lags / Math.max(LEAST_TILE_LAGS, TILE_NUMBERS / (2 * this.axis.height)))
    const found: TilePeak[] = []
    for (let tile = 0; tile < tiles; tile++) {
      if (tile % 16 === 15) onStep()
      const [firstLag, end] = [tile, tile + 1].map((edge) => Math.floor((edge * (lags - 2)) / tiles))
      withScratch(() => {
        for (const peak of new DopplerTile(this.axis, {
          lines,
          gains,
          firstLag,
          count: end - firstLag + 2,
        }).peaksAbove(level))
          found.push(peak)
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
          ? this.refocused(peak, { lines, gains })
          : peak,
      )
      .filter(({ lag, energy, phaseStep }) => {
        const cell = first - MARGIN + Math.round(2 * lag) / 2
        return cell >= lowest && cell < end && energy >= threshold * noisePower * beamFloor(phaseStep)
      })
      .map(({ lag, dopplerBins, phaseStep, energy }) => ({
        delaySamples: first - MARGIN + lag,
        dopplerBins,
        phaseStep,
        energy,
        height: energy / noisePower,
        unitEnergy: antennas * unitEnergies[Math.min(lags - 1, Math.round(lag))],
      }))
    return { noisePower, beamFloor, peaks }
  }

  /** The strongest peak near a smeared one, once each symbol's correlation is moved to where the echo was then. */
  private refocused(peak: TilePeak, correlations: Pick<TileRequest, 'lines' | 'gains'>): TilePeak {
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

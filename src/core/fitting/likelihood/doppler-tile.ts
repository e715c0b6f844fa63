/** The second half of the search: some lags of the correlations, transformed over the symbols, and their peaks. */
import type { Frame } from '../../frame/frame'
import type { Aperture } from '../../geometry/aperture'
import { RIVAL_SHARE, strongestBeam } from '../../geometry/beams'
import type { Direction } from '../../geometry/direction'
import type { BeamBank } from '../../kernels/beams'
import { fastLength, fftPairColumns } from '../../kernels/fft'
import { complexes, type HeapArray, part, reals, upload } from '../../kernels/heap'
import { cellsAbove } from '../../kernels/map'
import { addLines, type Pairs, singlesOf, weightedPower } from '../../kernels/pairs'
import { clear } from '../../kernels/vector'
import { type Complex, energyOf, powerOf } from '../../numeric/complex'
import { wrap } from '../../numeric/scalar'
import { delayPeriod } from '../../waveform/schedule'
import { latticeOf } from '../../waveform/steering'

/** Packets at uneven times go to the nearest of this many places in a usual interval. */
export const PLACES_A_PACKET = 4

/** Lines of a transform over the symbols, half a Doppler bin apart. */
export interface DopplerAxis {
  /** Each symbol's place in the transform, and its time in frames. */
  slots: HeapArray
  times: Float64Array
  /** The places in use, and the length of the transform. */
  filled: number
  height: number
  periodBins: number
}

export function dopplerAxisOf({ waveform }: Frame): DopplerAxis {
  const { times, dopplerPeriodBins: periodBins } = latticeOf(waveform)
  const isPackets = delayPeriod(waveform) < Infinity
  const height = isPackets ? fastLength(Math.ceil(2 * PLACES_A_PACKET * periodBins)) : 2 * waveform.symbols
  const slots = upload(times.map((time, symbol) => (isPackets ? Math.round((time * height) / 2) : symbol)))
  return { slots, times, filled: slots[slots.length - 1] + 1, height, periodBins }
}

/** The top of a parabola through three fourth roots of power, a shape that a main lobe follows closely. */
export function topOfLobe(before: number, middle: number, after: number): { offset: number; gain: number } {
  const [a, c] = [(before / middle) ** 0.25, (after / middle) ** 0.25]
  const offset = a + c < 2 ? (c - a) / (2 * (2 - a - c)) : 0
  return { offset, gain: (1 + ((c - a) * offset) / 4) ** 4 }
}

export interface TilePeak {
  /** From the first lag of the correlations. */
  lag: number
  dopplerBins: number
  direction?: Direction
  energy: number
}

/** What a fit of the ground has taken of slow echoes. */
export interface Notch {
  orders: number
  ordersAt(delaySamples: number): number
  /** The share of an echo that each order takes. */
  shares(dopplerBins: number): Float64Array
}

/** What makes up for a notch: for each half bin from zero, a gain under each number of orders. */
export interface NotchGains {
  gains: Float64Array[]
  ordersAt(lag: number): number
}

export interface TileRequest {
  notch?: NotchGains
  lines: Pairs[]
  /** With an array: its places, and the beams of its scan. */
  array?: { aperture: Aperture; bank: BeamBank }
  /** One over the energy of a unit echo at each lag of the correlations, in their scale. */
  gains: Float64Array
  firstLag: number
  count: number
  /** The lags that the echoes looked for lose over the frame. */
  migration?: number
}

/** Allocates in the caller's scratch scope. */
export class DopplerTile {
  /** Summed over the antennas: a line a Doppler, with `count` lags in halves. */
  private readonly power: HeapArray
  private readonly values: Float32Array[]
  private highest = 0

  constructor(
    private readonly axis: DopplerAxis,
    private readonly request: TileRequest,
  ) {
    const { lines, gains, firstLag, count } = request
    const weights = upload(gains.subarray(firstLag, firstLag + count))
    this.power = reals(2 * count * axis.height)
    this.values = lines.map((correlations, antenna) => {
      const values = complexes(count * axis.height) as Pairs
      clear(values, 0, count * axis.filled)
      this.gather(values, correlations)
      fftPairColumns(values, 'forward', count, axis.filled)
      this.highest = weightedPower(this.power, values, weights, antenna > 0)
      return singlesOf(values)
    })
    if (request.notch) this.fillNotch(request.notch)
  }

  /** The power at each Doppler of a whole lag, times a gain. */
  columnAt(lag: number, gain: number): Float64Array {
    const { firstLag, count } = this.request
    return new Float64Array(this.axis.height).map(
      (_, line) => gain * this.power[2 * (line * count + lag - firstLag)],
    )
  }

  /** The local maxima among the cells above a level. The first and last lag are only neighbours. A peak far under `least` times its beam's floor gets no direction. */
  peaksAbove(level: number, least = 0): TilePeak[] {
    if (this.highest <= level) return []
    return cellsAbove(this.power, level).flatMap((cell) => this.peakAt(cell, least) ?? [])
  }

  private fillNotch({ gains, ordersAt }: NotchGains): void {
    const { power, axis, request } = this
    for (let halfLag = 0; halfLag < 2 * request.count; halfLag++) {
      const orders = ordersAt(request.firstLag + halfLag / 2)
      for (let halfBins = 1 - gains.length; orders > 0 && halfBins < gains.length; halfBins++) {
        const cell = 2 * request.count * ((halfBins + axis.height) % axis.height) + halfLag
        this.highest = Math.max(this.highest, (power[cell] *= gains[Math.abs(halfBins)][orders]))
      }
    }
  }

  private gather(out: Pairs, correlations: Pairs): void {
    const { gains, firstLag, count, migration } = this.request
    const { slots, times } = this.axis
    const pitch = gains.length
    if (!migration)
      return addLines(out, count, slots, correlations, { firstHalf: 2 * firstLag, width: count, pitch })
    times.forEach((time, symbol) => {
      const halves = 2 * firstLag - Math.round(2 * migration * (time - 0.5))
      const from = Math.max(0, -(halves >> 1))
      const width = Math.min(count, (2 * pitch - halves) >> 1) - from
      const firstHalf = 2 * (symbol * pitch + from) + halves
      const slot = slots.subarray(symbol, symbol + 1) as HeapArray
      if (width > 0)
        addLines(part(out, from) as Pairs, count, slot, correlations, { firstHalf, width, pitch })
    })
  }

  private peakAt(cell: number, least: number): TilePeak | undefined {
    const { power } = this
    const { height, periodBins, times } = this.axis
    const { firstLag, count } = this.request
    const line = Math.floor(cell / (2 * count))
    const halfLag = cell - 2 * count * line
    const halfBins = wrap(line, -height / 2, height)
    const isStill = times.length === 1
    if (
      halfLag < 2 ||
      halfLag >= 2 * count - 2 ||
      Math.abs(halfBins + 0.25) > periodBins ||
      (isStill && line > 0)
    )
      return undefined

    const powerAt = (across: number, down: number): number =>
      power[((line + down + height) % height) * 2 * count + halfLag + across]
    const middle = power[cell]
    for (let down = isStill ? 0 : -1; down <= (isStill ? 0 : 1); down++)
      for (let across = -1; across <= 1; across++) if (powerAt(across, down) > middle) return undefined

    const across = topOfLobe(powerAt(-1, 0), middle, powerAt(1, 0))
    const down = isStill ? { offset: 0, gain: 1 } : topOfLobe(powerAt(0, -1), middle, powerAt(0, 1))
    const energy = middle * across.gain * down.gain
    const beam = this.beamAt(cell, least / energy)
    return {
      lag: firstLag + (halfLag + across.offset) / 2,
      dopplerBins: wrap((halfBins + down.offset) / 2, -periodBins / 2, periodBins),
      energy: energy * beam.share,
      direction: beam.direction,
    }
  }

  /** The direction that holds the greatest share of a cell's power. Most peaks are noise, and are spared its search. */
  private beamAt(cell: number, leastShare: number): { direction?: Direction; share: number } {
    const { array } = this.request
    if (!array) return { share: 1 }
    const amplitudes = this.values.map((singles): Complex => ({
      re: singles[2 * cell],
      im: singles[2 * cell + 1],
    }))
    const share = array.bank(amplitudes)
    if (share < RIVAL_SHARE * leastShare) return { share }
    const { direction, amplitude } = strongestBeam(amplitudes, array.aperture, 'all')
    return { direction, share: (powerOf(amplitude) * amplitudes.length) / energyOf(amplitudes) }
  }
}

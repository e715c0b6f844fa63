import { countOf } from '../kernels/heap'
import type { WindowName } from '../scenario/detector'
import type { Position } from '../waveform/steering'
import { addPeaks, copyOf, type MatchedGrid, type Pattern } from './matched-grid'
import { cellsApart, meanPower, opposite, type Peak, shifted } from './peak'
import { Periodogram, type Responses } from './periodogram'
import { movedResponses, pointResponse } from './responses'

export interface Fitted {
  peak: Peak
  /** The peak as the residual lacks it. */
  subtracted?: Peak
}

const MAX_SWEEPS = 6
/** In resolution cells. */
const SETTLED = 0.002
/** A cluster never settles, so sweeps stop after about this many refits. */
const MOST_REFITS = 64
/** Peaks mislead each other when each has this share of its power at the other. */
const COUPLED = 0.01
const MOST_MISLED = 2

/**
 * Peaks fitted to a patterned H, and what they leave of it. Changes to the fit are read through the point response,
 * until there are so many that subtracting them is cheaper.
 */
export class PeakFit {
  readonly items: Fitted[] = []
  readonly residual: MatchedGrid
  readonly point: Periodogram
  private readonly periodogram: Periodogram
  private readonly mostChanges: number
  /** Peaks that have left the fit, and that the residual still lacks. */
  private removed: Peak[] = []
  private isStale = false

  constructor(
    matched: MatchedGrid,
    pattern: Pattern,
    window: WindowName,
    private readonly onStep?: () => void,
  ) {
    this.residual = copyOf(matched)
    this.point = pointResponse(matched, pattern, window)
    this.periodogram = new Periodogram(this.residual, window, Infinity)
    this.mostChanges = 2 + Math.sqrt(countOf(matched.values)) / 40
  }

  apart(a: Position, b: Position): number {
    return cellsApart(a, b, this.residual.lattice, this.point.cell)
  }

  add(peak: Peak): Fitted {
    return this.items[this.items.push({ peak }) - 1]
  }

  remove(items: Fitted[]): void {
    for (const item of items) {
      this.items.splice(this.items.indexOf(item), 1)
      if (item.subtracted) this.removed.push(item.subtracted)
      item.subtracted = undefined
    }
  }

  /** An echo at a position, in what the fit leaves with some peaks put back. */
  peakAt(position: Position, putBack: Peak[] = []): Peak {
    return this.periodogram.peakAt(position, this.changes(putBack))
  }

  powerAt(position: Position, putBack: Peak[] = []): number {
    return meanPower(this.peakAt(position, putBack).amplitudes)
  }

  /** The nearest maximum in the same. */
  climb(start: Position, putBack: Peak[] = []): Peak {
    return this.periodogram.climb(start, this.changes(putBack))
  }

  /** Refits some peaks in turn, until none moves by much. */
  settle(items: Fitted[]): void {
    const sweeps = Math.min(MAX_SWEEPS, Math.ceil(MOST_REFITS / items.length))
    for (let sweep = 0, moved = Infinity; sweep < sweeps && moved > SETTLED; sweep++) {
      moved = 0
      for (const item of items) {
        const { peak } = item
        item.peak = this.periodogram.climb(peak, this.changes([], item))
        moved = Math.max(moved, this.apart(peak, item.peak))
      }
    }
  }

  /**
   * Refits a new peak with the few others that it has misled the most, by over the power `least`. Their errors would
   * otherwise make false peaks of their own.
   */
  settleWith(item: Fitted, others: Fitted[], least: number): void {
    const power = meanPower(item.peak.amplitudes)
    const misled = others
      .map((other) => ({
        other,
        coupling: meanPower(this.point.peakAt(shifted(other.peak, item.peak, -1)).amplitudes),
      }))
      .filter(({ coupling }) => coupling > COUPLED && coupling * power > least)
      .sort((a, b) => b.coupling - a.coupling)
    if (misled.length > 0) this.settle([...misled.slice(0, MOST_MISLED).map(({ other }) => other), item])
  }

  /** Brings the residual up to date. */
  subtractChanges(): void {
    const changes = this.pending()
    if (changes.length === 0) return
    addPeaks(this.residual, changes.map(opposite))
    for (const item of this.items) item.subtracted = item.peak
    this.removed = []
    this.isStale = true
  }

  /** The peaks whose responses must still be subtracted from the residual, to leave only `without` in it. */
  private pending(without?: Fitted): Peak[] {
    const changed: Peak[] = []
    for (const item of this.items) {
      const { peak, subtracted } = item
      if (item !== without && peak === subtracted) continue
      if (item !== without) changed.push(peak)
      if (subtracted) changed.push(opposite(subtracted))
    }
    return changed.concat(this.removed.map(opposite))
  }

  private changes(putBack: Peak[], without?: Fitted): Responses {
    this.onStep?.()
    if (this.pending().length > this.mostChanges) this.subtractChanges()
    if (this.isStale) this.periodogram.reload()
    this.isStale = false
    return movedResponses(this.point, [...this.pending(without), ...putBack.map(opposite)])
  }
}

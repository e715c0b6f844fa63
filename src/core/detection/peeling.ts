/**
 * The search of a patterned frame, where one echo makes many peaks. Each round maps what is left of H, fits the peaks
 * that the stronger ones do not explain, and subtracts their whole point responses.
 */
import { withScratch } from '../kernels/heap'
import { maximum } from '../numeric/select'
import type { Detector } from '../scenario/detector'
import { LIMITS } from '../waveform/limits'
import type { Position } from '../waveform/steering'
import { type Aliases, aliasesOf } from './ambiguity'
import { type Cfar, cfar } from './cfar'
import { findingsOf } from './grouping'
import { withoutInterferencePeaks } from './interference-peaks'
import type { MatchedGrid, Pattern } from './matched-grid'
import {
  type Finding,
  meanPower,
  MOST_DETECTIONS,
  type Peak,
  PRECISION_FLOOR,
  type SearchOptions,
} from './peak'
import { type Fitted, PeakFit } from './peak-fit'
import { Periodogram } from './periodogram'
import { likeliestPlace, refitAtRange } from './placement'
import {
  cellAt,
  dopplerBinsOf,
  levelsOfMap,
  peaksAbove,
  positionOfCell,
  powerNear,
  rangeDopplerMap,
  type RangeDopplerMap,
} from './range-doppler'
import { type Ridges, ridgesOf } from './ridges'

const MOST = { rounds: 40, peaks: LIMITS.targets + 64 }
/** A round ends after this many new echoes, or this many peaks that they explain: a new map is then cheaper. */
const MOST_PER_ROUND = 24
const MOST_EXPLAINED = 48
/** Under this many thresholds, an echo's false peaks stay hidden, and it need not be subtracted. */
const FAINT = 2
/** For that, a threshold counts as at least this many times the floor. */
const LEAST_LEVEL = 4
/** An echo's own false peaks can fill its training ring. This many such peaks may be subtracted on trial, and fail. */
const MOST_TRIALS = 8
/** An echo is refitted when the map beside it reaches this share of the threshold, or a new one is this many cells away. */
const REFIT = { share: 0.3, cells: 3 }

interface Candidate {
  cell: number
  threshold: number
  onTrial: boolean
}

/** What all rounds share. Powers are those of an echo's amplitude. */
interface Search {
  fit: PeakFit
  detector: Detector
  aliases: Aliases
  most: typeof MOST
  /** For each echo on trial, the power of its cell. */
  trials: Map<Fitted, number>
  revised: Set<Fitted>
  onLevels?: SearchOptions['onLevels']
  /** The highest power so far, which says what is rounding error. */
  highest: number
}

class Round {
  private readonly map: RangeDopplerMap
  private readonly ridges: Ridges
  private readonly detection: Cfar
  /** From the map's power to an echo's. */
  private readonly scale: number
  private readonly least: number
  private readonly faint: Peak[] = []
  /** Some of those are not faint, but there was no room to fit them. */
  private isUnfinished = false

  constructor(
    private readonly search: Search,
    onStep?: () => void,
  ) {
    const { fit, detector } = search
    fit.subtractChanges()
    this.map = rangeDopplerMap(fit.residual, detector, { onStep })
    // Only the first round maps H itself.
    search.onLevels?.(levelsOfMap(this.map))
    search.onLevels = undefined
    this.ridges = ridgesOf(this.map, fit.residual, detector.pfa)
    this.detection = cfar(this.map, fit.residual, detector, this.ridges)
    this.scale = fit.point.taper.noiseGain / fit.point.taper.signalGain ** 2
    search.highest = Math.max(search.highest, this.scale * maximum(this.map.power))
    this.least = PRECISION_FLOOR * search.highest
  }

  /** Fits what the map shows. Returns whether that leaves anything for another round. */
  fit(mayGoOn: boolean): boolean {
    const { fit, aliases, trials, detector, most } = this.search
    const shown = (position: Position): number => this.scale * powerNear(this.map, position)
    const candidates = this.candidates()
    if (candidates.length === 0) return false
    const active = new Set(fit.items.filter(({ peak }) => shown(peak) > REFIT.share * this.thresholdAt(peak)))
    fit.settle([...active])

    const room = mayGoOn ? Math.min(MOST_PER_ROUND, most.peaks - fit.items.length) : 0
    // Near the noise, subtracting peaks would only lower the threshold for more of them.
    const strong = FAINT * Math.max(1, LEAST_LEVEL / -Math.log(detector.pfa))
    let [added, explained, waiting] = [0, 0, 0]
    for (const { cell, threshold, onTrial } of candidates) {
      const [position, power] = [positionOfCell(this.map, cell), this.scale * this.map.power[cell]]
      if (added > 0 && (added >= room || power < strong * threshold)) break
      if (explained > MOST_EXPLAINED && room > 0) break
      const left = fit.powerAt(position)
      // A peak that the fit mostly explains waits for the next map, and so does any that may be its false peak.
      if (left < Math.max(threshold, power / 4, waiting)) {
        if (left < Math.max(power / 2, waiting)) explained++
        if (left > strong * threshold && room > 0) waiting = Math.max(waiting, left)
        continue
      }
      const peak = likeliestPlace(fit, aliases, fit.climb(position), { shown, threshold })
      const isStrong = meanPower(peak.amplitudes) > strong * threshold
      if (room === 0 && power > 2 * strong * threshold && !onTrial) this.isUnfinished = true
      if (room > 0 && (onTrial || isStrong)) {
        const item = fit.add(peak)
        for (const other of fit.items) if (fit.apart(other.peak, peak) < REFIT.cells) active.add(other)
        fit.settleWith(item, fit.items.slice(-1 - MOST_PER_ROUND, -1), threshold)
        if (onTrial) trials.set(item, left)
        added++
      } else if (!onTrial) this.faint.push(peak)
    }
    if (added > 0) fit.settle([...active])
    return room > 0 && added + explained > 0
  }

  /** Once nothing is left, tries other aliases. Returns whether that leaves anything for another round. */
  revise(): boolean {
    const { fit, aliases, revised } = this.search
    const before = aliases.partial.length > 0 ? [...fit.items] : []
    for (const item of before) {
      if (revised.has(item)) continue
      for (const tried of refitAtRange(fit, aliases, item, this.thresholdAt(item.peak))) revised.add(tried)
    }
    return before.some((item) => !fit.items.includes(item))
  }

  /** The fitted peaks that stand above what is left. */
  standing(): Peak[] {
    return this.search.fit.items.filter((item) => this.stands(item)).map(({ peak }) => peak)
  }

  findings(): Finding[] {
    const { fit, aliases, detector } = this.search
    const members = [
      ...this.standing().map((peak) => ({ peak, isSubtracted: true })),
      ...this.faint.map((peak) => ({ peak, isSubtracted: false })),
    ]
    const factor = Math.max(1, -Math.log(detector.pfa))
    const findings = findingsOf(fit, members, aliases, {
      at: (position) => this.thresholdAt(position),
      factor,
    })
    return this.isUnfinished ? findings.map((finding) => ({ ...finding, mayBeAlias: true })) : findings
  }

  private thresholdAt(position: Position): number {
    return Math.max(this.least, this.scale * this.detection.thresholdAt(cellAt(this.map, position)))
  }

  /** An echo may have shrunk since it was found, when others came to explain it. */
  private stands(item: Fitted): boolean {
    const power = Math.min(this.search.trials.get(item) ?? Infinity, FAINT * meanPower(item.peak.amplitudes))
    return power > this.thresholdAt(item.peak)
  }

  /** The peaks that pass the CFAR, and some that fail it but stand far above the floor; strongest first. */
  private candidates(): Candidate[] {
    const { map, ridges, detection, scale, least } = this
    const failures = this.search.fit.items.filter(
      (item) => this.search.trials.has(item) && !this.stands(item),
    ).length
    const trialLevel = FAINT * Math.max(LEAST_LEVEL, -Math.log(this.search.detector.pfa)) * ridges.floor
    const byPower = (a: number, b: number): number => map.power[b] - map.power[a]
    const trials: number[] = []
    for (const [rank, cell] of peaksAbove(map, Math.max(trialLevel, least / scale))
      .sort(byPower)
      .entries()) {
      if (trials.length + failures >= MOST_TRIALS) break
      const mayBeEcho = map.power[cell] > ridges.thresholdAt(cell) || rank + failures === 0
      if (mayBeEcho && map.power[cell] <= detection.thresholdAt(cell)) trials.push(cell)
    }
    return [...detection.peaks().slice(0, MOST_DETECTIONS), ...trials]
      .filter((cell) => scale * map.power[cell] > least)
      .sort(byPower)
      .map((cell) => {
        const onTrial = trials.includes(cell)
        return {
          cell,
          onTrial,
          threshold: Math.max(least, scale * (onTrial ? trialLevel : detection.thresholdAt(cell))),
        }
      })
  }
}

/** The same findings, each at its nearest cell of the map. */
function onCells(matched: MatchedGrid, { window, zeroPadding }: Detector, findings: Finding[]): Finding[] {
  const periodogram = new Periodogram(matched, window, findings.length)
  const dopplerStep = matched.lattice.dopplerPeriodBins / (dopplerBinsOf(matched) * zeroPadding)
  return findings.map((finding) => {
    const delaySamples = Math.round(finding.peak.delaySamples * zeroPadding) / zeroPadding
    const dopplerBins = Math.round(finding.peak.dopplerBins / dopplerStep) * dopplerStep
    return { ...finding, peak: periodogram.peakAt({ delaySamples, dopplerBins }) }
  })
}

/** Runs rounds until one leaves nothing to fit and `finish` makes a result of it, as it must of the last. */
function peel<Result>(
  start: Omit<Search, 'trials' | 'revised'>,
  finish: (round: Round, mayGoOn: boolean) => Result | undefined,
  onStep?: () => void,
): Result {
  const search: Search = { ...start, trials: new Map(), revised: new Set() }
  for (let count = 1; ; count++) {
    const result = withScratch(() => {
      const [round, mayGoOn] = [new Round(search, onStep), count < search.most.rounds]
      return round.fit(mayGoOn) ? undefined : finish(round, mayGoOn)
    })
    if (result) return result
  }
}

/** The peaks whose responses add up to H, beginning from those of an earlier fit. They are not grouped into detections. */
export function fitPeaks(
  matched: MatchedGrid,
  pattern: Pattern,
  settings: Pick<Search, 'detector' | 'aliases' | 'most'>,
  earlier: Peak[],
): Peak[] {
  return withScratch(() => {
    const fit = new PeakFit(matched, pattern, settings.detector.window)
    for (const peak of earlier) fit.add(peak)
    const highest = Math.max(0, ...earlier.map(({ amplitudes }) => meanPower(amplitudes)))
    return peel({ ...settings, fit, highest }, (round) => round.standing())
  })
}

export function searchByPeeling(
  matched: MatchedGrid,
  pattern: Pattern,
  detector: Detector,
  { refine, within, removedPower = 0, onLevels, onStep }: SearchOptions,
): Finding[] {
  const aliases = aliasesOf(matched)
  const findings = withScratch(() =>
    peel(
      {
        fit: new PeakFit(matched, pattern, detector.window, onStep),
        detector,
        aliases,
        most: MOST,
        highest: removedPower,
        onLevels,
      },
      (round, mayGoOn) => (mayGoOn && round.revise() ? undefined : round.findings()),
      onStep,
    ),
  )
  const echoes = withoutInterferencePeaks(
    matched,
    detector.window,
    findings.filter(({ peak }) => within?.(peak.delaySamples) ?? true),
  )
  return refine ? echoes : onCells(matched, detector, echoes)
}

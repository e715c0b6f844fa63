/** The budget of one receiver for one target, which moves along the range under the radar equation while the others stay. */
import { offsetOf, reachesHeight } from '../geometry/paths'
import { fromDb } from '../numeric/decibels'
import { bisect, sinc, sum } from '../numeric/scalar'
import { selectRank } from '../numeric/select'
import type { MethodEntry, Scenario, Target } from '../scenario/scenario'
import { crossSectionM2, radarEquation, targetSnr } from '../simulation/link-budget'
import { coverage, metresPerSample, mpsPerBin } from '../waveform/coverage'
import { frameSeconds } from '../waveform/schedule'
import { waveformFor } from '../waveform/waveform'
import { budgetOmissions } from './caveats'
import { DRAWS, PLACES } from './needed-ratio'
import { type Cause, type Levels, RECEIVER_MODELS, swingsOf } from './receivers'

/** A target counts as detectable where it is found in this share of frames. */
export const WANTED_PD = 0.9
const CURVE_POINTS = 160
const HALVINGS = 16

/** `search` is the end of the unambiguous range, or of the receiver's own search. */
export type Limit = Cause | 'search'

export interface Question {
  /** The index of the target that is moved. Absent in an empty scene. */
  target?: number
  /** That target, given by its class or its RCS. */
  subject: Target
  rcsM2: number
  /** The scenario without it. */
  rest: Scenario
}

/**
 * By default the subject is the target with the smallest RCS, or in an empty scene one of 1 m² at half the unambiguous
 * velocity. One that is given by its SNR gets the RCS that would cause it.
 */
export function questionOf(scenario: Scenario, targetIndex?: number): Question {
  const { waveform, site, radio, targets } = scenario
  const sections = targets.map((target) => {
    const unit = { ...target, rangeM: Math.max(target.rangeM, metresPerSample(waveform)), rcsM2: 1 }
    return crossSectionM2(target) ?? fromDb(target.snrDb ?? 0) / targetSnr(waveform, radio, unit, site)
  })
  const target = targetIndex ?? sections.indexOf(Math.min(...sections))
  const rcsM2 = sections[target] ?? 1
  const unstated: Target = { rangeM: 0, velocityMps: coverage(waveform).maxVelocityMps / 2 }
  const { snrDb: _, waypoints: _path, ...stated } = targets[target] ?? unstated
  return {
    ...(target in sections && { target }),
    subject: stated.class ? stated : { ...stated, rcsM2 },
    rcsM2,
    rest: { ...scenario, targets: targets.filter((_, index) => index !== target) },
  }
}

export interface Reach {
  /** Where the target is last found in WANTED_PD of frames, or 0 if it never is. */
  reachM: number
  /** What costs most there, or where it comes nearest to being found. */
  limitedBy: Limit
  /** Where it is first found, if it is hidden nearer than that, as above the beam. Otherwise 0. */
  nearestM: number
  /** Whether it is hidden anywhere between the two. */
  hasGaps: boolean
}

export interface Budget {
  /** What the scenario has that the budget cannot count. With any of these, its figures mean nothing. */
  leavesOut: string[]
  /** Even steps to the end of the search. */
  rangeM: number[]
  /** The mean peak-to-floor ratio that gives WANTED_PD with the detector, the target's fluctuation, and any place between bins. */
  neededRatio(): number
  peakToFloor(rangeM: number): number
  foundShare(rangeM: number): number
  /** The furthest range, over all places between bins: at the target's height, or else along an elevation. */
  furthestM(elevationDeg?: number): number
  reach(): Reach
}

/** Undefined for a receiver that has no theory. `share` is that of the known cells which it may use. */
export function budgetOf(
  { subject, rcsM2, rest }: Question,
  entry: MethodEntry,
  share = 1,
): Budget | undefined {
  const waveform = waveformFor(entry, rest.waveform)
  const detector = { ...rest.detector, ...(entry.filter !== undefined && { filter: entry.filter }) }
  const scenario = { ...rest, waveform, detector } as Scenario
  const dopplerBins = subject.velocityMps / mpsPerBin(waveform)
  // Every search goes a symbol at a time, and a real echo's phase turns within one.
  const turns =
    (scenario.echoModel ?? 'ideal') === 'ideal'
      ? 0
      : dopplerBins / frameSeconds(waveform) / waveform.spacingHz
  const model = RECEIVER_MODELS[entry.method]?.(scenario, dopplerBins, share * sinc(turns) ** 2)
  if (!model) return undefined
  const { gain, floors, meanFloors, neededAnywhere } = model
  const { prefix: _, ...apart } = meanFloors
  const metres = metresPerSample(waveform)
  const lastM = Math.min(coverage(waveform).maxRangeM, Number(entry.maxRangeM ?? Infinity))
  const rangeM = Array.from({ length: CURVE_POINTS }, (_, index) => (lastM * (index + 1)) / CURVE_POINTS)
  const swing = swingsOf(scenario, subject)
  const radar = radarEquation(waveform, scenario.radio, scenario.site)

  function snrAt(at: number, elevationDeg?: number): number {
    const heightM = elevationDeg === undefined ? subject.heightM : undefined
    const place = { rangeM: at, azimuthDeg: subject.azimuthDeg, elevationDeg, heightM }
    return reachesHeight(place, scenario.site) ? radar(offsetOf(place, scenario.site), rcsM2) : 0
  }
  const maskingOf = ({ masking }: Pick<Levels, 'masking'>): number => sum(Object.values(masking))
  const levelsAt = (at: number): Levels => model.levelsAt(at / metres)

  const draws = new Float64Array(DRAWS)
  /** Fills `draws` with the mean SNR that each needs. */
  function drawNeeded(
    { peak, own }: Pick<Levels, 'peak' | 'own'>,
    masking: number,
    needed = neededAnywhere,
  ): Float64Array {
    for (let draw = 0; draw < DRAWS; draw++) {
      const lead = swing[draw] * (peak - needed[draw] * own)
      draws[draw] = lead > 0 ? (needed[draw] * (floors[draw] + masking)) / lead : Infinity
    }
    return draws
  }
  const wanted = (needed: Float64Array): number => selectRank(needed, Math.floor(WANTED_PD * DRAWS))
  const leastSnr = wanted(drawNeeded({ peak: gain, own: 0 }, 0))
  const known = new Map<number, number>()
  function neededSnr(at: number): number {
    if (!known.has(at)) {
      const levels = levelsAt(at)
      known.set(at, wanted(drawNeeded(levels, maskingOf(levels))))
    }
    return known.get(at)!
  }
  function isFound(at: number, elevationDeg?: number, needed = neededSnr): boolean {
    const snr = snrAt(at, elevationDeg)
    return snr > leastSnr && snr > needed(at)
  }
  function foundShare(at: number, needed?: Float64Array): number {
    const [snr, levels] = [snrAt(at), levelsAt(at)]
    return (
      drawNeeded(levels, maskingOf(levels), needed).reduce((found, least) => found + +(snr > least), 0) /
      DRAWS
    )
  }

  function furthestM(elevationDeg?: number, isExact = false): number {
    let beyond = rangeM.length
    while (beyond > 0 && !isFound(rangeM[beyond - 1], elevationDeg)) beyond--
    if (beyond === rangeM.length) return lastM
    const [nearM, farM] = [rangeM[beyond - 1] ?? 0, rangeM[beyond]]
    // Curves ask many times, so they take what is needed from the two ends of the step.
    const between = (at: number): number => {
      const weight = (at - nearM) / (farM - nearM)
      return neededSnr(nearM || farM) ** (1 - weight) * neededSnr(farM) ** weight
    }
    const needed = isExact ? neededSnr : between
    const at = bisect((near) => (isFound(near, elevationDeg, needed) ? 1 : -1), nearM, farM, HALVINGS)
    return at < metres ? 0 : at
  }

  /** On a map, the rate swings with the target's place in a cell. This is where in the cell around `at` it is nearest to WANTED_PD. */
  function typicalRangeM(at: number): number {
    const { cell, neededAt } = model!
    if (!cell || !neededAt) return at
    const stepM = (cell.delaySamples * metres) / (2 * PLACES)
    const tried = Array.from({ length: 2 * PLACES + 1 }, (_, index) => at + (index - PLACES) * stepM)
      .filter((near) => near > 0 && near < lastM)
      .map((near) => {
        const rate = foundShare(near, neededAt({ delaySamples: near / metres, dopplerBins }))
        return { near, error: Math.abs(rate - WANTED_PD) }
      })
    return tried.reduce((best, next) => (next.error < best.error ? next : best)).near
  }

  function peakToFloor(at: number): number {
    const [snr, levels] = [snrAt(at), levelsAt(at)]
    return (
      snr * levels.peak &&
      (snr * levels.peak) / (sum(Object.values(apart)) + snr * levels.own + maskingOf(levels))
    )
  }

  /** The cause without which the peak would rise most over the floor. Noise counts for at most 3 dB, since none can be rid of it. */
  function causeAt(at: number): Cause {
    const { kept, masking } = levelsAt(at)
    if (kept.ground === 0) return 'ground'
    const total = sum(Object.values(apart)) + maskingOf({ masking })
    function rest(cause: Cause): number {
      const left = 1 - (meanFloors[cause] + (Reflect.get(masking, cause) ?? 0)) / total
      return cause === 'noise' ? Math.max(0.5, left) : left * (Reflect.get(kept, cause) ?? 1)
    }
    return (Object.keys(meanFloors) as Cause[]).reduce((best, cause) =>
      rest(cause) < rest(best) ? cause : best,
    )
  }

  function reach(): Reach {
    const at = furthestM(undefined, true)
    const reachable = rangeM.filter((near) => snrAt(near) > 0)
    if (at === 0) {
      const ratios = reachable.map(peakToFloor)
      const bestM = reachable[ratios.indexOf(Math.max(...ratios))]
      return { reachM: 0, limitedBy: bestM ? causeAt(bestM) : 'search', nearestM: 0, hasGaps: false }
    }
    const found = reachable.filter((near) => near < at).map((near) => isFound(near))
    const first = found.indexOf(true)
    const nearestM =
      first > 0
        ? bisect((near) => (isFound(near) ? -1 : 1), reachable[first - 1], reachable[first], HALVINGS)
        : 0
    const within = { nearestM, hasGaps: found.includes(false, first) }
    if (at === lastM) return { reachM: at, limitedBy: 'search', ...within }
    // Where a neighbour's ring ends the reach, the cause shows only just beyond it.
    return { reachM: typicalRangeM(at), limitedBy: causeAt(at * (1 + 2 ** (2 - HALVINGS))), ...within }
  }

  return {
    leavesOut: budgetOmissions(scenario, subject, entry.method),
    rangeM,
    neededRatio: () => wanted(neededAnywhere.map((needed, draw) => needed / swing[draw])),
    peakToFloor,
    foundShare,
    furthestM,
    reach,
  }
}

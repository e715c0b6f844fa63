/** How far the plain DFT receiver sees one target, with the chosen prefix and with a sufficient one. */
import { smallCache } from '../numeric/cache'
import { powerOf } from '../numeric/complex'
import { fromDb, ratioDb, toDb } from '../numeric/decibels'
import { RandomStream } from '../numeric/random'
import { bisect } from '../numeric/scalar'
import { selectRank } from '../numeric/select'
import { drawCrossSectionRatio } from '../scenario/cross-sections'
import type { Scenario, Target } from '../scenario/scenario'
import { crossSectionM2, targetSnr } from '../simulation/link-budget'
import { coverage, metresPerSample, mpsPerBin } from '../waveform/coverage'
import type { Position } from '../waveform/steering'
import { withSufficientCp } from '../waveform/waveform'
import { budgetOmissions } from './caveats'
import { mapPowers, noisePowerOf, type Source, sourcesOf } from './closed-forms'
import { cfarModel, DRAWS, PLACES } from './needed-ratio'
import { processingGain } from './second-moment'

/** A target counts as detectable where it is found in this share of frames. */
export const WANTED_PD = 0.9
const CURVE_POINTS = 160

export interface BudgetCurve {
  peakToFloorDb: number[]
  /** What the scenario has that the budget cannot count. */
  leavesOut: string[]
  /** Where the target is last found in WANTED_PD of frames, up to the unambiguous range. Absent if `leavesOut` is not empty. */
  furthestRangeM?: number
  /** Whether other echoes hide it at some nearer ranges. */
  hasGaps?: boolean
}

export interface RangeBudget {
  /** The index of the target that is moved along the range. Absent in an empty scene. */
  target?: number
  rcsM2: number
  /** The mean peak-to-floor ratio that gives WANTED_PD with the detector, the target's fluctuation, and any place between bins. */
  neededDb: number
  rangeM: number[]
  chosen: BudgetCurve
  sufficient: BudgetCurve
}

/** Each target's RCS. For one that is given by its SNR, the RCS that would cause it. */
function crossSections({ waveform, site, radio, targets }: Scenario): number[] {
  return targets.map((target) => {
    const unit = { ...target, rangeM: Math.max(target.rangeM, metresPerSample(waveform)), rcsM2: 1 }
    return crossSectionM2(target) ?? fromDb(target.snrDb ?? 0) / targetSnr(waveform, radio, unit, site)
  })
}

const swings = smallCache<Float64Array>()

/** A target's power over its mean, in each draw. */
function swingsOf({ fluctuation }: Scenario, { class: kind }: Target): Float64Array {
  return swings(kind ?? fluctuation, () => {
    const random = new RandomStream(1)
    return Float64Array.from({ length: DRAWS }, () => {
      if (kind) return drawCrossSectionRatio(kind, random)
      return fluctuation === 'swerling1' ? powerOf(random.gaussian(1)) : 1
    })
  })
}

/** All but the moved target: the echoes, of which leakage is one, and the floor that they leave in each draw. */
function backgroundOf(scenario: Scenario): { sources: Source[]; floors: Float64Array } {
  const { waveform, targets, impairments } = scenario
  const { leakageDb } = impairments
  const leakage = leakageDb === undefined ? [] : [{ delaySamples: 0, dopplerBins: 0, snr: fromDb(leakageDb) }]
  const sources = sourcesOf(scenario)
  const floors = new Float64Array(DRAWS).fill(mapPowers(waveform, leakage, noisePowerOf(scenario)).floor)
  sources.forEach((source, index) => {
    const [{ floor }, swing] = [mapPowers(waveform, [source], 0), swingsOf(scenario, targets[index])]
    // Each target starts at another draw, so that they fluctuate independently.
    for (let draw = 0; draw < DRAWS; draw++) floors[draw] += floor * swing[(draw + index + 1) % DRAWS]
  })
  return { sources: [...sources, ...leakage], floors }
}

/** The curve of a target with an `rcsM2`, among the scenario's targets. */
function curveOf(
  scenario: Scenario,
  moved: Target,
  swing: Float64Array,
  rangeM: number[],
): {
  neededDb: number
  peakToFloorDb: number[]
  reach: () => Pick<BudgetCurve, 'furthestRangeM' | 'hasGaps'>
} {
  const { waveform, detector } = scenario
  const model = cfarModel(waveform, detector)
  const gain = processingGain(waveform, detector.window)
  const { sources, floors } = backgroundOf(scenario)
  const background = mapPowers(waveform, sources, noisePowerOf(scenario))
  const echoes = sources.map((source, index) => ({ ...source, peak: gain * background.coherent[index] }))
  const maskingAt = model.masking(moved.velocityMps / mpsPerBin(waveform), echoes)
  const anywhere = model.neededAnywhere

  function levelsAt(at: number): { place: Position; peak: number; own: number; masking: number } {
    const [place] = sourcesOf({ ...scenario, targets: [{ ...moved, rangeM: at }] })
    const { coherent, floor } = mapPowers(waveform, [place], 0)
    return { place, peak: gain * coherent[0], own: floor, masking: maskingAt(place.delaySamples) }
  }
  function surplus({ peak, own, masking }: ReturnType<typeof levelsAt>, needed: Float64Array): number {
    let found = 0
    for (let draw = 0; draw < DRAWS; draw++)
      if (swing[draw] * peak > needed[draw] * (floors[draw] + masking + swing[draw] * own)) found++
    return found / DRAWS - WANTED_PD
  }
  const levels = rangeM.map(levelsAt)

  /** The rate swings with the target's place in a cell. This is where in the cell around `at` it is nearest to WANTED_PD. */
  function typicalRangeM(at: number): number {
    const stepM = (model.cell.delaySamples * metresPerSample(waveform)) / (2 * PLACES)
    const tried = Array.from({ length: 2 * PLACES + 1 }, (_, index) => at + (index - PLACES) * stepM)
      .filter((near) => near > 0 && near < rangeM.at(-1)!)
      .map((near) => {
        const level = levelsAt(near)
        return { near, error: Math.abs(surplus(level, model.neededAt(level.place))) }
      })
    return tried.reduce((best, next) => (next.error < best.error ? next : best)).near
  }

  const neededMeans = anywhere.map((needed, draw) => needed / swing[draw])
  return {
    neededDb: toDb(selectRank(neededMeans, Math.floor(WANTED_PD * DRAWS))),
    peakToFloorDb: levels.map(({ peak, own, masking }) => ratioDb(peak, background.floor + own + masking)),
    reach() {
      const isFound = levels.map((level) => surplus(level, anywhere) >= 0)
      const beyond = isFound.lastIndexOf(true) + 1
      const hasGaps = isFound.slice(0, beyond).includes(false)
      if (beyond === rangeM.length) return { furthestRangeM: rangeM[beyond - 1], hasGaps }
      const at = bisect((near) => surplus(levelsAt(near), anywhere), rangeM[beyond - 1] ?? 0, rangeM[beyond])
      return { furthestRangeM: at < metresPerSample(waveform) ? 0 : typicalRangeM(at), hasGaps }
    },
  }
}

/**
 * Moves one target along the range under the radar equation, while the others stay and raise the floor. By default
 * it is the target with the smallest RCS, or in an empty scene one of 1 m² at half the unambiguous velocity.
 */
export function rangeBudget(scenario: Scenario, targetIndex?: number): RangeBudget {
  const sections = crossSections(scenario)
  const target = targetIndex ?? sections.indexOf(Math.min(...sections))
  const rcsM2 = sections[target] ?? 1
  const { maxRangeM, maxVelocityMps } = coverage(scenario.waveform)
  const subject: Target = scenario.targets[target] ?? { rangeM: 0, velocityMps: maxVelocityMps / 2 }
  const { velocityMps, azimuthDeg, heightM } = subject
  const moved = { rangeM: 0, velocityMps, azimuthDeg, heightM, rcsM2 }
  const targets = scenario.targets.filter((_, index) => index !== target)
  const rangeM = Array.from({ length: CURVE_POINTS }, (_, index) => (maxRangeM * (index + 1)) / CURVE_POINTS)
  const [chosen, sufficient] = [scenario.waveform, withSufficientCp(scenario.waveform)].map((waveform) => {
    const rest = { ...scenario, waveform, targets }
    const { neededDb, peakToFloorDb, reach } = curveOf(rest, moved, swingsOf(scenario, subject), rangeM)
    const leavesOut = budgetOmissions(rest, subject)
    const curve = { peakToFloorDb, leavesOut, ...(leavesOut.length === 0 && reach()) }
    return { neededDb, curve }
  })
  return {
    ...(target in sections && { target }),
    rcsM2,
    neededDb: chosen.neededDb,
    rangeM,
    chosen: chosen.curve,
    sufficient: sufficient.curve,
  }
}

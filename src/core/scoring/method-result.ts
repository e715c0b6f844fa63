import { cfar } from '../detection/cfar'
import { match, type MatchedGrid } from '../detection/matched-grid'
import type { MapLevels } from '../detection/peak'
import { levelsOfMap, rangeDopplerMap } from '../detection/range-doppler'
import { gridPower } from '../fitting/fixed-window'
import {
  type Belief,
  type Estimate,
  gridOf,
  type GroundShape,
  type Method,
  type MethodRun,
} from '../fitting/method'
import type { Frame } from '../frame/frame'
import { type HeapArray, withScratch } from '../kernels/heap'
import { toDb } from '../numeric/decibels'
import type { FrameOptions, GroundProfile, IterationResult, MethodResult } from '../results/frame-result'
import type { FilterName } from '../scenario/detector'
import type { Detector, Target } from '../scenario/scenario'
import { metresPerSample, mpsPerBin } from '../waveform/coverage'
import { detectionsOf } from './detections'
import { displayMap, type MapStyle } from './display-map'
import { mapProfiles } from './map-profiles'
import { measure, qualityOf, type Truth } from './measures'
import { withSite } from './site'

export interface Scoring {
  frame: Frame
  detector: Detector
  /** Absent when nobody has said what the frame holds. */
  targets?: Target[]
  /** Only a simulation has this. */
  truth?: Truth
  zeroRangeM: number
  /** The map power that is shown as 0 dB. */
  reference: number
  maps: FrameOptions['maps']
  profiles?: boolean
  /** Called between the steps of scoring. It may throw to cancel. */
  onStep?: () => void
}

/** A run may have dozens of intermediate maps, so they are kept smaller than final ones. */
const ITERATION_MAP = { rangeCells: 1024, velocityCells: 128 }

function styleOf({ frame, zeroRangeM, reference }: Scoring, size: MapStyle['size']): MapStyle {
  return { waveform: frame.waveform, size, zeroRangeM, reference }
}

function residualDb(frame: Frame, belief: Belief): number {
  return toDb(belief.residualPower / gridPower(frame, frame.grid) || 0)
}

function iterationResult(
  scoring: Scoring,
  belief: Belief,
  matched: MatchedGrid | undefined,
  grid: HeapArray | undefined,
  overwrite = false,
): IterationResult {
  const { frame, targets = [], truth, zeroRangeM, onStep } = scoring
  onStep?.()
  const detections = detectionsOf(frame, belief, targets, zeroRangeM, scoring.maps !== undefined)
  return {
    detections: truth ? withSite(detections, frame.waveform, truth.impairments) : detections,
    residualDb: residualDb(frame, belief),
    ...(truth && matched && qualityOf(measure(truth, matched, grid, { onStep, overwrite }))),
  }
}

function earlierIteration(scoring: Scoring, belief: Belief, filter: FilterName): IterationResult {
  return withScratch(() => {
    const { frame, detector, maps, truth } = scoring
    if (maps?.draft) return { detections: [], residualDb: residualDb(frame, belief) }
    const grid = maps || truth ? gridOf(belief) : undefined
    const matched = grid && match(frame, grid, filter)
    const result = iterationResult(scoring, belief, matched, grid, !maps)
    if (!maps || !matched) return result
    const size = {
      rangeCells: Math.min(maps.rangeCells, ITERATION_MAP.rangeCells),
      velocityCells: Math.min(maps.velocityCells, ITERATION_MAP.velocityCells),
    }
    return {
      ...result,
      map: displayMap(rangeDopplerMap(matched, detector, { overwrite: true }), styleOf(scoring, size)),
    }
  })
}

const dynamicRangeDb = ({ peak, floor }: MapLevels): number => toDb(peak / floor || 1)

/** What a result takes from the method's final map. */
function mapResults(
  scoring: Scoring,
  { matched, mapLevels }: Estimate,
): Pick<MethodResult, 'dynamicRangeDb' | 'profiles' | 'map'> {
  const { frame, detector, maps, profiles, zeroRangeM, onStep } = scoring
  if (mapLevels && !maps && !profiles) return { dynamicRangeDb: dynamicRangeDb(mapLevels) }
  const map = rangeDopplerMap(matched, detector, { onStep })
  const levels = mapLevels ?? levelsOfMap(map)
  onStep?.()
  const thresholdAt = maps && !maps.draft ? cfar(map, matched, detector).thresholdAt : undefined
  return {
    dynamicRangeDb: dynamicRangeDb(levels),
    ...(profiles && {
      profiles: mapProfiles(map, { waveform: frame.waveform, zeroRangeM, reference: levels.floor || 1 }),
    }),
    ...(maps && { map: displayMap(map, styleOf(scoring, maps), thresholdAt) }),
  }
}

function groundProfile(
  { frame, zeroRangeM }: Scoring,
  { cellSamples, powersDb, slowestBins }: GroundShape,
  residualPower: number,
): GroundProfile {
  const { waveform } = frame
  return {
    rangeM: { first: 0 - zeroRangeM, step: cellSamples * metresPerSample(waveform), count: powersDb.length },
    powerDb: powersDb.map((powerDb) => powerDb - toDb(residualPower)),
    slowestMps: slowestBins.map((bins) => bins * mpsPerBin(waveform)),
  }
}

export function methodResult(
  scoring: Scoring,
  { name: method, onlyDetects }: Method,
  { estimate, elapsedMs }: MethodRun,
): MethodResult {
  const { targets } = scoring
  const { matched, history = [] } = estimate
  const last = iterationResult(scoring, estimate, onlyDetects ? undefined : matched, estimate.grid)
  const { detections, residualDb: _, ...quality } = last
  const found = new Set(detections.map(({ target }) => target))
  return {
    method,
    detections,
    iterations: Math.max(0, history.length - 1),
    elapsedMs,
    ...withScratch(() => mapResults(scoring, estimate)),
    ...quality,
    ...estimate.findings,
    ...(estimate.ground && { ground: groundProfile(scoring, estimate.ground, estimate.residualPower) }),
    ...(targets && { missed: [...targets.keys()].filter((target) => !found.has(target)) }),
    history: history.map((belief, index) =>
      index < history.length - 1 ? earlierIteration(scoring, belief, matched.filter) : last,
    ),
  }
}

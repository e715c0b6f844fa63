/** What the library's functions resolve to. */
import type { Level } from '../core/diagnostics/entry'
import type { FrameResult, IterationResult, MethodResult } from '../core/results/frame-result'
import type { Tracking } from '../core/results/tracks'
import type { MethodStatistics, TheoryStatistics } from '../core/study/statistics'
import type { Study } from '../core/study/study'
import type { Scenario } from '../core/scenario/scenario'
import type { SiteCoverage } from '../core/theory/site-coverage'
import type { TheoryJob } from '../shared/jobs/scenario'

export interface Said {
  decisions: string[]
  warnings: string[]
  diagnostics: {
    code: string
    level: Level
    message: string
    values: object
    fix: object
    file?: string
    key?: string
    methods?: string[]
    frames?: number[]
  }[]
}

export interface MethodJson extends Omit<MethodResult, 'map' | 'profiles' | 'history'> {
  history: (Omit<IterationResult, 'map' | 'detections'> & { found: number })[]
}

export interface FramesJson extends Said {
  frames: (Pick<FrameResult, 'lock' | 'zeroRangeM'> & {
    index?: number
    startSample?: number
    timeS?: number
    methods: Record<string, MethodJson>
  })[]
  frameCount?: number
  tracks?: Tracking['tracks']
  trackScores?: Tracking['scores']
}

/** A value of the kind for each statistic, or a list of them where each target has its own. */
type Statistics<Value> = {
  [Key in Exclude<keyof MethodStatistics, 'elapsedMs'>]-?: MethodStatistics[Key] extends unknown[]
    ? Value[]
    : Value | null
}

export interface StudyJson {
  study: Study
  complete: boolean
  points: {
    value: number
    series?: number
    trials: number
    failed: number
    failures: { trial: number; seed: number; message: string; scenario: Scenario }[]
    theory: { [Key in keyof TheoryStatistics]-?: number | null }
    methods: Record<string, Statistics<number> & { intervals: Statistics<[low: number, high: number]> }>
  }[]
  timing: { value: number; series?: number; methods: Record<string, { elapsedMs: number | null }> }[]
  findings?: string[]
  warnings: string[]
}

export type TheoryJson = Omit<TheoryJob['result'], 'diagnostics'> & Said

export interface CoverageJson extends Omit<SiteCoverage, 'diagnostics'>, Said {
  checked?: Record<string, { rangeM: number; trials: number; found: number; interval: readonly number[] }>
}

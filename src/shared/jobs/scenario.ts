import type { Diagnostic } from '../../core/diagnostics/catalogue'
import type { FrameOptions, FrameResult, MapPreviews } from '../../core/results/frame-result'
import type { Scenario } from '../../core/scenario/scenario'
import type { Prediction, TargetBound } from '../../core/theory/predict'
import type { RangeBudget } from '../../core/theory/range-budget'

/** Simulates one frame of a scenario and runs its methods. */
export interface RunScenarioJob {
  request: { scenario: Scenario; maps?: FrameOptions['maps'] }
  partial: never
  result: FrameResult
}

/** The same for the maps alone, as a draft. */
export interface PreviewScenarioJob {
  request: Required<RunScenarioJob['request']>
  partial: never
  result: MapPreviews
}

/** What the closed forms say of a scenario. */
export interface TheoryJob {
  request: { scenario: Scenario }
  partial: never
  result: Omit<Prediction, 'caveats' | 'targets'> & {
    targets: (Prediction['targets'][number] & TargetBound)[]
    linkBudget: RangeBudget
    diagnostics: Diagnostic[]
  }
}

import type { FrameOptions, FrameResult } from '../../core/results'
import type { Scenario } from '../../core/scenario'

/** Simulates one frame of a scenario and runs its methods. */
export interface RunScenarioJob {
  request: { scenario: Scenario; maps?: FrameOptions['maps'] }
  partial: never
  result: FrameResult
}

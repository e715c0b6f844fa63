import type { Scenario } from '../../core/scenario/scenario'
import type { SiteCoverage } from '../../core/theory/site-coverage'

/** Works out from theory how far each of a scenario's receivers sees. */
export interface CoverageJob {
  request: { scenario: Scenario }
  partial: never
  result: SiteCoverage
}

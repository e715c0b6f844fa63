import { siteCoverage } from '../core/theory/site-coverage'
import { parseScenario } from '../shared/schema/scenario'
import type { JobHandler } from './job'

export const handler: JobHandler<'coverage'> = ({ scenario }) => siteCoverage(parseScenario(scenario))

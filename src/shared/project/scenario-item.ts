import { z } from 'zod'
import { scenarioSchema } from '../schema/scenario'
import { sameParameters } from '../schema/same-parameters'
import { itemSchema } from './item'
import { runSchema } from './run'

/** Trials at each receiver's reach, by its label: the share of them in which the target was found, with a 95% interval. */
const checkedSchema = z.record(
  z.string(),
  z.object({
    rangeM: z.number(),
    trials: z.number(),
    found: z.number(),
    interval: z.tuple([z.number(), z.number()]),
  }),
)

export type CheckedReaches = z.infer<typeof checkedSchema>

/** A scene as it is being edited, its last run and the last check of its coverage. Either may be stale. */
export const scenarioItemSchema = itemSchema.extend({
  scenario: scenarioSchema,
  run: runSchema.optional(),
  coverageCheck: z.object({ scenario: scenarioSchema, methods: checkedSchema }).optional(),
})

export type ScenarioItem = z.infer<typeof scenarioItemSchema>

/** Nothing, once the scenario has changed. */
export function checkedReaches({ scenario, coverageCheck }: ScenarioItem): CheckedReaches {
  return coverageCheck && sameParameters(coverageCheck.scenario, scenario) ? coverageCheck.methods : {}
}

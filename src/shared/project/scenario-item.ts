import type { z } from 'zod'
import { itemSchema } from './item'
import { runSchema, storedScenarioSchema } from './run'

/** A scene as it is being edited, and its last run, which may be stale. */
export const scenarioItemSchema = itemSchema.extend({
  scenario: storedScenarioSchema,
  run: runSchema.optional(),
})

export type ScenarioItem = z.infer<typeof scenarioItemSchema>

import type { z } from 'zod'
import { scenarioSchema } from '../schema/scenario'
import { itemSchema } from './item'
import { runSchema } from './run'

/** A scene as it is being edited, and its last run, which may be stale. */
export const scenarioItemSchema = itemSchema.extend({
  scenario: scenarioSchema,
  run: runSchema.optional(),
})

export type ScenarioItem = z.infer<typeof scenarioItemSchema>

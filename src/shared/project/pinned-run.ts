import { z } from 'zod'
import { itemSchema } from './item'
import { runSchema } from './run'

/** A run kept for comparison. It never changes, and outlives the scenario or capture that it came from. */
export const pinnedRunSchema = itemSchema.extend({
  sourceId: z.string().optional(),
  run: runSchema,
})

export type PinnedRun = z.infer<typeof pinnedRunSchema>

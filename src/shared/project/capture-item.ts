import type { z } from 'zod'
import { itemSchema } from './item'
import { runSchema, storedScenarioSchema } from './run'

/** A recording, the scenario that gives its waveform, detector and methods, and its last analysis. */
export const captureItemSchema = itemSchema.extend({
  scenario: storedScenarioSchema,
  run: runSchema.optional(),
})

export type CaptureItem = z.infer<typeof captureItemSchema>

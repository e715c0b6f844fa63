import type { z } from 'zod'
import { scenarioSchema } from '../schema/scenario'
import { itemSchema } from './item'
import { runSchema } from './run'

/** A recording, the scenario that gives its waveform, detector and methods, and its last analysis. */
export const captureItemSchema = itemSchema.extend({
  scenario: scenarioSchema,
  run: runSchema.optional(),
})

export type CaptureItem = z.infer<typeof captureItemSchema>

import { z } from 'zod'
import { captureItemSchema } from './capture-item'
import { noteSchema } from './note'
import { pinnedRunSchema } from './pinned-run'
import { scenarioItemSchema } from './scenario-item'
import { studyItemSchema } from './study-item'

/**
 * All that a project holds: JSON data, numbers that are not finite, and Float32Array or Float64Array at any
 * depth. An array is never changed in place, so items and undo steps can share it.
 */
export const projectSchema = z.object({
  scenarios: z.array(scenarioItemSchema),
  captures: z.array(captureItemSchema),
  pinnedRuns: z.array(pinnedRunSchema),
  studies: z.array(studyItemSchema),
  notes: z.array(noteSchema),
})

export type ProjectDocument = z.infer<typeof projectSchema>

export function emptyProject(): ProjectDocument {
  return { scenarios: [], captures: [], pinnedRuns: [], studies: [], notes: [] }
}

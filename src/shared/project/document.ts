import { z } from 'zod'
import { captureItemSchema } from './capture-item'
import { noteSchema } from './note'
import { pinnedRunSchema } from './pinned-run'
import { reportSettingsSchema } from './report-settings'
import { scenarioItemSchema } from './scenario-item'
import { studyItemSchema } from './study-item'

/**
 * All that a project holds: JSON data, numbers that are not finite, and Float32Array or Float64Array at any
 * depth. An array is never changed in place, so items and undo steps can share it.
 */
const contentsSchema = z.object({
  scenarios: z.array(scenarioItemSchema),
  captures: z.array(captureItemSchema),
  pinnedRuns: z.array(pinnedRunSchema),
  studies: z.array(studyItemSchema),
  notes: z.array(noteSchema),
  report: reportSettingsSchema.optional(),
})

export type ProjectDocument = z.infer<typeof contentsSchema>

const ITEM_KINDS = ['scenarios', 'captures', 'pinnedRuns', 'studies', 'notes'] as const

export const projectSchema = contentsSchema.superRefine((project, context) => {
  const ids = new Set<string>()
  for (const kind of ITEM_KINDS) {
    project[kind].forEach(({ id }, index) => {
      if (ids.has(id))
        context.addIssue({ code: 'custom', message: 'another item has this id', path: [kind, index, 'id'] })
      ids.add(id)
    })
  }
})

export function emptyProject(): ProjectDocument {
  return { scenarios: [], captures: [], pinnedRuns: [], studies: [], notes: [] }
}

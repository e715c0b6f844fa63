import { z } from 'zod'

/** What the user chose for the project's report. It lists what is left out, so that new items appear in it. */
export const reportSettingsSchema = z.object({
  /** Empty for the project's name. */
  title: z.string(),
  notes: z.string(),
  omittedSections: z.array(z.string()),
  omittedIds: z.array(z.string()),
  /** Each item's sections in place of its summary. Where it is absent, a choice of sections asks for them. */
  isFull: z.boolean().optional(),
  /** Keeps the untouched opening example beside the user's own items. */
  keepsExample: z.boolean().optional(),
})

export type ReportSettings = z.infer<typeof reportSettingsSchema>

export const USUAL_REPORT: ReportSettings = { title: '', notes: '', omittedSections: [], omittedIds: [] }
export const WHOLE_REPORT: ReportSettings = { ...USUAL_REPORT, isFull: true, keepsExample: true }

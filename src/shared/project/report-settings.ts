import { z } from 'zod'

/** What the user chose for the project's report. It lists what is left out, so that new items appear in it. */
export const reportSettingsSchema = z.object({
  /** Empty for the project's name. */
  title: z.string(),
  notes: z.string(),
  omittedSections: z.array(z.string()),
  omittedIds: z.array(z.string()),
})

export type ReportSettings = z.infer<typeof reportSettingsSchema>

export const WHOLE_REPORT: ReportSettings = { title: '', notes: '', omittedSections: [], omittedIds: [] }

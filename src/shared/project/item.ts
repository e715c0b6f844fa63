import { z } from 'zod'
import { APP_VERSION } from '../version'

/** What every item of a project has. */
export const itemSchema = z.object({
  id: z.string().min(1),
  name: z.string(),
  /** ISO 8601. */
  createdAt: z.string(),
  appVersion: z.string(),
})

export type Item = z.infer<typeof itemSchema>

export function newItem(name: string): Item {
  return { id: crypto.randomUUID(), name, createdAt: new Date().toISOString(), appVersion: APP_VERSION }
}

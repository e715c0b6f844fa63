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

/** Unique enough without the global `crypto`, which Node 18 lacks. */
function newId(): string {
  return [Date.now(), Math.random() * 2 ** 52].map((part) => Math.floor(part).toString(36)).join('-')
}

export function newItem(name: string): Item {
  return { id: newId(), name, createdAt: new Date().toISOString(), appVersion: APP_VERSION }
}

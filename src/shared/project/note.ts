import { z } from 'zod'
import { itemSchema } from './item'

export const noteSchema = itemSchema.extend({ text: z.string() })

export type Note = z.infer<typeof noteSchema>

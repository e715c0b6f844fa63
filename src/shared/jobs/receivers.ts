import type { z } from 'zod'
import { quantity } from '../schema/fields'

/** One of the user's own programs. It comes from a flag, an option or the window's settings, and never from a file. */
export interface Receiver {
  command: string
  /** For each answer. The first includes the program's start. */
  timeoutS: number
}

/** By label. */
export type Receivers = Record<string, Receiver>

export const USUAL_TIMEOUT_S = 60
export const timeoutSchema: z.ZodType<number> = quantity('s', 0.01, 1e6)

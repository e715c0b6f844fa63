import { z } from 'zod'
import { captureSettingsSchema } from '../capture/settings'
import { diagnosticsField, withDiagnostics } from '../diagnostics/saved'
import { scenarioSchema } from '../schema/scenario'
import { waveformSchema } from '../schema/waveform'
import { itemSchema } from './item'
import { isStoredArray, type StoredArray } from './packing'
import { runSchema } from './run'

/** What a capture may keep in a project. Its first frame is kept whatever its size. */
export const EXCERPT_LIMITS = { bytes: 256 * 2 ** 20, frames: 2000 }

/** Complex numbers as pairs. A grid is stored a symbol at a time, with rows that rise in frequency. */
const complexArray = z.custom<StoredArray>(isStoredArray, 'expected an array of floats')

const framePlaceSchema = z.object({
  index: z.int().nonnegative(),
  timeS: z.number(),
  startSample: z.number().optional(),
  lock: z.object({ carrierOffsetHz: z.number(), clockPpm: z.number() }).optional(),
})

/** A `ReadFrame` as it is stored. */
export const captureFrameSchema = framePlaceSchema.extend({
  transmitted: complexArray,
  reference: complexArray.optional(),
  isDemodulated: z.boolean().optional(),
  leadSamples: z.int().nonnegative().optional(),
  skipSymbols: z.int().nonnegative().optional(),
  windowAdvance: z.int().nonnegative().optional(),
  isStartFound: z.boolean().optional(),
  emptyCells: z.enum(['silent', 'unknown']).optional(),
  received: z.union([z.object({ samples: complexArray }), z.object({ grid: complexArray })]),
  antennas: z.int().positive().optional(),
  packetTimesS: z.custom<StoredArray>(isStoredArray, 'expected an array of floats').optional(),
})

/** Frames taken from a recording, ready for any receiver. */
const excerptSchema = withDiagnostics(
  z.object({
    /** The waveform that they were cut by. */
    waveform: waveformSchema,
    /** How many frames the recording holds. */
    frameCount: z.int().positive(),
    frames: z.array(captureFrameSchema).min(1),
    diagnostics: diagnosticsField,
    /** The settings that were chosen for the user, under which further frames are read. */
    decided: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])).optional(),
  }),
)

/**
 * A recording's frames, the scenario that gives their waveform, detector and methods, and their last analysis,
 * which has one result for each frame. The files are needed only to read other frames.
 */
export const captureItemSchema = itemSchema.extend({
  scenario: scenarioSchema,
  source: z.object({ rx: z.string(), tx: z.string() }),
  settings: captureSettingsSchema,
  excerpt: excerptSchema,
  run: runSchema.optional(),
})

export type FramePlace = z.infer<typeof framePlaceSchema>
export type CaptureFrame = z.infer<typeof captureFrameSchema>
export type Excerpt = z.infer<typeof excerptSchema>
export type CaptureItem = z.infer<typeof captureItemSchema>

/** The room that frames take. Those that were sent alike share one array. */
export function storedBytes(frames: readonly CaptureFrame[]): number {
  const arrays = new Set(
    frames.flatMap(({ transmitted, reference = transmitted, received }) => [
      transmitted,
      reference,
      ...Object.values(received),
    ]),
  )
  return [...arrays].reduce((total, array) => total + array.byteLength, 0)
}

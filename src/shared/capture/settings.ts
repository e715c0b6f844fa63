import { z } from 'zod'
import { CAPTURE_FIELDS, type CaptureSettings, FILE_FIELDS } from '../../core/capture/settings'
import { RANGE_PER_SECOND } from '../../core/geometry/paths'
import { nested, quantity } from '../schema/fields'
import { keysSchema, valueSchema } from '../schema/keys'
import { isDuration } from '../schema/units'

/** A range, or the round trip's delay. */
const zeroRangeM = z.transform((input: unknown, context) =>
  isDuration(input)
    ? nested(quantity('s', -0.1, 0.1), input, context) * RANGE_PER_SECOND
    : nested(valueSchema(CAPTURE_FIELDS.zeroRangeM), input, context),
)

/** A number of samples, or a time, which keeps its unit. */
const framePeriod = z.transform((input: unknown, context) =>
  isDuration(input)
    ? `${nested(quantity('s', 1e-9, 1e6), input, context)} s`
    : nested(valueSchema(CAPTURE_FIELDS.framePeriod), input, context),
)

const file = {
  kind: 'section',
  keys: FILE_FIELDS,
  default: {},
  title: 'File',
  help: 'How a file is read.',
} as const

export const captureSettingsSchema: z.ZodType<CaptureSettings> = keysSchema(
  { rx: file, tx: file, ...CAPTURE_FIELDS },
  { zeroRangeM, framePeriod },
)

/** Channel estimates have no transmitted file. */
export type CapturePaths = { rx: string; tx?: string }

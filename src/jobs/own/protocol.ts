/** What passes between a worker, the host of its programs, and one of those. */
import { z } from 'zod'
import { MOST_DETECTIONS } from '../../core/detection/peak'
import type { OwnDetection } from '../../core/methods/own'
import { check } from '../../shared/schema/check'
import { isRecord, list } from '../../shared/schema/fields'

/** With no request, this only asks where to write the frame. */
export interface Question {
  label: string
  request?: { frame: string }
}

export type Answer =
  | { write: string }
  | { detections: OwnDetection[] }
  /** This frame is lost. */
  | { failure: string }
  /** All frames are. */
  | { refusal: string }

export type Format = 'npz' | 'mat'
export type Reply = { detections: OwnDetection[] } | { format: Format }

const number = (most: number): z.ZodNumber =>
  z.number('must be a number').min(-most, `is below ${-most}`).max(most, `is above ${most}`)

const detection = z.object(
  {
    rangeM: number(1e9),
    velocityMps: number(1e9),
    azimuthDeg: number(360).optional(),
    elevationDeg: number(90).optional(),
  },
  'must be an object with rangeM and velocityMps',
)

// MATLAB writes a list of one as that one.
const detections = z.preprocess(
  (given) => (isRecord(given) ? [given] : given),
  list(detection, 0, MOST_DETECTIONS),
)

/** A line as a reply, or else what is wrong with it. */
export function replyIn(line: string): Reply | string {
  let json: unknown
  try {
    json = JSON.parse(line)
  } catch {
    // Said below.
  }
  if (!isRecord(json))
    return 'printed something other than one line of JSON; all else belongs on standard error'
  const checked = check<Reply>(
    'format' in json
      ? z.object({ format: z.enum(['npz', 'mat'], 'must be "npz" or "mat"') })
      : z.object({ detections }),
    json,
  )
  return checked.ok
    ? checked.value
    : `gave a bad reply, in which ${checked.issues[0].path} ${checked.issues[0].message}`
}

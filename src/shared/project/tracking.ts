import { z } from 'zod'
import type { Tracking } from '../../core/results/tracks'
import { withDiagnostics } from '../diagnostics/saved'
import { anyNumber, located } from './frame-result'

const index = z.int().nonnegative()

const point = z.looseObject({
  frame: index,
  timeS: z.number(),
  rangeM: anyNumber,
  velocityMps: anyNumber,
  rangeStdM: anyNumber,
  velocityStdMps: anyNumber,
  ...located,
  detection: index.optional(),
})

const score = z.looseObject({
  gospaM: anyNumber,
  errorM: anyNumber.optional(),
  missedTargets: anyNumber,
  falseTracks: anyNumber,
  switches: index,
})

export const trackingSchema: z.ZodType<Tracking> = withDiagnostics(
  z.looseObject({
    moments: z.array(z.object({ index, timeS: z.number() })).min(1),
    tracks: z.record(z.string(), z.array(z.looseObject({ id: index, points: z.array(point).min(1) }))),
    scores: z.record(z.string(), score).optional(),
  }),
)

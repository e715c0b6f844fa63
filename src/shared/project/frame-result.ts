import { z } from 'zod'
import { type FrameResult, LIMIT_CAUSES } from '../../core/results/frame-result'
import { withDiagnostics } from '../diagnostics/saved'

/** Any number: a level in dB may be infinite, and a ratio of nothing to nothing is NaN. */
export const anyNumber = z.custom<number>((value) => typeof value === 'number', 'expected a number')

const axis = z.object({ first: z.number(), step: z.number(), count: z.int().positive() })
const levels = z.custom<Float32Array>((value) => value instanceof Float32Array, 'expected a float32 array')

export const displayMapSchema = z
  .looseObject({ rangeM: axis, velocityMps: axis, powerDb: levels, thresholdDb: levels.optional() })
  .refine(
    ({ rangeM, velocityMps, powerDb, thresholdDb = powerDb }) =>
      powerDb.length === rangeM.count * velocityMps.count && thresholdDb.length === powerDb.length,
    'the map does not have the size of its axes',
  )

const spectrogram = z
  .looseObject({ timeS: axis, velocityMps: axis, powerDb: levels })
  .refine(
    ({ timeS, velocityMps, powerDb }) => powerDb.length === timeS.count * velocityMps.count,
    'the spectrogram does not have the size of its axes',
  )

export const located = {
  azimuthDeg: anyNumber.optional(),
  azimuthStdDeg: anyNumber.optional(),
  elevationDeg: anyNumber.optional(),
  elevationStdDeg: anyNumber.optional(),
  forwardM: anyNumber.optional(),
  rightM: anyNumber.optional(),
  heightM: anyNumber.optional(),
}

const detection = z.looseObject({
  rangeM: anyNumber,
  velocityMps: anyNumber,
  snrDb: anyNumber,
  rangeStdM: anyNumber.optional(),
  velocityStdMps: anyNumber.optional(),
  correlation: anyNumber.optional(),
  ...located,
  excess: anyNumber.optional(),
  extentM: anyNumber.optional(),
  microDoppler: z
    .looseObject({ spreadMps: anyNumber, rotorHz: anyNumber.optional(), spectrogram: spectrogram.optional() })
    .optional(),
  parts: z.array(z.looseObject({ rangeM: anyNumber, snrDb: anyNumber })).optional(),
  target: z.int().nonnegative().optional(),
  site: z.enum(['leakage', 'ground']).optional(),
})

const estimate = z.looseObject({
  detections: z.array(detection),
  map: displayMapSchema.optional(),
  sinrDb: anyNumber.optional(),
  pslrDb: anyNumber.optional(),
  floorDb: anyNumber.optional(),
})

const frontEnd = z.looseObject({ imageDb: anyNumber.optional(), dcDb: anyNumber.optional() })

const calibration = frontEnd.extend({
  distortionDb: anyNumber.optional(),
  phaseNoiseRad: anyNumber.optional(),
  linewidthHz: anyNumber.optional(),
  oscillators: z.int().positive().optional(),
  clockPpm: anyNumber.optional(),
  rippleDb: anyNumber.optional(),
  antennas: z.array(frontEnd).optional(),
})

const limit = z.looseObject({
  cause: z.enum(LIMIT_CAUSES),
  beforeDb: anyNumber,
  afterDb: anyNumber,
  frequencyHz: anyNumber.optional(),
  widthHz: anyNumber.optional(),
  timesS: z.array(anyNumber).optional(),
  stepDb: anyNumber.optional(),
})

const ground = z
  .looseObject({ rangeM: axis, powerDb: z.array(anyNumber), slowestMps: z.array(anyNumber) })
  .refine(
    ({ rangeM, powerDb, slowestMps }) =>
      powerDb.length === rangeM.count && slowestMps.length === rangeM.count,
    'the ground does not have the size of its axis',
  )

const methodResult = estimate.extend({
  method: z.string(),
  iterations: z.number(),
  elapsedMs: z.number(),
  dynamicRangeDb: anyNumber,
  missed: z.array(z.int().nonnegative()).optional(),
  history: z.array(estimate.extend({ residualDb: anyNumber })),
  profiles: z
    .looseObject({ rangeM: axis, velocityMps: axis, byRangeDb: levels, byVelocityDb: levels })
    .optional(),
  declined: z.string().optional(),
  calibration: calibration.optional(),
  limits: z.array(limit).optional(),
  ground: ground.optional(),
})

export const frameResultSchema: z.ZodType<FrameResult> = withDiagnostics(
  z.looseObject({
    methods: z.record(z.string(), methodResult),
    lock: z.looseObject({ carrierOffsetHz: anyNumber, clockPpm: anyNumber }).optional(),
    zeroRangeM: z.number().optional(),
  }),
)

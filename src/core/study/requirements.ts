import type { KeySpecs, ValuesOf } from '../messages/keys'

/** The most that each statistic may be. The defaults are what 3GPP asks of drone sensing. */
export const REQUIREMENT_KEYS = {
  missedRate: {
    kind: 'number',
    min: 0,
    max: 1,
    default: 0.05,
    title: 'Missed',
    help: 'The share of targets that may be missed.',
  },
  falseRate: {
    kind: 'number',
    min: 0,
    max: 1,
    default: 0.05,
    title: 'False',
    help: 'The share of detections that may be false.',
  },
  positionP90M: {
    kind: 'number',
    unit: 'm',
    min: 1e-6,
    max: 1e5,
    default: 10,
    title: 'Position',
    help: 'The error that 90% of found targets must be within.',
  },
  heightP90M: {
    kind: 'number',
    unit: 'm',
    min: 1e-6,
    max: 1e5,
    whenAbsent: 'any',
    title: 'Height',
    help: 'The vertical error that 90% of found targets must be within. It takes an array that measures elevation.',
  },
  velocityP90Mps: {
    kind: 'number',
    unit: 'm/s',
    min: 1e-6,
    max: 1e5,
    default: 5,
    title: 'Velocity',
    help: 'The error that 90% of found targets must be within.',
  },
} as const satisfies KeySpecs

export type Requirements = ValuesOf<typeof REQUIREMENT_KEYS>
export const REQUIRED_METRICS = Object.keys(REQUIREMENT_KEYS) as (keyof Requirements)[]

import type { KeySpecs, ValuesOf } from '../messages/keys'
import { HEIGHT, RANGE } from '../messages/quantities'
import type { AntennaArray } from './array'

const OFFSET = { ...RANGE, min: -RANGE.max, default: 0 } as const

export const SITE_KEYS = {
  heightM: {
    ...HEIGHT,
    whenAbsent: '0',
    rare: true,
    title: 'Antenna height',
    help: 'Of the receive antennas, over flat ground.',
  },
  tiltDeg: {
    kind: 'number',
    unit: '°',
    min: -90,
    max: 90,
    whenAbsent: '0',
    rare: true,
    title: 'Tilt',
    help: 'How far the antennas are turned downward. Angles are still given from the horizon.',
  },
  transmitter: {
    kind: 'section',
    rare: true,
    title: 'Transmitter',
    help: "Where it stands, if not at the receiver. Range is then half of a path's excess over the direct one.",
    keys: {
      forwardM: { ...OFFSET, title: 'Transmitter ahead', help: 'Of the receiver. Negative is behind.' },
      rightM: { ...OFFSET, title: 'Transmitter right', help: 'Of the receiver. Negative is to the left.' },
      heightM: { ...HEIGHT, whenAbsent: 'level', title: 'Transmitter height', help: 'Over the ground.' },
    },
  },
} as const satisfies KeySpecs

export type Site = ValuesOf<typeof SITE_KEYS>

/** The antennas, and where they stand. A scenario is one, and so is a frame. */
export interface Station {
  array: AntennaArray
  site?: Site
}

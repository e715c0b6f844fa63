import type { KeySpecs, ValuesOf } from '../messages/keys'
import { HEIGHT, RANGE, WIND } from '../messages/quantities'
import type { AntennaArray } from './array'

const OFFSET = { ...RANGE, min: -RANGE.max, default: 0 } as const
const BEAMWIDTH = {
  kind: 'number',
  unit: '°',
  min: 1,
  max: 360,
  whenAbsent: 'all round',
  rare: true,
} as const

/** γ in dB, the same at every carrier. These are assumed, and not measured. */
const TERRAINS = { none: undefined, farmland: -18, forest: -13, suburb: -10, city: -5 }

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
  beamwidthDeg: {
    ...BEAMWIDTH,
    title: 'Beam across',
    help: "Between the half-power points of each antenna's pattern, in azimuth. The radio's gains are those on its axis.",
  },
  verticalBeamwidthDeg: {
    ...BEAMWIDTH,
    title: 'Beam up and down',
    help: "Between the half-power points of each antenna's pattern, in elevation.",
  },
  terrain: {
    kind: 'number',
    unit: 'dB',
    min: -100,
    max: 30,
    words: Object.keys(TERRAINS) as (keyof typeof TERRAINS)[],
    whenAbsent: 'none',
    needs: 'heightM',
    rare: true,
    title: 'Terrain',
    help: "Gives the ground's echo by the radar equation. A number is its reflectivity γ: a square metre's cross-section, over the sine of the grazing angle.",
  },
  windMps: { ...WIND, needs: 'terrain', rare: true },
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

/** γ of the site's terrain, if it has any. */
export function reflectivityDb({ terrain }: Site): number | undefined {
  return typeof terrain === 'string' ? TERRAINS[terrain] : terrain
}

/** The antennas, and where they stand. A scenario is one, and so is a frame. */
export interface Station {
  array: AntennaArray
  site?: Site
}

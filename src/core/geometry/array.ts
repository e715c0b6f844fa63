import { defaultsOf, type KeySpecs, type ValuesOf } from '../messages/keys'
import { AZIMUTH, HEIGHT, RANGE } from '../messages/quantities'
import type { Vector } from './vector'

export const MOST_ANTENNAS = 32

export const ARRAY_KEYS = {
  antennas: {
    kind: 'integer',
    min: 1,
    max: MOST_ANTENNAS,
    default: 1,
    unless: 'positionsWavelengths',
    title: 'Antennas',
    help: 'Receive antennas in a line. Two or more give each detection an azimuth.',
  },
  spacingWavelengths: {
    kind: 'number',
    unit: 'λ',
    min: 0.01,
    max: 100,
    default: 0.5,
    needs: 'antennas',
    unless: 'positionsWavelengths',
    title: 'Antenna spacing',
    help: 'From each antenna to the next, in wavelengths. Past a half, some azimuths look alike.',
  },
  positionsWavelengths: {
    kind: 'points',
    unit: 'λ',
    most: MOST_ANTENNAS,
    farthest: 1e4,
    whenAbsent: 'a line',
    rare: true,
    title: 'Antenna places',
    help: 'Forward, right and up for each antenna, such as “0 0 0; 0 0.5 0; 0 0 0.5”. Off a line, they give an elevation too.',
  },
  reflectorRangeM: {
    ...RANGE,
    whenAbsent: 'off',
    needs: 'antennas',
    rare: true,
    title: 'Reflector range',
    help: "A still reflector at a known place, whose echo calibrates each antenna's gain and phase.",
  },
  reflectorAzimuthDeg: {
    ...AZIMUTH,
    whenAbsent: '0',
    needs: 'reflectorRangeM',
    title: 'Reflector azimuth',
    help: 'Where that reflector lies, from broadside.',
  },
  reflectorHeightM: {
    ...HEIGHT,
    whenAbsent: 'level',
    needs: 'reflectorRangeM',
    rare: true,
    title: 'Reflector height',
    help: 'Of that reflector, over the ground.',
  },
} as const satisfies KeySpecs

/** The receive antennas: at stated places, or else in a line to the right. */
export type AntennaArray = ValuesOf<typeof ARRAY_KEYS>

export const ONE_ANTENNA: AntennaArray = defaultsOf(ARRAY_KEYS)

export function placesOf({ antennas, spacingWavelengths, positionsWavelengths }: AntennaArray): Vector[] {
  return Array.from(
    { length: antennas },
    (_, antenna) => positionsWavelengths?.[antenna] ?? [0, antenna * spacingWavelengths, 0],
  )
}

export function evenSpacing({ spacingWavelengths, positionsWavelengths }: AntennaArray): number | undefined {
  return positionsWavelengths ? undefined : spacingWavelengths
}

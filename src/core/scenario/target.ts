import type { KeySpecs, ValuesOf } from '../messages/keys'
import { TARGET_CLASSES } from './cross-sections'
import { MOTION_KEYS } from './motion-keys'
import { AZIMUTH, HEIGHT, LEVEL, RANGE, VELOCITY } from '../messages/quantities'

export const ROTOR_KEYS = {
  count: { kind: 'integer', min: 1, max: 16, default: 4, title: 'Rotors', help: 'Each has two blades.' },
  rateHz: {
    kind: 'number',
    unit: 'Hz',
    min: 0.1,
    max: 1e4,
    default: 95,
    title: 'Rotor rate',
    help: 'Turns a second. The rotors differ from it by about 3%.',
  },
  bladeM: {
    kind: 'number',
    unit: 'm',
    min: 1e-3,
    max: 100,
    default: 0.12,
    title: 'Blade length',
    help: 'From the hub to the tip.',
  },
  levelDb: {
    kind: 'number',
    unit: 'dB',
    min: -60,
    max: 0,
    default: -15,
    title: 'Blade level',
    help: "The mean power of all the blades, over the target's own.",
  },
} as const satisfies KeySpecs

export type Rotors = ValuesOf<typeof ROTOR_KEYS>

export const TARGET_KEYS = {
  name: {
    kind: 'text',
    title: 'Name',
    help: 'A label for maps and tables.',
  },
  rangeM: {
    ...RANGE,
    required: true,
    title: 'Range',
    help: 'Distance from the radar. Other units work too, such as 1.2 km.',
  },
  velocityMps: {
    ...VELOCITY,
    default: 0,
    title: 'Velocity',
    help: 'Positive approaches. Other units work too, such as 108 km/h.',
  },
  azimuthDeg: {
    ...AZIMUTH,
    title: 'Azimuth',
    help: 'From broadside; 0 if left empty. It takes an array to see it.',
  },
  heightM: {
    ...HEIGHT,
    whenAbsent: 'level',
    rare: true,
    title: 'Height',
    help: 'Over the ground. Range is the slant range. Left empty, it is level with the antennas.',
  },
  snrDb: {
    ...LEVEL,
    title: 'SNR',
    help: 'Echo power over the noise, for each resource element.',
  },
  rcsM2: {
    kind: 'number',
    min: 1e-12,
    max: 1e12,
    title: 'RCS',
    unit: 'm²',
    help: 'Radar cross-section, which the radar equation turns into an SNR. dBsm works too.',
  },
  class: {
    kind: 'choice',
    choices: TARGET_CLASSES,
    title: 'Class',
    help: "A cross-section of 3GPP TR 38.901, drawn each frame from its log-normal law. Unlike the standard's large drone and vehicles, it is the same from every side.",
  },
  lengthM: {
    kind: 'number',
    unit: 'm',
    min: 0,
    max: 1000,
    whenAbsent: 'a point',
    rare: true,
    title: 'Length',
    help: 'Spreads its power over scatterers along the line of sight, which sway a little.',
  },
  rotors: {
    kind: 'section',
    keys: ROTOR_KEYS,
    rare: true,
    title: 'Rotors',
    help: 'Blades that turn, as on a drone.',
  },
  ...MOTION_KEYS,
} as const satisfies KeySpecs

/** A target with exactly one of `snrDb`, `rcsM2` and `class`. */
export type Target = ValuesOf<typeof TARGET_KEYS>

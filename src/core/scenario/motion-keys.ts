import type { KeySpecs } from '../messages/keys'
import { AZIMUTH, HEIGHT, RANGE } from '../messages/quantities'

export const TRACKER_KEYS = {
  accelerationMps2: {
    kind: 'number',
    unit: 'm/s²',
    min: 1e-3,
    max: 1e4,
    default: 3,
    title: 'Acceleration',
    help: "How much a target's velocity usually changes in one second. A sharp turn may have ten times this.",
  },
  confirmFrames: {
    kind: 'integer',
    min: 2,
    max: 100,
    default: 3,
    title: 'Confirm after',
    unit: 'frames',
    help: 'The fewest detections that make a track. Among many false alarms it takes more.',
  },
  coastFrames: {
    kind: 'integer',
    min: 0,
    max: 100,
    default: 5,
    title: 'Coast for',
    unit: 'frames',
    help: 'How many frames in a row a track outlasts with no detection.',
  },
  hiddenS: {
    kind: 'number',
    unit: 's',
    min: 0,
    max: 1e6,
    default: 10,
    title: 'Hidden for',
    help: 'How long a track outlasts being too slow to tell from the ground.',
  },
  cutoffM: {
    kind: 'number',
    unit: 'm',
    min: 1e-3,
    max: 1e6,
    default: 20,
    title: 'GOSPA cut-off',
    help: 'For scoring only: a track further than this from a target counts as false, and the target as missed.',
  },
} as const satisfies KeySpecs

/** A scenario's keys for time. */
export const TIME_KEYS = {
  time: {
    kind: 'section',
    title: 'Time',
    help: 'Runs the scenario for many frames, in which the targets move.',
    keys: {
      frames: {
        kind: 'integer',
        min: 1,
        max: 2000,
        default: 20,
        title: 'Frames',
        help: 'How many frames to run, with the targets moving from one to the next.',
      },
      intervalS: {
        kind: 'number',
        unit: 's',
        min: 1e-9,
        max: 1e6,
        default: 0.1,
        title: 'Interval',
        help: 'From the start of one frame to the start of the next.',
      },
    },
  },
  tracker: {
    kind: 'section',
    title: 'Tracker',
    help: 'How detections are joined into tracks, over the frames of a scenario or a capture.',
    keys: TRACKER_KEYS,
  },
} as const satisfies KeySpecs

/** A target's keys for its path. */
export const MOTION_KEYS = {
  waypoints: {
    kind: 'list',
    min: 0,
    max: 64,
    title: 'Waypoints',
    help: 'Places that the target flies through in straight legs. They set its velocity.',
    keys: {
      timeS: {
        kind: 'number',
        unit: 's',
        min: 1e-9,
        max: 1e9,
        required: true,
        title: 'Time',
        help: 'When it is there, after the first frame.',
      },
      rangeM: { ...RANGE, required: true, title: 'Range', help: 'Its distance from the radar then.' },
      azimuthDeg: { ...AZIMUTH, whenAbsent: 'as before', title: 'Azimuth', help: 'From broadside.' },
      heightM: { ...HEIGHT, whenAbsent: 'as before', rare: true, title: 'Height', help: 'Over the ground.' },
    },
  },
} as const satisfies KeySpecs

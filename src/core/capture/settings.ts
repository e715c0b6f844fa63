/**
 * Each setting of a capture, declared once. The schema, the command line's flag and help, the import dialog's field
 * and the parameter table all derive from these tables.
 */
import type { Diagnostic } from '../diagnostics/catalogue'
import { InputError } from '../messages/input-error'
import type { KeySpec, ValuesOf } from '../messages/keys'
import { LIMITS } from '../waveform/limits'

export const SETTING_GROUPS = ['Frames', 'Signal', 'Radio', 'Channel estimates', 'Files'] as const
/** The most frames that one analysis or simulation takes. */
export const MAX_FRAMES = 100_000

/** What a received file holds. */
export type ReceivedKind = 'samples' | 'grid' | 'estimates'

/** A setting that older projects lack must have no default, or their stored results would count as stale. */
export type SettingInfo = KeySpec & {
  group: (typeof SETTING_GROUPS)[number]
  /** What the flag's value is called. A switch has none. Absent, it is off, or with `whenAbsent` FarEcho decides. */
  argument?: string
  /** By default, every kind. */
  appliesTo?: readonly ReceivedKind[]
}

const SAMPLE_INDEX = { kind: 'integer', min: 0, max: Number.MAX_SAFE_INTEGER } as const

/** Each is set for RX and for TX. */
export const FILE_FIELDS = {
  type: {
    kind: 'text',
    maxCharacters: 40,
    group: 'Files',
    title: 'Raw type',
    argument: 'type',
    whenAbsent: 'from the file',
    help: 'Reads the file as raw samples of this type: cf32, cf64, ci16, ci8, cu8, ci16_be and so on.',
  },
  variable: {
    kind: 'text',
    maxCharacters: 1000,
    group: 'Files',
    title: 'Array',
    argument: 'name',
    whenAbsent: 'the one that fits',
    help: 'The array to use, or two real arrays as "I,Q".',
  },
  channels: {
    kind: 'integer',
    min: 1,
    max: 2 ** 16,
    group: 'Files',
    title: 'Interleaved channels',
    argument: 'n',
    whenAbsent: '1',
    help: 'How many channels take turns, a sample each, in a raw file.',
  },
  channel: {
    kind: 'integer',
    min: 0,
    max: 2 ** 16,
    group: 'Files',
    title: 'Channel',
    argument: 'k',
    whenAbsent: 'none',
    help: 'The channel, the column of a matrix or the antenna to use, from 0.',
  },
  layout: {
    kind: 'choice',
    default: 'auto',
    group: 'Files',
    title: 'Layout',
    argument: 'layout',
    choices: ['auto', 'samples', 'interleaved', 'grid', 'transposed'],
    help: 'Samples, real numbers that alternate I and Q, a grid of subcarriers × symbols, or that grid transposed.',
  },
  order: {
    kind: 'choice',
    default: 'auto',
    group: 'Files',
    title: 'Row order',
    argument: 'order',
    choices: ['auto', 'rising', 'fft'],
    help: "Whether a centred grid's rows rise in frequency (fftshifted) or begin at DC (fft).",
  },
} as const satisfies Record<string, SettingInfo>

/** Positions count the received file's own samples from 0. */
export const CAPTURE_FIELDS = {
  start: {
    ...SAMPLE_INDEX,
    words: ['auto'],
    group: 'Frames',
    title: 'Start',
    argument: 'sample',
    unit: 'sample',
    whenAbsent: '0 or auto',
    appliesTo: ['samples'],
    help: 'The first prefix sample of the first transmitted symbol, or "auto" to put the earliest strong still path there. By default sample 0 if the frame is there, and otherwise "auto".',
  },
  searchFrom: {
    ...SAMPLE_INDEX,
    default: 0,
    group: 'Frames',
    title: 'Search from',
    argument: 'sample',
    unit: 'sample',
    appliesTo: ['samples'],
    help: 'Where the search for the start begins.',
  },
  lock: {
    kind: 'boolean',
    group: 'Frames',
    title: 'Lock',
    whenAbsent: 'auto',
    appliesTo: ['samples'],
    help: 'For two radios: follows the start, the carrier offset and the clock of the strongest path, which is then at zero range and velocity.',
  },
  bursts: {
    kind: 'boolean',
    group: 'Frames',
    title: 'Bursts',
    whenAbsent: 'auto',
    appliesTo: ['samples'],
    help: 'Frames come at uneven gaps, as packets do: finds each on its own.',
  },
  frames: {
    kind: 'integer',
    min: 1,
    max: MAX_FRAMES,
    words: ['all'],
    group: 'Frames',
    title: 'Frames',
    argument: 'n',
    whenAbsent: 'auto',
    help: 'How many frames to take, or "all". By default, all of a stack, of bursts or for tracks, and otherwise as many as were transmitted.',
  },
  firstFrame: {
    ...SAMPLE_INDEX,
    default: 0,
    group: 'Frames',
    title: 'First frame',
    argument: 'n',
    help: 'The first frame to take, from 0.',
  },
  framePeriod: {
    kind: 'number',
    min: 1,
    max: Number.MAX_SAFE_INTEGER,
    group: 'Frames',
    title: 'Frame period',
    argument: 'samples',
    unit: 'samples',
    whenAbsent: 'auto',
    appliesTo: ['samples', 'grid'],
    help: 'From the start of one frame to the start of the next, in samples or as a time ("10 ms"). It also gives the times of a stack\'s frames.',
  },
  skipSymbols: {
    kind: 'integer',
    min: 0,
    max: LIMITS.symbols,
    group: 'Frames',
    title: 'Skipped symbols',
    argument: 'n',
    whenAbsent: 'auto',
    help: 'Leading symbols, such as a preamble, to leave out of maps and fits. Their interference is still modelled. By default, a first symbol on a comb is left out.',
  },
  keepDamaged: {
    kind: 'boolean',
    group: 'Frames',
    title: 'Keep damaged frames',
    help: 'Analyses frames in which samples are lost or NaN, which are otherwise skipped. Their targets may be ghosts.',
  },
  track: {
    kind: 'boolean',
    group: 'Frames',
    title: 'Track',
    help: "Joins each method's detections into tracks over the frames.",
  },
  neighbours: {
    kind: 'choice',
    default: 'unknown',
    group: 'Signal',
    title: 'Around the frame',
    argument: 'kind',
    choices: ['unknown', 'silent'],
    appliesTo: ['samples', 'grid'],
    help: 'What was sent just before and after the frame: unknown symbols, or nothing.',
  },
  emptyCells: {
    kind: 'choice',
    group: 'Signal',
    title: 'Empty cells',
    argument: 'kind',
    choices: ['auto', 'silent', 'unknown'],
    whenAbsent: 'auto',
    appliesTo: ['samples', 'grid'],
    help: 'Whether nothing, or something unknown, was sent where TX is zero. By default it is judged from RX.',
  },
  decode: {
    kind: 'boolean',
    group: 'Signal',
    title: 'Decode',
    appliesTo: ['samples', 'grid'],
    help: "Demodulates the unknown cells as the waveform's constellation, and senses with them too.",
  },
  firstSubcarrier: {
    kind: 'integer',
    min: -LIMITS.subcarriers,
    max: LIMITS.subcarriers,
    group: 'Signal',
    title: 'First subcarrier',
    argument: 'k',
    whenAbsent: 'centred',
    help: 'For a grid that holds only the used band: the subcarrier, counted from DC, of its first row.',
  },
  windowAdvance: {
    kind: 'integer',
    min: 0,
    max: LIMITS.subcarriers,
    group: 'Signal',
    title: 'Window advance',
    argument: 'n',
    unit: 'samples',
    whenAbsent: 'auto',
    appliesTo: ['grid'],
    help: 'The received grid was demodulated this many samples inside the prefix, and that phase slope was removed.',
  },
  zeroRangeM: {
    kind: 'number',
    min: -1e8,
    max: 1e8,
    default: 0,
    group: 'Radio',
    title: 'Zero range',
    argument: 'range',
    unit: 'm',
    help: 'The delay of cables and radio, as a range or a time ("80 ns"). It is taken off every range.',
  },
  sampleRateHz: {
    kind: 'number',
    min: 1,
    max: 1e15,
    group: 'Radio',
    title: 'Resample from',
    argument: 'rate',
    unit: 'Hz',
    whenAbsent: 'auto',
    appliesTo: ['samples'],
    help: "The received samples' rate, if it is not subcarriers × spacing.",
  },
  frequencyOffsetHz: {
    kind: 'number',
    min: -1e15,
    max: 1e15,
    default: 0,
    group: 'Radio',
    title: 'Frequency offset',
    argument: 'hz',
    unit: 'Hz',
    appliesTo: ['samples'],
    help: "Where the waveform's DC lies in the received samples.",
  },
  swapIq: {
    kind: 'boolean',
    group: 'Radio',
    title: 'Swap I and Q',
    whenAbsent: 'auto',
    help: 'Exchanges the received I and Q, which mirrors the spectrum.',
  },
  skews: {
    kind: 'text',
    maxCharacters: 1000,
    group: 'Radio',
    title: 'Skews',
    argument: 'list',
    unit: 'samples',
    whenAbsent: 'auto',
    appliesTo: ['samples'],
    help: 'How late each channel of an array is, such as "0,0,3,0". Those that are left out are not late.',
  },
  antennaOrder: {
    kind: 'text',
    maxCharacters: 1000,
    group: 'Radio',
    title: 'Antenna order',
    argument: 'list',
    whenAbsent: 'auto',
    appliesTo: ['samples', 'grid'],
    help: 'The channel of each antenna of an array, such as "2,3,0,1".',
  },
  estimates: {
    kind: 'boolean',
    group: 'Channel estimates',
    title: 'Channel estimates',
    help: "RX holds channel estimates: subcarriers, packets and perhaps antennas, in any order. There is no TX, and a frame is as many packets as the waveform's symbols.",
  },
  intervalS: {
    kind: 'number',
    min: 1e-9,
    max: 1e6,
    group: 'Channel estimates',
    title: 'Packet interval',
    argument: 'time',
    unit: 's',
    whenAbsent: 'from the times',
    appliesTo: ['estimates'],
    help: 'The time from one packet to the next, such as "1 ms".',
  },
  times: {
    kind: 'text',
    maxCharacters: 1000,
    group: 'Channel estimates',
    title: 'Packet times',
    argument: 'name',
    whenAbsent: 'from the file',
    appliesTo: ['estimates'],
    help: "The array in RX that holds each packet's time in seconds.",
  },
  referenceAntenna: {
    kind: 'integer',
    min: 0,
    max: 2 ** 16,
    group: 'Channel estimates',
    title: 'Reference antenna',
    argument: 'k',
    whenAbsent: 'auto',
    appliesTo: ['estimates'],
    help: "The antenna, from 0, that shows each packet's own gain, phase and delay. One antenna is divided by its whole channel.",
  },
  stream: {
    kind: 'integer',
    min: 0,
    max: 2 ** 16,
    group: 'Channel estimates',
    title: 'Stream',
    argument: 'k',
    whenAbsent: '0',
    appliesTo: ['estimates'],
    help: "The sender's spatial stream to use, from 0, where a card's log has several.",
  },
} as const satisfies Record<string, SettingInfo>

/** Every setting by its dotted path, those of the two files included. */
export const SETTINGS: Record<string, SettingInfo> = {
  ...CAPTURE_FIELDS,
  ...Object.fromEntries(
    ['rx', 'tx'].flatMap((role) =>
      Object.entries(FILE_FIELDS).map(([key, info]) => [`${role}.${key}`, info]),
    ),
  ),
}

export type FileRole = 'rx' | 'tx'
export type FileSettings = ValuesOf<typeof FILE_FIELDS>
/** How two files become frames. */
export type CaptureSettings = Record<FileRole, FileSettings> &
  Omit<ValuesOf<typeof CAPTURE_FIELDS>, 'framePeriod'> & { framePeriod?: number | `${number} s` }

/** Those that FarEcho has chosen for the user. */
export type Chosen = Partial<Omit<CaptureSettings, FileRole>>

/** The numbers of a setting that has one for each antenna, as "0, 0, 3, 0" has. */
export function numbersOf(list = ''): number[] {
  return list
    .split(/[\s,]+/)
    .filter(Boolean)
    .map(Number)
}

/** A fault that a setting can mend. The CLI names the setting's flag, and the import dialog marks its field. */
export class SettingError extends InputError {
  constructor(
    /** A dotted path into the settings. */
    public setting: string,
    message: string,
    /** What else the files show, which may be behind it. */
    public causes: Diagnostic[] = [],
  ) {
    super(message)
  }
}

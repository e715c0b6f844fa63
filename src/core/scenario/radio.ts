import type { KeySpecs, ValuesOf } from '../messages/keys'

export const RADIO_KEYS = {
  txPowerDbm: {
    kind: 'number',
    min: -100,
    max: 120,
    default: 40,
    title: 'Transmit power',
    unit: 'dBm',
    help: 'The total over the band. The radio matters to targets given by RCS, to terrain and to isolation.',
  },
  txGainDbi: {
    kind: 'number',
    min: -100,
    max: 100,
    default: 25,
    title: 'Transmit gain',
    unit: 'dBi',
    help: 'Gain of the transmitting antenna toward the targets.',
  },
  rxGainDbi: {
    kind: 'number',
    min: -100,
    max: 100,
    default: 25,
    title: 'Receive gain',
    unit: 'dBi',
    help: 'Gain of the receiving antenna toward the targets.',
  },
  noiseFigureDb: {
    kind: 'number',
    min: 0,
    max: 100,
    default: 3,
    title: 'Noise figure',
    unit: 'dB',
    help: 'Noise that the receiver adds to the thermal floor.',
  },
  isolationDb: {
    kind: 'number',
    min: 0,
    max: 300,
    whenAbsent: 'perfect',
    rare: true,
    title: 'Isolation',
    unit: 'dB',
    help: "From the transmitter's output to the receiver's input. It sets the leakage.",
  },
  temperatureK: {
    kind: 'number',
    min: 0.1,
    max: 1e6,
    default: 290,
    title: 'Temperature',
    unit: 'K',
    help: 'The reference temperature of the thermal noise.',
  },
} as const satisfies KeySpecs

export type Radio = ValuesOf<typeof RADIO_KEYS>

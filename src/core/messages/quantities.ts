/** The kinds and ranges that several keys share. */

/** Doubles resolve about 300 dB, so an echo this far from the noise still leaves both their digits. */
export const LEVEL = { kind: 'number', unit: 'dB', min: -200, max: 200 } as const
export const RANGE = { kind: 'number', unit: 'm', min: 0, max: 1e8 } as const
export const VELOCITY = { kind: 'number', unit: 'm/s', min: -1e5, max: 1e5 } as const
export const AZIMUTH = { kind: 'number', unit: '°', min: -180, max: 180 } as const
export const HEIGHT = { kind: 'number', unit: 'm', min: 0, max: 1e8 } as const

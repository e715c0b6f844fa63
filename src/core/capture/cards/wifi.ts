/** Wi-Fi's subcarriers, counted from DC, and those that cards report. */
import type { Waveform } from '../../waveform/waveform'

export const WIFI_SPACING_HZ = 312_500
/** The subcarriers of a 20 MHz channel. Wider ones are made of several. */
export const CHANNEL_ROWS = 64

const run = (first: number, last: number, step = 1): number[] =>
  Array.from({ length: (last - first) / step + 1 }, (_, index) => first + index * step)
const mirrored = (upper: number[]): number[] => [...upper.map((row) => -row).reverse(), ...upper]

export const LEGACY_ROWS: number[] = mirrored(run(1, 26))

/** By the FFT size. */
export const USED_ROWS: Record<number, number[] | undefined> = {
  64: mirrored(run(1, 28)),
  128: mirrored(run(2, 58)),
  256: mirrored(run(2, 122)),
  512: mirrored([...run(6, 126), ...run(130, 250)]),
}

/** 802.11n's feedback in 30 groups, by the FFT size. */
export const GROUPED_ROWS: Record<number, number[] | undefined> = {
  64: [...run(-28, -2, 2), ...run(-1, 27, 2), 28],
  128: mirrored(run(2, 58, 4)),
}

function isWifi({ spacingHz, subcarriers, centred }: Waveform): boolean {
  return centred && spacingHz === WIFI_SPACING_HZ && subcarriers in USED_ROWS
}

export function isWideWifi(waveform: Waveform): boolean {
  return isWifi(waveform) && waveform.subcarriers > CHANNEL_ROWS
}

/** The subcarriers that a card means by so many rows, if any does. */
export function wifiRows(count: number, waveform: Waveform): number[] | undefined {
  if (!isWifi(waveform)) return undefined
  const { subcarriers } = waveform
  const legacy = subcarriers === CHANNEL_ROWS ? LEGACY_ROWS : undefined
  return [USED_ROWS[subcarriers], GROUPED_ROWS[subcarriers], legacy].find((rows) => rows?.length === count)
}

/** Channels up to 14 are those of 2.4 GHz. */
export function channelHz(channel: number): number | undefined {
  if (!Number.isInteger(channel) || channel < 1 || channel > 200) return undefined
  return 1e6 * (channel === 14 ? 2484 : (channel < 14 ? 2407 : 5000) + 5 * channel)
}

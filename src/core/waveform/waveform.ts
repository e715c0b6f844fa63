import type { ValuesOf } from '../messages/keys'
import type { WAVEFORM_KEYS } from './waveform-keys'

/** `subcarriers` is the FFT size N, and `symbols` is M. Row N/2 is DC if it is `centred`, and otherwise row 0. */
export type Waveform = ValuesOf<typeof WAVEFORM_KEYS>
export type Constellation = Waveform['constellation']

export function sampleRateHz(waveform: Waveform): number {
  return waveform.subcarriers * waveform.spacingHz
}

export function dcRow(waveform: Waveform): number {
  return waveform.centred ? Math.floor(waveform.subcarriers / 2) : 0
}

/** Where DC lies among the rows: row n is at (n − zeroRow) / N cycles a sample. */
export function zeroRow(waveform: Waveform): number {
  return dcRow(waveform) - (waveform.halfSubcarrierShift ? 0.5 : 0)
}

/** The rows from the band's lowest to its highest, with any DC null. */
export function bandSpan({ subcarriers, edgeSubcarriers, symmetricBand, dcNull, centred }: Waveform): number {
  const reachesUp = symmetricBand && dcNull && centred && edgeSubcarriers > 0 && subcarriers % 2 === 0
  return subcarriers - 2 * edgeSubcarriers + (reachesUp ? 1 : 0)
}

export function isUsedRow(waveform: Waveform, row: number): boolean {
  const { edgeSubcarriers, dcNull } = waveform
  return (
    row >= edgeSubcarriers &&
    row < edgeSubcarriers + bandSpan(waveform) &&
    !(dcNull && row === dcRow(waveform))
  )
}

export function usedSubcarriers(waveform: Waveform): number {
  return bandSpan(waveform) - (waveform.dcNull && dcRow(waveform) >= waveform.edgeSubcarriers ? 1 : 0)
}

/** l = [τB]: the sample at which an ideal echo's symbols begin. */
export function delayTap(delaySamples: number): number {
  return Math.floor(delaySamples + 0.5)
}

/**
 * The share of the FFT window that an echo fills with earlier symbols, ρ = (l − N_cp) / N, held to [0, 1].
 * The echo's peak on the map loses the factor 1 − ρ in amplitude.
 */
export function excessDelay(waveform: Waveform, tap: number): number {
  return Math.min(1, Math.max(0, tap - waveform.cpSamples) / waveform.subcarriers)
}

/** The same waveform with a prefix as long as the symbol: the paper's ideal reference. */
export function withSufficientCp(waveform: Waveform): Waveform {
  return { ...waveform, cpSamples: waveform.subcarriers, longCpExtraSamples: 0 }
}

/** The waveform that a method entry's frame is simulated with. */
export function waveformFor({ sufficientCp }: { sufficientCp?: boolean }, waveform: Waveform): Waveform {
  return sufficientCp ? withSufficientCp(waveform) : waveform
}

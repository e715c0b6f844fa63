export const SPEED_OF_LIGHT_MPS = 299_792_458

export type Constellation = 'QPSK' | '16-QAM' | '64-QAM' | '256-QAM' | '1024-QAM' | '4096-QAM'

export interface Waveform {
  carrierHz: number
  spacingHz: number
  /** The FFT size N, at least 4. */
  subcarriers: number
  /** M, at least 1. */
  symbols: number
  /** From 0 to N. */
  cpSamples: number
  constellation: Constellation
  /** True: row N/2 is DC, as radios transmit. False: row 0 is DC, as in the paper. */
  centred: boolean
  /** Unused subcarriers at each edge of the band. */
  edgeSubcarriers: number
  dcNull: boolean
  /** Samples added to the prefix of symbol 0 and of every `longCpPeriod`-th after it, as in 5G NR. */
  longCpExtraSamples: number
  longCpPeriod: number
}

export function sampleRateHz(waveform: Waveform): number {
  return waveform.subcarriers * waveform.spacingHz
}

export function dcRow(waveform: Waveform): number {
  return waveform.centred ? Math.floor(waveform.subcarriers / 2) : 0
}

export function isUsedRow(waveform: Waveform, row: number): boolean {
  const { edgeSubcarriers, subcarriers, dcNull } = waveform
  return row >= edgeSubcarriers && row < subcarriers - edgeSubcarriers && !(dcNull && row === dcRow(waveform))
}

export function usedSubcarriers(waveform: Waveform): number {
  const span = waveform.subcarriers - 2 * waveform.edgeSubcarriers
  return span - (waveform.dcNull && dcRow(waveform) >= waveform.edgeSubcarriers ? 1 : 0)
}

/** N_s = N + N_cp, for a symbol with the normal prefix. */
export function symbolSamples(waveform: Waveform): number {
  return waveform.subcarriers + waveform.cpSamples
}

/** Index of a symbol's first prefix sample. */
export function symbolStart(waveform: Waveform, symbol: number): number {
  const longPrefixes = Math.ceil(symbol / waveform.longCpPeriod)
  return symbol * symbolSamples(waveform) + longPrefixes * waveform.longCpExtraSamples
}

/** Index of the first sample in a symbol's FFT window. */
export function windowStart(waveform: Waveform, symbol: number): number {
  return symbolStart(waveform, symbol + 1) - waveform.subcarriers
}

export function frameSamples(waveform: Waveform): number {
  return symbolStart(waveform, waveform.symbols)
}

/** Samples in a record: the frame and one more symbol for late echoes. */
export function recordSamples(waveform: Waveform): number {
  return symbolStart(waveform, waveform.symbols + 1)
}

/** When a symbol's window opens after the first one's, in frames: m / M where all prefixes are equal. */
export function symbolTime(waveform: Waveform, symbol: number): number {
  return (windowStart(waveform, symbol) - windowStart(waveform, 0)) / frameSamples(waveform)
}

/** Range of one sample of delay: c / 2B. */
export function metresPerSample(waveform: Waveform): number {
  return SPEED_OF_LIGHT_MPS / (2 * sampleRateHz(waveform))
}

/** Velocity of one Doppler bin, which is one cycle a frame: c / (2 f_c M T_s). */
export function mpsPerBin(waveform: Waveform): number {
  return (SPEED_OF_LIGHT_MPS * sampleRateHz(waveform)) / (2 * waveform.carrierHz * frameSamples(waveform))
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

export interface Coverage {
  rangeResolutionM: number
  velocityResolutionMps: number
  protectedRangeM: number
  maxRangeM: number
  maxVelocityMps: number
}

export function coverage(waveform: Waveform): Coverage {
  const metres = metresPerSample(waveform)
  const span = waveform.subcarriers - 2 * waveform.edgeSubcarriers
  return {
    rangeResolutionM: (metres * waveform.subcarriers) / span,
    velocityResolutionMps: mpsPerBin(waveform),
    protectedRangeM: metres * waveform.cpSamples,
    maxRangeM: metres * waveform.subcarriers,
    maxVelocityMps: (mpsPerBin(waveform) * waveform.symbols) / 2,
  }
}

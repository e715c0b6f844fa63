/** When each symbol begins, where its FFT window lies, and the phase that the transmitter gives it. */
import { clamp } from '../numeric/scalar'
import { sampleRateHz, type Waveform } from './waveform'

/** A waveform with what only a recording can add to its timing. */
export interface Schedule extends Waveform {
  /** The demodulator opened its windows this many samples inside the prefix, and removed that phase slope. */
  windowAdvance?: number
  /** For channel estimates: each packet's time. The symbols are then no stream, and none leaks into the next. */
  packetTimesS?: Float64Array
}

const SUBFRAME_S = 1e-3

/** N_s = N + N_cp, for a symbol with the normal prefix. */
export function symbolSamples(waveform: Waveform): number {
  return waveform.subcarriers + waveform.cpSamples
}

/** Samples from the start of the subframe to one of its symbols. */
function startInSubframe(waveform: Waveform, symbol: number): number {
  const longPrefixes = Math.ceil(symbol / waveform.longCpPeriod)
  return symbol * symbolSamples(waveform) + longPrefixes * waveform.longCpExtraSamples
}

/** Index of a symbol's first prefix sample. */
export function symbolStart(waveform: Waveform, symbol: number): number {
  const { firstSymbol } = waveform
  return startInSubframe(waveform, firstSymbol + symbol) - startInSubframe(waveform, firstSymbol)
}

/** Index of the first sample after a symbol's prefix. */
export function bodyStart(waveform: Waveform, symbol: number): number {
  return symbolStart(waveform, symbol + 1) - waveform.subcarriers
}

export function prefixSamples(waveform: Waveform, symbol: number): number {
  return bodyStart(waveform, symbol) - symbolStart(waveform, symbol)
}

/** Index of the first sample in a symbol's FFT window. */
export function windowStart(schedule: Schedule, symbol: number): number {
  return bodyStart(schedule, symbol) - (schedule.windowAdvance ?? 0)
}

export function frameSamples(waveform: Waveform): number {
  return symbolStart(waveform, waveform.symbols)
}

/** Samples in a record: the frame and one more symbol for late echoes. */
export function recordSamples(waveform: Waveform): number {
  return symbolStart(waveform, waveform.symbols + 1)
}

/** The time in which a Doppler of one bin turns once. Packets count for their mean interval each. */
export function frameSeconds(schedule: Schedule): number {
  const { packetTimesS: times, symbols } = schedule
  if (!times || symbols < 2) return frameSamples(schedule) / sampleRateHz(schedule)
  return ((times[symbols - 1] - times[0]) * symbols) / (symbols - 1)
}

/** The whole symbols that come nearest to lasting this long. */
export function symbolsIn(waveform: Waveform, seconds: number): number {
  const meanSamples = symbolSamples(waveform) + waveform.longCpExtraSamples / waveform.longCpPeriod
  return Math.max(1, Math.round((seconds * sampleRateHz(waveform)) / meanSamples))
}

/** When a symbol's window opens after the first one's, in frames: m / M where all prefixes are equal. */
export function symbolTime(schedule: Schedule, symbol: number): number {
  const { packetTimesS: times } = schedule
  if (times) return (times[symbol] - times[0]) / frameSeconds(schedule)
  return (bodyStart(schedule, symbol) - bodyStart(schedule, 0)) / frameSamples(schedule)
}

/** Channel estimates repeat in delay, after one symbol's body. A stream never does. */
export function delayPeriod({ packetTimesS, subcarriers }: Schedule): number {
  return packetTimesS ? subcarriers : Infinity
}

/** How late an echo may be and still fill a symbol's window, by default one with the normal prefix. A packet has no neighbour. */
export function guardSamples(schedule: Schedule, symbol?: number): number {
  const prefix = symbol === undefined ? schedule.cpSamples : prefixSamples(schedule, symbol)
  return schedule.packetTimesS ? Infinity : prefix - (schedule.windowAdvance ?? 0)
}

/** The share of that window which an echo fills with earlier symbols. */
export function lostShare(schedule: Schedule, delaySamples: number, symbol?: number): number {
  return clamp((delaySamples - guardSamples(schedule, symbol)) / schedule.subcarriers, 0, 1)
}

/** Whether what a late echo loses from one window is in the samples after it. */
export function hasTails(schedule: Schedule): boolean {
  return guardSamples(schedule) < Infinity
}

export function isEvenlySpaced(schedule: Schedule): boolean {
  return schedule.longCpExtraSamples === 0 && !schedule.packetTimesS
}

/**
 * The angle by which the transmitter turns a symbol, which grids leave out. TS 38.211 §5.4 makes it −2π f₀ t, where t
 * runs from the start of the subframe to the end of the symbol's prefix.
 */
export function symbolPhase(waveform: Waveform, symbol: number): number {
  if (waveform.phaseCompensation !== 'nr') return 0
  const rateHz = sampleRateHz(waveform)
  const sample = startInSubframe(waveform, waveform.firstSymbol + symbol + 1) - waveform.subcarriers
  return -2 * Math.PI * (((waveform.carrierHz / rateHz) * (sample % (rateHz * SUBFRAME_S))) % 1)
}

import { clamp } from './scalar'

/** Results are held to ±300 dB, so that an exact zero or a noiseless ratio still fits in JSON. */
export const LIMIT_DB = 300

export function toDb(powerRatio: number): number {
  return clamp(10 * Math.log10(powerRatio), -LIMIT_DB, LIMIT_DB)
}

export function fromDb(decibels: number): number {
  return 10 ** (decibels / 10)
}

/** Zero over zero reads 0 dB. */
export function ratioDb(numerator: number, denominator: number): number {
  return numerator === denominator ? 0 : toDb(numerator / denominator)
}

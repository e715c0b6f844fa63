/** Numbers as the window and its charts show them. */
import { clamp } from '../numeric/scalar'

const PREFIXES = ['p', 'n', 'µ', 'm', '', 'k', 'M', 'G', 'T']
const NO_VALUE = '–'
/** A level this far from 0 dB is that of an exact zero, or of the rounding errors in one. */
const EMPTY_DB = 250

function withMinusSign(text: string): string {
  return Number(text) === 0 ? text.replace('-', '') : text.replace(/-/g, '−')
}

export function fixed(value: number | undefined, decimals: number): string {
  return value !== undefined && Number.isFinite(value) ? withMinusSign(value.toFixed(decimals)) : NO_VALUE
}

export function isLevel(levelDb: number | undefined): levelDb is number {
  return levelDb !== undefined && Math.abs(levelDb) < EMPTY_DB
}

/** A level in dB, without the unit. A ratio to or of nothing has none. */
export function level(levelDb: number | undefined, decimals = 1): string {
  return isLevel(levelDb) ? fixed(levelDb, decimals) : NO_VALUE
}

/** At most this many significant digits, with an exponent only for the very small and the very large. */
export function significant(value: number | undefined, digits = 3): string {
  if (value === undefined || !Number.isFinite(value)) return NO_VALUE
  const rounded = Number(value.toPrecision(digits))
  const size = Math.abs(rounded)
  const isExtreme = size > 0 && (size < 1e-3 || size >= 1e7)
  return withMinusSign(isExtreme ? rounded.toExponential().replace('e+', 'e') : String(rounded))
}

/** With an SI prefix: 28e9 Hz is "28 GHz". */
export function prefixed(value: number, unit: string, digits = 4): string {
  const rounded = Number(value.toPrecision(digits))
  const thousands = rounded === 0 ? 0 : Math.floor(Math.log10(Math.abs(rounded)) / 3)
  const held = clamp(thousands, -4, 4)
  return `${significant(rounded / 1000 ** held, digits)} ${PREFIXES[held + 4]}${unit}`
}

/** The decimals that tell apart two values this far from each other. */
export function decimalsFor(step: number): number {
  return clamp(Math.ceil(-Math.log10(step)), 0, 12)
}

/** "1 target", "3 targets". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`
}

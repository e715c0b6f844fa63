/** The limits that other people's signals set, each named by its frequency or its time. */
import { fromDb, toDb } from '../../core/numeric/decibels'
import { sum } from '../../core/numeric/scalar'
import type { Limit } from '../../core/results/frame-result'
import { counted, fixed, prefixed } from '../../core/messages/numbers'

export interface LimitRow extends Limit {
  /** No two rows have the same. */
  title: string
  /** What was measured of this cause, with its unit. Up to its first comma, it stands alone. */
  measured?: string
}

/** More tones or steps than this share one row, and more clicks are given by the first and the last. */
const MOST_LISTED = 6
/** A comb's gaps agree to this share. */
const EVEN = 0.01

const hertz = (value = 0): string => prefixed(value, 'Hz', 5)
const seconds = (value: number): string => prefixed(value, 's')

function timesText(timesS: number[], noun: string): string {
  const times = [...timesS].sort((a, b) => a - b).map(seconds)
  if (times.length === 1) return `at ${times[0]}`
  const when = times.length > MOST_LISTED ? `from ${times[0]} to ${times.at(-1)}` : `at ${times.join(', ')}`
  return `${counted(times.length, noun)}, ${when}`
}

export function interfererText({ frequencyHz, widthHz, timesS, stepDb }: Limit): string | undefined {
  if (frequencyHz !== undefined)
    return hertz(frequencyHz) + (widthHz ? `, ${prefixed(widthHz, 'Hz', 2)} wide` : '')
  if (!timesS?.length) return undefined
  if (stepDb === undefined) return timesText(timesS, 'click')
  return `${stepDb > 0 ? '+' : ''}${fixed(stepDb, 1)} dB ${timesText(timesS, 'step')}`
}

function combText(tones: Limit[]): string {
  const frequencies = tones.map(({ frequencyHz = 0 }) => frequencyHz)
  const [lowest, highest] = [frequencies[0], frequencies[tones.length - 1]]
  const gap = (highest - lowest) / (tones.length - 1)
  const isEven = frequencies.every((at, index) => Math.abs(at - lowest - index * gap) < EVEN * gap)
  return `${hertz(lowest)} to ${hertz(highest)}${isEven ? `, every ${hertz(gap)}` : ''}`
}

/** Rows of one cause, numbered in order of frequency or time. Many become one row, with the floor of them all. */
export function toldApart(rows: LimitRow[]): LimitRow[] {
  if (rows.length === 1) return rows
  const placeOf = ({ frequencyHz, timesS }: Limit): number => frequencyHz ?? timesS?.[0] ?? 0
  const sorted = [...rows].sort((a, b) => placeOf(a) - placeOf(b))
  const [{ cause, title }] = rows
  if (rows.length <= MOST_LISTED)
    return sorted.map((row, index) => ({ ...row, title: `${title} ${index + 1}` }))
  const total = (key: 'beforeDb' | 'afterDb'): number => toDb(sum(rows.map((row) => fromDb(row[key]))))
  return [
    {
      cause,
      title: counted(rows.length, title.toLowerCase()),
      beforeDb: total('beforeDb'),
      afterDb: total('afterDb'),
      measured: cause === 'tone' ? combText(sorted) : timesText(sorted.map(placeOf), 'step'),
    },
  ]
}

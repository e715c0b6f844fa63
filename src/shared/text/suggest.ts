import { distance } from 'fastest-levenshtein'

const simplify = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '')

/** The known name that a mistyped one most likely stands for: "carrier" and "carier_hz" give "carrierHz". */
export function nearest(typed: string, known: readonly string[]): string | undefined {
  const word = simplify(typed.slice(0, 100))
  const cost = (name: string): number => {
    const other = simplify(name)
    const edits = distance(word, other) / Math.max(word.length, other.length)
    const isPart = word.length > 1 && (other.startsWith(word) || word.startsWith(other))
    return isPart ? edits / 4 : edits
  }
  const best = [...known].sort((a, b) => cost(a) - cost(b))[0]
  return best !== undefined && cost(best) <= 0.5 ? best : undefined
}

/** The end of a message about an unknown name: the nearest known one, or else all of them. */
export function suggestion(typed: string, known: readonly string[]): string {
  const match = nearest(typed, known)
  return match === undefined ? `expected one of ${known.join(', ')}` : `did you mean "${match}"?`
}

/** A value as a message quotes it. */
export function quoted(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value)
  if (typeof value !== 'object' || value === null) return String(value)
  return Array.isArray(value) ? 'a list' : 'an object'
}

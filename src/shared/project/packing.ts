/**
 * A project's JSON holds two things that JSON lacks: `{"$array": id}` stands for a typed array that is kept
 * apart, and `{"$number": "NaN"}` for a number that is not finite.
 */

export type StoredArray = Float32Array | Float64Array

/** The most that one message between the window and the main process carries: a few milliseconds of copying. */
const BATCH_BYTES = 2 ** 20

export function isStoredArray(value: unknown): value is StoredArray {
  return value instanceof Float32Array || value instanceof Float64Array
}

/** `revised` gives each other value as it is to be written. */
export function packJson(
  value: unknown,
  idOf: (array: StoredArray) => string,
  revised = (entry: unknown): unknown => entry,
): string {
  return JSON.stringify(value, (key, entry: unknown) => {
    if (typeof entry === 'number') return Number.isFinite(entry) ? entry : { $number: String(entry) }
    if (!ArrayBuffer.isView(entry)) return revised(entry)
    if (!isStoredArray(entry)) throw new TypeError(`"${key}" must be a Float32Array or a Float64Array`)
    return { $array: idOf(entry) }
  })
}

/** Replaces the markers in freshly parsed JSON, in place. */
export function unpack(value: unknown, arrayOf: (id: string) => StoredArray): unknown {
  if (typeof value !== 'object' || value === null) return value
  const node = value as Record<string, unknown>
  if (typeof node.$array === 'string') return arrayOf(node.$array)
  if (typeof node.$number === 'string') return Number(node.$number)
  for (const key of Object.keys(node)) {
    if (typeof node[key] === 'object') node[key] = unpack(node[key], arrayOf)
  }
  return node
}

/** How many of these arrays, at least one, go in the next message. */
export function batchLength(arrays: readonly StoredArray[]): number {
  let bytes = 0
  const overflow = arrays.findIndex((array) => (bytes += array.byteLength) > BATCH_BYTES)
  return overflow < 0 ? arrays.length : Math.max(1, overflow)
}

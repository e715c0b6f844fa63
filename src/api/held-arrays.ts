/** Arrays in memory are analysed as NPY files, so that they take the same path as any recording. */
import { mkdtemp, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { InputError } from '../core/messages/input-error'
import { bytesOf, product } from '../formats/arrays/elements'
import { encodeNpyHeader } from '../formats/npy-codec'
import type { CapturePaths } from '../shared/capture/settings'
import type { ComplexArray } from './options'

function npyOf(role: string, array: ComplexArray): Uint8Array[] {
  const data: unknown = array?.data
  if (!(data instanceof Float32Array || data instanceof Float64Array))
    throw new InputError(`${role}: give a path, or { data, shape } with a Float32Array or a Float64Array`)
  const { shape = [Math.floor(data.length / 2)] } = array
  if (2 * product(shape) !== data.length)
    throw new InputError(
      `${role}: ${data.length} numbers are not the parts of ${shape.join(' × ')} complex ones`,
    )
  return [encodeNpyHeader(data.BYTES_PER_ELEMENT, { shape, complex: true }), bytesOf(data)]
}

export async function asFiles<Value>(
  given: Record<keyof CapturePaths, string | ComplexArray | undefined>,
  use: (reads: CapturePaths) => Promise<Value>,
): Promise<Value> {
  let folder: string | undefined
  async function pathOf(role: keyof CapturePaths): Promise<string> {
    const source = given[role]
    if (typeof source === 'string') return source
    const pieces = npyOf(role, source!)
    const path = join((folder ??= await mkdtemp(join(tmpdir(), 'farecho-arrays-'))), `${role}.npy`)
    await writeFile(path, pieces)
    return path
  }
  try {
    return await use({ rx: await pathOf('rx'), ...(given.tx !== undefined && { tx: await pathOf('tx') }) })
  } finally {
    if (folder) await rm(folder, { recursive: true, force: true, maxRetries: 3 })
  }
}

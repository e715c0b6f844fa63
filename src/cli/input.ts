import { createReadStream } from 'node:fs'
import { stat } from 'node:fs/promises'
import { InputError } from '../core/messages/input-error'
import type { Scenario } from '../core/scenario/scenario'
import { explainFileError } from '../formats/file-error'
import { parseScenario } from '../shared/schema/scenario'
import { legacyTextWarnings } from '../shared/text/decode'
import { decodeJson } from '../shared/text/json'
import { printWarnings } from './output'

const MAX_DOCUMENT_BYTES = 16 * 2 ** 20

async function readUpTo(path: string, limit: number): Promise<Buffer> {
  const chunks: Buffer[] = []
  try {
    for await (const chunk of createReadStream(path, { end: limit - 1 })) chunks.push(chunk as Buffer)
  } catch (error) {
    throw explainFileError(error, path, 'read')
  }
  return Buffer.concat(chunks)
}

/** The bytes of a scenario or a study. The path may be a pipe, such as /dev/stdin. */
export async function readDocument(path: string, maxBytes = MAX_DOCUMENT_BYTES): Promise<Uint8Array> {
  const bytes = await readUpTo(path, maxBytes + 1)
  if (bytes.length > maxBytes) {
    throw new InputError(`${path}: a JSON file may have ${maxBytes / 2 ** 20} MiB at most`)
  }
  return bytes
}

/** The JSON of a scenario or a study, with a plain word where the file is the other kind, or a project. */
export async function readJsonOf(kind: 'scenario' | 'study', path: string): Promise<unknown> {
  if (await isProjectFile(path)) throw new InputError(`${path}: this is a project; give a ${kind} in JSON`)
  const bytes = await readDocument(path)
  const json = decodeJson(bytes, path)
  printWarnings(legacyTextWarnings(bytes, path))
  const has = (key: string): boolean => typeof json === 'object' && json !== null && key in json
  if (has('points') && has('study'))
    throw new InputError(`${path}: this is a study's result; give a ${kind} in JSON`)
  if (kind === 'scenario' && has('sweep')) throw new InputError(`${path}: this is a study; use farecho study`)
  if (kind === 'study' && !has('sweep') && (has('targets') || has('waveform'))) {
    throw new InputError(
      `${path}: this is a scenario; use farecho run, or put it under "scenario" beside a "sweep"`,
    )
  }
  return json
}

export async function readScenario(path: string): Promise<Scenario> {
  return parseScenario(await readJsonOf('scenario', path), path)
}

/** By its name, or by a zip's signature. A pipe is left unread. */
export async function isProjectFile(path: string): Promise<boolean> {
  if (/\.farecho$/i.test(path)) return true
  const isFile = (await stat(path).catch(() => undefined))?.isFile()
  return Boolean(isFile) && (await readUpTo(path, 2)).toString('latin1') === 'PK'
}

/** Refuses an output that would replace an input, under whatever name. */
export async function checkNotAnInput(output: string | undefined, inputs: readonly string[]): Promise<void> {
  const identity = async (path: string): Promise<string | undefined> => {
    const status = await stat(path, { bigint: true }).catch(() => undefined)
    return status?.isFile() ? `${status.dev}:${status.ino}` : undefined
  }
  const target = output === undefined ? undefined : await identity(output)
  if (target !== undefined && (await Promise.all(inputs.map(identity))).includes(target)) {
    throw new InputError(`${output}: this is one of the input files, and writing to it would destroy it`)
  }
}

import { InputError } from '../../core/messages/input-error'
import { withSentences } from '../../shared/diagnostics/saved'
import { type ProjectDocument, projectSchema } from '../../shared/project/document'
import { packJson, type StoredArray, unpack } from '../../shared/project/packing'
import { parse } from '../../shared/schema/check'
import { quoted } from '../../shared/text/suggest'
import { APP_VERSION } from '../../shared/version'
import { type Commit, writeAtomically } from '../atomic'
import { explainFileError } from '../file-error'
import { decodeNpy, encodeNpy } from '../npy-codec'
import { type Archive, type ArchiveEntry, checkArchiveSize, withArchive, zipPieces } from './archive'

const FORMAT = 'farecho-project'
/** Raise it when an older release would misread a project or drop a part of it, and keep reading the old. */
export const PROJECT_VERSION = 5

const MANIFEST = 'project.json'
const MAX_MANIFEST_BYTES = 128 * 2 ** 20
const MAX_DEPTH = 64
const NPY_HEADER_BYTES = 128
const ARRAY_NAME = /^arrays\/[\w-]+\.npy$/

function parseManifest(bytes: Buffer): object {
  let manifest: Record<string, unknown> | null
  try {
    manifest = JSON.parse(new TextDecoder().decode(bytes))
  } catch {
    throw new InputError(`the project is damaged: ${MANIFEST} is not JSON`)
  }
  const { format, version, appVersion } = manifest ?? {}
  if (format !== FORMAT || typeof version !== 'number') throw new InputError('this is not a FarEcho project')
  if (version > PROJECT_VERSION) {
    const writer = typeof appVersion === 'string' ? ` (${quoted(appVersion)})` : ''
    throw new InputError(
      `a newer FarEcho${writer} saved this project in format version ${version}, and this one reads up to ` +
        `version ${PROJECT_VERSION}. Update FarEcho to open it.`,
    )
  }
  return manifest!
}

function collectArrayNames(value: unknown, names = new Set<string>(), depth = 0): Set<string> {
  if (typeof value !== 'object' || value === null) return names
  if (depth > MAX_DEPTH) throw new InputError(`the project is damaged: ${MANIFEST} is nested too deep`)
  if ('$array' in value && typeof value.$array === 'string') names.add(value.$array)
  for (const child of Object.values(value)) collectArrayNames(child, names, depth + 1)
  return names
}

async function readContents(archive: Archive): Promise<unknown> {
  const manifest = parseManifest(await archive.read(MANIFEST, MAX_MANIFEST_BYTES))
  const arrays = new Map<string, StoredArray>()
  for (const name of collectArrayNames(manifest)) {
    if (!ARRAY_NAME.test(name)) throw new InputError(`the project is damaged: ${quoted(name)} names no array`)
    const bytes = await archive.read(name)
    const { data } = await naming(name, 'read', async () => decodeNpy(bytes))
    arrays.set(name, data)
  }
  return unpack(manifest, (name) => arrays.get(name)!)
}

/** Begins the message of any fault in the input or on the disk with a file's name. */
async function naming<Value>(
  path: string,
  verb: 'read' | 'write',
  action: () => Promise<Value>,
): Promise<Value> {
  try {
    return await action()
  } catch (error) {
    if (error instanceof InputError) throw new InputError(`${path}: ${error.message}`)
    throw explainFileError(error, path, verb)
  }
}

export async function readProject(path: string): Promise<ProjectDocument> {
  return parse(projectSchema, await naming(path, 'read', () => withArchive(path, readContents)), path)
}

function* entriesOf(manifest: Uint8Array, names: Map<StoredArray, string>): Generator<ArchiveEntry> {
  yield { name: MANIFEST, bytes: manifest, compress: true }
  // Noise does not compress, so the time would be wasted.
  for (const [array, name] of names) yield { name, bytes: encodeNpy(array), compress: false }
}

/** Replaces the file whole or not at all, and refuses to write what `readProject` would refuse to read. */
export async function writeProject(path: string, document: ProjectDocument, commit?: Commit): Promise<void> {
  const checked = parse(projectSchema, document, `${path}: cannot save`)
  const names = new Map<StoredArray, string>()
  const header = { format: FORMAT, version: PROJECT_VERSION, appVersion: APP_VERSION }
  const manifest = Buffer.from(
    packJson(
      { ...header, ...checked },
      (array) => {
        if (!names.has(array)) names.set(array, `arrays/${names.size}.npy`)
        return names.get(array)!
      },
      withSentences,
    ),
  )
  await naming(path, 'write', async () => {
    if (manifest.length > MAX_MANIFEST_BYTES) {
      throw new InputError(`the project's tables pass the limit of ${MAX_MANIFEST_BYTES / 2 ** 20} MiB`)
    }
    const arrayBytes = [...names.keys()].reduce((sum, array) => sum + NPY_HEADER_BYTES + array.byteLength, 0)
    checkArchiveSize(names.size + 1, manifest.length + arrayBytes)
  })
  await writeAtomically(path, zipPieces(entriesOf(manifest, names)), commit)
}

import { stat } from 'node:fs/promises'
import { buf as crc32 } from 'crc-32'
import { Zip, ZipDeflate, type ZipInputFile } from 'fflate'
import { openPromise, type Entry, type ZipFile } from 'yauzl'
import { InputError } from '../../core/messages/input-error'

/** Both are within a plain zip's range, and hold for reading and for writing. */
export const ARCHIVE_LIMITS = { bytes: 3 * 2 ** 30, entries: 65_000 }

export interface ArchiveEntry {
  name: string
  bytes: Uint8Array
  compress: boolean
}

export interface Archive {
  /** An entry's contents, checked against its checksum. */
  read(name: string, maxBytes?: number): Promise<Buffer>
}

export function checkArchiveSize(entries: number, bytes: number): void {
  if (entries > ARCHIVE_LIMITS.entries) {
    throw new InputError(`the project has ${entries} parts, and the limit is ${ARCHIVE_LIMITS.entries}`)
  }
  if (bytes > ARCHIVE_LIMITS.bytes) {
    const gib = (size: number): string => `${Number((size / 2 ** 30).toFixed(2))} GiB`
    throw new InputError(
      `the project unpacks to ${gib(bytes)}, and the limit is ${gib(ARCHIVE_LIMITS.bytes)}`,
    )
  }
}

/** A zip file in pieces, holding one entry in memory at a time. */
export function* zipPieces(entries: Iterable<ArchiveEntry>): Generator<Uint8Array> {
  const pieces: Uint8Array[] = []
  const zip = new Zip((error, piece) => {
    if (error) throw error
    pieces.push(piece)
  })
  for (const { name, bytes, compress } of entries) {
    if (compress) {
      const file = new ZipDeflate(name, { level: 1 })
      zip.add(file)
      file.push(bytes, true)
    } else {
      // This checksum is several times faster than that of ZipPassThrough.
      const file: ZipInputFile = { filename: name, size: bytes.length, crc: crc32(bytes), compression: 0 }
      zip.add(file)
      file.ondata!(null, bytes as Uint8Array<ArrayBuffer>, true)
    }
    yield Buffer.concat(pieces.splice(0))
  }
  zip.end()
  yield* pieces
}

async function readEntry(zip: ZipFile, entry: Entry): Promise<Buffer> {
  const chunks: Buffer[] = []
  // The stream fails as soon as it passes the entry's declared size.
  for await (const chunk of await zip.openReadStreamPromise(entry)) chunks.push(chunk as Buffer)
  const bytes = Buffer.concat(chunks)
  if (crc32(bytes) >>> 0 !== entry.crc32) throw new Error('wrong checksum')
  return bytes
}

/** Lets the system's errors and our own pass, and turns the zip reader's into a message. */
function blame(message: string): (error: NodeJS.ErrnoException) => never {
  return (error) => {
    throw error instanceof InputError || error.syscall ? error : new InputError(message)
  }
}

async function listEntries(zip: ZipFile): Promise<Map<string, Entry>> {
  checkArchiveSize(zip.entryCount, 0)
  const entries = new Map<string, Entry>()
  let bytes = 0
  for await (const entry of zip.eachEntry()) {
    entries.set(entry.fileName, entry)
    bytes += entry.uncompressedSize
  }
  checkArchiveSize(entries.size, bytes)
  return entries
}

export async function withArchive<Value>(
  path: string,
  use: (archive: Archive) => Promise<Value>,
): Promise<Value> {
  if (!(await stat(path)).isFile()) throw new InputError('this is not a file')
  const zip = await openPromise(path, { autoClose: false }).catch(
    blame('the file is cut off, or is not a FarEcho project'),
  )
  try {
    const entries = await listEntries(zip).catch(blame('the project is damaged: its index cannot be read'))
    return await use({
      async read(name, maxBytes = Infinity) {
        const entry = entries.get(name)
        if (!entry) throw new InputError(`this is not a whole FarEcho project: ${name} is missing`)
        if (entry.uncompressedSize > maxBytes) {
          throw new InputError(`${name} unpacks to more than the limit of ${maxBytes / 2 ** 20} MiB`)
        }
        return readEntry(zip, entry).catch(blame(`the project is damaged: ${name} cannot be read`))
      },
    })
  } finally {
    zip.close()
  }
}

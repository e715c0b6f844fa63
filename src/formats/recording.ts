import { existsSync, readdirSync, statSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { SettingError } from '../core/capture/settings'
import { InputError } from '../core/messages/input-error'
import { quoted } from '../shared/text/suggest'
import type { Contents } from './arrays/array'
import { type ByteSource, openFile, type OpenFile } from './arrays/bytes'
import { explainFileError } from './file-error'
import { hasHeader, readContents } from './readers/choose-reader'
import { decompressed } from './readers/compressed'
import { type Folder, sameName, stemOf } from './readers/folder'
import { readRaw, sampleType } from './readers/raw'

/** An open file of samples or grids. Every message about it begins with its path. */
export interface Recording extends Contents {
  path: string
  /** Every file on the disk that it is read from, such as the data behind a header. */
  files: string[]
  close(): void
}

export interface OpenOptions {
  /** Read the file as raw samples of this type, whatever its name. */
  type?: string
  /** A raw file interleaves this many channels. They become the array's last axis. */
  channels?: number
  /** Check a SigMF checksum whatever the size. */
  verify?: boolean
}

function explain(error: unknown, path: string): unknown {
  if (!(error instanceof InputError)) return explainFileError(error, path, 'read')
  const ownName = `${basename(path)}: `
  error.message = `${path}: ${error.message.startsWith(ownName) ? error.message.slice(ownName.length) : error.message}`
  return error
}

/** The name that a file has on the disk, in whatever case. A folder that cannot be listed may still be read from. */
function fileNamed(folder: string, name: string): string | undefined {
  try {
    const found = existsSync(join(folder, name)) ? name : readdirSync(folder).find(sameName(name))
    return found !== undefined && statSync(join(folder, found)).isFile() ? found : undefined
  } catch {
    return undefined
  }
}

/** Any file but a raw one tells its own channels. */
function checkChannels({ arrays }: Contents, channels: number): void {
  if (channels === 1 || arrays.some(({ shape }) => shape.includes(channels))) return
  throw new SettingError(
    'channels',
    `only a raw file can be split into ${channels} channels, and this file's own header says otherwise`,
  )
}

export async function openRecording(
  path: string,
  { type, channels, verify }: OpenOptions = {},
): Promise<Recording> {
  const files: OpenFile[] = []
  let contents: Contents | undefined
  const paths = new Set<string>()
  const open = (filePath: string): ByteSource => {
    paths.add(filePath)
    return files[files.push(openFile(filePath)) - 1]
  }
  const close = (): void => {
    for (const file of files.splice(0)) file.close()
    contents?.close?.()
  }
  const find: Folder['find'] = (name) => {
    const found = fileNamed(dirname(path), name)
    return found === undefined ? undefined : open(join(dirname(path), found))
  }

  try {
    // SigMF's tools name a recording without an extension.
    const named = existsSync(path) || !existsSync(`${path}.sigmf-meta`) ? path : `${path}.sigmf-meta`
    const { fileName, source } = await decompressed(basename(named), open(named))
    const stated = type === undefined ? undefined : sampleType(type)
    if (type !== undefined && !stated) {
      throw new SettingError(
        'type',
        `${quoted(type)} is not a sample type; use cf32, cf64, ci16, ci8, cu8 or the like, with _be for big-endian`,
      )
    }
    contents = stated
      ? readRaw(stemOf(fileName), source, stated, channels)
      : await readContents(fileName, source, { find, verify }, channels)
    if (stated && hasHeader(source)) contents.diagnostics.push({ code: 'header-as-samples' })
    if (channels !== undefined) checkChannels(contents, channels)
  } catch (error) {
    close()
    throw explain(error, path)
  }

  return {
    path,
    files: [...paths],
    format: contents.format,
    diagnostics: contents.diagnostics.map((each) => ({ ...each, file: path })),
    arrays: contents.arrays.map((array) => ({
      ...array,
      read(box) {
        try {
          return array.read(box)
        } catch (error) {
          throw explain(error, path)
        }
      },
    })),
    close,
  }
}

export async function withRecording<Value>(
  path: string,
  options: OpenOptions,
  use: (recording: Recording) => Value | Promise<Value>,
): Promise<Value> {
  const recording = await openRecording(path, options)
  try {
    return await use(recording)
  } finally {
    recording.close()
  }
}

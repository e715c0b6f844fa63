/** A file's signature decides its format. Its name counts only where the format has none. */
import { posix } from 'node:path'
import { SettingError } from '../../core/capture/settings'
import { InputError } from '../../core/messages/input-error'
import { decodeText } from '../../shared/text/decode'
import { quoted } from '../../shared/text/suggest'
import { combined, type Contents } from '../arrays/array'
import { ascii, type ByteSource, headOf } from '../arrays/bytes'
import { isGzip } from '../arrays/unpack'
import { isNpy } from '../npy-codec'
import { folderOf, isTar, isZip, type Members, tarMembers, zipMembers } from './archives'
import { isBlue, readBlue } from './blue'
import { atheros } from './cards/atheros'
import { esp32 } from './cards/esp32'
import { intel } from './cards/intel'
import { type Card, readLog } from './cards/log'
import { nexmon } from './cards/nexmon'
import { dataFile, type Folder, stemOf } from './folder'
import { isGnuRadioHeader, readGnuRadio } from './gnuradio'
import { readMat4 } from './mat4'
import { matHeaderVersion, readMat5 } from './mat5'
import { readNpy, readNpz } from './numpy'
import { readRaw, sampleTypeOfFile } from './raw'
import { isSdriq, readSdriq } from './sdriq'
import { readSigmf, readSigmfCollection, SIGMF_COLLECTION, SIGMF_DATA, SIGMF_META } from './sigmf'
import { looksLikeText, readText } from './text'
import { isWav, readWav } from './wav'
import { isWv, readWv } from './wv'

type Reader = (name: string, source: ByteSource, folder: Folder) => Contents

/** Formats that put a header before plain samples, and so may be named like a raw file. */
const HEADED_FORMATS: [isHeader: (head: Uint8Array) => boolean, Reader][] = [
  [isNpy, readNpy],
  [isWav, readWav],
  [isGnuRadioHeader, (name, source) => readGnuRadio(name, source)],
  [isBlue, readBlue],
  [isWv, readWv],
  [isSdriq, readSdriq],
]

const CARDS: Card[] = [nexmon, intel, atheros, esp32]

/** What a file with one of these extensions must be. Reaching this table means that its signature is wrong. */
const SIGNED_FORMATS: [RegExp, string][] = [
  [/\.npy$/i, 'an NPY file'],
  [/\.npz$/i, 'an NPZ archive'],
  [/\.t?gz$/i, 'a gzip file'],
  [/\.t?xz$/i, 'an xz file'],
  [/\.wav$/i, 'a WAV file'],
  [/\.sigmf$/i, 'a SigMF archive'],
  [/\.(h5|hdf5)$/i, 'an HDF5 file'],
  [/\.wv$/i, 'a Rohde & Schwarz waveform'],
  [/\.blue$/i, 'a MIDAS BLUE file'],
  [/\.sdriq$/i, 'an SDRangel recording with a checksum in its header'],
  [/\.hdr$/i, 'a GNU Radio header'],
  [/\.pcap$/i, 'a pcap file'],
]

const HEAD_BYTES = 512

export function hasHeader(source: ByteSource): boolean {
  const head = headOf(source, HEAD_BYTES)
  return isZip(head) || isTar(head) || HEADED_FORMATS.some(([isHeader]) => isHeader(head))
}

/** A user block may come first, of 512 bytes or any power of two above that. */
function isHdf5(source: ByteSource): boolean {
  for (let offset = 0; offset + 8 <= source.size; offset = Math.max(512, 2 * offset)) {
    if (ascii(source.read(offset, 8)) === '\x89HDF\r\n\x1a\n') return true
  }
  return false
}

const isIqTarXml = (fileName: string, source: ByteSource): boolean =>
  /\.xml$/i.test(fileName) && decodeText(headOf(source, 4096)).includes('RS_IQ_TAR_FileFormat')

// HDF5 and XML are a lot of code, which other formats need not wait for.
const readHdf5 = async (source: ByteSource, isMat: boolean): Promise<Contents> =>
  (await import('./hdf5')).readHdf5(source, isMat)
const readIqTar = async (path: string, xml: ByteSource, folder: Folder): Promise<Contents> =>
  (await import('./iq-tar')).readIqTar(stemOf(posix.basename(path)), xml, folder)

async function readArchive(members: Members, { verify }: Folder): Promise<Contents> {
  const paths = [...members.keys()]
  if (members.has('project.json')) throw new InputError('this is a FarEcho project, not a recording')
  const recordings = paths
    .filter((path) => SIGMF_META.test(path))
    .map((path) =>
      readSigmf(posix.basename(path), members.get(path)!, { ...folderOf(members, path), verify }),
    )
  if (recordings.length > 0) return combined(recordings)
  if (paths.some((path) => /\.npy$/i.test(path))) return readNpz(members)
  if (members.has('xl/workbook.xml')) throw new InputError('this is an Excel workbook; save the sheet as CSV')
  const xml = paths.find((path) => isIqTarXml(path, members.get(path)!))
  if (xml) return readIqTar(xml, members.get(xml)!, folderOf(members, xml))
  throw new InputError('the archive holds no SigMF recording, no iq-tar recording and no NumPy array')
}

/** The file that describes these bare samples, if it lies beside them. */
function readByDetachedHeader(fileName: string, source: ByteSource, folder: Folder): Contents | undefined {
  const name = stemOf(fileName)
  const beside = (other: string, isHeader: (head: Uint8Array) => boolean): ByteSource | undefined => {
    const file = folder.find(other)
    return file && isHeader(headOf(file, HEAD_BYTES)) ? file : undefined
  }
  const headers = beside(`${fileName}.hdr`, isGnuRadioHeader)
  if (headers) return readGnuRadio(name, headers, source)
  const blue = /\.det$/i.test(fileName) && (beside(`${name}.tmp`, isBlue) ?? beside(`${name}.prm`, isBlue))
  return blue ? readBlue(name, blue, folder) : undefined
}

export async function readContents(
  fileName: string,
  source: ByteSource,
  folder: Folder,
  rawChannels?: number,
): Promise<Contents> {
  if (source.size === 0) throw new InputError('the file is empty')
  const name = stemOf(fileName)
  if (SIGMF_META.test(fileName)) return readSigmf(fileName, source, folder)
  if (SIGMF_COLLECTION.test(fileName)) return readSigmfCollection(fileName, source, folder)
  if (SIGMF_DATA.test(fileName)) {
    const meta = folder.find(`${name}.sigmf-meta`)
    if (!meta)
      throw new SettingError(
        'type',
        `its metadata ${quoted(`${name}.sigmf-meta`)} is missing; put it beside the data, or state the sample type`,
      )
    return readSigmf(`${name}.sigmf-meta`, meta, folder)
  }
  const head = headOf(source, HEAD_BYTES)
  if (/\.hdr$/i.test(fileName) && isGnuRadioHeader(head))
    return readGnuRadio(stemOf(name), source, dataFile(folder, name))
  const [, read] = HEADED_FORMATS.find(([isHeader]) => isHeader(head)) ?? []
  const described = read ? read(name, source, folder) : readByDetachedHeader(fileName, source, folder)
  if (described) return described
  const rawType = sampleTypeOfFile(fileName)
  if (rawType) return readRaw(name, source, rawType, rawChannels)
  if (isZip(head)) return readArchive(await zipMembers(source), folder)
  // The oldest kind of tar has no signature.
  if (isTar(head) || /\.tar$/i.test(fileName)) return readArchive(tarMembers(source), folder)
  const matVersion = matHeaderVersion(head)
  if (matVersion === 1) return readMat5(source)
  if (/\.mat$/i.test(fileName) && matVersion !== 2 && ascii(head).startsWith('MATLAB'))
    throw new InputError("the MAT file's header is cut off or damaged")
  if (matVersion === 2 || isHdf5(source)) return readHdf5(source, matVersion === 2)
  if (isIqTarXml(fileName, source)) return readIqTar(fileName, source, folder)
  const card = CARDS.find(({ isLog }) => isLog(source))
  if (card) return readLog(card, source)
  const signed = SIGNED_FORMATS.find(([extension]) => extension.test(fileName))
  if (signed) throw new InputError(`this is not ${signed[1]}, or its beginning is damaged`)
  if (isGzip(head)) throw new InputError('it is compressed with gzip; add .gz to its name')
  if (looksLikeText(source) || /\.(txt|csv|tsv)$/i.test(fileName)) return readText(name, source)
  if (/\.mat$/i.test(fileName)) return readMat4(source)
  throw new SettingError(
    'type',
    'neither its name nor its contents tell the format; if it is raw IQ, state the sample type, such as cf32, ci16, ci8 or cu8',
  )
}

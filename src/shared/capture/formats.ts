/** The formats that a recording may have, by the names that `inspect --json` gives them. */
export const FORMAT_TITLES = {
  sigmf: 'SigMF',
  raw: 'Raw IQ',
  gnuradio: 'GNU Radio',
  'iq-tar': 'R&S iq.tar',
  wv: 'R&S waveform',
  blue: 'MIDAS BLUE',
  sdriq: 'SDRangel',
  wav: 'WAV',
  npy: 'NPY',
  npz: 'NPZ',
  mat: 'MAT',
  hdf5: 'HDF5',
  text: 'Text',
  'intel-5300': 'Intel 5300',
  atheros: 'Atheros',
  nexmon: 'Nexmon',
  esp32: 'ESP32',
} as const

export type RecordingFormat = keyof typeof FORMAT_TITLES

export const FORMAT_LIST: string = Object.values(FORMAT_TITLES).join(', ')

/** What differs between the files of one recording: SigMF's pair, and GNU Radio's and BLUE's detached headers. */
const PART_OF_RECORDING = /\.(sigmf-meta|sigmf-data|hdr|tmp|prm|det)$/i
const COLLECTION = /\.sigmf-collection$/i

/** One path for each recording among files that were chosen together. A collection gives way to its members. */
export function distinctRecordings(paths: readonly string[]): string[] {
  const hasMembers = paths.some((path) => /\.sigmf-(meta|data)$/i.test(path))
  const kept = paths.filter((path) => !(hasMembers && COLLECTION.test(path)))
  return [...new Map(kept.map((path) => [path.replace(PART_OF_RECORDING, ''), path])).values()]
}

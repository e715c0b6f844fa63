/** The waveform of a capture's files, from their samples, shapes and metadata. */
import { GUESS_SAMPLES, guessWaveform, type WaveformGuess } from '../../core/capture/guess/guess-waveform'
import { scaled } from '../../core/capture/read/signals'
import type { CaptureSettings, FileRole, FileSettings } from '../../core/capture/settings'
import { LIMITS } from '../../core/waveform/limits'
import type { FileGuess } from '../../shared/capture/guess'
import type { CapturePaths } from '../../shared/capture/settings'
import type { NumericArray } from '../arrays/array'
import { product } from '../arrays/elements'
import type { Recording } from '../recording'
import { atIndex, deinterleaved, paired, squeezed, withoutOffset } from './complex-view'
import { openRole } from './open-capture'

const MOST_ARRAYS = 4
/** A recording may begin with silence, so up to this many stretches of it are tried. */
const MOST_STRETCHES = 3
/** A transmitted file with more symbols is taken as several frames, of at most half as many. */
const LONGEST_FRAME = 560
const USUAL_FRAME = 56
const EXACT_LIKENESS = 0.97
const OTHER_ROLE: Record<FileRole, RegExp> = {
  rx: /(^|[._/])(tx|transmitted)/i,
  tx: /(^|[._/])(rx|received)/i,
}
const SCALAR_NAMES = {
  sampleRateHz: /(^|[./])(fs|samp(le|ling)?_?(rate|freq(uency)?)(_?hz)?)$/i,
  carrierHz: /(^|[./])(fc|(carrier|cent(er|re))(_?freq(uency)?)?(_?hz)?)$/i,
}
/** The heights of LTE's grids, which leave out an empty DC. */
const LTE_ROWS = [72, 180, 300, 600, 900, 1200]

function asComplex(stored: NumericArray, { channel }: FileSettings): NumericArray | undefined {
  const last = stored.shape.length - 1
  const isPicked = stored.hasChannels && (stored.complex || channel !== undefined)
  const array = squeezed(
    isPicked ? atIndex(stored, last, Math.min(channel ?? 0, stored.shape[last] - 1)) : stored,
  )
  if (array.shape.length === 0 || array.shape.includes(0)) return undefined
  if (array.complex) return withoutOffset(array)
  const axis = array.shape.lastIndexOf(2)
  if (axis >= 0 && array.shape.length > 1)
    return withoutOffset(paired(atIndex(array, axis, 0), atIndex(array, axis, 1)))
  return array.shape.length === 1 ? withoutOffset(deinterleaved(array)) : array
}

/** The arrays that may be this signal, largest first. */
function candidates({ arrays }: Recording, role: FileRole, settings: FileSettings): NumericArray[] {
  const { variable } = settings
  const names = arrays.some(({ name }) => name === variable)
    ? [variable]
    : variable?.split(',').map((name) => name.trim())
  const named = names?.flatMap((wanted) => arrays.filter(({ name }) => name === wanted))
  const isPair = named?.length === 2 && named[0].shape.join() === named[1].shape.join()
  const unnamed = arrays.filter(({ name }) => !OTHER_ROLE[role].test(name))
  return (isPair ? [paired(named[0], named[1])] : (named ?? (unnamed.length > 0 ? unnamed : arrays)))
    .flatMap((array) => asComplex(array, settings) ?? [])
    .sort((a, b) => product(b.shape) - product(a.shape))
    .slice(0, MOST_ARRAYS)
}

/** From a file's metadata, or from a number stored beside the samples under a usual name. */
function stated(recordings: Recording[], key: keyof typeof SCALAR_NAMES): number | undefined {
  const arrays = recordings.flatMap((recording) => recording.arrays)
  const scalars = arrays
    .filter(({ name, shape }) => product(shape) === 1 && SCALAR_NAMES[key].test(name))
    .map((array) => array.read(array.shape.map(() => [0, 1]))[0])
  // A smaller number is in megahertz or the like, and which is not known.
  return [...arrays.map((array) => array[key]), ...scalars].find((hertz = 0) => hertz >= 1e4 && hertz <= 1e15)
}

interface Found {
  guess: WaveformGuess
  length: number
  path: string
}

/** Reads along the longest axis. */
function guessIn(path: string, arrays: NumericArray[], rateHz: number | undefined): Found | undefined {
  for (const array of arrays.filter(({ complex, shape }) => complex && shape.length <= 3)) {
    const length = Math.max(...array.shape)
    const axis = array.shape.lastIndexOf(length)
    const stretches = Math.min(MOST_STRETCHES, Math.ceil(length / GUESS_SAMPLES))
    for (let stretch = 0; stretch < stretches; stretch++) {
      const first = Math.floor((stretch * length) / stretches)
      const count = Math.min(GUESS_SAMPLES, length - first)
      const values = array.read(array.shape.map((_, other) => (other === axis ? [first, count] : [0, 1])))
      const guess = guessWaveform(scaled(values.map((value) => (Number.isFinite(value) ? value : 0))), rateHz)
      // A short axis of a matrix is more likely a grid's, whose reference symbols may repeat in their own ways.
      const isDoubtful = array.shape.length > 1 && length <= LIMITS.subcarriers
      if (guess && (!isDoubtful || guess.likeness > EXACT_LIKENESS))
        return { guess: first === 0 ? guess : { ...guess, firstSymbol: undefined }, length, path }
    }
  }
  return undefined
}

function wholeSymbols({ guess, length }: Found): number {
  const { subcarriers, cpSamples, longCpExtraSamples, longCpPeriod, firstSymbol = 0 } = guess
  const longPrefixes = (symbols: number): number => Math.ceil(symbols / longCpPeriod)
  let symbols = Math.floor(length / (subcarriers + cpSamples + longCpExtraSamples / longCpPeriod)) + 1
  while (
    symbols > 1 &&
    symbols * (subcarriers + cpSamples) +
      longCpExtraSamples * (longPrefixes(firstSymbol + symbols) - longPrefixes(firstSymbol)) >
      length
  )
    symbols--
  return symbols
}

/** All the symbols, or else the longest run that divides them evenly and keeps the long prefixes in step. */
function frameOf(symbols: number, { subcarriers, longCpPeriod }: WaveformGuess): number {
  const most = Math.min(LONGEST_FRAME, Math.floor(LIMITS.cells / subcarriers))
  if (symbols <= most) return symbols
  const runs = Array.from(
    { length: Math.ceil(most / 2 / longCpPeriod) },
    (_, index) => (index + 1) * longCpPeriod,
  )
  return runs.reverse().find((run) => run >= USUAL_FRAME / 4 && symbols % run === 0) ?? runs[0]
}

/** The rows and symbols of a transmitted grid, if the array can be one for these samples. */
function gridShape({ shape }: NumericArray, found: Found): { rows: number; symbols: number } | undefined {
  const { subcarriers, band } = found.guess
  const span = band.last - band.first + 1
  const fits = (rows: number): boolean => Number.isInteger(rows) && rows <= subcarriers && rows >= 0.9 * span
  if (shape.length === 1) {
    const symbols = wholeSymbols(found)
    return fits(shape[0] / symbols) ? { rows: shape[0] / symbols, symbols } : undefined
  }
  const axis = shape.includes(subcarriers) ? shape.indexOf(subcarriers) : shape.findIndex(fits)
  return axis < 0 ? undefined : { rows: shape[axis], symbols: shape[axis + 1] ?? shape[axis - 1] }
}

function keysOf(found: Found, isSent: boolean, sent: NumericArray[]): Omit<FileGuess, 'path'> {
  const { subcarriers, cpSamples, longCpExtraSamples, longCpPeriod, band, standard, spacingHz, firstSymbol } =
    found.guess
  const grid = isSent ? undefined : sent.map((array) => gridShape(array, found)).find(Boolean)
  const isAligned = isSent && firstSymbol !== undefined
  const [below, above] = [
    Math.floor(subcarriers / 2) + band.first,
    Math.ceil(subcarriers / 2) - 1 - band.last,
  ]
  const ownEdge = isAligned && Math.abs(below - above) <= 1 ? Math.min(below, above) : 0
  const isUsedRowsOnly = grid !== undefined && grid.rows < subcarriers
  const leavesOutDc = standard?.startsWith('LTE')
    ? LTE_ROWS.includes(grid?.rows ?? 0)
    : !standard?.startsWith('5G')
  const usual = longCpPeriod * Math.ceil(USUAL_FRAME / longCpPeriod)
  return {
    band,
    standard,
    knowsSymbols: isAligned || grid !== undefined,
    keys: {
      ...(spacingHz && { spacingHz }),
      subcarriers,
      symbols: isAligned
        ? frameOf(wholeSymbols(found), found.guess)
        : (grid?.symbols ?? Math.max(1, Math.min(usual, wholeSymbols(found) - 1))),
      cpSamples,
      centred: true,
      edgeSubcarriers: isUsedRowsOnly ? Math.floor((subcarriers - grid.rows) / 2) : ownEdge,
      dcNull: isUsedRowsOnly && standard !== undefined && leavesOutDc,
      longCpExtraSamples,
      ...(longCpExtraSamples > 0 && { longCpPeriod }),
      firstSymbol: isAligned ? firstSymbol : 0,
      halfSubcarrierShift: isAligned && found.guess.isInverted,
    },
  }
}

/** Transmitted samples are the cleaner witness. Beside a transmitted grid, the received ones must serve. */
export async function guessFiles(
  paths: Partial<CapturePaths>,
  settings: CaptureSettings,
): Promise<FileGuess | null> {
  const opened: Partial<Record<FileRole, Recording>> = {}
  try {
    for (const role of ['rx', 'tx'] as const)
      if (paths[role] !== undefined) opened[role] = await openRole(role, paths[role], settings)
    const { rx, tx } = opened
    const recordings = Object.values(opened)
    const rateOf = (own: Recording): number | undefined =>
      (own === tx ? stated([tx], 'sampleRateHz') : undefined) ??
      settings.sampleRateHz ??
      stated(recordings, 'sampleRateHz')
    const sent = tx ? candidates(tx, 'tx', settings.tx) : []
    const fromSent = tx && guessIn(tx.path, sent, rateOf(tx))
    const found = fromSent ?? (rx && guessIn(rx.path, candidates(rx, 'rx', settings.rx), rateOf(rx)))
    if (!found) return null
    // A lone file whose prefixes are exact is a transmitter's.
    const guess = keysOf(found, found === fromSent || (!tx && found.guess.likeness > EXACT_LIKENESS), sent)
    const carrierHz = stated(recordings, 'carrierHz')
    return { ...guess, path: found.path, keys: { ...(carrierHz && { carrierHz }), ...guess.keys } }
  } finally {
    for (const recording of Object.values(opened)) recording.close()
  }
}

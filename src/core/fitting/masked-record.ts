import { byAntenna, type Frame } from '../frame/frame'
import { complexes, countOf, type HeapArray, part, withScratch } from '../kernels/heap'
import { addScaled, clear, copyPadded, dot, duplicate, energy } from '../kernels/vector'
import { real } from '../numeric/complex'
import { sum } from '../numeric/scalar'
import { GROUP_SAMPLES, placeBodies, symbolsOf, takeWindows, toBodies, toGrid } from '../waveform/ofdm'
import {
  delayPeriod,
  frameSamples,
  hasTails,
  recordSamples,
  symbolStart,
  windowStart,
} from '../waveform/schedule'

export interface Span {
  first: number
  end: number
}

/**
 * Received samples, of which only some spans are known or wanted; the rest are zero. A demodulated grid is such a
 * record with its prefixes missing, so one fit in the time domain serves grids and samples alike.
 */
export interface MaskedRecord {
  frame: Frame
  /** Each antenna's `length` samples in turn. */
  samples: HeapArray
  length: number
  spans: Span[]
  /** Among unknown data or blanks: the symbols whose windows are the spans. Only their known cells count. */
  pilotSymbols?: number[]
  /** The number of samples or cells that count, over all antennas. */
  count: number
}

/** An echo between two samples rings ahead of itself, so the symbol after a frame reaches so far into it. */
const RUNG_SAMPLES = 4

/** Without noise, whatever lies this far below the record's energy is rounding error. */
const ROUNDING_FLOOR = 1e-20
/** The rounding of single precision, as in a file or the ground's filter, lies this far below its power, and is not like noise. */
const SINGLE_ROUNDING = 1e-13

/** The noise power under which a fit would only follow rounding. */
export function leastNoiseOf({ samples, count }: MaskedRecord, isSingle: boolean): number {
  return energy(samples) * Math.max(ROUNDING_FLOOR, isSingle ? SINGLE_ROUNDING / count : 0)
}

/** Zeros the cells of some adjacent symbols that are not known. */
function keepKnownCells({ waveform, resources }: Frame, { first, end }: Span, stream: HeapArray): void {
  const rows = waveform.subcarriers
  const some = symbolsOf(waveform, first, end - first)
  const start = symbolStart(waveform, first)
  const samples = part(stream, start, symbolStart(waveform, end) - start)
  const known = resources.known.subarray(first * rows, end * rows)
  withScratch(() => {
    const cells = toGrid(some, takeWindows(some, samples))
    for (let cell = 0; cell < known.length; cell++)
      if (!known[cell]) cells[2 * cell] = cells[2 * cell + 1] = 0
    placeBodies(samples, some, toBodies(some, cells), 0)
  })
}

/** Some symbols, as runs that stay in the cache. */
function groupsOf(symbols: number[], rows: number): Span[] {
  const groups: Span[] = []
  for (const symbol of symbols) {
    const last = groups.at(-1)
    if (last?.end === symbol && (last.end - last.first) * rows < GROUP_SAMPLES) last.end++
    else groups.push({ first: symbol, end: symbol + 1 })
  }
  return groups
}

/** Takes out what does not count, in each record-long part of `samples`. It is an orthogonal projection. */
export function applyMask({ frame, length, spans, pilotSymbols }: MaskedRecord, samples: HeapArray): void {
  const groups = groupsOf(pilotSymbols ?? [], frame.waveform.subcarriers)
  for (let offset = 0; offset < countOf(samples); offset += length) {
    for (const group of groups) keepKnownCells(frame, group, part(samples, offset, length))
    let known = 0
    for (const { first, end } of spans) {
      clear(samples, offset + known, offset + first)
      known = end
    }
    clear(samples, offset + known, offset + length)
  }
}

/** The same for points' echoes. In packets, those fill the known cells alone already. */
export function maskEchoes(record: MaskedRecord, echoes: HeapArray): void {
  applyMask(hasTails(record.frame.waveform) ? record : { ...record, pilotSymbols: undefined }, echoes)
}

/** What counts of one antenna's samples, in pieces. They are copied only where a mask picks out cells. */
export function partsWithin(
  record: MaskedRecord,
  samples: HeapArray,
): { first: number; samples: HeapArray }[] {
  const kept = record.pilotSymbols ? duplicate(samples) : samples
  if (record.pilotSymbols) applyMask(record, kept)
  return record.spans.map(({ first, end }) => ({ first, samples: part(kept, first, end - first) }))
}

/** Takes the best real multiple of what counts of an image from one antenna's residual, and returns that multiple. */
export function takeWithin(record: MaskedRecord, residual: HeapArray, image: HeapArray): number {
  const pairs = partsWithin(record, image).map(({ first, samples }) => [
    samples,
    part(residual, first, countOf(samples)),
  ])
  const stride =
    sum(pairs.map(([own, left]) => dot(own, left).re)) / sum(pairs.map(([own]) => energy(own))) || 0
  for (const [own, left] of pairs) addScaled(left, own, real(-stride))
  return stride
}

function recordOf(
  frame: Frame,
  mask: Pick<MaskedRecord, 'spans' | 'pilotSymbols'>,
  cells?: number,
): MaskedRecord {
  const { waveform, array } = frame
  const length = recordSamples(waveform)
  const samples = complexes(array.antennas * length)
  byAntenna(frame, frame.samples ?? frame.grid).forEach((received, antenna) => {
    const out = part(samples, antenna * length, length)
    if (frame.samples) copyPadded(out, 0, received, 0, length)
    else withScratch(() => placeBodies(out, waveform, toBodies(waveform, received), 0))
  })
  const count = array.antennas * (cells ?? sum(mask.spans.map(({ first, end }) => end - first)))
  const record = { frame, samples, length, ...mask, count }
  applyMask(record, samples)
  return record
}

/** Whether a received grid was given only where something was sent, so that its other cells are not measurements. */
export function isBlankElsewhere({
  waveform,
  samples,
  grid,
  resources: { known, knownCount },
}: Frame): boolean {
  if (samples || knownCount === known.length) return false
  if (delayPeriod(waveform) < Infinity) return true
  for (let cell = 0; cell < known.length; cell++)
    if (!known[cell] && (grid[2 * cell] || grid[2 * cell + 1])) return false
  return true
}

/** The FFT windows from a symbol on. Among unknown data or blanks, their known cells. */
export function windowRecord(frame: Frame, firstSymbol = frame.skipSymbols): MaskedRecord {
  const { waveform, resources } = frame
  const rows = waveform.subcarriers
  const spanOf = (symbol: number): Span => ({
    first: windowStart(waveform, symbol),
    end: windowStart(waveform, symbol) + rows,
  })
  const symbols = Array.from({ length: waveform.symbols - firstSymbol }, (_, index) => firstSymbol + index)
  if (resources.empty === 'silent' && !isBlankElsewhere(frame))
    return recordOf(frame, { spans: symbols.map(spanOf) })

  const pilotSymbols = symbols.filter((symbol) =>
    resources.known.subarray(symbol * rows, (symbol + 1) * rows).includes(1),
  )
  if (pilotSymbols.length === 0 && firstSymbol > frame.skipSymbols) return windowRecord(frame)
  const cells = sum(resources.known.subarray(firstSymbol * rows))
  return recordOf(frame, { spans: pilotSymbols.map(spanOf), pilotSymbols }, cells)
}

/**
 * Every sample that echoes up to `reachSymbols` late can explain. Where other symbols precede and follow the
 * frame, that leaves out the start, which holds their echoes, and the tail.
 */
export function wholeRecord(frame: Frame, reachSymbols = 1): MaskedRecord {
  const { waveform, samples } = frame
  const unknown = frame.neighbours === 'unknown' && delayPeriod(waveform) === Infinity
  const unsafeSymbols = unknown ? Math.min(reachSymbols, Math.floor((waveform.symbols - 1) / 2)) : 0
  const firstSymbol = Math.max(frame.skipSymbols, unsafeSymbols)
  if (!samples || frame.resources.empty === 'unknown') return windowRecord(frame, firstSymbol)
  const end = unknown
    ? frameSamples(waveform) - Math.min(RUNG_SAMPLES, waveform.subcarriers >> 4)
    : Math.min(countOf(samples) / frame.array.antennas, recordSamples(waveform))
  return recordOf(frame, { spans: [{ first: symbolStart(waveform, firstSymbol), end }] })
}

/** From the first sample that counts to the last. */
export function spanOf({ spans }: MaskedRecord): Span {
  return { first: spans[0].first, end: spans[spans.length - 1].end }
}

/** The shapes in which files hold grids. */
import { scaled, withoutRounding } from '../../core/capture/read/signals'
import { SettingError } from '../../core/capture/settings'
import type { GridLayout } from '../../core/capture/signal'
import { upload, withScratch } from '../../core/kernels/heap'
import { energy, fourthMoment } from '../../core/kernels/vector'
import { demodulate } from '../../core/waveform/ofdm'
import { frameSamples, symbolSamples } from '../../core/waveform/schedule'
import { bandSpan, dcRow, isUsedRow } from '../../core/waveform/waveform'
import { type NumericArray, stridesOf, wholeOf } from '../arrays/array'
import { checkFinite, type Expectation, type Recognised, withoutFiller } from './layout'
import { looksTransposed } from './square-axes'

interface GridSource {
  frames: number
  rows: number[]
  symbols: number
  /** Whether the symbols are sent over and over. Otherwise, those that are missing are the first. */
  isRepeated?: boolean
  fetch(frame: number): { values: Float64Array; rowStride: number; symbolStride: number }
}

/** The axes of frames, subcarriers and symbols, in the order in which they are tried. */
const GRID_AXES: Record<number, [frame: number | undefined, row: number, symbol: number][]> = {
  2: [
    [undefined, 0, 1],
    [undefined, 1, 0],
  ],
  3: [
    [0, 1, 2],
    [2, 0, 1],
    [0, 2, 1],
    [2, 1, 0],
  ],
}

const span = (first: number, length: number): number[] => Array.from({ length }, (_, row) => first + row)

/** The sets of rows that a grid may hold without being told where they lie. */
function usualRows({ waveform }: Expectation): number[][] {
  const { subcarriers, edgeSubcarriers: edge } = waveform
  const band = span(edge, bandSpan(waveform))
  const symmetric = waveform.centred && edge > 0 ? [span(edge, subcarriers - 2 * edge + 1)] : []
  const used = band.filter((row) => isUsedRow(waveform, row))
  return [span(0, subcarriers), band, used, span(edge, subcarriers - 2 * edge), ...symmetric]
}

/** The waveform's row for each row of a grid of this height, if such a grid fits. */
export function rowsOf(count: number, expected: Expectation): number[] | undefined {
  const { waveform, settings } = expected
  if (count < waveform.subcarriers && settings.firstSubcarrier !== undefined)
    return span(dcRow(waveform) + settings.firstSubcarrier, count)
  return usualRows(expected).find(({ length }) => length === count)
}

/** As many rows as the band has may also lie half on each side of DC, as Wi-Fi's 52 and LTE's 600 do. */
function rowsAroundDc(rows: number[], { waveform, settings }: Expectation): number[] | undefined {
  const { subcarriers, edgeSubcarriers, centred } = waveform
  const dc = dcRow(waveform)
  const isBand = edgeSubcarriers > 0 && rows.length === subcarriers - 2 * edgeSubcarriers && rows.includes(dc)
  if (!isBand || !centred || subcarriers % 2 === 1 || settings.firstSubcarrier !== undefined) return undefined
  return rows.map((row) => (row < dc ? row : row + 1))
}

/** A received grid may lack the symbols that are skipped. */
function symbolCounts({ role, waveform: { symbols }, settings }: Expectation): number[] {
  return role === 'rx' ? [symbols, symbols - (settings.skipSymbols ?? 0)] : [symbols]
}

function placed(expected: Expectation, source: GridSource, name: string): GridLayout {
  const { waveform, settings } = expected
  const { frames, rows, symbols } = source
  const height = waveform.subcarriers
  const missing = source.isRepeated ? 0 : waveform.symbols - symbols
  return {
    kind: 'grid',
    frames,
    rows,
    read(frame) {
      const { values, rowStride, symbolStride } = source.fetch(frame)
      const grid = new Float64Array(2 * height * waveform.symbols)
      for (let symbol = missing; symbol < waveform.symbols; symbol++) {
        const origin = ((symbol - missing) % symbols) * symbolStride
        for (let row = 0; row < rows.length; row++) {
          const from = 2 * (row * rowStride + origin)
          const to = 2 * (symbol * height + rows[row])
          grid[to] = values[from]
          grid[to + 1] = values[from + 1]
        }
      }
      if (settings.estimates) return withoutFiller(grid)
      const where = frames > 1 ? `frame ${frame}, ` : ''
      return checkFinite(
        grid,
        name,
        (cell) =>
          `${where}subcarrier ${rows.indexOf(cell % height)}, symbol ${Math.floor(cell / height) - missing}`,
      )
    },
  }
}

export function gridLayout(expected: Expectation, source: GridSource, name: string): GridLayout {
  const { subcarriers: height, centred } = expected.waveform
  const { rows } = source
  if (rows[0] < 0 || rows[rows.length - 1] >= height) {
    const hint = centred ? '' : '; subcarriers below DC need "centred": true in the waveform'
    throw new SettingError(
      'firstSubcarrier',
      `${name}: from that first subcarrier, its ${rows.length} rows do not fit in ${height}${hint}`,
    )
  }
  const others = rowsAroundDc(rows, expected)
  return {
    ...placed(expected, source, name),
    aroundDc: others && placed(expected, { ...source, rows: others }, name),
  }
}

export function shapedGrid(array: NumericArray, expected: Expectation, name: string): Recognised | undefined {
  const { shape } = array
  const { layout } = expected.settings[expected.role]
  for (const [frameAxis, rowAxis, symbolAxis] of GRID_AXES[shape.length] ?? []) {
    const rows = rowsOf(shape[rowAxis], expected)
    const symbols = shape[symbolAxis]
    if (
      !rows ||
      !symbolCounts(expected).includes(symbols) ||
      (layout === 'transposed' && rowAxis < symbolAxis)
    )
      continue
    const strides = stridesOf(shape.map((size, axis) => (axis === frameAxis ? 1 : size)))
    const fetch: GridSource['fetch'] = (frame) => ({
      values: array.read(shape.map((size, axis) => (axis === frameAxis ? [frame, 1] : [0, size]))),
      rowStride: strides[rowAxis],
      symbolStride: strides[symbolAxis],
    })
    const frames = frameAxis === undefined ? 1 : shape[frameAxis]
    const grid = gridLayout(expected, { frames, rows, symbols, fetch }, name)
    if (shape[rowAxis] !== symbols || layout !== 'auto') return grid
    const code = looksTransposed(array, rowAxis, symbolAxis) ? 'square-transposed' : 'square'
    return { ...grid, said: { code, file: name, values: { role: expected.role } } }
  }
  return undefined
}

/** Grids in a format that keeps no shape. Unless that is stated, it must be too short to be samples. */
export function flatGrid(array: NumericArray, expected: Expectation, name: string): Recognised | undefined {
  const { waveform, settings, role } = expected
  const { layout } = settings[role]
  const [length] = array.shape
  const isStated = layout === 'grid' || layout === 'transposed'
  if (array.shape.length !== 1 || (!isStated && length >= frameSamples(waveform))) return undefined
  const counts = symbolCounts(expected)
  const sizes = [
    waveform.subcarriers,
    ...counts.map((count) => length / count),
    ...usualRows(expected).map((rows) => rows.length),
  ].flatMap((height) => counts.map((symbols) => ({ height, symbols, cells: height * symbols })))
  const size = sizes.find(
    ({ height, cells }) =>
      Number.isInteger(height) &&
      (isStated ? length % cells === 0 : length === cells) &&
      rowsOf(height, expected),
  )
  if (!size) return undefined
  const { height, symbols, cells } = size
  const strides =
    layout === 'transposed' ? { rowStride: symbols, symbolStride: 1 } : { rowStride: 1, symbolStride: height }
  const fetch: GridSource['fetch'] = (frame) => ({ values: array.read([[frame * cells, cells]]), ...strides })
  const grid = gridLayout(
    expected,
    { frames: length / cells, rows: rowsOf(height, expected)!, symbols, fetch },
    name,
  )
  if (isStated || symbols === 1) return grid
  if (height === waveform.subcarriers)
    return { ...grid, said: { code: 'too-short-for-samples', file: name, values: { values: length } } }
  return {
    ...grid,
    said: { code: 'flat-grid', file: name, values: { role, values: length, rows: height } },
    isLoose: true,
  }
}

/** Near 1 for a constellation, and 2 for the samples that it makes. */
function peakiness(values: Float64Array): number {
  const used = values.filter((_, index) => values[index] !== 0 || values[index ^ 1] !== 0)
  return withScratch(() => ((used.length / 2) * fourthMoment(upload(used))) / energy(upload(used)) ** 2)
}

/** One symbol's subcarriers, if these are its samples, with or without the prefix. */
function demodulatedSymbol(
  values: Float64Array,
  { waveform, settings }: Expectation,
): Float64Array | undefined {
  const { layout } = settings.tx
  const body = 2 * waveform.subcarriers
  const hasPrefix = values.length > body
  if (values.length < body || (!hasPrefix && (layout === 'grid' || layout === 'transposed'))) return undefined
  const single = {
    ...waveform,
    symbols: 1,
    cpSamples: 0,
    longCpExtraSamples: 0,
    phaseCompensation: undefined,
  }
  const cells = withScratch(() =>
    withoutRounding(scaled(demodulate(single, upload(values.subarray(-body))).slice())),
  )
  return hasPrefix || layout === 'samples' || peakiness(cells) < 0.95 * peakiness(values) ? cells : undefined
}

/** A transmitter that sends one symbol, or a few, over and over. */
export function repeatedSymbols(
  array: NumericArray,
  expected: Expectation,
  name: string,
): Recognised | undefined {
  const { waveform } = expected
  const { shape } = array
  const withPrefix = [symbolSamples(waveform), symbolSamples(waveform) + waveform.longCpExtraSamples]
  const isSamples = shape.length === 1 && array.complex && withPrefix.includes(shape[0])
  const rowAxis = shape.findIndex(
    (size, axis) => rowsOf(size, expected) && waveform.symbols % (shape[1 - axis] ?? 1) === 0,
  )
  if (shape.length > 2 || (rowAxis < 0 && !isSamples)) return undefined
  const stored = scaled(checkFinite(array.read(wholeOf(shape)), name, (element) => `element ${element}`))
  const cells = shape.length === 1 && array.complex ? demodulatedSymbol(stored, expected) : undefined
  const [strides, symbols] = [stridesOf(shape), shape.length === 1 ? 1 : shape[1 - rowAxis]]
  const source: GridSource = {
    frames: 1,
    rows: rowsOf(cells ? waveform.subcarriers : shape[rowAxis], expected)!,
    symbols,
    isRepeated: true,
    fetch: () => ({
      values: cells ?? stored,
      rowStride: strides[rowAxis] ?? 1,
      symbolStride: strides[1 - rowAxis] ?? 0,
    }),
  }
  const form = cells ? 'samples' : 'subcarriers'
  return {
    ...gridLayout(expected, source, name),
    said: { code: 'repeated-symbols', file: name, values: { symbols, form } },
    isLoose: true,
  }
}

import { InputError } from '../../core/messages/input-error'
import { decodeText } from '../../shared/text/decode'
import { counted } from '../../core/messages/numbers'
import { quoted } from '../../shared/text/suggest'
import { packedArray, type Contents } from '../arrays/array'
import { headOf, memorySource, type ByteSource } from '../arrays/bytes'
import { bytesOf, FLOAT64 } from '../arrays/elements'
import { cellsOf, decimalCommas, emptyCell, filledColumns, readCell, withUnquotedCommas } from './text-cells'
import { bodyOf, linesOf } from './text-titles'

/** Text is read whole. */
const TEXT_LIMITS = { bytes: 256 * 2 ** 20, numbers: 2 ** 24 }
/** Fewer rows could rise evenly by chance. */
const MIN_COUNTED_ROWS = 8
/** So many NaNs are a recorder's filler, which may lie outside the frames. Fewer are missing values. */
const MIN_FILLER_CELLS = 4
/** pandas heads its columns 0, 1, 2… when they have no names, and leaves the head of its index empty. */
const NUMBERED_TITLES = /^([,;\t]0([,;\t]1)?|0[,;\t]1)(?=\n[^\n]{0,60}\d[.,]\d{4})|^0(?=\n\()/

const SEPARATOR = /[,;|]/
const BLANK_CELL = /(^|[,;|])[\s"']{0,40}([,;|]|$)/

interface Row {
  line: string
  lineNumber: number
}

interface Table {
  /** Row by row, as pairs of real and imaginary parts. */
  values: Float64Array
  rows: number
  columns: number
  complex: boolean
}

export function looksLikeText(source: ByteSource): boolean {
  // Samples of any binary type are full of control codes.
  const text = decodeText(headOf(source, 4096))
  return /\d/.test(text) && !/[^\P{Cc}\t\n\r\f]/u.test(text.slice(0, -1))
}

/** Plain digits, signs, spaces and line ends, without the padding that old tools leave at the end. */
export function wholeText(source: ByteSource): string {
  if (source.size > TEXT_LIMITS.bytes) {
    throw new InputError(
      `a text file may have ${TEXT_LIMITS.bytes / 2 ** 20} MiB at most; save it as NPY or raw IQ`,
    )
  }
  const text = decodeText(source.read(0, source.size)).normalize('NFKC')
  let end = text.length
  while (end > 0 && '\0\x1a'.includes(text[end - 1])) end--
  return text
    .slice(0, end)
    .replace(/\r{1,2}\n|[\r\u0085\u2028\u2029]/g, '\n')
    .replace(/[−–]/g, '-')
    .replace(/[\uFEFF\u200b]/g, '')
}

/** Refuses a cell that is empty in one row and filled in the other. A column that is empty throughout is no fault. */
function checkSameCells(rows: [Row, Row], decimalComma: boolean, separator: RegExp): void {
  const filled = rows.map(({ line }) => filledColumns(line, decimalComma, separator))
  rows.forEach(({ lineNumber }, index) => {
    const column = filled[index].findIndex((isFilled, at) => !isFilled && filled[1 - index][at])
    if (column >= 0) throw emptyCell(lineNumber, column)
  })
}

function readTable(body: string, firstLine: number, decimalComma: boolean): Table {
  let values = new Float64Array(4096)
  let [length, rows, columns, complex] = [0, 0, 0, false]
  let [nans, firstNan] = [0, '']
  let lineNumber = firstLine - 1
  let first: (Row & { hasBlank: boolean }) | undefined
  for (const line of linesOf(body)) {
    lineNumber++
    const rowStart = length
    for (const [cell] of cellsOf(line, decimalComma)) {
      if (length === values.length) {
        if (length / 2 >= TEXT_LIMITS.numbers)
          throw new InputError(
            `the text holds more than the limit of ${TEXT_LIMITS.numbers} numbers; save it as NPY or raw IQ`,
          )
        const larger = new Float64Array(2 * length)
        larger.set(values)
        values = larger
      }
      const kind = readCell(cell, values, length)
      if (!kind || !Number.isFinite(values[length]) || !Number.isFinite(values[length + 1])) {
        const place = `line ${lineNumber}, column ${(length - rowStart) / 2 + 1}`
        const fault = `${place}: ${quoted(cell)} is ${kind ? 'NaN or infinite' : 'not a number'}`
        if (!kind || !/nan/i.test(cell)) throw new InputError(fault)
        if (nans++ === 0) firstNan = fault
      }
      complex ||= kind === 'complex'
      length += 2
    }
    const count = (length - rowStart) / 2
    if (count === 0) continue
    if (rows++ === 0) columns = count
    const hasBlank = BLANK_CELL.test(line)
    first ??= { line, lineNumber, hasBlank }
    if (hasBlank || first.hasBlank) checkSameCells([first, { line, lineNumber }], decimalComma, SEPARATOR)
    if (count === columns) continue
    // Tabs also align, so two in a row mean an empty cell only where a number is missing.
    checkSameCells([first, { line, lineNumber }], decimalComma, /\t/)
    throw new InputError(
      `line ${lineNumber} has ${counted(count, 'number')}, and line ${first.lineNumber} has ${columns}`,
    )
  }
  if (nans > 0 && nans < MIN_FILLER_CELLS) throw new InputError(firstNan)
  if (rows === 0) throw new InputError('the text holds no rows of numbers')
  return { values, rows, columns, complex }
}

/** Whether the first column counts samples or time. Times are often printed with few digits. */
function firstColumnCounts({ values, rows, columns }: Table): boolean {
  if (rows < MIN_COUNTED_ROWS || columns < 2) return false
  const step = (values[2 * (rows - 1) * columns] - values[0]) / (rows - 1)
  for (let row = 0; row < rows; row++) {
    if (!(Math.abs(values[2 * row * columns] - values[0] - row * step) < step / 2)) return false
  }
  return true
}

/** The table from a column on, without imaginary parts if it has none. */
function packed({ values, rows, columns, complex }: Table, firstColumn: number): Float64Array {
  const parts = complex ? 2 : 1
  const numbers = new Float64Array(rows * (columns - firstColumn) * parts)
  for (let cell = 0, index = 0; cell < rows * columns; cell++) {
    if (cell % columns < firstColumn) continue
    for (let part = 0; part < parts; part++) numbers[index++] = values[2 * cell + part]
  }
  return numbers
}

/** Two real columns are I and Q, and a lone real column or row alternates them. Anything wider is a matrix. */
export function readText(name: string, source: ByteSource): Contents {
  const text = wholeText(source)
  if (text.match(/^# name: /gm)?.[1])
    throw new InputError("this is Octave's text format with several variables; use save -v7")
  const { titles, isIq, firstLine, diagnostics, ...rest } = bodyOf(text.replace(NUMBERED_TITLES, ''))
  if (NUMBERED_TITLES.test(text)) diagnostics.push({ code: 'numbered-columns' })
  const body = withUnquotedCommas(rest.text)
  const commas = decimalCommas(body)
  if (commas === 'perhaps' && titles.length < 2) diagnostics.push({ code: 'decimal-commas' })
  const table = readTable(body, firstLine, commas === true)
  const { rows, complex } = table
  const firstColumn = !(isIq && table.columns === 2) && firstColumnCounts(table) ? 1 : 0
  if (firstColumn > 0 && titles.length === 0) diagnostics.push({ code: 'index-column' })

  const columns = table.columns - firstColumn
  const numbers = packed(table, firstColumn)
  const isVector = rows === 1 || columns <= (complex ? 1 : 2)
  if (!complex && columns === 1 && (/^(i|re|real)$/i.test(titles.at(-1)!) || (isIq && titles.length === 2))) {
    throw new InputError(
      'by its titles, the file should have a column of I and one of Q, but only one holds numbers',
    )
  }
  if (isVector && numbers.length % 2 === 1) {
    throw new InputError(
      `the file holds ${numbers.length} numbers, an odd count, so they cannot alternate I and Q`,
    )
  }
  const layout = isVector
    ? { shape: [numbers.length / 2], complex: true }
    : { shape: [rows, columns], complex }
  return {
    format: 'text',
    arrays: [packedArray(name, memorySource(bytesOf(numbers)), { ...layout, type: FLOAT64 })],
    diagnostics,
  }
}

import { InputError } from '../../core/errors'
import { decodeText } from '../../shared/text/decode'
import { packedArray, type Contents } from '../arrays/array'
import { headOf, memorySource, type ByteSource } from '../arrays/bytes'
import { bytesOf, FLOAT64 } from '../arrays/elements'
import { readTable, type Table } from './text-table'

export const MAX_TEXT_BYTES = 256 * 2 ** 20

const IN_PHASE = /^(\w+[ _.-])?(i|re|real|in.?phase)(?![a-z])/i
const QUADRATURE = /^(\w+[ _.-])?(q|im|imag|imaginary|quad|quadrature)(?![a-z])/i
const ANGLE = /^(phase|angle|ang|arg|deg|rad)(?![a-z])/i
/** Fewer rows could rise evenly by chance. */
const MIN_COUNTED_ROWS = 8

export function looksLikeText(source: ByteSource): boolean {
  // Samples of any binary type are full of control codes.
  const text = decodeText(headOf(source, 4096))
  return /\d/.test(text) && !/[^\P{Cc}\t\n\r\f]/u.test(text.slice(0, -1))
}

const realAt = ({ values, columns }: Table, row: number, column: number): number =>
  values[2 * (row * columns + column)]

/** pandas heads its columns 0, 1, 2… when they have no names, and leaves the head of its index empty. */
function withoutNumberedTitles(text: string): { text: string; dropped: boolean } {
  const title = /^([,;\t]0([,;\t]1)?|0[,;\t]1)(?=\r?\n[^\n]*\d[.,]\d{4})|^0(?=\r?\n\()/.exec(text)
  return title ? { text: text.slice(title[0].length), dropped: true } : { text, dropped: false }
}

/** Whether the first column counts samples or time. Times are often printed with few digits. */
function firstColumnCounts(table: Table): boolean {
  if (table.rows < MIN_COUNTED_ROWS || table.columns < 2) return false
  const first = realAt(table, 0, 0)
  const step = (realAt(table, table.rows - 1, 0) - first) / (table.rows - 1)
  for (let row = 0; row < table.rows; row++) {
    if (!(Math.abs(realAt(table, row, 0) - first - row * step) < step / 2)) return false
  }
  return true
}

/** The columns that hold the signal, I before Q where the titles tell them apart. */
function signalColumns(table: Table): number[] {
  const { titles, columns } = table
  const all = Array.from({ length: columns }, (_, column) => column)
  const counts = firstColumnCounts(table)
  const signal = counts ? all.slice(1) : all
  // The index of a data frame has no title.
  const names = counts && titles.length === columns - 1 ? ['', ...titles] : titles
  if (names.length !== columns || table.complex) return signal
  const [inPhase, quadrature] = [IN_PHASE, QUADRATURE].map((name) =>
    signal.filter((column) => name.test(names[column])),
  )
  if (inPhase.length === 1 && quadrature.length === 1 && inPhase[0] !== quadrature[0])
    return [...inPhase, ...quadrature]
  const angle = names.find((name) => ANGLE.test(name))
  if (angle)
    throw new InputError(`the column "${angle}" looks like an angle; save I and Q, not magnitude and phase`)
  return signal
}

/** Two real columns are I and Q, and a lone real column or row alternates them. Anything wider is a matrix. */
export function readText(name: string, source: ByteSource): Contents {
  if (source.size > MAX_TEXT_BYTES) {
    throw new InputError(
      `a text file may have ${MAX_TEXT_BYTES / 2 ** 20} MiB at most; save it as NPY or raw IQ`,
    )
  }
  const { text, dropped } = withoutNumberedTitles(
    decodeText(source.read(0, source.size)).replace(/[\0\cZ]{1,4096}$/, ''),
  )
  if (text.match(/^# name: /gm)?.[1])
    throw new InputError("this is Octave's text format with several variables; use save -v7")
  const table = readTable(text)
  const { rows, columns, values, warnings } = table
  if (dropped) warnings.push('the first line is taken to number the columns, and is skipped')
  const kept = signalColumns(table)
  if (kept[0] > 0 && table.titles.length === 0)
    warnings.push('the first column rises evenly, and is skipped as an index')

  const parts = table.complex ? 2 : 1
  const numbers = new Float64Array(rows * kept.length * parts)
  for (let row = 0, index = 0; row < rows; row++) {
    for (const column of kept) {
      for (let part = 0; part < parts; part++) numbers[index++] = values[2 * (row * columns + column) + part]
    }
  }
  const isVector = rows === 1 || kept.length <= (table.complex ? 1 : 2)
  if (isVector && numbers.length % 2 === 1) {
    throw new InputError(
      `the file holds ${numbers.length} numbers, an odd count, so they cannot alternate I and Q`,
    )
  }
  const layout = isVector
    ? { shape: [numbers.length / 2], complex: true }
    : { shape: [rows, kept.length], complex: table.complex }
  return {
    format: 'text',
    arrays: [packedArray(name, memorySource(bytesOf(numbers)), { ...layout, type: FLOAT64 })],
    warnings,
  }
}

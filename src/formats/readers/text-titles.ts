/** The rows above a text file's numbers, and what they say of its columns. */
import Papa from 'papaparse'
import type { Diagnostic } from '../../core/diagnostics/catalogue'
import { InputError } from '../../core/messages/input-error'
import { quoted } from '../../shared/text/suggest'
import { emptyCell, isRowOfNumbers, readCell } from './text-cells'

const MAX_TITLE_ROWS = 1000
const MAX_TITLE_CHARACTERS = 4096

const IN_PHASE = /^(\w+[ _.-])?(i|re|real|in.?phase)(?![a-z])/i
const QUADRATURE = /^(\w+[ _.-])?(q|im|imag|imaginary|quad|quadrature)(?![a-z])/i
const ANGLE = /^(phase|angle|ang|arg|deg|rad)(?![a-z])/i
const MISSING_VALUE = /^(n\/?a|null|none|#N\/A|#[A-Z/0]+[!?])$/i
/** A spreadsheet's errors, such as #DIV/0!, are no comments. */
const COMMENT = /(#(?!N\/A|[A-Z/0]{3,8}[!?])|\/\/|^[ \t]{0,40}(%|```)).*/gm

export interface Body {
  /** The lines from the first row of numbers on, without comments. */
  text: string
  firstLine: number
  /** The cells of the last title row. */
  titles: string[]
  /** The titles name I and Q, so a row must hold both. */
  isIq: boolean
  diagnostics: Diagnostic[]
}

export function* linesOf(text: string): Generator<string> {
  for (let start = 0; start < text.length;) {
    const found = text.indexOf('\n', start)
    const end = found < 0 ? text.length : found
    yield text.slice(start, end)
    start = end + 1
  }
}

const delimiterOf = (row: string): string | undefined =>
  ['\t', ';', '|', ','].find((mark) => row.includes(mark))

function cellsOf(row: string, delimiter: string | undefined): string[] {
  if (!delimiter) return row.trim().split(/ +/)
  const cells = row.includes('"')
    ? (Papa.parse<string[]>(row, { delimiter }).data[0] ?? [])
    : row.split(delimiter)
  return cells.map((cell) => cell.trim())
}

const titlesOf = (row: string): string[] => {
  const bare = row.slice(0, MAX_TITLE_CHARACTERS).replace(/^\s*[#%]/, '')
  return cellsOf(bare, delimiterOf(bare))
}

function iqColumns(titles: string[]): number[] | undefined {
  const [inPhase, quadrature] = [IN_PHASE, QUADRATURE].map((name) =>
    titles.flatMap((title, column) => (name.test(title) ? [column] : [])),
  )
  return inPhase.length === 1 && quadrature.length === 1 && inPhase[0] !== quadrature[0]
    ? [...inPhase, ...quadrature]
    : undefined
}

/** The I and Q columns of the rows under a title row, if the first of those rows bears the titles out. */
function pickColumns(titleRow: string, rest: string, firstLine: number): string | undefined {
  const titles = titlesOf(titleRow)
  const columns = iqColumns(titles)
  if (!columns) return undefined
  const delimiter = delimiterOf(titleRow)
  const pick = (row: string, offset: number, rows: string): string => {
    const cells = cellsOf(row, delimiter)
    const empty = columns.find((column) => cells[column] === '')
    if (empty !== undefined && cells.some(isRowOfNumbers))
      throw emptyCell(firstLine + rows.slice(0, offset).split('\n').length - 1, empty)
    // A row of another width, such as one with unquoted decimal commas, is left whole to be refused by its line.
    return cells.slice(titles.length).some(Boolean) ? row : columns.map((column) => cells[column]).join(';')
  }
  const first = /^.*\d.*$/m.exec(rest.slice(0, 2 ** 16).replace(COMMENT, ''))?.[0] ?? ''
  const cells = cellsOf(first, delimiter)
  if (cells.length < titles.length || !columns.some((column) => isRowOfNumbers(cells[column])))
    return undefined
  if (!delimiter && cells.length > titles.length) return undefined
  // Rows of units may come between the titles and the numbers.
  const withoutUnits = (rows: string): string =>
    rows.replace(/.+/g, (row) =>
      cellsOf(row, delimiter).some((cell) => MISSING_VALUE.test(cell) || readCell(cell)) ? row : '',
    )
  return rest
    .replace(COMMENT, '')
    .replace(/^[^\d]{0,1000}\n/, withoutUnits)
    .replace(/.+/g, pick)
}

/** A damaged first row of numbers must not pass for a title, which would shift every sample by one. */
function checkLastTitle(row: string, line: number, firstRow: string): Diagnostic[] {
  const cells = cellsOf(row.replace(COMMENT, ''), delimiterOf(row)).filter(Boolean)
  const isAsWide = cells.length === cellsOf(firstRow, delimiterOf(firstRow)).filter(Boolean).length
  const bad =
    cells.find((cell) => MISSING_VALUE.test(cell)) ??
    (isAsWide &&
      cells.some(isRowOfNumbers) &&
      cells.find((cell) => /\d[.,]\d/.test(cell) && !isRowOfNumbers(cell)))
  if (bad) throw new InputError(`line ${line}: ${quoted(bad)} is not a number`)
  return isAsWide && cells.some(isRowOfNumbers)
    ? [{ code: 'title-with-numbers', values: { line, row: quoted(row) } }]
    : []
}

export function bodyOf(text: string): Body {
  let title = { row: '', line: 0 }
  let [offset, line] = [0, 1]
  for (const row of linesOf(text)) {
    const start = row.slice(0, MAX_TITLE_CHARACTERS)
    const uncommented = start.replace(COMMENT, '')
    if (isRowOfNumbers(uncommented)) {
      const titles = titlesOf(title.row).filter(Boolean)
      const angle = titles.length > 1 && titles.find((name) => ANGLE.test(name))
      if (angle)
        throw new InputError(
          `the column ${quoted(angle)} looks like an angle; save I and Q, not magnitude and phase`,
        )
      const diagnostics = checkLastTitle(title.row, title.line, uncommented)
      return {
        text: text.slice(offset).replace(COMMENT, ''),
        firstLine: line,
        titles,
        isIq: Boolean(iqColumns(titles)),
        diagnostics,
      }
    }
    offset += row.length + 1
    const picked = pickColumns(start, text.slice(offset), line + 1)
    if (picked !== undefined)
      return { text: picked, firstLine: line + 1, titles: ['I', 'Q'], isIq: true, diagnostics: [] }
    if (/[^\s,;"]/.test(start)) title = { row: start, line }
    if (line++ > MAX_TITLE_ROWS) break
  }
  throw new InputError(
    'the text holds no rows of numbers; if only some columns are numbers, title them I and Q',
  )
}

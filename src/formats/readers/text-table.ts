/** Finds the numbers in a text file, whatever its separators, decimal mark, titles and comments. */
import { InputError } from '../../core/errors'
import { quoted } from '../../shared/text/suggest'
import { MAX_UNPACKED_BYTES } from '../arrays/unpack'

export interface Table {
  /** Row by row, as pairs of real and imaginary parts. */
  values: Float64Array
  rows: number
  columns: number
  complex: boolean
  /** The cells of the last title row. */
  titles: string[]
  warnings: string[]
}

const DIGITS = String.raw`(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?|nan|inf(?:inity)?)`
const REAL = new RegExp(`^[+-]?${DIGITS}$`, 'i')
/** NumPy writes a negative imaginary part as "+-". */
const COMPLEX = new RegExp(`^(?:([+-]?${DIGITS})(?=[+-]))?\\+?([+-]?)(${DIGITS})\\*?(?:[ij]|im)$`, 'i')
const PAIR = new RegExp(String.raw`\(\s*([+-]?${DIGITS})\s*,\s*([+-]?${DIGITS})\s*\)`, 'gi')
const CELL = /[^\s,;|"'()[\]{}]+/g
const MAX_CELL_CHARACTERS = 200
const MAX_TITLE_ROWS = 1000

function toNumber(text: string): number {
  const value = Number(text)
  return Number.isNaN(value) ? Number(text.replace(/d/i, 'e')) : value
}

/** Writes a cell's value, and tells what kind of number it is, if any. */
function readCell(cell: string, values: Float64Array, index: number): 'real' | 'complex' | undefined {
  if (cell.length > MAX_CELL_CHARACTERS) return undefined
  if (REAL.test(cell)) {
    values[index] = toNumber(cell)
    return 'real'
  }
  const [, real = '0', sign, imaginary] = COMPLEX.exec(cell) ?? []
  if (imaginary === undefined) return undefined
  values[index] = toNumber(real)
  values[index + 1] = toNumber(sign + imaginary)
  return 'complex'
}

function cellsOf(line: string, decimalComma: boolean): IterableIterator<RegExpMatchArray> {
  let plain = decimalComma ? line.replace(/,(?=\d)/g, '.') : line
  if (plain.includes('(')) plain = plain.replace(PAIR, ' $1+$2j ')
  // "1 + 2i" and "1 +2i" are one number.
  if (/[ij]/i.test(plain))
    plain = plain
      .replace(/(?<=[\d.]) {0,8}([+-]) {0,8}(?=[\d.]+(?:[ed][+-]?\d+)? ?\*?[ij])/gi, '$1')
      .replace(/(?<=\d) (?=[ij])/gi, '')
  return plain.matchAll(CELL)
}

function isNumbers(line: string): boolean {
  const scratch = new Float64Array(2)
  return [false, true].some((decimalComma) => {
    const cells = [...cellsOf(line.slice(0, 4096), decimalComma)].slice(0, 20)
    return cells.length > 0 && cells.every(([cell]) => readCell(cell, scratch, 0))
  })
}

/** Whether commas mark decimals, judged from all the numbers. Where they could be read two ways, it says so. */
function hasDecimalCommas(body: string, titles: string[], warnings: string[]): boolean {
  if (!/\d,\d/.test(body)) return false
  // A comma with a sign, a space or a letter beside it, or two in one number, can only separate.
  if (/[^\d\s",],|\d,[ \t]{0,8}[+\-.(]|\d,[ \t]{1,8}\d|\d,\d+,\d/.test(body)) return false
  const hasOtherSeparator = /\d[ij"]?[ \t]{0,40}[;| \t][ \t"]{0,40}[+\-\d]|"[+-]?\d+,\d/.test(body)
  if (body.includes('.')) {
    const mixed = hasOtherSeparator && /\d[\d.]{0,20},\d[\d.]{0,20}/.exec(body)
    if (mixed)
      throw new InputError(
        `${quoted(mixed[0])}: the file mixes points and commas in its numbers; save it without thousands separators`,
      )
    return false
  }
  const isFraction = /(?<!\d)0,\d|,(?:\d{1,2}|\d{4,})(?!\d)/.test(body)
  if (hasOtherSeparator && !isFraction) {
    const example = /\d{1,3},\d{3}/.exec(body)![0]
    throw new InputError(
      `the comma in "${example}" may mark decimals or thousands; save the file with decimal points and no thousands separators`,
    )
  }
  // Each line is "a,b". A second column would have negative numbers too, and no leading zeros.
  if (hasOtherSeparator || /-|,0\d|\d[eij]/i.test(body)) return true
  if (titles.length < 2)
    warnings.push('each line is read as two whole numbers, though its comma may mark decimals')
  return false
}

function* linesOf(text: string): Generator<string> {
  for (let start = 0; start < text.length;) {
    const found = text.indexOf('\n', start)
    const end = found < 0 ? text.length : found
    yield text.slice(start, end)
    start = end + 1
  }
}

/** Splits off the rows above the first row of numbers. */
function splitTitles(text: string): { titleRows: string[]; body: string } {
  const titleRows: string[] = []
  let offset = 0
  for (const line of linesOf(text)) {
    if (isNumbers(line.replace(/[#%].*/, ''))) return { titleRows, body: text.slice(offset) }
    if (titleRows.push(line) > MAX_TITLE_ROWS) break
    offset += line.length + 1
  }
  throw new InputError('the text holds no rows of numbers')
}

export function readTable(text: string): Table {
  const split = splitTitles(
    text
      .replace(/\r+\n|[\r\u0085\u2028]/g, '\n')
      .replace(/[−–]/g, '-')
      .replace(/[\uFEFF\u200b]/g, '')
      .replace(/\u00a0/g, ' '),
  )
  const body = split.body.replace(/(#|\/\/|^[ \t]{0,40}%).*/gm, '')
  const titleRow =
    split.titleRows
      .filter((row) => /[^\s,;"]/.test(row))
      .pop()
      ?.slice(0, 4096)
      .replace(/^\s*[#%]/, '') ?? ''
  const titles = titleRow
    .split(/[,;|\t]/.test(titleRow) ? /[,;|\t]/ : / +/)
    .map((title) => title.replace(/["']/g, '').trim())
    .filter(Boolean)
  const warnings = /^\W{0,3}\d+[.,]\d/.test(titleRow)
    ? [`${quoted(titleRow)} is not all numbers, and is skipped as a title`]
    : []
  const decimalComma = hasDecimalCommas(body, titles, warnings)

  let values = new Float64Array(4096)
  let [length, rows, columns, complex] = [0, 0, 0, false]
  let lineNumber = split.titleRows.length
  for (const line of linesOf(body)) {
    lineNumber++
    const rowStart = length
    for (const [cell] of cellsOf(line, decimalComma)) {
      if (length === values.length) {
        if (values.byteLength >= MAX_UNPACKED_BYTES)
          throw new InputError(
            `the text holds more than the limit of ${length / 2} numbers; save it as NPY or raw IQ`,
          )
        const larger = new Float64Array(2 * length)
        larger.set(values)
        values = larger
      }
      const kind = readCell(cell, values, length)
      if (!kind) throw new InputError(`line ${lineNumber}: ${quoted(cell)} is not a number`)
      if (!Number.isFinite(values[length]) || !Number.isFinite(values[length + 1])) {
        const place = `line ${lineNumber}, column ${(length - rowStart) / 2 + 1}`
        throw new InputError(`${place}: ${quoted(cell)} is NaN or infinite`)
      }
      complex ||= kind === 'complex'
      length += 2
    }
    const count = (length - rowStart) / 2
    if (count === 0) continue
    if (rows++ === 0) columns = count
    if (count !== columns)
      throw new InputError(`line ${lineNumber} has ${count} numbers, and the lines above it have ${columns}`)
  }
  if (rows === 0) throw new InputError('the text holds no rows of numbers')
  return { values: values.subarray(0, length), rows, columns, complex, titles, warnings }
}

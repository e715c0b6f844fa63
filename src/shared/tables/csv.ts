import Papa from 'papaparse'
import { columnHeading, type Table } from './table'

/** How a spreadsheet recognises a formula. Numbers are never escaped. */
const FORMULA_START = /^\s*[=+\-@]|^[\t\r]/

/** CSV with full precision. Text that a spreadsheet would run gets a leading apostrophe. */
export function tableToCsv({ columns, rows }: Table): string {
  const csv = Papa.unparse([columns.map(columnHeading), ...rows], { escapeFormulae: FORMULA_START }) + '\r\n'
  // Excel reads UTF-8 only after a byte-order mark, which plain ASCII can do without.
  return /[^\p{ASCII}]/u.test(csv) ? `\ufeff${csv}` : csv
}

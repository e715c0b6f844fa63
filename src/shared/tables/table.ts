import { fixed, isLevel, significant } from '../../core/messages/numbers'

/** Undefined where there is no value. */
export type Cell = string | number | undefined

export interface Column {
  title: string
  unit?: string
  help?: string
  /** Text is set to the left, numbers to the right. */
  isText?: boolean
  /** Decimals to show. Without them a number shows three significant digits. Files keep every digit. */
  decimals?: number
  /** A value too small for the decimals is shown as less than one of them, since zero would be untrue. */
  isNeverZero?: boolean
}

/** Rows that the window, CSV files and reports all present. */
export interface Table {
  title: string
  columns: Column[]
  rows: Cell[][]
  /** What a reader must know to read the rows rightly. It stands under them, but not in a CSV file. */
  note?: string
}

export function columnHeading({ title, unit }: Column): string {
  return unit ? `${title} (${unit})` : title
}

export function cellText(cell: Cell, { decimals, unit, isNeverZero }: Column): string {
  if (typeof cell === 'string') return cell
  if (unit === 'dB' && !isLevel(cell)) return fixed(undefined, 0)
  const least = 10 ** -(decimals ?? Infinity)
  if (isNeverZero && cell && cell < least) return `<${fixed(least, decimals!)}`
  return decimals === undefined ? significant(cell) : fixed(cell, decimals)
}

export function withoutEmptyColumns({ columns, rows, ...rest }: Table): Table {
  const isKept = (_: unknown, index: number): boolean =>
    rows.length === 0 || rows.some((row) => row[index] !== undefined)
  return {
    ...rest,
    columns: columns.filter(isKept),
    rows: rows.map((row) => columns.map((_, index) => row[index]).filter(isKept)),
  }
}

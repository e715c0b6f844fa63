import { fixed, significant } from '../text/numbers'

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
}

/** Rows that the window, CSV files and reports all present. */
export interface Table {
  title: string
  columns: Column[]
  rows: Cell[][]
}

export function columnHeading({ title, unit }: Column): string {
  return unit ? `${title} (${unit})` : title
}

export function cellText(cell: Cell, { decimals }: Column): string {
  if (typeof cell === 'string') return cell
  // An error too small for its column's many decimals is still not zero.
  if (cell && decimals !== undefined && decimals >= 3 && Math.abs(cell) < 10 ** -decimals)
    return significant(cell, 1)
  return decimals === undefined ? significant(cell) : fixed(cell, decimals)
}

export function withoutEmptyColumns({ title, columns, rows }: Table): Table {
  const isKept = (_: unknown, index: number): boolean =>
    rows.length === 0 || rows.some((row) => row[index] !== undefined)
  return { title, columns: columns.filter(isKept), rows: rows.map((row) => row.filter(isKept)) }
}

/** Results go to standard output; progress, warnings and errors to standard error. */
import type { Diagnostic } from '../core/diagnostics/catalogue'
import { worded } from '../shared/diagnostics/words'
import type { JobProgress } from '../shared/jobs/contract'
import { cellText, columnHeading, type Table } from '../shared/tables/table'

/** Progress appears only for work that lasts this long. */
const QUIET_MS = 500

let showsProgress = false

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`

/** One line of text, with nothing in it that a terminal would obey. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Bidi_Control}]/gu, escaped)
}

export function clearProgress(): void {
  if (showsProgress) process.stderr.write('\r\x1b[K')
  showsProgress = false
}

/** A job's `onProgress`. It draws one line, and only on a terminal. */
export function showProgress({ share, label }: Pick<JobProgress, 'share' | 'label'>): void {
  if (!process.stderr.isTTY || performance.now() < QUIET_MS) return
  const line = `${Math.floor(100 * share)}% ${printable(label)}`
  process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`)
  showsProgress = true
}

export function printLine(text = ''): void {
  clearProgress()
  process.stdout.write(`${printable(text)}\n`)
}

export function printJson(document: unknown): void {
  clearProgress()
  process.stdout.write(
    `${JSON.stringify(document, null, 2).replace(/[\x7f-\x9f\p{Bidi_Control}]/gu, escaped)}\n`,
  )
}

/** A remark that is no part of the result, such as where a file was written. */
export function printNote(text: string | undefined): void {
  if (text === undefined) return
  clearProgress()
  process.stderr.write(`${printable(text)}\n`)
}

export function printWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) printNote(`warning: ${warning}`)
}

/** The decisions first, so that the warnings are the last thing on the screen. */
export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  const { decisions, warnings } = worded(diagnostics)
  for (const decision of decisions) printNote(`note: ${decision}`)
  printWarnings(warnings)
}

export function printError(message: string): void {
  for (const line of message.split('\n')) printNote(`error: ${line}`)
}

/** Aligned columns under their headings. Minus signs are plain, so that the numbers can be pasted. */
export function printTable({ columns, rows }: Pick<Table, 'columns' | 'rows'>): void {
  const body = rows.map((row) =>
    columns.map((column, index) => {
      const text = cellText(row[index], column)
      return typeof row[index] === 'string' ? printable(text) : text.replace(/[−–]/g, '-')
    }),
  )
  const headings = columns.map((column) => printable(columnHeading(column)))
  const widths = headings.map((heading, index) =>
    body.reduce((width, row) => Math.max(width, row[index].length), heading.length),
  )
  for (const row of [headings, widths.map((width) => '-'.repeat(width)), ...body]) {
    const cells = row.map((cell, index) =>
      columns[index].isText ? cell.padEnd(widths[index]) : cell.padStart(widths[index]),
    )
    printLine(cells.join('  ').trimEnd())
  }
}

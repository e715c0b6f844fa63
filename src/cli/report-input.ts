/** What `report` and `export` share: the choice of a project's items and sections. */
import { basename } from 'node:path'
import type { Command } from 'commander'
import { InputError } from '../core/messages/input-error'
import type { ProjectDocument } from '../shared/project/document'
import type { ReportSettings } from '../shared/project/report-settings'
import { SECTION_NAMES } from '../shared/report/chapter'
import { chaptersOf, omitting, reportOf, type Report } from '../shared/report/contents'
import { quoted, suggestion } from '../shared/text/suggest'
import { printWarnings } from './output'

export interface Choices {
  item?: string[]
  sections?: string
}

export function addChoiceFlags(command: Command): void {
  command
    .option(
      '--item <name>',
      'only the item with this name; may be repeated',
      (name, names: string[] = []) => [...names, name],
    )
    .option('--sections <a,b>', `only these of: ${SECTION_NAMES.join(', ')}`)
}

function checkKnown(flag: string, wanted: string[], known: string[]): void {
  const unknown = wanted.find((name) => !known.includes(name))
  if (unknown !== undefined)
    throw new InputError(`${flag}: nothing is called ${quoted(unknown)}; ${suggestion(unknown, known)}`)
}

/** The report that `settings` describe, with the flags in place of their choices. It warns of stale items. */
export function chosenReport(
  path: string,
  project: ProjectDocument,
  settings: ReportSettings,
  { item: names, sections }: Choices,
): Report {
  const chosen = { ...settings }
  if (names) {
    const chapters = chaptersOf(project)
    checkKnown(
      `${path}: --item`,
      names,
      chapters.map(({ name }) => name),
    )
    const others = chapters.filter(({ name }) => !names.includes(name)).map(({ id }) => id)
    Object.assign(chosen, omitting(project, others))
  }
  if (sections !== undefined) {
    const wanted = sections.split(',').map((name) => name.trim())
    checkKnown('--sections', wanted, SECTION_NAMES)
    chosen.isFull = true
    chosen.omittedSections = SECTION_NAMES.filter((name) => !wanted.includes(name))
  }
  const report = reportOf(project, chosen, basename(path).replace(/\.farecho$/i, ''))
  if (report.chapters.length === 0)
    printWarnings(['the project has nothing in the chosen items and sections'])
  printWarnings(
    report.chapters
      .filter(({ isStale }) => isStale)
      .map(({ name }) => `${quoted(name)} is stale: its parameters have changed since it was run`),
  )
  return report
}

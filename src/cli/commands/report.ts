import type { Command } from 'commander'
import { InputError } from '../../core/messages/input-error'
import { writeAtomically } from '../../formats/atomic'
import { USUAL_REPORT } from '../../shared/project/report-settings'
import { checkWritable, REPLACE_HELP } from '../destination'
import { isProjectFile } from '../input'
import { printNote, showProgress } from '../output'
import { addChoiceFlags, chosenReport, type Choices } from '../report-input'
import { checkReportFits, reportMark } from '../report-output'

interface Options extends Choices {
  out: string
  replace?: boolean
  full?: boolean
  title?: string
  notes?: string
}

async function report(
  path: string,
  { out, replace, full, title, notes, ...choices }: Options,
): Promise<void> {
  await checkWritable(out, [path])
  if (/\.(pdf|farecho)$/i.test(out))
    throw new InputError(
      `${out}: --out: the report is HTML; for a PDF, print it or use the app's Report view`,
    )
  if (await isProjectFile(out))
    throw new InputError(
      `${out}: --out: this is a project or another archive, and the report would destroy it`,
    )
  const project = await (await import('../../formats/project/file')).readProject(path)
  const saved = { ...(project.report ?? USUAL_REPORT), ...(full && { isFull: true, omittedSections: [] }) }
  const settings = { ...saved, title: title ?? saved.title, notes: notes ?? saved.notes }
  const chosen = chosenReport(path, project, settings, choices)
  await checkReportFits({ path: out, replace }, chosen)
  const { reportHtml } = await import('../../shared/report/template')
  await writeAtomically(out, (await reportHtml(chosen, { onProgress: showProgress })) + reportMark(chosen))
  printNote(`Wrote ${out}`)
}

export function define(command: Command): void {
  command
    .description("write a project's report as one HTML file")
    .argument('<project>', 'a project; the choices saved in its Report view apply')
    .requiredOption('--out <file>', 'the HTML file to write')
    .option('--replace', REPLACE_HELP)
    .option('--full', "every section, in place of each item's summary")
    .option('--title <text>', 'the title (default: the saved one, or the name of the project)')
    .option('--notes <text>', 'text to put under the title')
    .action(report)
  addChoiceFlags(command)
}

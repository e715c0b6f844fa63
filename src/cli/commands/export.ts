import { mkdir } from 'node:fs/promises'
import { join } from 'node:path'
import type { Command } from 'commander'
import { InputError } from '../../core/messages/input-error'
import { explainFileError } from '../../formats/file-error'
import { COLUMN_WIDTH, printedLength } from '../../shared/charts/figure'
import { WHOLE_REPORT } from '../../shared/project/report-settings'
import { parse } from '../../shared/schema/check'
import { checkNotAnInput } from '../input'
import { printLine, showProgress } from '../output'
import { addChoiceFlags, chosenReport, type Choices } from '../report-input'

interface Options extends Choices {
  dir: string
  width: string
  height?: string
}

async function exportAll(path: string, { dir, width, height, ...choices }: Options): Promise<void> {
  const figureSize = {
    widthPt: parse(printedLength, width, '--width'),
    heightPt: parse(printedLength.optional(), height, '--height'),
  }
  const project = await (await import('../../formats/project/file')).readProject(path)
  const { chapters, sections } = chosenReport(path, project, WHOLE_REPORT, choices)
  await mkdir(dir, { recursive: true }).catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'EEXIST') throw new InputError(`${dir}: --dir: this is a file, not a folder`)
    throw explainFileError(error, dir, 'write')
  })
  const { chapterFiles } = await import('../chapter-files')
  for (const [index, chapter] of chapters.entries()) {
    const number = String(index + 1).padStart(Math.max(2, String(chapters.length).length), '0')
    for (const { name, write } of chapterFiles(chapter, number, sections, figureSize)) {
      showProgress({ share: index / chapters.length, label: name })
      const file = join(dir, name)
      await checkNotAnInput(file, [path])
      await write(file)
      printLine(file)
    }
  }
}

export function define(command: Command): void {
  command
    .description(
      "write a project's charts as PNG and as PDF and SVG figures for a paper, its tables and curves as CSV, and its maps as NPY",
    )
    .argument('<project>', 'a project')
    .requiredOption('--dir <folder>', 'where to write; it is made if need be')
    .option('--width <length>', 'of the PDF and SVG figures, in in, mm, cm or pt', COLUMN_WIDTH)
    .option('--height <length>', 'of those figures (default: what suits each)')
    .action(exportAll)
  addChoiceFlags(command)
}

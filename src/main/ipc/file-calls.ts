import { readFile, stat } from 'node:fs/promises'
import { extname } from 'node:path'
import { InputError } from '../../core/messages/input-error'
import { writeAtomically } from '../../formats/atomic'
import { explainFileError } from '../../formats/file-error'
import { scenarioBeside } from '../../formats/scenario-beside'
import type { Dialogs } from '../dialogs'
import type { FileInbox } from '../inbox'
import { printToPdf } from '../pdf'
import type { Handlers } from './gateway'
import type { Grants } from './grants'

const SMALL_FILE_MIB = 16

type FileCall =
  | 'chooseFiles'
  | 'chooseSavePath'
  | 'readFile'
  | 'scenarioBeside'
  | 'exportFile'
  | 'exportPdf'
  | 'exportFigure'
  | 'takeFilesToOpen'
  | 'grantDropped'

async function readSmallFile(path: string): Promise<Uint8Array> {
  try {
    const status = await stat(path)
    if (!status.isFile()) throw new InputError(`${path}: this is not a file`)
    if (status.size > SMALL_FILE_MIB * 2 ** 20)
      throw new InputError(`${path}: larger than ${SMALL_FILE_MIB} MiB`)
    return new Uint8Array(await readFile(path))
  } catch (error) {
    throw explainFileError(error, path, 'read')
  }
}

export function fileCalls(dialogs: Dialogs, grants: Grants, inbox: FileInbox): Pick<Handlers, FileCall> {
  function askWhere(name: string): Promise<string | null> {
    const extension = extname(name).slice(1).toLowerCase()
    const filters = extension ? [{ name: `${extension.toUpperCase()} file`, extensions: [extension] }] : []
    return dialogs.save(name, filters)
  }

  async function exportAs(
    name: string,
    contents: () => Promise<Uint8Array | string>,
  ): Promise<string | null> {
    const path = await askWhere(name)
    if (path) await writeAtomically(path, await contents())
    return path
  }

  return {
    chooseFiles: async ({ title, filters, multiple }) =>
      grants.allow('read', await dialogs.open(title, filters, multiple)),
    async chooseSavePath({ suggestedName, filters }) {
      const path = await dialogs.save(suggestedName, filters)
      if (path) grants.allow('write', [path])
      return path
    },
    readFile: ({ path }) => readSmallFile(grants.require('read', path)),
    scenarioBeside({ path }) {
      const beside = scenarioBeside(grants.require('read', path))
      return beside ? grants.allow('read', [beside])[0] : null
    },
    exportFile: ({ suggestedName, data }) => exportAs(suggestedName, async () => data),
    exportPdf: ({ suggestedName, html }) =>
      exportAs(suggestedName.replace(/(\.pdf)?$/i, '.pdf'), () => printToPdf(html)),
    async exportFigure({ figure, format, csv }) {
      const path = await askWhere(`${figure.title}.${format}`)
      if (!path) return null
      const csvPath = `${path.slice(0, -format.length)}csv`
      const isThere = (await readFile(csvPath, 'utf8').catch(() => undefined)) === csv
      if (!isThere && !(await dialogs.mayWrite(csvPath))) return null
      const { figureFile } = await import('../../formats/figure-file')
      const warnings: string[] = []
      await writeAtomically(path, await figureFile(figure, format, (warning) => warnings.push(warning)))
      await writeAtomically(csvPath, csv)
      return { path, warnings }
    },
    takeFilesToOpen: () => inbox.take(),
    grantDropped: ({ paths }) => grants.allow('read', paths),
  }
}

/** `--out PROJECT`: results join a project that is already there, which may hold a week of other work. */
import { stat } from 'node:fs/promises'
import type { ProjectDocument } from '../shared/project/document'
import { quoted } from '../shared/text/suggest'
import { printNote } from './output'

type Collection = 'scenarios' | 'captures' | 'studies'

/** Whether a write to the path would replace anything. */
export async function hasContents(path: string): Promise<boolean> {
  const status = await stat(path).catch(() => undefined)
  return status !== undefined && status.isFile() && status.size > 0
}

/** The project at a path, unless there is no file or an empty one. Call it before long work too, to fail early. */
export async function existingProject(path: string | undefined): Promise<ProjectDocument | undefined> {
  if (path === undefined || !(await hasContents(path))) return undefined
  return (await import('../formats/project/file')).readProject(path)
}

/**
 * Adds an item to the project at `path`, or to `fresh` where there is none yet. The item takes the place of the
 * one that it came from, or else of one with its name.
 */
export async function saveItem<Kind extends Collection>(
  path: string,
  collection: Kind,
  item: ProjectDocument[Kind][number],
  fresh?: ProjectDocument,
): Promise<void> {
  const { emptyProject } = await import('../shared/project/document')
  const { writeProject } = await import('../formats/project/file')
  const { withFileLock } = await import('../formats/lock')
  await withFileLock(path, async () => {
    const existing = await existingProject(path)
    const project = existing ?? fresh ?? emptyProject()
    const items: ProjectDocument[Collection][number][] = project[collection]
    const replaced = items.find(({ id }) => id === item.id) ?? items.find(({ name }) => name === item.name)
    const updated = replaced ? items.map((other) => (other === replaced ? item : other)) : [...items, item]
    await writeProject(path, { ...project, [collection]: updated })
    if (existing) printNote(`${replaced ? 'Replaced' : 'Added'} ${quoted(item.name)} in ${path}.`)
    else if (!/\.farecho$/i.test(path)) printNote(`${path} is a FarEcho project. For JSON, use --json.`)
  })
}

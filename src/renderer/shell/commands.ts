import { onActivated, onDeactivated } from 'vue'
import type { Command } from '../../shared/bridge/ipc'
import type { ProjectDocument } from '../../shared/project/document'
import type { Item } from '../../shared/project/item'
import { useImportRequest } from '../capture/import-request'
import { blankProject } from '../scene/examples'
import { useRuns } from '../scene/runs'
import { useNavigation } from '../stores/navigation'
import { useNotices } from '../stores/notices'
import { useProject } from '../stores/project'
import { useProjectFile } from '../stores/project-file'
import { useSettings } from '../stores/settings'
import { useTasks } from '../stores/tasks'
import { useTyping } from '../stores/typing'

type Handlers = Partial<Record<Command, () => unknown>>

const RESULTS_WAIT_MS = 1500

let viewHandlers: Handlers = {}

/** Lets a view answer menu commands, such as Run, while it is in sight. */
export function useViewCommands(handlers: Handlers): void {
  onActivated(() => (viewHandlers = handlers))
  onDeactivated(() => {
    if (viewHandlers === handlers) viewHandlers = {}
  })
}

/** An item of one document that the other lacks, or holds with other than its results changed. */
function changedItem(one: ProjectDocument, other: ProjectDocument): Item | undefined {
  const itemsOf = (project: ProjectDocument): Item[] => Object.values(project).filter(Array.isArray).flat()
  const others = new Map(itemsOf(other).map((item) => [item.id, item]))
  return itemsOf(one).find((item) =>
    Object.entries(item).some(
      ([key, value]) => key !== 'run' && value !== Reflect.get(others.get(item.id) ?? {}, key),
    ),
  )
}

/** Undoes typing that has not been entered yet, and otherwise a change to the project. */
function travel(direction: 'undo' | 'redo'): void {
  if (document.activeElement?.matches('[data-draft], dialog *')) document.execCommand(direction)
  else {
    const project = useProject()
    const before = project.document
    project[direction]()
    // What changed may be in another view, or in an item that is not selected.
    const name = changedItem(before, project.document)?.name ?? changedItem(project.document, before)?.name
    const verb = direction === 'undo' ? 'Undid' : 'Redid'
    if (before !== project.document) useNotices().done(`${verb} a change${name ? ` to “${name}”` : ''}`)
  }
}

/** The results of the last edit go into the file too, if they are about to arrive. */
async function save(ask = false): Promise<boolean> {
  await useRuns().finished(RESULTS_WAIT_MS)
  return useProjectFile().save({ ask })
}

const HANDLERS: Handlers = {
  new: () => useProjectFile().start(blankProject()),
  open: () => useProjectFile().open(),
  save: () => save(),
  'save-as': () => save(true),
  'save-and-close': async () => (await save()) && useProjectFile().close(),
  'import-capture': () => useImportRequest().open(),
  undo: () => travel('undo'),
  redo: () => travel('redo'),
  cancel: () => useTasks().cancelAll(),
  'toggle-theme': () => useSettings().toggleTheme(),
  'toggle-detail': () => useSettings().toggleDetail(),
  'view-scene': () => (useNavigation().view = 'scene'),
  'view-studies': () => (useNavigation().view = 'studies'),
  'view-compare': () => (useNavigation().view = 'compare'),
  'view-report': () => (useNavigation().view = 'report'),
  'view-coverage': () => (useNavigation().view = 'coverage'),
  help: () => (useNavigation().view = 'help'),
}

export async function execute(command: Command): Promise<void> {
  // A menu takes no focus, so a field that is being typed in would otherwise be left out.
  if (command !== 'undo' && command !== 'redo') await useTyping().enter()
  await useNotices().guard(() => (viewHandlers[command] ?? HANDLERS[command])?.())
}

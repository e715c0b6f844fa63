import { onActivated, onDeactivated } from 'vue'
import type { Command } from '../../shared/ipc'
import { bridge } from '../bridge'
import { useImportRequest } from '../capture/import-request'
import { blankProject } from '../scene/examples'
import { useNavigation } from '../stores/navigation'
import { useNotices } from '../stores/notices'
import { useProject } from '../stores/project'
import { useProjectFile } from '../stores/project-file'
import { useSettings } from '../stores/settings'
import { useTasks } from '../stores/tasks'

type Handlers = Partial<Record<Command, () => unknown>>

let viewHandlers: Handlers = {}

/** Lets a view answer menu commands, such as Run, while it is in sight. */
export function useViewCommands(handlers: Handlers): void {
  onActivated(() => (viewHandlers = handlers))
  onDeactivated(() => {
    if (viewHandlers === handlers) viewHandlers = {}
  })
}

/** Undoes typing that has not been entered yet, and otherwise a change to the project. */
function travel(direction: 'undo' | 'redo'): void {
  if (document.activeElement?.matches('[data-draft], dialog *')) document.execCommand(direction)
  else useProject()[direction]()
}

const HANDLERS: Handlers = {
  new: () => useProjectFile().start(blankProject()),
  open: () => useProjectFile().open(),
  save: () => useProjectFile().save(),
  'save-as': () => useProjectFile().save({ ask: true }),
  'save-and-close': async () => (await useProjectFile().save()) && bridge.closeWindow(),
  'import-capture': () => useImportRequest().open(),
  undo: () => travel('undo'),
  redo: () => travel('redo'),
  cancel: () => useTasks().cancelAll(),
  'toggle-theme': () => useSettings().toggleTheme(),
  'view-scene': () => (useNavigation().view = 'scene'),
  'view-studies': () => (useNavigation().view = 'studies'),
  'view-compare': () => (useNavigation().view = 'compare'),
  'view-report': () => (useNavigation().view = 'report'),
  help: () => (useNavigation().view = 'help'),
}

export async function execute(command: Command): Promise<void> {
  // A menu takes no focus, so a field that is being typed in would otherwise be left out.
  if (command !== 'undo' && command !== 'redo')
    document.querySelector('[data-draft]:focus')?.dispatchEvent(new Event('change'))
  await useNotices().guard(() => (viewHandlers[command] ?? HANDLERS[command])?.())
}

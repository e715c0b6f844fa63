import { defineStore } from 'pinia'
import { computed, shallowRef, watch, watchEffect } from 'vue'
import { InputError } from '../../core/messages/input-error'
import { unwrap } from '../../shared/outcome'
import type { OpenedProject } from '../../shared/bridge/project-client'
import { emptyProject, type ProjectDocument } from '../../shared/project/document'
import { mergeChanges, type SeenFile } from '../../shared/project/merge'
import { fileName } from '../../shared/text/file-names'
import { counted } from '../../core/messages/numbers'
import { bridge, projectClient } from '../bridge'
import { useDrag } from './drag'
import { useNotices } from './notices'
import { useProject } from './project'
import { useReceivers } from './receivers'
import { useTasks } from './tasks'
import { useTyping } from './typing'

const AUTOSAVE_MS = 2000
/** Looking works on network drives too, where watching does not. */
const LOOK_MS = 1000

export { fileName }

/** Where the project lives: opening, saving, other programs' changes to it, and the copy kept against a crash. */
export const useProjectFile = defineStore('projectFile', () => {
  const project = useProject()
  const tasks = useTasks()
  const notices = useNotices()
  const drag = useDrag()
  const typing = useTyping()
  const path = shallowRef<string | null>(null)
  const name = computed(() => (path.value ? fileName(path.value).replace(/\.farecho$/i, '') : 'Untitled'))
  /** The file as last read or written, and its items as the window holds them. */
  let stored: { seen: SeenFile; document: ProjectDocument } | undefined
  let loads = 0
  let autosaveTimer: number | undefined

  watchEffect(
    () =>
      void bridge.setProjectState({ name: name.value, unsaved: project.isUnsaved, typing: typing.isActive }),
  )

  /** Later edits do not restart the wait, so that work which never pauses is still kept. */
  function autosaveSoon(): void {
    autosaveTimer ??= window.setTimeout(async () => {
      // A short drag is not disturbed.
      if (drag.isActive) await new Promise((resolve) => setTimeout(resolve, AUTOSAVE_MS))
      const { revision } = project
      if (project.isUnsaved)
        await notices.guard(() => projectClient.autosave(project.document, path.value, stored?.seen))
      autosaveTimer = undefined
      if (project.revision !== revision) autosaveSoon()
    }, AUTOSAVE_MS)
  }
  watch([() => project.revision, () => project.isUnsaved], autosaveSoon)

  function show(opened: OpenedProject | null, unsaved = false): boolean {
    if (!opened) return false
    tasks.cancelAll()
    useReceivers().forget()
    loads++
    path.value = opened.path
    // Which of the recovered items were changed is not known, so all count as changed.
    stored = opened.seen && { seen: opened.seen, document: unsaved ? emptyProject() : opened.document }
    project.load(opened.document, { unsaved })
    return true
  }

  async function takeChanges(): Promise<void> {
    const before = stored
    const changes = before && (await projectClient.changes(before.seen))
    if (!changes || stored !== before) return
    const merge = mergeChanges(project.document, before.document, changes.document, changes.seen)
    stored = { seen: changes.seen, document: merge.saved }
    project.absorb(merge.apply, { unsaved: merge.differsFromFile })
    autosaveSoon()
    const what = merge.names.length === 1 ? `“${merge.names[0]}”` : counted(merge.names.length, 'item')
    if (merge.names.length > 0) notices.done(`Another program saved ${what} in this project`)
  }

  /** A file that cannot be read is tried once for each of its states. */
  async function followFile(tried?: string): Promise<void> {
    const seen = stored?.seen
    const stamp =
      seen && (await notices.guard(async () => unwrap(await bridge.projectStamp({ path: seen.path }))))
    if (stamp && stamp !== seen.stamp && stamp !== tried) await notices.guard(takeChanges)
    setTimeout(() => followFile(stamp), LOOK_MS)
  }
  void followFile()
  bridge.onSaveWaits(notices.wait)

  async function write(target: string | null): Promise<boolean> {
    const { document, revision } = project
    const load = loads
    const written = await projectClient.save(document, target, `${name.value}.farecho`, stored?.seen)
    if (!written) return false
    if (!written.seen) {
      await takeChanges()
      return load === loads && write(written.path)
    }
    if (load === loads) {
      path.value = written.path
      stored = { seen: written.seen, document }
      project.markSaved(revision)
    }
    notices.done(`Saved ${fileName(written.path)}`)
    return true
  }

  /** False if the user cancelled. */
  async function save({ ask = false } = {}): Promise<boolean> {
    await typing.enter()
    return write(ask ? null : path.value)
  }

  /** Closes once the work is saved, unless that would drop text that a field has refused. */
  async function close(): Promise<void> {
    if (await typing.enter()) unwrap(await bridge.closeWindow())
    else throw new InputError('The rest is saved, but a field refused its text. Correct it, or press Escape.')
  }

  async function mayLeave(): Promise<boolean> {
    await typing.enter()
    if (!project.isUnsaved) return true
    const answer = unwrap(await bridge.confirmUnsaved())
    return answer === 'save' ? save() : answer === 'discard'
  }

  /** Starts an untitled project. */
  async function start(document: ProjectDocument): Promise<boolean> {
    return (await mayLeave()) && show({ document, path: null })
  }

  /** Without a path, asks for one. */
  async function open(chosen?: string): Promise<boolean> {
    return (await mayLeave()) && show(await projectClient.open(chosen))
  }

  async function recover(): Promise<boolean> {
    return show(await projectClient.recover(), true)
  }

  return { path, name, start, open, save, close, recover }
})

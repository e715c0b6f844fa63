import { defineStore } from 'pinia'
import { computed, nextTick, shallowRef, watch } from 'vue'
import { toFailure } from '../../shared/outcome'
import { useDrag } from '../stores/drag'
import { useNavigation } from '../stores/navigation'
import { useProject } from '../stores/project'
import { useReceivers } from '../stores/receivers'
import { useSettings } from '../stores/settings'
import { OUTDATED, useTasks } from '../stores/tasks'
import { sourceOf } from './sources'
import { useScene } from './store'
import { createWarmUp } from './warm-up'

/**
 * A run that an edit has overtaken may finish if it does so within this time, so that maps keep up with a drag.
 * A slower one is dropped.
 */
const PATIENCE_MS = 1000
/** A run quicker than this replaces stale results before they are marked. */
const STALE_AFTER_MS = 600

/** What the status bar calls a run. */
export const RUN_TITLE = 'Run'

interface ActiveRun {
  startedMs: number
  controller: AbortController
  /** Set once another run is to follow this one. */
  deadline?: number
}

/** Keeps the selected item's results up to date. One run goes at a time, and only the newest edit waits. */
export const useRuns = defineStore('runs', () => {
  const project = useProject()
  const scene = useScene()
  const tasks = useTasks()
  const settings = useSettings()
  const receivers = useReceivers()
  const active = shallowRef<ActiveRun>()
  /** Why the last run gave no result. */
  const failure = shallowRef('')

  let isDrafting = false
  const warmUp = createWarmUp(
    () => tasks.running.length === 0 && !useDrag().isActive && useNavigation().view === 'scene',
  )

  function drop(): void {
    clearTimeout(active.value?.deadline)
    active.value?.controller.abort(OUTDATED)
    active.value = undefined
  }

  async function run(): Promise<void> {
    drop()
    if (!scene.editable) return
    const { collection, item } = scene.editable
    const source = sourceOf(collection)
    if (!source) return
    const mine: ActiveRun = { startedMs: performance.now(), controller: new AbortController() }
    active.value = mine
    failure.value = ''
    try {
      const result = await tasks.track(
        RUN_TITLE,
        (options) => warmUp.after(() => source.compute(item, options, isDrafting, scene.frameIndex)),
        mine.controller,
      )
      // Looking at an example, or repeating a run, leaves nothing to save.
      const unsaved = item.run ? source.isStale(item, item.run) : collection === 'captures'
      if (active.value === mine) project.record(collection, item.id, { run: result }, { unsaved })
    } catch (error) {
      const { kind, message } = toFailure(error)
      if (active.value === mine && kind !== 'cancelled') failure.value = message
    }
    if (active.value !== mine) return
    clearTimeout(mine.deadline)
    active.value = undefined
    if (mine.deadline !== undefined && !mine.controller.signal.aborted) void run()
  }

  /** What the user asks for outright may start their own programs. */
  async function runAsked(): Promise<void> {
    const item = scene.editable?.item
    if (item && (await receivers.ask(item.id, item.scenario))) await run()
  }

  function runNext(): void {
    const current = active.value
    if (!current) void run()
    else current.deadline ??= window.setTimeout(run, current.startedMs + PATIENCE_MS - performance.now())
  }

  /** Brings the results up to date, if they are not and runs follow edits. */
  function follow(): void {
    failure.value = ''
    if (scene.run && !scene.isStale) drop()
    else if (settings.isLive) runNext()
  }

  function startDrafts(): void {
    isDrafting = settings.isLive
  }

  /** A full run follows the last draft. */
  function endDrafts(): void {
    if (!isDrafting) return
    isDrafting = false
    runNext()
  }

  // Edits in the Coverage view leave the workers to that view, and are run once it is left.
  const navigation = useNavigation()
  watch(
    [
      () => scene.selectedId,
      () => scene.scenario,
      () => settings.isLive,
      () => navigation.view === 'coverage',
    ],
    ([id, , , isAway], [previousId]) => {
      if (isAway) return drop()
      if (id === previousId) return follow()
      drop()
      failure.value = ''
      // Stored results are shown as they are, even stale ones.
      if (!scene.run) void run()
    },
    { immediate: true },
  )

  watch(() => receivers.known, follow, { deep: true })

  watch(
    () => scene.editable && scene.run,
    (latest) => latest && warmUp.resume(latest),
    { immediate: true },
  )

  const isOverdue = shallowRef(false)
  watch([() => scene.run, () => scene.isStale], (_now, _before, onCleanup) => {
    isOverdue.value = false
    const timer = setTimeout(() => (isOverdue.value = true), STALE_AFTER_MS)
    onCleanup(() => clearTimeout(timer))
  })
  const showsStale = computed(() => scene.isStale && (!active.value || isOverdue.value))

  /** Waits until no run is under way, or until `limitMs` has passed. */
  async function finished(limitMs?: number): Promise<void> {
    await nextTick()
    if (!active.value) return
    await new Promise<void>((resolve) => {
      const end = (): void => (stop(), resolve())
      const stop = watch(active, (current) => current ?? end())
      if (limitMs !== undefined) setTimeout(end, limitMs)
    })
  }

  /** Pins the result of the run that is under way, if there is one. */
  async function pin(): Promise<void> {
    const id = scene.selectedId
    await finished()
    if (scene.selectedId === id) scene.pin()
  }

  return {
    active,
    failure,
    showsStale,
    run: runAsked,
    follow,
    startDrafts,
    endDrafts,
    afterWarmUp: warmUp.after,
    finished,
    pin,
  }
})

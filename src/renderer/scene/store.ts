import { defineStore } from 'pinia'
import { computed, shallowRef, watch } from 'vue'
import { InputError } from '../../core/messages/input-error'
import type { FrameResult } from '../../core/results/frame-result'
import type { Scenario } from '../../core/scenario/scenario'
import { coverage } from '../../core/waveform/coverage'
import { withTitles } from '../../shared/diagnostics/window'
import { newItem } from '../../shared/project/item'
import type { Run } from '../../shared/project/run'
import { shownScenario } from '../../shared/project/shown-scenario'
import { checkScenario } from '../../shared/schema/scenario'
import { useNavigation } from '../stores/navigation'
import { useNotices } from '../stores/notices'
import { type ItemOf, useProject } from '../stores/project'
import { scenarioItem } from './examples'
import { hasStaleRun } from './sources'

export const SCENE_COLLECTIONS = ['scenarios', 'captures', 'pinnedRuns', 'notes'] as const
type SceneCollection = (typeof SCENE_COLLECTIONS)[number]

export type SceneItem = {
  [Name in SceneCollection]: { collection: Name; item: ItemOf<Name> }
}[SceneCollection]

/** Values for dotted paths of a scenario, as typed or as numbers. Undefined removes a key. */
export type Changes = Record<string, unknown>

function withValue(node: unknown, [key, ...rest]: string[], value: unknown): unknown {
  if (key === undefined) return value
  const copy = (Array.isArray(node) ? [...node] : { ...(node as object) }) as Record<string, unknown>
  copy[key] = withValue(copy[key], rest, value)
  return copy
}

/** A scenario with some changes, which nothing has checked. */
export function withChanges(scenario: Scenario, changes: Changes): unknown {
  return Object.entries(changes).reduce<unknown>(
    (node, [path, value]) => withValue(node, path.split('.'), value),
    scenario,
  )
}

/** The scenario with the changes made, or an InputError. It names a field only if that is not one of those changed. */
export function changedScenario(scenario: Scenario, changes: Changes): Scenario {
  const checked = checkScenario(withChanges(scenario, changes))
  if (checked.ok) return checked.value
  const [{ path, message }] = checked.issues
  throw new InputError(path in changes ? message : withTitles(`${path}: ${message}`, { scenario }))
}

/** Which item the Scene view shows, its results, and changes to it. */
export const useScene = defineStore('scene', () => {
  const project = useProject()
  const chosenId = shallowRef<string>()
  /** Which frame of a run that has several is shown. */
  const frameIndex = shallowRef(0)

  const items = computed(() =>
    SCENE_COLLECTIONS.flatMap((collection) =>
      project.document[collection].map((item) => ({ collection, item }) as SceneItem),
    ),
  )
  const selected = computed(
    (): SceneItem | undefined => items.value.find(({ item }) => item.id === chosenId.value) ?? items.value[0],
  )
  const selectedId = computed({ get: () => selected.value?.item.id, set: (id) => (chosenId.value = id) })
  /** The selected item, if it can be edited and run. */
  const editable = computed(() => {
    const current = selected.value
    return current?.collection === 'scenarios' || current?.collection === 'captures' ? current : undefined
  })
  const run = computed(() => (selected.value?.collection === 'notes' ? undefined : selected.value?.item.run))
  /** What the editor shows. */
  const scenario = computed(() => editable.value?.item.scenario ?? run.value?.scenario)
  const isStale = computed(
    () => editable.value !== undefined && hasStaleRun(editable.value.collection, editable.value.item),
  )
  const isCapture = computed(
    () => selected.value?.collection === 'captures' || run.value?.captureSettings !== undefined,
  )
  /** A later frame of a scenario, made again with the maps that its run does not keep. */
  const replayed = shallowRef<{ run: Run; position: number; frame: FrameResult }>()
  const replay = computed(() => (replayed.value?.run === run.value ? replayed.value : undefined))
  /** Which of the run's frames is shown, of a capture or a scenario. */
  const position = computed(() => replay.value?.position ?? frameIndex.value)
  const frame = computed(
    () => replay.value?.frame ?? run.value?.frames[frameIndex.value] ?? run.value?.frames[0],
  )
  /** What the results belong to. New names need no new run, so they are taken from the editor. */
  const resultScenario = computed<Scenario | undefined>((previous) => {
    const whole = isStale.value ? run.value?.scenario : scenario.value
    const current = whole && shownScenario(whole, run.value, position.value)
    // The same object for as long as it says the same, so that an edit alone redraws nothing.
    return JSON.stringify(current) === JSON.stringify(previous) ? previous : current
  })

  /** The bins and limits of the frame that is shown. */
  const resultCoverage = computed(
    () => frame.value?.coverage ?? (resultScenario.value && coverage(resultScenario.value.waveform)),
  )

  watch(selectedId, () => (frameIndex.value = 0))

  /** Brings an item into sight. */
  function show(id: string): void {
    chosenId.value = id
    useNavigation().view = 'scene'
  }

  /** Throws an InputError, and changes nothing, if the scenario would not be valid. */
  function edit(changes: Changes, partOf?: unknown): void {
    if (!editable.value) return
    const { collection, item } = editable.value
    const edited = changedScenario(item.scenario, changes)
    if (JSON.stringify(edited) === JSON.stringify(item.scenario)) return
    project.update(collection, item.id, (before) => ({ ...before, scenario: edited }), partOf)
  }

  function addScenario(added: Scenario): void {
    show(project.add('scenarios', scenarioItem(added)))
  }

  function addNote(): void {
    show(project.add('notes', { ...newItem('Note'), text: '' }))
  }

  function pin(): void {
    const source = editable.value?.item
    if (!source?.run) return
    const pinned = {
      ...source.run,
      scenario: resultScenario.value!,
      frames: [frame.value!],
      tracking: undefined,
    }
    const numbers = project.document.pinnedRuns.map(({ name }) =>
      Number(/^Pin (\d{1,6}):/.exec(name)?.[1] ?? 0),
    )
    const id = project.add('pinnedRuns', {
      ...newItem(`Pin ${Math.max(0, ...numbers) + 1}: ${source.name.slice(0, 180)}`),
      sourceId: source.id,
      run: pinned,
    })
    const what = isStale.value ? 'the results from before the last edit ' : ''
    useNotices().done(`Pinned ${what}as “${project.find('pinnedRuns', id)!.name}”`)
  }

  return {
    items,
    selected,
    selectedId,
    editable,
    scenario,
    run,
    frameIndex,
    replayed,
    position,
    frame,
    resultScenario,
    resultCoverage,
    isStale,
    isCapture,
    show,
    edit,
    addScenario,
    addNote,
    pin,
  }
})

import { defineStore } from 'pinia'
import { computed, shallowRef } from 'vue'
import { InputError } from '../../core/messages/input-error'
import type { Scenario } from '../../core/scenario/scenario'
import type { Metric } from '../../core/study/statistics'
import type { Study } from '../../core/study/study'
import { newItem } from '../../shared/project/item'
import { check } from '../../shared/schema/check'
import { parseStudy, studySchema } from '../../shared/study/schema'
import { isResultJson, parseResult } from '../../shared/study/result-file'
import type { StudyRun } from '../../shared/study/run'
import { suggestedSweep } from '../../shared/study/sweep-values'
import { changedScenario, type Changes } from '../scene/store'
import { useNavigation } from '../stores/navigation'
import { useProject } from '../stores/project'

const PREFIX = 'waveform.cpSamples'

/** Keys of a study, with values as typed. */
export type StudyChanges = Partial<Record<keyof Study, unknown>>

/** An edit that takes away the swept target or method leaves a sweep of the prefix, or no series. */
function changedStudy(study: Study, changes: StudyChanges): Study {
  const draft = { ...study, ...changes }
  const checked = check(studySchema, draft)
  if (checked.ok) return checked.value
  const [{ path, message }] = checked.issues
  if (path === 'sweep.parameter')
    return changedStudy(study, { ...changes, sweep: suggestedSweep(draft as Study, PREFIX) })
  if (path === 'series.parameter') return changedStudy(study, { ...changes, series: undefined })
  const [key] = path.split('.')
  const owner = key === 'series' ? 'the series' : 'a value of the sweep'
  throw new InputError(key in changes ? message : `${owner} forbids this: ${message}`)
}

/** Which study the view shows, and changes to it. */
export const useStudies = defineStore('studies', () => {
  const project = useProject()
  const chosenId = shallowRef<string>()
  const isBrowsing = shallowRef(false)

  const items = computed(() => project.document.studies)
  /** Nothing while the presets are in sight. */
  const selected = computed(() =>
    isBrowsing.value ? undefined : (project.find('studies', chosenId.value) ?? items.value[0]),
  )
  const selectedId = computed({
    get: () => selected.value?.id,
    set(id) {
      chosenId.value = id
      isBrowsing.value = false
    },
  })

  /** Adds a study, brings it into sight and returns its id. */
  function add(study: Study, run?: StudyRun): string {
    const id = project.add('studies', { ...newItem(study.name), study, run })
    selectedId.value = id
    useNavigation().view = 'studies'
    return id
  }

  function addSweepOf(scenario: Scenario): void {
    const study = parseStudy({ scenario, sweep: { parameter: PREFIX, values: [0] } })
    add({ ...study, sweep: suggestedSweep(study, PREFIX) })
  }

  /** Takes a study's file, or a result that the command line wrote. */
  function addJson(json: unknown, source: string): void {
    const run = isResultJson(json) ? parseResult(json, source).run : undefined
    add(run?.study ?? parseStudy(json, source), run)
  }

  /** Throws an InputError, and changes nothing, if the study would not be valid. */
  function edit(changes: StudyChanges): void {
    const { id, study } = selected.value!
    const edited = changedStudy(study, changes)
    if (JSON.stringify(edited) !== JSON.stringify(study))
      project.update('studies', id, (item) => ({ ...item, study: edited }))
  }

  function editScenario(changes: Changes): void {
    edit({ scenario: changedScenario(selected.value!.study.scenario, changes) })
  }

  /** No undo step, since undoing one would take back the trials that were run after it. */
  function showCharts(charts: Metric[]): void {
    const { id, study } = selected.value!
    project.record('studies', id, { study: { ...study, charts } })
  }

  return { items, selected, selectedId, isBrowsing, add, addSweepOf, addJson, edit, editScenario, showCharts }
})

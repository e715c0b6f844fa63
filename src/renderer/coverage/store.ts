import { defineStore } from 'pinia'
import { computed, shallowRef, watch } from 'vue'
import type { Scenario } from '../../core/scenario/scenario'
import type { SiteCoverage } from '../../core/theory/site-coverage'
import { CHECK_TRIALS, checkReaches } from '../../shared/jobs/coverage-check'
import { toFailure, unwrap } from '../../shared/outcome'
import { bridge, runJob } from '../bridge'
import { useScene } from '../scene/store'
import { useNavigation } from '../stores/navigation'
import { useProject } from '../stores/project'
import { useTasks } from '../stores/tasks'

/** The coverage of the scenario that is selected. While its view is in sight, it follows edits. */
export const useCoverage = defineStore('coverage', () => {
  const [scene, project, navigation] = [useScene(), useProject(), useNavigation()]
  const item = computed(() => (scene.selected?.collection === 'scenarios' ? scene.selected.item : undefined))
  /** The last answer, with the scenario that it is for. */
  const answer = shallowRef<{ scenario: Scenario; coverage: SiteCoverage }>()
  const isCurrent = computed(() => item.value !== undefined && answer.value?.scenario === item.value.scenario)
  const failure = shallowRef('')
  const checking = shallowRef<AbortController>()
  let isWorking = false

  /** One job goes at a time, and only the newest edit waits. */
  async function follow(): Promise<void> {
    const scenario = item.value?.scenario
    if (isWorking || isCurrent.value || !scenario || navigation.view !== 'coverage') return
    isWorking = true
    try {
      answer.value = { scenario, coverage: await runJob('coverage', { scenario }) }
      failure.value = ''
    } catch (error) {
      failure.value = toFailure(error).message
    }
    isWorking = false
    if (item.value?.scenario !== scenario) void follow()
  }

  watch([() => item.value?.scenario, () => navigation.view], follow, { immediate: true })

  async function check(): Promise<void> {
    if (!isCurrent.value || checking.value) return
    const [{ id }, { scenario, coverage }] = [item.value!, answer.value!]
    const controller = (checking.value = new AbortController())
    const stopWatching = watch(
      () => project.find('scenarios', id)?.scenario,
      () => controller.abort(),
    )
    try {
      const { workers } = unwrap(await bridge.appInfo())
      const methods = await useTasks().track(
        'Check',
        (options) => checkReaches(scenario, coverage, CHECK_TRIALS, { runJob, workers, ...options }),
        controller,
      )
      project.update('scenarios', id, (before) => ({ ...before, coverageCheck: { scenario, methods } }))
    } finally {
      stopWatching()
      checking.value = undefined
    }
  }

  return { item, answer, isCurrent, failure, checking, check }
})

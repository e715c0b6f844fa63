import { defineStore } from 'pinia'
import { computed, shallowRef } from 'vue'
import { ownLabels } from '../../../core/methods/own'
import type { FrameResult } from '../../../core/results/frame-result'
import { scenarioAt } from '../../../core/scenario/motion'
import type { Scenario } from '../../../core/scenario/scenario'
import { type MapPanel, previewPanels } from '../../../shared/charts/map/panel'
import { runJob } from '../../bridge'
import { useDrag } from '../../stores/drag'
import { useSettings } from '../../stores/settings'
import { useInspection } from '../inspection'
import { useRuns } from '../runs'
import { MAP_SIZE } from '../sources'
import { type Changes, useScene, withChanges } from '../store'

/**
 * Between the beats of a drag, only the maps follow the pointer. Nothing is scored, and the project does not change,
 * so neither worker nor page spends time on what could not be read.
 */
export const usePreviews = defineStore('previews', () => {
  const [scene, runs, drag, inspection, settings] = [
    useScene(),
    useRuns(),
    useDrag(),
    useInspection(),
    useSettings(),
  ]
  /** The latest, and the results that it stands in for. */
  const shown = shallowRef<{ panels: MapPanel[]; over: FrameResult }>()
  const active = shallowRef<AbortController>()

  /** What the maps show. */
  const panels = computed(() =>
    shown.value && shown.value.over === scene.frame && (drag.isActive || runs.active)
      ? shown.value.panels
      : inspection.panels,
  )

  function isPossible(): boolean {
    return settings.isLive && !scene.isCapture && !scene.isStale && ownLabels(scene.scenario!).length === 0
  }

  async function show(changes: Changes): Promise<void> {
    const [scenario, over] = [scenarioAt(withChanges(scene.scenario!, changes) as Scenario, 0), scene.frame!]
    const { signal } = (active.value = new AbortController())
    // Whatever goes wrong here, the run on the next beat says.
    const maps = await runs
      .afterWarmUp(() => runJob('previewScenario', { scenario, maps: MAP_SIZE }, { signal }))
      .catch(() => undefined)
    if (signal.aborted) return
    // The next one starts before this one is drawn.
    active.value = undefined
    if (maps) shown.value = { panels: previewPanels(scenario, over, maps), over }
  }

  function cancel(): void {
    active.value?.abort()
    active.value = undefined
  }

  return { panels, active, isPossible, show, cancel }
})

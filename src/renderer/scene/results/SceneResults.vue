<script setup lang="ts">
import { computed, defineAsyncComponent, onUnmounted, shallowRef } from 'vue'
import { gathered, withLock } from '../../../shared/diagnostics/gather'
import { applyFix } from '../../capture/apply-fix'
import { steady, useDrag } from '../../stores/drag'
import { useTasks } from '../../stores/tasks'
import { PLAN_PANEL, PlaybackBar } from '../../tracks/panels'
import { hasTracks } from '../../tracks/tracking'
import { useInspection } from '../inspection'
import { RUN_TITLE, useRuns } from '../runs'
import { useScene } from '../store'
import { RESULT_PANELS } from './panels'
import MessageList from '../../components/MessageList.vue'
import PanelGroup from '../../components/PanelGroup.vue'
import MapsPanel from '../maps/MapsPanel.vue'

const CaptureAnswer = defineAsyncComponent(() => import('../../capture/CaptureAnswer.vue'))

const scene = useScene()
const drag = useDrag()
const runs = useRuns()
const tasks = useTasks()
const inspection = useInspection()

const MAPS_A_ROW = 5
const MAX_SCORECARD_ROWS = 10
/** Characters of a method's label that fit on a line of the scorecard. */
const LABEL_LINE = 16
const { leftChart, rightChart, scores, detections } = RESULT_PANELS
const MAPS = { name: 'Range-Doppler maps', component: MapsPanel }
/** A capture comes here to have its methods' maps compared. */
const STAGES = { scenario: [MAPS, PLAN_PANEL], capture: [MAPS, { ...PLAN_PANEL, opens: false }] }
const ALL_CHARTS = [leftChart[0], rightChart[0], ...leftChart.slice(1), ...rightChart.slice(1)]

const lowWindow = matchMedia('(max-height: 880px)')
const isLow = shallowRef(lowWindow.matches)
lowWindow.onchange = ({ matches }) => (isLow.value = matches)
onUnmounted(() => (lowWindow.onchange = null))

const isTracked = computed(hasTracks)
const hasFrame = computed(() => scene.frame !== undefined)
const hasMaps = computed(() => inspection.panels.length > 0)
/** With many methods or a small window, the panels keep a readable height and scroll. */
const rowCounts = steady(() => {
  const methods = inspection.labels.length
  const lines = inspection.labels.reduce((sum, label) => sum + Math.ceil(label.length / LABEL_LINE), 0)
  return {
    '--map-rows': Math.ceil(methods / MAPS_A_ROW),
    '--score-rows': Math.min(isLow.value ? 4 : MAX_SCORECARD_ROWS, Math.max(isLow.value ? 1 : 4, lines)),
  }
})

const capture = computed(() => (scene.selected?.collection === 'captures' ? scene.selected.item : undefined))
const waiting = computed(() => {
  const { share = 0 } = tasks.running.find(({ title }) => title === RUN_TITLE) ?? {}
  const frames = capture.value?.excerpt.frames.length ?? 1
  const text =
    frames > 1
      ? `Analysing frame ${Math.min(frames, 1 + Math.floor(share * frames))} of ${frames}…`
      : 'Running…'
  return { text, share }
})
const latest = computed(() => ({
  problem: runs.failure,
  diagnostics: withLock(
    [
      ...gathered(capture.value?.excerpt.diagnostics, scene.frame && [scene.frame]),
      ...(scene.run?.tracking?.diagnostics ?? []),
    ],
    scene.frame?.lock,
  ),
  scenario: runs.failure ? scene.scenario : scene.resultScenario,
  paths: capture.value?.source,
  apply: scene.editable && applyFix,
}))
// A message that came or went would move the maps under a dragged target.
const messages = computed<typeof latest.value>((previous) =>
  drag.isActive && previous ? previous : latest.value,
)
</script>

<template>
  <div class="area">
    <CaptureAnswer v-if="inspection.isFocused && hasMaps" :class="{ stale: runs.showsStale }" />
    <div v-else class="results" :class="{ stale: runs.showsStale, low: isLow }" :style="rowCounts">
      <template v-if="hasFrame">
        <PanelGroup
          v-if="hasMaps"
          class="maps"
          label="View"
          :panels="scene.isCapture ? STAGES.capture : STAGES.scenario"
        />
        <p v-else class="maps empty">This frame was stored without its maps.</p>
        <PanelGroup v-if="isLow" class="charts" label="Chart" :panels="ALL_CHARTS" />
        <template v-else>
          <PanelGroup label="Left chart" :panels="leftChart" />
          <PanelGroup label="Right chart" :panels="rightChart" />
        </template>
        <PanelGroup class="table" label="Left table" :panels="scores" />
        <PanelGroup class="table" label="Right table" :panels="detections" />
      </template>
      <p v-else-if="runs.active" class="waiting empty">
        {{ waiting.text }}
        <progress :value="waiting.share" aria-hidden="true" />
      </p>
      <p v-else class="waiting empty">No results yet. Press Run.</p>
    </div>
  </div>
  <PlaybackBar v-if="isTracked" />
  <MessageList class="notes" v-bind="messages" is-foldable />
</template>

<style scoped>
.area {
  position: relative;
  flex: 1;
  min-height: 0;
}

.results {
  --table-row: clamp(22px, 2.4vh, 28px);
  --maps: calc(100px + 150px * var(--map-rows));
  --scores: calc(34px + var(--table-row) * (1 + var(--score-rows)));
  display: grid;
  grid-template-rows: minmax(var(--maps), 2fr) minmax(190px, 1fr) var(--scores);
  grid-template-columns: repeat(2, minmax(0, 1fr));
  gap: 6px;
  height: 100%;
  overflow-y: auto;
}

.low {
  --table-row: 18px;
  grid-template-rows: minmax(var(--maps), 1fr) var(--scores) max(88px, 36.5% - var(--scores));
  grid-template-columns: minmax(0, 9fr) minmax(0, 11fr);
}

.charts:not(.enlarged) {
  grid-row: span 2;
}

.table:not(.enlarged) {
  --row-height: var(--table-row);
}

@media (max-width: 1500px) {
  .table:not(.enlarged) {
    font-size: 11px;
  }
}

.stale :deep(:is(.chart, tbody)) {
  opacity: 0.62;
}

.maps {
  grid-column: 1 / -1;
}

.waiting {
  grid-area: 1 / 1 / -1 / -1;
}

.notes {
  margin-top: 6px;
}
</style>

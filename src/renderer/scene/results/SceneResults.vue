<script setup lang="ts">
import { CircleAlert, TriangleAlert } from 'lucide-vue-next'
import { computed } from 'vue'
import { inEditorWords } from '../../../shared/scenario-fields'
import { useInspection } from '../inspection'
import MapsPanel from '../maps/MapsPanel.vue'
import { useRuns } from '../runs'
import { useScene } from '../store'
import RangePanel from './RangePanel.vue'
import ResultTables from './ResultTables.vue'
import VelocityPanel from './VelocityPanel.vue'

const scene = useScene()
const runs = useRuns()
const inspection = useInspection()

const MAPS_A_ROW = 5
const MAX_SCORECARD_ROWS = 10

/** With many methods or a small window, the panels keep a readable height and scroll. */
const leastHeights = computed(() => {
  const methods = inspection.labels.length
  return {
    '--maps': `${100 + 150 * Math.ceil(methods / MAPS_A_ROW)}px`,
    '--charts': `${methods > 4 ? 220 : 160}px`,
    '--tables': `calc(35px + var(--table-row) * ${1 + Math.min(MAX_SCORECARD_ROWS, Math.max(4, methods))})`,
  }
})
</script>

<template>
  <div class="area">
    <div class="results" :class="{ stale: runs.showsStale }" :style="leastHeights">
      <template v-if="scene.frame">
        <MapsPanel v-if="inspection.panels.length > 0" class="maps" />
        <p v-else class="maps empty">This frame was stored without its maps.</p>
        <RangePanel />
        <VelocityPanel />
        <ResultTables />
      </template>
      <p v-else class="waiting empty">{{ runs.active ? 'Running…' : 'No results yet. Press Run.' }}</p>
    </div>
  </div>
  <p v-if="runs.failure" class="message failure" role="alert">
    <CircleAlert :size="14" />{{ inEditorWords(runs.failure, scene.scenario!) }}
  </p>
  <div v-if="scene.frame?.warnings.length" class="warnings" role="status" aria-label="Warnings" tabindex="0">
    <p v-for="warning in scene.frame.warnings" :key="warning" class="message">
      <TriangleAlert :size="14" />{{ inEditorWords(warning, scene.resultScenario!) }}
    </p>
  </div>
</template>

<style scoped>
.area {
  position: relative;
  flex: 1;
  min-height: 0;
}

.results {
  --table-row: clamp(22px, 2.4vh, 28px);
  display: grid;
  grid-template-rows: minmax(var(--maps), 5fr) minmax(var(--charts), 3fr) max(var(--tables), 17vh);
  grid-template-columns: repeat(2, minmax(0, 1fr));
  gap: 6px;
  height: 100%;
  overflow-y: auto;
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

.warnings,
.failure {
  flex: none;
  margin-top: 6px;
  border-radius: 7px;
}

.warnings {
  max-height: 50px;
  overflow-y: auto;
  background: var(--warning-soft);
  color: var(--warning);
}

.failure {
  background: var(--danger-soft);
  color: var(--danger);
}

.message {
  display: flex;
  gap: 7px;
  padding: 4px 10px;
  overflow-wrap: anywhere;
  user-select: text;
}

.message svg {
  margin-top: 1px;
}
</style>

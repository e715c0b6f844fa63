<script setup lang="ts">
import { CircleAlert, TriangleAlert } from 'lucide-vue-next'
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
</script>

<template>
  <div class="results">
    <template v-if="scene.frame">
      <MapsPanel v-if="inspection.panels.length > 0" class="maps" />
      <p v-else class="maps empty">This frame was stored without its maps.</p>
      <RangePanel />
      <VelocityPanel />
      <ResultTables :frame="scene.frame" />
    </template>
    <p v-else class="waiting empty">{{ runs.active ? 'Running…' : 'No results yet. Press Run.' }}</p>
  </div>
  <p v-if="runs.failure" class="message failure" role="alert"><CircleAlert :size="14" />{{ runs.failure }}</p>
  <div v-if="scene.frame?.warnings.length" class="warnings" role="status" aria-label="Warnings" tabindex="0">
    <p v-for="warning in scene.frame.warnings" :key="warning" class="message">
      <TriangleAlert :size="14" />{{ warning }}
    </p>
  </div>
</template>

<style scoped>
.results {
  position: relative;
  display: grid;
  flex: 1;
  grid-template: minmax(0, 5fr) minmax(0, 3fr) max(143px, 17vh) / repeat(2, minmax(0, 1fr));
  gap: 6px;
  min-height: 0;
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

<script setup lang="ts">
import { computed } from 'vue'
import PanelGroup from '../components/PanelGroup.vue'
import { useInspection } from '../scene/inspection'
import MapsPanel from '../scene/maps/MapsPanel.vue'
import { RESULT_PANELS } from '../scene/results/panels'
import SpectrogramPanel from '../scene/results/SpectrogramPanel.vue'
import { PLAN_PANEL } from '../tracks/panels'

/** A capture as one large map. Any other picture of it is a tab away, and none takes the map's place unasked. */
const inspection = useInspection()
const hasRotors = computed(() => inspection.rotors !== undefined)

const PANELS = [
  { name: 'Map', component: MapsPanel },
  PLAN_PANEL,
  ...[...RESULT_PANELS.leftChart, ...RESULT_PANELS.rightChart].filter(
    ({ component, exists }) => exists && component !== SpectrogramPanel,
  ),
].map((panel) => ({ ...panel, opens: false }))
</script>

<template>
  <div class="answer">
    <PanelGroup class="stage" label="View" :panels="PANELS" />
    <SpectrogramPanel v-if="hasRotors" class="rotors" />
  </div>
</template>

<style scoped>
.answer {
  display: flex;
  flex-direction: column;
  gap: 6px;
  height: 100%;
}

.stage {
  flex: 1;
}

.rotors {
  flex: 0 0 32%;
}
</style>

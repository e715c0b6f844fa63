<script setup lang="ts">
import { computed } from 'vue'
import { detectionTable, outcomes } from '../../shared/tables/frame'
import TablePanel from '../components/TablePanel.vue'
import { useInspection } from '../scene/inspection'
import { useScene } from '../scene/store'

/** What the receiver on show has found. A row and its mark on the map select each other. */
const scene = useScene()
const inspection = useInspection()

const found = computed(() => inspection.objects!)
const pickedRow = computed(() => {
  const { detections } = found.value
  return detections.indexOf(inspection.nearest(detections)!)
})
</script>

<template>
  <TablePanel
    class="objects"
    :table="found.table"
    :exported="() => detectionTable(inspection.method!, outcomes(found.detections))"
    :pick="(row) => (inspection.chosenCursor = found.detections[row])"
    :picked-row
    pick-help="Click to select it on the map, and to see its rotors' spectrogram."
    fixed
  >
    {{ scene.frame!.methods[inspection.method!].declined ?? 'Nothing was detected.' }}
  </TablePanel>
</template>

<style scoped>
.panel.objects {
  flex: none;
  height: clamp(256px, 42%, 560px);
  border-width: 1px 0 0;
  border-radius: 0;
}
</style>

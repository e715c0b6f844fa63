<script setup lang="ts">
import { computed } from 'vue'
import { detectionTable, outcomes } from '../../shared/tables/frame'
import { withMovers } from '../../shared/tables/found-objects'
import TablePanel from '../components/TablePanel.vue'
import { useInspection } from '../scene/inspection'
import { useScene } from '../scene/store'
import { useStepper } from './stepper'

/** What the receiver on show has found. A row and its mark on the map select each other. */
const scene = useScene()
const inspection = useInspection()
const stepper = useStepper()

const found = computed(() => inspection.objects!)
const pickedRow = computed(() => {
  const { detections } = found.value
  return detections.indexOf(inspection.nearest(detections)!)
})

/** One frame's list says nothing of the others, so this leads to those in which something moves. */
const movers = computed(() => {
  const places = stepper.capture?.excerpt.frames ?? []
  const frames = scene.run!.frames
  if (frames.length < 2 || frames.length !== places.length) return undefined
  const indices = withMovers(frames, inspection.method!, scene.resultCoverage!).map((at) => places[at].index)
  if (indices.length === 0) return undefined
  const next = indices.find((index) => index > stepper.index) ?? indices[0]
  return { next, text: `Movers in ${indices.length} of ${frames.length} frames` }
})
</script>

<template>
  <TablePanel
    class="objects"
    :table="found.table"
    :exported="() => detectionTable(inspection.method!, outcomes(found.detections))"
    :pick="(row) => (inspection.chosenCursor = found.detections[row])"
    :picked-row
    pick-help="Click to select it on the map. One with rotors shows their spectrogram."
    fixed
  >
    <template #tools>
      <button
        v-if="movers"
        class="movers"
        data-help="Click to go to the next frame in which something moves."
        @click="stepper.show(movers.next)"
      >
        {{ movers.text }}
      </button>
    </template>
    {{ scene.frame!.methods[inspection.method!].declined ?? 'Nothing was detected.' }}
  </TablePanel>
</template>

<style scoped>
.movers {
  padding: 0 6px;
  color: var(--accent);
  font-size: 11px;
  font-weight: 500;
  white-space: nowrap;
}

.panel.objects {
  flex: none;
  height: clamp(256px, 42%, 560px);
  border-width: 1px 0 0;
  border-radius: 0;
}
</style>

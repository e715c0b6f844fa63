<script setup lang="ts">
import { computed } from 'vue'
import { contains, toPixel } from '../../shared/charts/map/geometry'
import { useInspection } from '../scene/inspection'

/** Rings the object that is selected in the list, on any colour of the map. */
const inspection = useInspection()

const place = computed(() => {
  const picked = inspection.nearest(inspection.objects?.detections ?? [])
  if (!picked || !contains(inspection.view, picked)) return undefined
  const [x, y] = toPixel({ x: 0, y: 0, width: 100, height: 100 }, inspection.view, picked)
  return { left: `${x}%`, top: `${y}%` }
})
</script>

<template>
  <i v-if="place" class="ring" data-testid="picked-object" :style="place" />
</template>

<style scoped>
.ring {
  position: absolute;
  width: 28px;
  height: 28px;
  border: 2px solid #fff;
  border-radius: 50%;
  outline: 1.5px solid #000;
  translate: -50% -50%;
  pointer-events: none;
}
</style>

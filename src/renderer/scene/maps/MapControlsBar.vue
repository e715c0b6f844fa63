<script setup lang="ts">
import { computed } from 'vue'
import { useInspection } from '../inspection'

defineProps<{ readout: string }>()

const inspection = useInspection()
const shownIteration = computed({
  get: () => Math.min(inspection.iteration ?? Infinity, inspection.iterations),
  set: (step) => (inspection.iteration = step < inspection.iterations ? step : undefined),
})
</script>

<template>
  <div class="controls">
    <label
      v-if="inspection.iterations > 0 && !inspection.isFocused"
      class="check"
      data-help="Step through the iterations of cancellation. 0 is the frame as received."
    >
      <span class="muted">Iteration</span>
      <input
        :key="inspection.iterations"
        v-model.number="shownIteration"
        type="range"
        min="0"
        :max="inspection.iterations"
        aria-label="Iteration"
      />
      <span class="step">{{ shownIteration }} of {{ inspection.iterations }}</span>
    </label>
    <span class="spacer truncate readout" data-testid="readout">{{ readout }}</span>
  </div>
</template>

<style scoped>
.controls {
  --control-height: 20px;
  display: flex;
  flex: none;
  gap: 12px;
  align-items: center;
  height: 28px;
  padding: 0 10px;
  border-top: 1px solid var(--line);
  font-size: 11px;
  font-variant-numeric: tabular-nums;
}

[type='range'] {
  width: clamp(100px, 10vw, 200px);
}

.step {
  min-width: 44px;
}

.readout {
  text-align: center;
}
</style>

<script setup lang="ts">
import { useInspection } from '../inspection'

const inspection = useInspection()

/** Sets one end of the colour scale, and keeps the other at least 1 dB away. */
function setLevel(end: 0 | 1, { target }: Event): void {
  const input = target as HTMLInputElement
  const [low, high] = inspection.scale.levelsDb
  const level = input.valueAsNumber
  if (Number.isFinite(level))
    inspection.levelsDb = end === 0 ? [level, Math.max(high, level + 1)] : [Math.min(low, level - 1), level]
  else input.valueAsNumber = inspection.scale.levelsDb[end]
}
</script>

<template>
  <div
    class="check"
    role="group"
    aria-label="Colour scale"
    data-help="The levels at the ends of the colour scale, which all maps share."
  >
    <select v-model="inspection.palette" aria-label="Colours">
      <option>viridis</option>
      <option>inferno</option>
      <option>grey</option>
    </select>
    <input
      type="number"
      step="5"
      aria-label="Lowest level"
      :value="inspection.scale.levelsDb[0]"
      @change="setLevel(0, $event)"
    />
    <span class="muted">to</span>
    <input
      type="number"
      step="5"
      aria-label="Highest level"
      :value="inspection.scale.levelsDb[1]"
      @change="setLevel(1, $event)"
    />
    <span class="muted">dB</span>
    <label class="check">
      <input
        type="checkbox"
        :checked="!inspection.levelsDb"
        @change="inspection.levelsDb = inspection.levelsDb ? undefined : inspection.scale.levelsDb"
      />Auto
    </label>
  </div>
</template>

<style scoped>
select {
  width: auto;
}

input[type='number'] {
  width: 42px;
  padding: 0 4px 0 0;
  text-align: right;
}

::-webkit-inner-spin-button {
  display: none;
}

.check .check {
  margin-left: 6px;
}
</style>

<script setup lang="ts">
import {
  KEY_BACKGROUND,
  OVERLAYS,
  type OverlayName,
  type OverlayStyle,
} from '../../../shared/charts/map/overlays'

const { name } = defineProps<{ name: OverlayName }>()
const { symbol, colour, dash }: OverlayStyle = OVERLAYS[name]
</script>

<template>
  <svg viewBox="-12 -12 24 24" aria-hidden="true" :style="{ background: KEY_BACKGROUND }">
    <path :d="symbol(0, 0)" :stroke="colour" :stroke-dasharray="dash?.join(' ')" />
  </svg>
</template>

<style scoped>
svg {
  width: 16px;
  height: 16px;
  border-radius: 3px;
  fill: none;
  stroke-width: 2;
}
</style>

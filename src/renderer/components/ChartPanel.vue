<script setup lang="ts">
import type { Chart } from '../../shared/charts/chart'
import ChartCanvas from './ChartCanvas.vue'
import ChartMenu from './ChartMenu.vue'
import type { MenuItem } from './menu'
import PanelBox from './PanelBox.vue'

/** A chart in a card, with its export menu. Without a chart it shows the default slot, which says why. */
defineProps<{ chart?: Chart; title?: string; extraItems?: MenuItem[] }>()
</script>

<template>
  <PanelBox :title="title ?? chart?.title ?? ''">
    <template v-if="$slots.heading" #heading><slot name="heading" /></template>
    <template #tools>
      <slot name="tools" />
      <ChartMenu v-if="chart" :chart :extra-items />
    </template>
    <ChartCanvas v-if="chart" :chart />
    <p v-else class="empty"><slot /></p>
  </PanelBox>
</template>

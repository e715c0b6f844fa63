<script setup lang="ts">
import { Download } from 'lucide-vue-next'
import { computed, shallowRef } from 'vue'
import type { Chart } from '../../shared/charts/chart'
import { copyChart, exportPng, exportSvg } from './export/files'
import FigureDialog from './export/FigureDialog.vue'
import ImageSizeDialog from './export/ImageSizeDialog.vue'
import { useSettings } from '../stores/settings'
import type { MenuItem } from './menu'
import MenuButton from './MenuButton.vue'

const { chart, extraItems = [] } = defineProps<{ chart: Chart; extraItems?: MenuItem[] }>()

const { png } = useSettings()
const isSizing = shallowRef(false)
const isPrinting = shallowRef(false)
const items = computed((): MenuItem[] => [
  { label: `PNG, ${png.width} × ${png.height}`, action: () => exportPng(chart, png) },
  { label: 'PNG at another size…', action: () => (isSizing.value = true) },
  { label: 'SVG', action: () => exportSvg(chart, png) },
  { label: 'Figure for a paper…', action: () => (isPrinting.value = true) },
  { label: 'Copy to the clipboard', action: () => copyChart(chart, png) },
  ...extraItems.map((item, index) => ({ ...item, startsGroup: index === 0 || item.startsGroup })),
])
</script>

<template>
  <MenuButton :label="`Export ${chart.title}`" :icon="Download" :items />
  <ImageSizeDialog v-if="isSizing" :chart @close="isSizing = false" />
  <FigureDialog v-if="isPrinting" :chart @close="isPrinting = false" />
</template>

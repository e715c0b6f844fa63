<script setup lang="ts">
import { computed, shallowRef, watch, watchEffect } from 'vue'
import { TIMELINE_QUANTITIES } from '../../../shared/charts/capture'
import {
  CONVERGENCE_METRICS,
  convergenceChart,
  recordedMetrics,
  type ConvergenceMetric,
} from '../../../shared/charts/convergence'
import { useTimeline } from '../../capture/timeline'
import ChartPanel from '../../components/ChartPanel.vue'
import TabList from '../../components/TabList.vue'
import { paced } from '../../stores/drag'
import { useInspection } from '../inspection'
import { useScene } from '../store'
import { cutThroughCursor } from './cut'

const TABS = ['Velocity cut', 'Convergence', 'Timeline'] as const

const scene = useScene()
const inspection = useInspection()
const tab = shallowRef<(typeof TABS)[number]>(TABS[0])
const timeline = useTimeline()
const tabs = computed(() => (timeline.exists.value ? TABS : TABS.slice(0, -1)))
watch(timeline.exists, (exists) => (tab.value = exists ? 'Timeline' : TABS[0]), { immediate: true })
watchEffect(() => (inspection.showsConvergence = tab.value === 'Convergence'))
const chosenMetric = shallowRef<ConvergenceMetric>()
const metrics = paced(() => (scene.frame ? recordedMetrics(scene.frame) : []))
const metric = computed({
  get: (): ConvergenceMetric | undefined =>
    metrics.value.find((name) => name === chosenMetric.value) ?? metrics.value[0],
  set: (name) => (chosenMetric.value = name),
})
const chart = paced(() => {
  if (tab.value === 'Timeline') return timeline.chart.value
  if (tab.value === 'Velocity cut') return cutThroughCursor('velocityMps')
  return metric.value && convergenceChart(scene.frame!, metric.value)
})
</script>

<template>
  <ChartPanel :title="tab" :chart :extra-items="tab === 'Timeline' ? timeline.menuItems : undefined">
    <template #heading><TabList v-model="tab" label="Right chart" :tabs /></template>
    <template #tools>
      <select v-if="tab === 'Convergence' && metric" v-model="metric" class="compact" aria-label="Metric">
        <option v-for="name in metrics" :key="name" :value="name">{{ CONVERGENCE_METRICS[name] }}</option>
      </select>
      <select
        v-if="tab === 'Timeline'"
        v-model="timeline.quantity.value"
        class="compact"
        aria-label="Quantity"
      >
        <option v-for="({ title }, name) in TIMELINE_QUANTITIES" :key="name" :value="name">
          {{ title }}
        </option>
      </select>
    </template>
    {{ tab === 'Convergence' ? 'None of these methods iterates.' : 'There is no map to cut.' }}
  </ChartPanel>
</template>

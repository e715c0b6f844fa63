<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import {
  CONVERGENCE_METRICS,
  convergenceChart,
  recordedMetrics,
  type ConvergenceMetric,
} from '../../../shared/charts/convergence'
import ChartPanel from '../../components/ChartPanel.vue'
import TabList from '../../components/TabList.vue'
import { useScene } from '../store'
import { cutThroughCursor } from './cut'

const TABS = ['Velocity cut', 'Convergence'] as const

const scene = useScene()
const tab = shallowRef<(typeof TABS)[number]>(TABS[0])
const chosenMetric = shallowRef<ConvergenceMetric>()
const metrics = computed(() => (scene.frame ? recordedMetrics(scene.frame) : []))
const metric = computed({
  get: (): ConvergenceMetric | undefined =>
    metrics.value.find((name) => name === chosenMetric.value) ?? metrics.value[0],
  set: (name) => (chosenMetric.value = name),
})
const chart = computed(() =>
  tab.value === 'Velocity cut'
    ? cutThroughCursor('velocityMps')
    : metric.value && convergenceChart(scene.frame!, metric.value),
)
</script>

<template>
  <ChartPanel :title="tab" :chart>
    <template #heading><TabList v-model="tab" label="Right chart" :tabs="TABS" /></template>
    <template #tools>
      <select v-if="tab === 'Convergence' && metric" v-model="metric" class="compact" aria-label="Metric">
        <option v-for="name in metrics" :key="name" :value="name">{{ CONVERGENCE_METRICS[name] }}</option>
      </select>
    </template>
    {{ tab === 'Convergence' ? 'None of these methods iterates.' : 'There is no map to cut.' }}
  </ChartPanel>
</template>

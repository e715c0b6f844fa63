<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import type { Metric } from '../../core/study/statistics'
import { studyChart } from '../../shared/charts/study'
import { METRIC_INFO } from '../../shared/study/metrics'
import { targetName } from '../../shared/study/parameters'
import type { StudyRun } from '../../shared/study/run'
import type { PointSummary } from '../../shared/study/summary'
import ChartPanel from '../components/ChartPanel.vue'
import { plotRoom } from './plot-room'

/** One metric of a run. Detection can be narrowed to one target. */
const { run, points, metric } = defineProps<{ run: StudyRun; points: PointSummary[]; metric: Metric }>()

const chosen = shallowRef<number>()
const targetCount = computed(() =>
  metric === 'pd' ? Math.max(...points.map(({ methods }) => methods[0].targetPd.length)) : 0,
)
const chart = computed(() => {
  if (!points.some(({ methods }) => methods.some((statistics) => statistics[metric]))) return undefined
  const target = chosen.value !== undefined && chosen.value < targetCount.value ? chosen.value : undefined
  return studyChart(run, metric, { target })
})
</script>

<template>
  <ChartPanel :chart :style="plotRoom(chart)" :title="chart?.title ?? METRIC_INFO[metric].title">
    <template #tools>
      <select v-if="targetCount > 1" v-model="chosen" class="compact" aria-label="Targets that must be found">
        <option :value="undefined">all targets</option>
        <option v-for="number in targetCount" :key="number" :value="number - 1">
          {{ targetName(run.study.scenario, number - 1) }}
        </option>
      </select>
    </template>
    No trial has given a value for this.
  </ChartPanel>
</template>

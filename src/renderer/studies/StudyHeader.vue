<script setup lang="ts">
import { Play, RotateCcw, Square } from 'lucide-vue-next'
import { computed } from 'vue'
import { METRICS, type Metric } from '../../core/study/statistics'
import { pointCount } from '../../core/study/study'
import type { StudyItem } from '../../shared/project/study-item'
import { METRIC_INFO, metricsOf } from '../../shared/study/metrics'
import { canResume, isStaleRun, trialsDone } from '../../shared/study/run'
import { useNotices } from '../stores/notices'
import { useStudyRuns } from './runs'
import { useStudies } from './store'

const { item } = defineProps<{ item: StudyItem }>()
const studies = useStudies()
const runs = useStudyRuns()
const { guard } = useNotices()

const running = computed(() => runs.active.get(item.id))
const state = computed(() => {
  const { study, run } = item
  const total = study.trials * pointCount(study)
  const done = run ? trialsDone(run) : 0
  if (!run || done === 0) return { text: `${total} trials to run`, action: 'Run' }
  if (isStaleRun(run, study))
    return { text: 'The results are for earlier settings', action: 'Run', isStale: true }
  const text = `${done} of ${total} trials`
  return { text, action: done < total && canResume(run, study) ? 'Resume' : 'Run again' }
})

function toggle(metric: Metric): void {
  const { charts } = item.study
  studies.showCharts(METRICS.filter((each) => charts.includes(each) !== (each === metric)))
}
</script>

<template>
  <div class="header">
    <div class="about">
      <h1 class="truncate">{{ item.name }}</h1>
      <p class="muted truncate" :title="item.study.description">{{ item.study.description }}</p>
    </div>
    <span v-if="state.isStale && !running" class="badge">Stale</span>
    <p class="state muted" data-testid="study-state">{{ running?.label ?? state.text }}</p>
    <button
      v-if="running"
      class="button"
      data-help="Stop, and keep the trials so far."
      @click="running.cancel"
    >
      <Square :size="12" />Cancel
    </button>
    <button
      v-else
      class="button primary"
      data-help="Run the trials on every core (Ctrl+R)."
      @click="guard(() => runs.run(item.id))"
    >
      <component :is="state.action === 'Run again' ? RotateCcw : Play" :size="13" />{{ state.action }}
    </button>
  </div>
  <div class="metrics" role="group" aria-label="Charts">
    <button
      v-for="metric in metricsOf(item.study)"
      :key="metric"
      :aria-pressed="item.study.charts.includes(metric)"
      :disabled="item.study.charts.length === 1 && item.study.charts[0] === metric"
      :data-help="METRIC_INFO[metric].help"
      @click="toggle(metric)"
    >
      {{ METRIC_INFO[metric].title }}
    </button>
    <span class="spacer" />
    <span class="muted truncate">Bars are 95% intervals</span>
  </div>
</template>

<style scoped>
.header,
.metrics {
  display: flex;
  flex: none;
  gap: 8px;
  align-items: center;
}

.header {
  height: 46px;
}

.about {
  flex: 1;
  min-width: 0;
  padding-left: 10px;
}

h1 {
  font-size: 14px;
}

.about p,
.metrics {
  font-size: 11px;
}

.state {
  font-variant-numeric: tabular-nums;
  white-space: nowrap;
}

.button {
  min-width: 88px;
}

.metrics {
  flex-wrap: wrap;
  gap: 4px;
  padding: 0 4px 7px 8px;
}

.metrics button {
  flex: none;
  height: 21px;
  padding: 0 9px;
  border: 1px solid var(--line-strong);
  border-radius: 11px;
  color: var(--muted);
  opacity: 1;
}

.metrics button:hover:enabled {
  background: var(--hover);
}

.metrics button[aria-pressed='true'] {
  border-color: var(--accent);
  background: var(--accent-soft);
  color: var(--accent);
}
</style>

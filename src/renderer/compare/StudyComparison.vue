<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import { METRICS } from '../../core/study/statistics'
import { studiesChart } from '../../shared/charts/study'
import { withNamesInFiles } from '../../shared/compare/candidates'
import { studyParameters } from '../../shared/tables/parameters'
import { METRIC_INFO } from '../../shared/study/metrics'
import { sweptParameter } from '../../shared/study/parameters'
import { MAX_SERIES_VALUES } from '../../shared/study/schema'
import ChartPanel from '../components/ChartPanel.vue'
import { plotRoom } from '../studies/plot-room'
import ParameterChanges from './ParameterChanges.vue'
import { useComparison } from './store'

/** Studies are told apart by the style of their lines, of which there are three, or more for series. */
const MAX_DRAWN = 3

const { chosen } = useComparison().studies
/** The metric of each chart. Until it is chosen, it is one that the baseline shows. */
const wanted = shallowRef<Record<number, string>>({})

const alike = computed(() =>
  chosen.value.filter(({ run }) => run.study.sweep.parameter === chosen.value[0].run.study.sweep.parameter),
)
const drawn = computed(() => {
  let lines = 0
  return alike.value
    .slice(0, MAX_DRAWN)
    .filter(({ run }) => (lines += run.study.series?.values.length ?? 1) <= MAX_SERIES_VALUES)
})
const charts = computed(() =>
  [...new Set([...drawn.value[0].run.study.charts, ...METRICS])].slice(0, 2).map((usual, index) => {
    const metric = METRICS.find((name) => name === wanted.value[index]) ?? usual
    const chart = withNamesInFiles((nameOf) =>
      studiesChart(
        drawn.value.map((study) => ({ ...study, name: nameOf(study) })),
        metric,
      ),
    )
    return { metric, chart }
  }),
)
const remarks = computed(() => [
  ...chosen.value
    .filter((study) => !alike.value.includes(study))
    .map(
      ({ tag, run }) =>
        `${tag} is not drawn: it sweeps “${sweptParameter(run.study).title}”, and A does not.`,
    ),
  ...(alike.value.length > drawn.value.length
    ? [`The styles of line run out after ${drawn.value.at(-1)!.tag}, so later studies are not drawn.`]
    : []),
])
const parameterLists = computed(() =>
  chosen.value.map((tagged) => ({ ...tagged, parameters: studyParameters(tagged.run.study) })),
)
</script>

<template>
  <div v-if="chosen.length > 1" class="comparison">
    <ChartPanel v-for="({ metric, chart }, index) in charts" :key="index" :chart :style="plotRoom(chart)">
      <template #heading>
        <select
          :aria-label="`Metric of chart ${index + 1}`"
          :value="metric"
          @change="wanted = { ...wanted, [index]: ($event.target as HTMLSelectElement).value }"
        >
          <option v-for="name in METRICS" :key="name" :value="name">{{ METRIC_INFO[name].title }}</option>
        </select>
      </template>
    </ChartPanel>
    <ParameterChanges class="wide" :lists="parameterLists" />
    <p v-if="remarks.length > 0" class="wide remarks" role="note">{{ remarks.join(' ') }}</p>
  </div>
  <div v-else class="empty">
    <h1>Choose two or more studies</h1>
    <p>Those that have been run and sweep the same parameter are drawn together.</p>
  </div>
</template>

<style scoped>
.comparison {
  position: relative;
  display: grid;
  grid-template: minmax(min-content, 1fr) max(150px, 24vh) / repeat(2, minmax(0, 1fr));
  gap: 6px;
  margin: 6px;
  overflow-y: auto;
}

.wide:not(.enlarged) {
  grid-column: 1 / -1;
}

select {
  width: auto;
  height: 22px;
  margin-left: -4px;
  font-weight: 600;
}

.remarks {
  padding: 4px 10px;
  border-radius: 7px;
  background: var(--warning-soft);
  color: var(--warning);
}

h1 {
  color: var(--text);
  font-size: 14px;
}
</style>

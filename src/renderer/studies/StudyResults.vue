<script setup lang="ts">
import { CircleAlert, Goal, TriangleAlert } from 'lucide-vue-next'
import { computed } from 'vue'
import type { Diagnostic } from '../../core/diagnostics/catalogue'
import { merged } from '../../core/diagnostics/merge'
import { adviceOf, adviceText } from '../../shared/diagnostics/window'
import type { StudyItem } from '../../shared/project/study-item'
import { reachFindings } from '../../shared/study/reach'
import { isStaleRun, presented, trialsDone } from '../../shared/study/run'
import {
  type FailedTrial,
  failureWarnings,
  missWarnings,
  studyWarnings,
  summarise,
} from '../../shared/study/summary'
import { studyOverview, studyTable } from '../../shared/tables/study'
import { useScene } from '../scene/store'
import { useStudyRuns } from './runs'
import TablePanel from '../components/TablePanel.vue'
import StudyChart from './StudyChart.vue'

const { item } = defineProps<{ item: StudyItem }>()
const runs = useStudyRuns()

const run = computed(() => {
  const latest = runs.resultsOf(item)
  return latest && trialsDone(latest) > 0 ? presented(latest, item.study) : undefined
})
const points = computed(() => (run.value ? summarise(run.value) : []))
const overview = computed(() => run.value && { ...studyOverview(run.value), title: 'Statistics' })
const findings = computed(() => (run.value ? reachFindings(run.value.study, points.value) : []))
const study = computed(() => item.study)
const planWarnings = computed(() => studyWarnings(study.value))
const inWords = (diagnostic: Diagnostic): string => adviceText(adviceOf(diagnostic, item.study))
const warnings = computed(() =>
  merged([...(run.value ? missWarnings(run.value.study, points.value) : []), ...planWarnings.value]).map(
    inWords,
  ),
)
const failures = computed(() =>
  points.value.flatMap((point) =>
    failureWarnings(run.value!.study, [point]).map((each) => ({
      text: inWords(each),
      first: point.failures[0],
    })),
  ),
)

function openTrial({ trial, scenario }: FailedTrial): void {
  useScene().addScenario({ ...scenario, name: `Failed trial ${trial}` })
}
</script>

<template>
  <div v-if="findings.length > 0" class="messages finding" role="status" aria-label="Findings" tabindex="0">
    <p v-for="finding in findings" :key="finding"><Goal :size="14" />{{ finding }}</p>
  </div>
  <div v-if="run && overview" class="frame">
    <div class="results" :class="{ stale: isStaleRun(run, study) }">
      <StudyChart v-for="metric in item.study.charts" :key="metric" class="chart" :run :points :metric />
      <TablePanel
        class="table"
        :table="overview"
        :exported="() => ({ ...studyTable(run!), title: item.name })"
      />
    </div>
  </div>
  <p v-else class="empty">{{ runs.active.has(item.id) ? 'Running…' : 'No results yet. Press Run.' }}</p>
  <div v-if="failures.length > 0" class="messages failure" role="alert">
    <p v-for="{ text, first } in failures" :key="text">
      <CircleAlert :size="14" /><span class="spacer">{{ text }}</span>
      <button @click="openTrial(first)">Open as a scenario</button>
    </p>
  </div>
  <div v-if="warnings.length > 0" class="messages warning" role="status" aria-label="Warnings" tabindex="0">
    <p v-for="warning in warnings" :key="warning"><TriangleAlert :size="14" />{{ warning }}</p>
  </div>
</template>

<style scoped>
/* An enlarged panel fills this, wherever the results are scrolled to. */
.frame {
  position: relative;
  flex: 1;
  min-height: 0;
}

.results {
  display: flex;
  flex-wrap: wrap;
  gap: 6px;
  height: 100%;
  overflow-y: auto;
}

.stale :deep(:is([role='img'], tbody)) {
  opacity: 0.62;
}

.chart {
  flex: 1 1 max(400px, 40%);
}

.table:not(.enlarged) {
  flex: 1 1 100%;
  height: max(200px, 24vh);
}

.empty {
  flex: 1;
  height: auto;
}

.messages {
  flex: none;
  max-height: 50px;
  margin-top: 6px;
  overflow-y: auto;
  border-radius: 7px;
}

.warning {
  background: var(--warning-soft);
  color: var(--warning);
}

.failure {
  background: var(--danger-soft);
  color: var(--danger);
}

.messages p {
  display: flex;
  gap: 7px;
  align-items: center;
  padding: 4px 10px;
  overflow-wrap: anywhere;
  user-select: text;
}

.messages button {
  flex: none;
  text-decoration: underline;
}

.finding {
  max-height: 76px;
  margin: 0 0 6px;
  background: var(--accent-soft);
}
</style>

<script setup lang="ts">
import { Dices, FileDown, RadioTower } from 'lucide-vue-next'
import { computed } from 'vue'
import { isOnSite } from '../../core/scenario/scenario'
import { coverageCharts } from '../../shared/charts/coverage'
import { methodColours } from '../../shared/charts/method-colours'
import { seriesColour } from '../../shared/charts/theme'
import { checkedReaches } from '../../shared/project/scenario-item'
import { coverageChapter } from '../../shared/report/coverage-chapter'
import { parseScenario } from '../../shared/schema/scenario'
import { reachTable } from '../../shared/tables/coverage'
import { questionText } from '../../shared/text/coverage'
import ChartPanel from '../components/ChartPanel.vue'
import ItemList from '../components/ItemList.vue'
import ItemSection from '../components/ItemSection.vue'
import MessageList from '../components/MessageList.vue'
import TablePanel from '../components/TablePanel.vue'
import { exportReport } from '../report/rendering'
import { EXAMPLES, scenarioItem } from '../scene/examples'
import { useScene } from '../scene/store'
import { useViewCommands } from '../shell/commands'
import { useNotices } from '../stores/notices'
import { useProject } from '../stores/project'
import { useSettings } from '../stores/settings'
import QuestionEditor from './QuestionEditor.vue'
import { useCoverage } from './store'

const [scene, project, store, settings] = [useScene(), useProject(), useCoverage(), useSettings()]
const { guard } = useNotices()
useViewCommands({ run: store.check })

const PRESETS = EXAMPLES.filter((example) => 'site' in example).map((example) => ({
  label: example.name,
  action: () => void (scene.selectedId = project.add('scenarios', scenarioItem(parseScenario(example)))),
}))

const entries = computed(() =>
  project.document.scenarios.map(({ id, name }) => ({
    collection: 'scenarios' as const,
    id,
    name,
    icon: RadioTower,
  })),
)

const shown = computed(() => {
  if (!store.item || !store.answer) return undefined
  const { scenario, coverage } = store.answer
  const checked = store.isCurrent ? checkedReaches(store.item) : {}
  return {
    question: questionText(scenario, coverage),
    table: reachTable(coverage, checked),
    colours: methodColours(scenario.methods).map((index) => seriesColour(settings.chartTheme, index)),
    diagnostics: coverage.diagnostics,
    hasReach: Object.values(coverage.methods).some(({ reachM }) => reachM),
    ...coverageCharts(scenario, coverage, checked),
  }
})

function exportPage(): Promise<void> {
  const chapters = [coverageChapter(store.item!)]
  return exportReport(
    { title: 'Site coverage', notes: '', isFull: true, sections: ['coverage'], chapters },
    'pdf',
  )
}
</script>

<template>
  <div class="split">
    <div class="sidebar">
      <ItemSection title="Scenarios" add-label="Add a site" :add-items="PRESETS">
        <ItemList v-model="scene.selectedId" label="Scenarios" :entries />
      </ItemSection>
      <div v-if="store.item" :key="store.item.id" class="editor">
        <QuestionEditor :scenario="store.item.scenario" :edit="scene.edit" />
      </div>
    </div>
    <div v-if="store.item" class="work" :aria-busy="!store.isCurrent">
      <div class="header">
        <h1>{{ shown?.question ?? store.item.name }}</h1>
        <span class="spacer" />
        <button
          v-if="!isOnSite(store.item.scenario)"
          class="button"
          data-help="This scenario is in free space. Add one with a mast, ground and wind, to change into your own."
          @click="PRESETS[0].action"
        >
          <RadioTower :size="13" />Start from a mast
        </button>
        <button
          class="button"
          data-help="Simulates frames at each reach, and draws the share that found the target on its curve."
          :disabled="!store.isCurrent || !shown?.hasReach"
          @click="store.checking ? store.checking.abort() : guard(store.check)"
        >
          <Dices :size="13" />{{ store.checking ? 'Stop the check' : 'Check by simulation' }}
        </button>
        <button class="button primary" data-help="One A4 page." @click="guard(exportPage)">
          <FileDown :size="13" />Export PDF
        </button>
      </div>
      <MessageList
        class="notes"
        :problem="store.failure"
        :diagnostics="shown?.diagnostics"
        :scenario="store.item.scenario"
      />
      <div v-if="shown && !store.failure" class="panels">
        <TablePanel class="wide answers" :table="shown.table" :colours="shown.colours" />
        <ChartPanel class="wide" :chart="shown.heights" />
        <ChartPanel :chart="shown.found" />
        <ChartPanel :chart="shown.time" />
        <ChartPanel :chart="shown.share" />
      </div>
    </div>
    <div v-else class="empty">
      <h1>Coverage is worked out for a scenario</h1>
      <button class="button primary" @click="PRESETS[0].action">Add a site</button>
    </div>
  </div>
</template>

<style scoped>
.notes {
  margin: 0 6px 6px;
}

.header {
  display: flex;
  flex: none;
  gap: 8px;
  align-items: center;
  min-height: 46px;
  padding: 0 6px 0 16px;
}

.header h1 {
  font-size: 14px;
  line-height: 1.25;
}

.header .button {
  flex: none;
}

.panels {
  position: relative;
  display: grid;
  flex: 1;
  grid-template: fit-content(30%) minmax(0, 6fr) minmax(0, 5fr) / repeat(3, minmax(0, 1fr));
  gap: 6px;
  min-height: 0;
  margin: 0 6px 6px;
}

/* The answers read as one line each, from the left. */
.answers :deep(table) {
  width: auto;
}

.answers :deep(tr > :not(:first-child)) {
  padding-left: 36px;
}

.wide {
  grid-column: 1 / -1;
}
</style>

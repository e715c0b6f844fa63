<script setup lang="ts">
import { FolderOpen } from 'lucide-vue-next'
import TabList from '../components/TabList.vue'
import { useNotices } from '../stores/notices'
import CandidateList from './CandidateList.vue'
import MethodChoice from './MethodChoice.vue'
import RunComparison from './RunComparison.vue'
import { MODES, useComparison } from './store'
import StudyComparison from './StudyComparison.vue'

const comparison = useComparison()
const { guard } = useNotices()
</script>

<template>
  <div class="split">
    <div class="sidebar">
      <div class="top">
        <TabList v-model="comparison.mode" label="What to compare" :tabs="MODES" />
        <button
          class="button"
          data-help="List the results of another project here too. Neither project is changed."
          @click="guard(comparison.addProject)"
        >
          <FolderOpen :size="13" />Other project…
        </button>
      </div>
      <div class="lists">
        <CandidateList v-if="comparison.mode === 'Runs'" v-slot="{ position }" :selection="comparison.runs">
          <MethodChoice :compared="comparison.compared[position]" />
        </CandidateList>
        <CandidateList v-else :selection="comparison.studies" />
      </div>
    </div>
    <StudyComparison v-if="comparison.mode === 'Studies'" />
    <RunComparison v-else-if="comparison.focus" :focus="comparison.focus" />
    <div v-else class="empty">
      <h1>Choose two or more runs</h1>
      <p>Pin a run in the Scene view, change something, and come back. Or take runs from another project.</p>
      <p>To compare receivers over many trials, go to Studies.</p>
    </div>
  </div>
</template>

<style scoped>
.top {
  display: flex;
  flex: none;
  align-items: center;
  justify-content: space-between;
  height: 40px;
  padding: 0 8px 0 12px;
}

.lists {
  overflow-y: auto;
}

h1 {
  color: var(--text);
  font-size: 14px;
}
</style>

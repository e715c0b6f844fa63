<script setup lang="ts">
import ScenarioEditor from '../scene/editor/ScenarioEditor.vue'
import { useViewCommands } from '../shell/commands'
import PresetGallery from './PresetGallery.vue'
import { useStudyRuns } from './runs'
import { useStudies } from './store'
import StudyHeader from './StudyHeader.vue'
import StudyList from './StudyList.vue'
import StudyResults from './StudyResults.vue'
import SweepEditor from './SweepEditor.vue'

const studies = useStudies()
const runs = useStudyRuns()
useViewCommands({ run: () => studies.selectedId && runs.run(studies.selectedId) })
</script>

<template>
  <div class="split">
    <div class="sidebar">
      <StudyList />
      <div v-if="studies.selected" :key="studies.selectedId" class="editor">
        <SweepEditor :study="studies.selected.study" />
        <ScenarioEditor :scenario="studies.selected.study.scenario" :edit="studies.editScenario" />
      </div>
    </div>
    <div v-if="studies.selected" class="work">
      <StudyHeader :item="studies.selected" />
      <StudyResults :key="studies.selectedId" :item="studies.selected" />
    </div>
    <PresetGallery v-else />
  </div>
</template>

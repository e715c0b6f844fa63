<script setup lang="ts">
import { defineAsyncComponent } from 'vue'
import { useViewCommands } from '../shell/commands'
import { paced } from '../stores/drag'
import ScenarioEditor from './editor/ScenarioEditor.vue'
import { useInspection } from './inspection'
import NoteEditor from './NoteEditor.vue'
import ProjectItems from './ProjectItems.vue'
import SceneResults from './results/SceneResults.vue'
import { useRuns } from './runs'
import SceneHeader from './SceneHeader.vue'
import { useScene } from './store'
import { blankScenario } from './examples'

const CaptureSection = defineAsyncComponent(() => import('../capture/CaptureSection.vue'))
const ObjectList = defineAsyncComponent(() => import('../capture/ObjectList.vue'))

const scene = useScene()
const inspection = useInspection()
const scenario = paced(() => scene.scenario)
const { run, pin } = useRuns()
useViewCommands({ run, pin })
</script>

<template>
  <div class="split">
    <div class="sidebar">
      <ProjectItems />
      <ObjectList v-if="inspection.isFocused && inspection.objects" />
      <div v-if="scenario" :key="scene.selectedId" class="editor">
        <CaptureSection v-if="scene.selected?.collection === 'captures'" :item="scene.selected.item" />
        <ScenarioEditor
          :scenario
          :edit="scene.edit"
          :disabled="!scene.editable"
          :is-capture="scene.isCapture"
          :decodes="scene.selected?.collection === 'captures' && scene.selected.item.settings.decode"
          :is-tracked="scene.run?.tracking !== undefined"
        />
      </div>
    </div>
    <div v-if="scenario" class="work">
      <SceneHeader :scenario />
      <SceneResults />
    </div>
    <NoteEditor
      v-else-if="scene.selected?.collection === 'notes'"
      :key="scene.selectedId"
      :note="scene.selected.item"
    />
    <div v-else class="empty">
      <h1>This project has no scenario</h1>
      <button class="button primary" @click="scene.addScenario(blankScenario())">Add a scenario</button>
    </div>
  </div>
</template>

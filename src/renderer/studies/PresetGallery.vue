<script setup lang="ts">
import { ChartLine, ChevronRight, Crosshair, Play, Plus } from 'lucide-vue-next'
import { shallowRef } from 'vue'
import { parseScenario } from '../../shared/schema/scenario'
import { parseStudy } from '../../shared/study/schema'
import { blankScenario } from '../scene/examples'
import { useScene } from '../scene/store'
import { useNotices } from '../stores/notices'
import { type Preset, QUESTIONS } from './presets'
import { useStudyRuns } from './runs'
import { useStudies } from './store'

const studies = useStudies()
const runs = useStudyRuns()
const scene = useScene()
const { guard } = useNotices()
const opened = shallowRef<string | undefined>(QUESTIONS[0].title)

/** Adds the presets to the project, and runs the studies among them in turn until one is cancelled. */
async function start(presets: Preset[]): Promise<void> {
  for (const preset of presets.filter(({ sweep }) => !sweep)) scene.addScenario(parseScenario(preset))
  const ids = presets.filter(({ sweep }) => sweep).map((preset) => studies.add(parseStudy(preset)))
  if (ids.length > 0) studies.selectedId = ids[0]
  for (const id of ids) await runs.run(id)
}
</script>

<template>
  <div class="gallery">
    <div class="bar">
      <div class="spacer">
        <h1>Start a study</h1>
        <p class="muted">A study sweeps one parameter over many random frames, with the theory beside it.</p>
      </div>
      <button class="button primary" @click="studies.addSweepOf(scene.scenario ?? blankScenario())">
        <Plus :size="13" />Sweep the current scenario
      </button>
    </div>
    <section v-for="{ title, about, presets } in QUESTIONS" :key="title" :aria-label="title">
      <div class="bar">
        <h2 class="spacer">
          <button :aria-expanded="opened === title" @click="opened = opened === title ? undefined : title">
            <ChevronRight :size="14" />{{ title }}
            <span class="muted truncate">{{ about }}</span>
          </button>
        </h2>
        <button v-if="opened === title" class="button" @click="guard(() => start(presets))">
          <Play :size="13" />Run all {{ presets.length }}
        </button>
        <span v-else class="muted">{{ presets.length }} presets</span>
      </div>
      <div v-if="opened === title" class="presets">
        <button
          v-for="preset in presets"
          :key="preset.name"
          class="preset"
          @click="guard(() => start([preset]))"
        >
          <component :is="preset.sweep ? ChartLine : Crosshair" :size="15" />
          <strong>{{ preset.name }}</strong>
          <span class="muted">{{ preset.description ?? 'One frame, which opens in the Scene view.' }}</span>
        </button>
      </div>
    </section>
  </div>
</template>

<style scoped>
.gallery {
  padding: 10px 16px 16px;
  overflow-y: auto;
}

.bar {
  display: flex;
  gap: 12px;
  align-items: center;
}

.gallery > * {
  max-width: 1000px;
}

.gallery > .bar {
  margin-bottom: 12px;
}

h1 {
  font-size: 14px;
}

section {
  margin-top: 6px;
  border: 1px solid var(--line);
  border-radius: 7px;
  background: var(--panel);
}

section .bar {
  padding-right: 10px;
}

h2 {
  min-width: 0;
}

h2 button {
  display: flex;
  gap: 8px;
  align-items: center;
  width: 100%;
  height: 42px;
  padding: 0 10px;
  font-size: 13px;
  white-space: nowrap;
}

h2 span {
  font-size: 12px;
  font-weight: 400;
}

[aria-expanded='true'] svg {
  rotate: 90deg;
}

.preset {
  display: grid;
  grid-template-columns: auto 230px 1fr;
  gap: 8px;
  width: 100%;
  padding: 7px 10px 7px 32px;
  border-top: 1px solid var(--line);
  text-align: left;
}

.preset:hover {
  background: var(--hover);
}

.preset svg {
  margin-top: 1px;
  color: var(--accent);
}

.preset strong {
  font-weight: 600;
}
</style>

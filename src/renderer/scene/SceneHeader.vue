<script setup lang="ts">
import { Columns3, Pin, Play, Sigma } from 'lucide-vue-next'
import { computed, shallowRef } from 'vue'
import type { Scenario } from '../../core/scenario/scenario'
import { coverage } from '../../core/waveform/coverage'
import { useSettings } from '../stores/settings'
import { derivedValues } from './derived'
import { useRuns } from './runs'
import { useScene } from './store'
import TheoryDialog from './TheoryDialog.vue'

const { scenario } = defineProps<{ scenario: Scenario }>()
const scene = useScene()
const runs = useRuns()
const settings = useSettings()
const showsTheory = shallowRef(false)
/** Until a run has them, packets' limits come from the first frame's times. */
const ofPackets = computed(() => {
  const times =
    scene.editable?.collection === 'captures' && scene.editable.item.excerpt.frames[0].packetTimesS
  if (scene.frame || !times) return scene.frame?.coverage
  return coverage({ ...scenario.waveform, packetTimesS: Float64Array.from(times) })
})
const values = computed(() => derivedValues(scenario, scene.isCapture, ofPackets.value))
const provenance = computed(() => {
  const { computedAt, appVersion } = scene.run!
  return `${new Date(computedAt).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' })}, version ${appVersion}`
})
</script>

<template>
  <div class="header">
    <h1>{{ scene.selected?.item.name }}</h1>
    <dl>
      <div v-for="{ title, help, value, unit } in values" :key="title" :title="help" :data-help="help">
        <dt>{{ title }}</dt>
        <dd>
          {{ value }} <span class="muted">{{ unit }}</span>
        </dd>
      </div>
    </dl>
    <button
      v-if="!scene.isCapture"
      class="button"
      data-help="The floor's three terms, and each target's PSLR and Cramér-Rao bound."
      @click="showsTheory = true"
    >
      <Sigma :size="13" />Theory
    </button>
    <button
      v-else
      class="button"
      data-help="Every method's map side by side, with cuts, scores and all that each has measured."
      :aria-pressed="settings.detail.methods"
      @click="settings.detail.methods = !settings.detail.methods"
    >
      <Columns3 :size="13" />Compare methods
    </button>
    <TheoryDialog v-if="showsTheory" :scenario @close="showsTheory = false" />
    <template v-if="scene.editable">
      <button
        class="button"
        data-help="Keep this result for comparison and reports (Ctrl+D)."
        :disabled="!scene.run"
        @click="runs.pin"
      >
        <Pin :size="13" />Pin
      </button>
      <label class="check" data-help="Run after every edit. Turn this off for frames that take long.">
        <input v-model="settings.isLive" type="checkbox" />Live
      </label>
      <button class="button primary" data-help="Run every method (Ctrl+R)." @click="runs.run">
        <Play :size="13" />Run
      </button>
    </template>
    <p v-else class="pinned muted">Pinned run, read-only<br />{{ provenance }}</p>
  </div>
</template>

<style scoped>
.header {
  display: flex;
  flex: none;
  gap: 8px;
  align-items: center;
  height: 46px;
}

/* The list shows the name; this one is for screen readers. */
h1 {
  position: absolute;
  clip-path: inset(50%);
}

dl {
  display: flex;
  flex: 1;
  flex-wrap: wrap;
  height: 32px;
  margin: 0;
  overflow: hidden;
  white-space: nowrap;
}

dl div {
  height: 32px;
  padding: 0 clamp(9px, 2.2vw - 19px, 22px);
  border-left: 1px solid var(--line-strong);
}

dl div:first-child {
  padding-left: 10px;
  border: 0;
}

dt {
  color: var(--muted);
  font-size: 10.5px;
  line-height: 13px;
}

dd {
  margin: 0;
  font-size: 14px;
  font-variant-numeric: tabular-nums;
  font-weight: 600;
}

dd span {
  font-size: 11px;
  font-weight: 400;
}

.pinned {
  padding-right: 6px;
  font-size: 10.5px;
  text-align: right;
}
</style>

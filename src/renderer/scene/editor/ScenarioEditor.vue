<script setup lang="ts">
import { Search } from 'lucide-vue-next'
import { shallowRef } from 'vue'
import type { Scenario } from '../../../core/scenario/scenario'
import { provideSearch } from '../../components/fields/search'
import { useSettings } from '../../stores/settings'
import type { Changes } from '../store'
import AllSettings from './AllSettings.vue'
import MainSettings from './MainSettings.vue'

/** The few keys of a scenario that matter most, or all of them, or those that a search finds. */
const props = defineProps<{
  scenario: Scenario
  edit: (changes: Changes) => void
  disabled?: boolean
  isCapture?: boolean
  decodes?: boolean
  isTracked?: boolean
}>()

const { detail } = useSettings()
const query = shallowRef('')
provideSearch(() => query.value)
</script>

<template>
  <div class="finder">
    <Search :size="13" />
    <input
      v-model="query"
      type="text"
      role="searchbox"
      aria-label="Find a setting"
      placeholder="Find a setting"
      data-help="Finds any setting by its name, its section or its key in a file."
      @keydown.esc="query = ''"
    />
    <button class="all" :aria-pressed="detail.settings" @click="detail.settings = !detail.settings">
      All settings
    </button>
  </div>
  <div :class="{ searching: query.trim() }">
    <AllSettings v-if="detail.settings || query.trim()" v-bind="props" />
    <MainSettings v-else :scenario :edit :disabled :is-capture />
    <p class="none muted">No setting has that name.</p>
  </div>
</template>

<style scoped>
.finder {
  position: sticky;
  top: 0;
  z-index: 1;
  display: flex;
  gap: 6px;
  align-items: center;
  padding: 6px 6px 6px 10px;
  background: var(--panel);
}

svg {
  position: absolute;
  left: 17px;
  color: var(--muted);
}

.finder input {
  padding-left: 25px;
}

.all {
  flex: none;
  height: var(--control-height);
  padding: 0 6px;
  border-radius: var(--radius);
  color: var(--accent);
  font-size: 11px;
  font-weight: 500;
}

.all[aria-pressed='true'] {
  background: var(--accent-soft);
}

.none {
  display: none;
  padding: 10px;
}

.searching:not(:has(.field, .matches)) .none {
  display: block;
}

.searching > :deep(section:not(.matches, :has(.field))) {
  display: none;
}
</style>

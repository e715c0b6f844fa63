<script setup lang="ts">
import { AudioWaveform, Moon, Sun } from 'lucide-vue-next'
import { useNavigation } from '../stores/navigation'
import { useSettings } from '../stores/settings'
import { execute } from './commands'
import { VIEWS, type View } from './views'

defineProps<{ current: View['name'] }>()
const navigation = useNavigation()
const settings = useSettings()
</script>

<template>
  <nav aria-label="Views">
    <template v-for="view in VIEWS" :key="view.name">
      <button
        :data-help="view.help"
        :class="{ last: view.name === 'help' }"
        :aria-current="view.name === current ? 'page' : undefined"
        @click="navigation.view = view.name"
      >
        <component :is="view.icon" :size="19" />
        {{ view.title }}
      </button>
      <button
        v-if="view.name === 'scene'"
        data-help="Analyse a recording: what is out there? You can also drop its files on the window."
        @click="execute('import-capture')"
      >
        <AudioWaveform :size="19" />
        Recording
      </button>
    </template>
    <button
      class="last"
      :aria-label="`${settings.isDark ? 'Light' : 'Dark'} theme`"
      @click="settings.toggleTheme"
    >
      <component :is="settings.isDark ? Sun : Moon" :size="19" />
      {{ settings.isDark ? 'Light' : 'Dark' }}
    </button>
  </nav>
</template>

<style scoped>
nav {
  display: flex;
  flex-direction: column;
  gap: 2px;
  padding: 6px 3px;
  border-right: 1px solid var(--line);
}

button {
  display: grid;
  gap: 3px;
  justify-items: center;
  padding: 8px 0 6px;
  border-radius: 7px;
  color: var(--muted);
  font-size: 10px;
  font-weight: 500;
}

button:hover {
  color: var(--text);
}

button[aria-current] {
  background: var(--panel);
  color: var(--accent);
  box-shadow: inset 0 0 0 1px var(--line);
}

:not(.last) + .last {
  margin-top: auto;
}
</style>

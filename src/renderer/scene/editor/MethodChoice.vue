<script setup lang="ts">
import { ChevronDown } from 'lucide-vue-next'
import { computed } from 'vue'
import { ownLabels } from '../../../core/methods/own'
import { METHODS } from '../../../core/methods/registry'
import type { MethodEntry } from '../../../core/scenario/scenario'
import { methodColours } from '../../../shared/charts/method-colours'
import { seriesColour } from '../../../shared/charts/theme'
import type { MenuItem } from '../../components/menu'
import MenuButton from '../../components/MenuButton.vue'
import { useSettings } from '../../stores/settings'
import type { Changes } from '../store'
import ProgramFields from './ProgramFields.vue'
import { withMethod } from './with-method'

/** The receivers to run, in one line, with a menu that ticks them on and off. */
const { methods, edit } = defineProps<{
  methods: MethodEntry[]
  edit: (changes: Changes) => void
  disabled?: boolean
}>()

const settings = useSettings()
const colours = computed(() =>
  methodColours(methods).map((index) => seriesColour(settings.chartTheme, index)),
)

const items = computed((): MenuItem[] => [
  ...methods.map((entry) => ({
    label: entry.label,
    detail: METHODS.find(({ name }) => name === entry.method)?.summary,
    checked: true,
    disabled: methods.length === 1,
    action: () => edit({ methods: methods.filter((other) => other !== entry) }),
  })),
  ...METHODS.filter(({ name }) => !methods.some(({ label }) => label === name)).map(
    ({ name, title, summary }, index) => ({
      label: title,
      detail: summary,
      checked: false,
      startsGroup: index === 0,
      action: () => edit({ methods: withMethod(methods, name) }),
    }),
  ),
])
</script>

<template>
  <div class="chosen">
    <ul aria-label="Methods">
      <li v-for="({ label }, index) in methods" :key="label" class="wrapped">
        <i :style="{ background: colours[index] }" />{{ label }}
      </li>
    </ul>
    <MenuButton label="Choose methods" :icon="ChevronDown" :items />
  </div>
  <div v-for="label in disabled ? [] : ownLabels({ methods })" :key="label" role="group" :aria-label="label">
    <p class="muted wrapped">{{ label }}</p>
    <ProgramFields :label :shows-all="false" />
  </div>
</template>

<style scoped>
.chosen {
  display: flex;
  align-items: start;
}

ul {
  display: flex;
  flex: 1;
  flex-wrap: wrap;
  gap: 0 9px;
  min-width: 0;
  margin: 0;
  padding: 0;
  font-weight: 500;
  line-height: var(--control-height);
  list-style: none;
}

i {
  display: inline-block;
  width: 8px;
  height: 8px;
  margin-right: 4px;
  border-radius: 3px;
}
</style>

<script setup lang="ts">
import { SlidersHorizontal, X } from 'lucide-vue-next'
import { computed, shallowRef } from 'vue'
import type { OptionSpec } from '../../../core/fitting/method-info'
import { methodOf, optionsOf } from '../../../core/analysis/run-method'
import { isNumeric, type KeyInfo } from '../../../core/messages/keys'
import { own } from '../../../core/methods/own'
import type { MethodEntry } from '../../../core/scenario/scenario'
import { seriesColour } from '../../../shared/charts/theme'
import { useSearch } from '../../components/fields/search'
import IconButton from '../../components/IconButton.vue'
import { useReceivers } from '../../stores/receivers'
import { useSettings } from '../../stores/settings'
import type { Changes } from '../store'
import ProgramFields from './ProgramFields.vue'
import SectionFields from './SectionFields.vue'

const { entry, index, edit, isCapture, disabled } = defineProps<{
  entry: MethodEntry
  index: number
  colour: number
  edit: (changes: Changes) => void
  remove?: () => void
  disabled?: boolean
  isCapture?: boolean
}>()

const LABEL: KeyInfo = {
  title: 'Label',
  help: 'Names the results. A method can run twice under two labels.',
}
const SUFFICIENT_CP: KeyInfo = {
  title: 'Sufficient prefix',
  help: 'Simulate the same scene with a prefix as long as the symbol, as the ideal reference.',
}

const settings = useSettings()
const info = computed(() => methodOf(entry))
const options = computed(() => Object.entries(info.value.options))
/** Where nothing can be clicked, options that were set are shown from the start. */
const isOpen = shallowRef(disabled && Object.keys(entry).length > 2)

const { isSearching } = useSearch(() => entry.label)
const showsAll = computed(() => isOpen.value || isSearching.value)
const isOwn = computed(() => entry.method === own.name)

/** A program's command is known by its label, and so follows that. */
function editEntry(changes: Changes): void {
  const [before, label] = [entry.label, changes[`methods.${index}.label`]]
  edit(changes)
  const receivers = useReceivers()
  if (isOwn.value && typeof label === 'string' && !receivers.receiverOf(label).command)
    receivers.set(label, receivers.receiverOf(before))
}

function fieldOf(spec: OptionSpec): KeyInfo {
  return isNumeric(spec) || spec.default === undefined ? { whenAbsent: 'auto', ...spec } : spec
}

const fields = computed(() => ({
  label: LABEL,
  ...Object.fromEntries(options.value.map(([key, spec]) => [key, fieldOf(spec)])),
  ...(!isCapture && { sufficientCp: SUFFICIENT_CP }),
}))

const values = computed(() => ({
  ...optionsOf(entry),
  label: entry.label,
  sufficientCp: entry.sufficientCp ?? false,
}))

/** What sets this entry apart from the method as it comes. */
const summary = computed(() => {
  const changed = options.value.filter(([key, spec]) => optionsOf(entry)[key] !== spec.default)
  return [
    ...(entry.label === entry.method ? [] : [info.value.title]),
    ...(entry.sufficientCp ? ['sufficient prefix'] : []),
    ...changed.map(([key]) => `${key} ${entry[key]}`),
  ].join(', ')
})
</script>

<template>
  <div role="group" :aria-label="entry.label">
    <div class="method" :data-help="info.summary">
      <i :style="{ background: seriesColour(settings.chartTheme, colour) }" />
      <span class="label wrapped">{{ entry.label }}</span>
      <span class="spacer summary wrapped">{{ summary }}</span>
      <IconButton
        :label="`Options of ${entry.label}`"
        :icon="SlidersHorizontal"
        :aria-expanded="isOpen"
        @click="isOpen = !isOpen"
      />
      <IconButton
        class="remove"
        :label="`Remove ${entry.label}`"
        :icon="X"
        :disabled="!remove"
        @click="remove"
      />
    </div>
    <div v-if="showsAll || (isOwn && !disabled)" class="options">
      <ProgramFields v-if="isOwn && !disabled" :label="entry.label" :shows-all />
      <SectionFields v-if="showsAll" :prefix="`methods.${index}.`" :fields :values :edit="editEntry" />
    </div>
  </div>
</template>

<style scoped>
.method {
  display: flex;
  align-items: center;
}

i {
  flex: none;
  width: 8px;
  height: 8px;
  margin: 0 7px 0 2px;
  border-radius: 3px;
}

.label {
  min-width: 66px;
  margin-right: 6px;
  font-weight: 500;
}

.summary {
  color: var(--muted);
  font-size: 10.5px;
}

.method .remove {
  width: 20px;
  margin-right: -2px;
}

.options {
  display: grid;
  gap: 3px;
  margin: 2px 0 6px 5px;
  padding-left: 11px;
  border-left: 1px solid var(--line-strong);
}
</style>

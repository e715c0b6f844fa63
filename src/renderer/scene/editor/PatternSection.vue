<script setup lang="ts">
import { computed } from 'vue'
import { FULL_PATTERN, knownShare } from '../../../core/waveform/pattern'
import { PATTERN_KEYS } from '../../../core/waveform/pattern-keys'
import { REFERENCE_SIGNALS } from '../../../core/waveform/reference-signals'
import type { Waveform } from '../../../core/waveform/waveform'
import { significant } from '../../../core/messages/numbers'
import { PATTERN_PRESETS } from '../../../shared/schema/waveform-presets'
import { useSearch } from '../../components/fields/search'
import FormSection from '../../components/FormSection.vue'
import type { Changes } from '../store'
import PresetField from './PresetField.vue'
import ResourceGrid from './ResourceGrid.vue'
import SectionFields from './SectionFields.vue'

const { waveform } = defineProps<{
  waveform: Waveform
  edit: (changes: Changes) => void
  disabled?: boolean
}>()

const { isSearching } = useSearch()

const summary = computed(() => {
  const { pattern } = waveform
  if (!pattern) return 'every cell'
  const signals = REFERENCE_SIGNALS.filter(({ key }) => pattern[key]).map(({ title }) => title)
  return [pattern.tdd, ...signals, `${significant(100 * knownShare(waveform))}% known`]
    .filter(Boolean)
    .join(', ')
})
</script>

<template>
  <FormSection title="Resource grid" :summary :folded="!waveform.pattern" :disabled>
    <PresetField
      help="Fills in which cells carry data, a reference signal or nothing."
      :presets="PATTERN_PRESETS"
      :value="waveform.pattern"
      :apply="(pattern) => edit({ 'waveform.pattern': pattern })"
    />
    <ResourceGrid v-if="!isSearching" :waveform />
    <SectionFields
      prefix="waveform.pattern."
      :fields="PATTERN_KEYS"
      :values="waveform.pattern ?? FULL_PATTERN"
      :edit
    />
  </FormSection>
</template>

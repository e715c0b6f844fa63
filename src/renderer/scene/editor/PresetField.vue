<script setup lang="ts" generic="Value">
import { computed } from 'vue'
import { sameParameters } from '../../../shared/schema/same-parameters'
import ChoiceField from '../../components/fields/ChoiceField.vue'

/** Names the preset that a value equals, and applies another. */
const {
  presets,
  value,
  label = 'Preset',
} = defineProps<{
  label?: string
  help: string
  presets: Record<string, Value>
  value: Value
  apply: (preset: Value) => void
}>()

const CUSTOM = 'Custom'
const choices = computed(() => [{ value: CUSTOM, label: CUSTOM, disabled: true }, ...Object.keys(presets)])
const chosen = computed(() => Object.keys(presets).find((name) => sameParameters(presets[name], value)))
</script>

<template>
  <ChoiceField
    class="preset"
    :label
    :help
    :choices
    :value="chosen ?? CUSTOM"
    :commit="(name) => apply(presets[name])"
  />
</template>

<style scoped>
.preset {
  --label-width: 44px;
}
</style>

<script setup lang="ts">
import type { OptionValue } from '../../core/scenario/scenario'
import type { SettingInfo } from '../../core/capture/settings'
import ScenarioField from '../scene/editor/ScenarioField.vue'
import type { Changes } from '../scene/store'

/** Fields for some of a capture's settings. The one whose path is `blamed` is marked. */
const {
  fields,
  values,
  decided = {},
} = defineProps<{
  keys: readonly string[]
  fields: Record<string, SettingInfo>
  values: object
  /** What FarEcho chose for those that are left open. */
  decided?: object
  edit: (changes: Changes) => void
  prefix?: string
  blamed?: string
}>()

/** The choice that a setting's absence means is listed once. */
function infoOf(key: string): SettingInfo {
  const info = fields[key]
  const chosen: OptionValue | undefined = Reflect.get(decided, key)
  if (chosen !== undefined) return { ...info, whenAbsent: `auto: ${chosen === true ? 'yes' : chosen}` }
  if (info.kind !== 'choice') return info
  return { ...info, choices: info.choices.filter((choice) => choice !== info.whenAbsent) }
}

function valueAt(key: string): OptionValue | undefined {
  const value: OptionValue | undefined = Reflect.get(values, key)
  if (!fields[key].argument && !fields[key].whenAbsent) return value === true
  return typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(12)) : value
}
</script>

<template>
  <ScenarioField
    v-for="key in keys"
    :key
    :class="{ blamed: blamed === (prefix ?? '') + key }"
    :info="infoOf(key)"
    :value="valueAt(key)"
    :commit="(value) => edit({ [(prefix ?? '') + key]: value })"
  />
</template>

<style scoped>
.blamed :deep(:is(input, select)) {
  border-color: var(--danger);
  background: var(--danger-soft);
}
</style>

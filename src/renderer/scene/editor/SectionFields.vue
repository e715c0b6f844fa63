<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import { applies, isInUse, type KeyInfo } from '../../../core/messages/keys'
import type { OptionValue } from '../../../core/scenario/scenario'
import { useSearch } from '../../components/fields/search'
import type { Changes } from '../store'
import ScenarioField from './ScenarioField.vue'

/**
 * A field for each of `fields`, whose values are in `values` and whose paths begin with `prefix`. Rare keys wait
 * behind a button, and keys that hold further keys are left to their own editors.
 */
const { fields, values } = defineProps<{
  fields: Record<string, KeyInfo>
  values: object
  prefix: string
  edit: (changes: Changes) => void
}>()

const showsAll = shallowRef(false)
const { isSearching } = useSearch()
const plain = computed(() => Object.keys(fields).filter((key) => !('keys' in fields[key])))
const folded = computed(() =>
  plain.value.filter((key) => applies(fields, values, key) && !isInUse(fields, values, key)),
)
const shown = computed(() =>
  plain.value.filter(
    (key) =>
      isSearching.value || isInUse(fields, values, key) || (showsAll.value && folded.value.includes(key)),
  ),
)

function valueAt(key: string): OptionValue | undefined {
  return Reflect.get(values, key)
}
</script>

<template>
  <ScenarioField
    v-for="key in shown"
    :key
    v-memo="[valueAt(key), prefix, fields[key]]"
    :path="prefix + key"
    :info="fields[key]"
    :value="valueAt(key)"
    :commit="(value) => edit({ [prefix + key]: value })"
  />
  <button
    v-if="folded.length > 0 && !isSearching"
    type="button"
    class="more"
    :aria-expanded="showsAll"
    :data-help="folded.map((key) => fields[key].title).join(', ')"
    @click="showsAll = !showsAll"
  >
    {{ showsAll ? 'Fewer' : `${folded.length} more` }}
  </button>
</template>

<style scoped>
.more {
  justify-self: start;
  min-height: var(--control-height);
  color: var(--accent);
  font-size: 11px;
}
</style>

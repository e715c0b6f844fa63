<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import {
  CAPTURE_FIELDS,
  type CaptureSettings,
  type Chosen,
  type ReceivedKind,
  type SettingInfo,
} from '../../core/capture/settings'
import { captureSettingsSchema } from '../../shared/capture/settings'
import type { Changes } from '../scene/store'
import FormSection from '../components/FormSection.vue'
import SettingFields from './SettingFields.vue'

/**
 * One group of a capture's settings, less those that mean nothing for this kind of file. With `usual`, the others
 * wait behind a button until they are set; without, the whole section starts folded.
 */
const {
  group,
  settings,
  decided = {},
  kind,
  blamed,
  usual,
  omitted,
} = defineProps<{
  group: SettingInfo['group']
  settings: CaptureSettings
  decided?: Chosen
  kind: ReceivedKind
  edit: (changes: Changes) => void
  blamed?: string
  usual?: string[]
  omitted?: string[]
}>()

const FIELDS: Record<string, SettingInfo> = CAPTURE_FIELDS
const DEFAULTS = captureSettingsSchema.parse({})

const showsAll = shallowRef(false)
const isSet = (key: string): boolean =>
  key in decided || Reflect.get(settings, key) !== Reflect.get(DEFAULTS, key)
const keys = computed(() =>
  Object.keys(FIELDS).filter((key) => {
    const { group: own, appliesTo = [kind] } = FIELDS[key]
    return own === group && !omitted?.includes(key) && (appliesTo.includes(kind) || isSet(key))
  }),
)
const rare = computed(() =>
  keys.value.filter((key) => usual && !usual.includes(key) && !isSet(key) && key !== blamed),
)
const shown = computed(() => keys.value.filter((key) => showsAll.value || !rare.value.includes(key)))
const summary = computed(() =>
  keys.value
    .filter((key) => !usual && isSet(key) && FIELDS[key].title !== group)
    .map((key) => FIELDS[key].title)
    .join(', '),
)
</script>

<template>
  <FormSection
    v-if="keys.length > 0"
    :title="group"
    :summary
    :folded="!usual"
    :opened="keys.some((key) => key === blamed || isSet(key))"
  >
    <slot />
    <SettingFields :keys="shown" :fields="FIELDS" :values="settings" :decided :edit :blamed />
    <button
      v-if="rare.length > 0"
      type="button"
      class="more"
      :aria-expanded="showsAll"
      :data-help="rare.map((key) => FIELDS[key].title).join(', ')"
      @click="showsAll = !showsAll"
    >
      {{ showsAll ? 'Fewer' : `${rare.length} more` }}
    </button>
  </FormSection>
</template>

<style scoped>
.more {
  justify-self: start;
  min-height: var(--control-height);
  color: var(--accent);
  font-size: 11px;
}
</style>

<script setup lang="ts">
import { FolderOpen } from 'lucide-vue-next'
import { computed } from 'vue'
import { FILE_FIELDS, type FileRole, type FileSettings } from '../../core/capture/settings'
import { FORMAT_TITLES, type RecordingFormat } from '../../shared/capture/formats'
import type { CapturePreview } from '../../shared/capture/preview'
import { unwrap } from '../../shared/outcome'
import { bridge } from '../bridge'
import type { Changes } from '../scene/store'
import { useNotices } from '../stores/notices'
import { fileName } from '../stores/project-file'
import ChoiceField from '../components/fields/ChoiceField.vue'
import FormSection from '../components/FormSection.vue'
import SettingFields from './SettingFields.vue'

/** One of a capture's two files, with the settings that apply to a file of its kind. */
const { role, settings, preview, edit } = defineProps<{
  role: FileRole
  path: string | undefined
  settings: FileSettings
  preview: CapturePreview | undefined
  edit: (changes: Changes) => void
}>()
const emit = defineEmits<{ choose: [path: string] }>()

const TITLES = { rx: 'Received', tx: 'Transmitted' }
const AUTOMATIC = { value: '', label: 'The one that fits' }
const MAX_REAL_PAIRS = 6

const file = computed(() => preview?.files[role])
const blamed = computed(() => preview?.problem?.setting)
const summary = computed(() => {
  const { format, reading } = file.value ?? {}
  return format && [FORMAT_TITLES[format as RecordingFormat], reading].filter(Boolean).join(', ')
})

const arrayChoices = computed(() => {
  const arrays = file.value?.arrays ?? []
  const reals = arrays.filter(
    ({ type, shape }) => !type.startsWith('complex') && shape.some((size) => size > 1),
  )
  const pairs = reals.slice(0, MAX_REAL_PAIRS).flatMap((first, _index, some) =>
    some
      .filter((second) => second !== first && second.shape.join() === first.shape.join())
      .map((second) => ({
        value: `${first.name},${second.name}`,
        label: `${first.name} + j·${second.name}`,
      })),
  )
  const choices = [
    AUTOMATIC,
    ...arrays.map(({ name, shape }) => ({ value: name, label: `${name} (${shape.join(' × ')})` })),
    ...pairs,
  ]
  const { variable = '' } = settings
  return choices.some(({ value }) => value === variable)
    ? choices
    : [...choices, { value: variable, label: variable }]
})

const keys = computed(() => {
  const { format = 'raw', arrays = [], reading = '' } = file.value ?? {}
  const isShown = {
    type: format === 'raw',
    channels: format === 'raw' || settings.channels !== undefined,
    channel:
      arrays.some(({ channels, shape }) => channels ?? shape.filter((size) => size > 1).length > 1) &&
      (role === 'rx' || !reading.includes('grid')),
    layout: true,
    order: reading.includes('grid') || settings.order !== 'auto',
  }
  return Object.entries(isShown).flatMap(([key, shown]) =>
    shown || (key === 'channel' && settings.channel !== undefined) ? [key] : [],
  )
})

function choose(): Promise<void> {
  return useNotices().guard(async () => {
    const title = `Choose the ${TITLES[role].toLowerCase()} signal`
    const [chosen] = unwrap(await bridge.chooseFiles({ title, filters: [], multiple: false }))
    if (chosen) emit('choose', chosen)
  })
}
</script>

<template>
  <FormSection :title="TITLES[role]" :summary>
    <button
      class="button file"
      :title="path"
      :aria-label="`${TITLES[role]} file: ${path ? fileName(path) : 'choose'}`"
      @click="choose"
    >
      <FolderOpen :size="13" />
      <span class="truncate" :class="{ muted: !path }">{{
        path ? fileName(path) : 'Choose or drop a file…'
      }}</span>
    </button>
    <template v-if="path">
      <ChoiceField
        v-if="arrayChoices.length > 2"
        :class="{ blamed: blamed === `${role}.variable` }"
        :label="FILE_FIELDS.variable.title"
        :help="FILE_FIELDS.variable.help"
        :choices="arrayChoices"
        :value="settings.variable ?? ''"
        :commit="(name) => edit({ [`${role}.variable`]: name || undefined })"
      />
      <SettingFields :keys :fields="FILE_FIELDS" :values="settings" :prefix="`${role}.`" :edit :blamed />
    </template>
  </FormSection>
</template>

<style scoped>
.file {
  justify-content: flex-start;
  min-width: 0;
}

.blamed :deep(select) {
  border-color: var(--danger);
  background: var(--danger-soft);
}
</style>

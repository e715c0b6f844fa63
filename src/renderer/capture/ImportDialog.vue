<script setup lang="ts">
import { ArrowUpDown, Copy } from 'lucide-vue-next'
import { computed, onMounted, onUnmounted, shallowRef, watch } from 'vue'
import { type FileRole, type ReceivedKind, SETTING_GROUPS } from '../../core/capture/settings'
import type { Fix } from '../../core/diagnostics/entry'
import { counted } from '../../core/messages/numbers'
import { sampleRateHz } from '../../core/waveform/waveform'
import { previewCharts } from '../../shared/charts/capture'
import { withLock } from '../../shared/diagnostics/gather'
import { toFailure, unwrap } from '../../shared/outcome'
import { fileName } from '../../shared/text/file-names'
import { bridge } from '../bridge'
import { changedScenario, type Changes, useScene } from '../scene/store'
import { useProject } from '../stores/project'
import { changedSettings, suspectTitles, useImportForm } from './import-form'
import type { ImportRequest } from './import-request'
import ChartCanvas from '../components/ChartCanvas.vue'
import FlagField from '../components/fields/FlagField.vue'
import MessageList from '../components/MessageList.vue'
import ModalDialog from '../components/ModalDialog.vue'
import FileFields from './FileFields.vue'
import SettingSection from './SettingSection.vue'
import WaveformFields from './WaveformFields.vue'

const { request } = defineProps<{ request: ImportRequest }>()
const emit = defineEmits<{ close: [] }>()

const CHART_TITLES = {
  power: 'Power against time',
  spectrum: 'Spectrum',
  correlation: 'Correlation with the transmitted frame',
}
const USUAL_FRAME_KEYS = ['start', 'lock', 'bursts', 'frames', 'framePeriod']
const FOLDED_GROUPS = SETTING_GROUPS.filter((group) => group !== 'Frames' && group !== 'Files')

const form = useImportForm(request)
const { paths, roles, scenario, settings, found, notes, preview, isCurrent, canImport, submit } = form
const importing = shallowRef<AbortController>()
/** Why the last attempt to import, or to take files, failed. */
const failure = shallowRef<string>()
const { selected } = useScene()
/** The capture whose settings are on offer: the one in view, or else the project's latest. */
const earlier = selected?.collection === 'captures' ? selected.item : useProject().document.captures.at(-1)

const charts = computed(() =>
  preview.value
    ? previewCharts(
        preview.value,
        settings.value.sampleRateHz ??
          preview.value.decided?.sampleRateHz ??
          sampleRateHz(scenario.value.waveform),
      )
    : {},
)
const blamed = computed(() => preview.value?.problem?.setting)
const kind = computed((): ReceivedKind => {
  if (settings.value.estimates) return 'estimates'
  return preview.value?.files.rx?.reading?.includes('grid') ? 'grid' : 'samples'
})
/** With no start given, the search is shown as on once it has proved to be needed. */
const isSearched = computed(() => {
  const { start, firstFrame } = settings.value
  return start === undefined
    ? firstFrame === 0 && Boolean(preview.value?.frame?.startSample)
    : start === 'auto'
})
const missing = computed(() => roles.value.find((role) => !paths.value[role]))
const isBlocked = computed(
  () => missing.value !== undefined || importing.value !== undefined || (isCurrent.value && !canImport.value),
)

const messages = computed(() => {
  const { diagnostics = [], problem, frame } = preview.value ?? {}
  const lost = isCurrent.value && missing.value && request.replaces?.source[missing.value]
  return {
    problem:
      failure.value ??
      (lost ? `${fileName(lost)} is no longer where it was. Choose it again.` : problem?.message),
    diagnostics: withLock([...notes.value, ...diagnostics], frame?.lock),
    scenario: scenario.value,
    paths: paths.value,
    apply: (fix: Fix) =>
      'settings' in fix
        ? edit(fix.settings)
        : form.setScenario(changedScenario(scenario.value, fix.scenario)),
  }
})

const status = computed(() => {
  const { frame } = preview.value ?? {}
  if (importing.value) return 'Reading the frames…'
  if (missing.value) return `Choose the ${missing.value === 'tx' ? 'transmitted' : 'received'} file.`
  if (!isCurrent.value) return 'Reading…'
  const suspects = preview.value?.problem ? suspectTitles(settings.value, blamed.value) : []
  if (suspects.length > 0) return `Check ${suspects.join(', ')}`
  if (!frame) return ''
  const start =
    frame.startSample === undefined
      ? ''
      : `, from sample ${Math.round(frame.startSample).toLocaleString('en')}`
  return `${frame.selected} of ${counted(frame.available, 'frame')}${start}`
})

function whyEmpty(chart: string): string {
  if (!paths.value.rx) return 'No received file yet.'
  if (chart === 'correlation' && kind.value === 'estimates') return 'Channel estimates have no start to find.'
  if (chart === 'correlation' && !paths.value.tx) return 'No transmitted file yet.'
  if (preview.value?.frame && chart === 'correlation') return 'A grid has no start to find.'
  return isCurrent.value ? 'Nothing to show with these settings.' : 'Reading…'
}

function edit(changes: Changes): void {
  settings.value = changedSettings(settings.value, changes)
  failure.value = undefined
}

function exchange(): void {
  const { rx, tx } = paths.value
  paths.value = { ...(tx && { rx: tx }), ...(rx && { tx: rx }) }
  settings.value = { ...settings.value, rx: settings.value.tx, tx: settings.value.rx }
}

async function finish(): Promise<void> {
  const controller = (importing.value = new AbortController())
  try {
    // The click that leaves a field also starts a new preview.
    if (!isCurrent.value) await new Promise((resolve) => watch(isCurrent, resolve, { once: true }))
    if (canImport.value) {
      await submit(controller)
      emit('close')
    }
  } catch (error) {
    failure.value = toFailure(error).message
  }
  importing.value = undefined
}

async function addFiles(added: string[], role?: FileRole): Promise<void> {
  failure.value = undefined
  await form.addFiles(added, role).catch((error: unknown) => (failure.value = toFailure(error).message))
}

/** The dialog covers the window, so a drop anywhere is meant for it. */
async function onDrag(event: DragEvent): Promise<void> {
  event.preventDefault()
  const files = event.type === 'drop' ? [...(event.dataTransfer?.files ?? [])] : []
  if (files.length > 0) await addFiles(unwrap(await bridge.acceptDrop(files)))
}

const listening = new AbortController()
onMounted(() => {
  for (const type of ['dragover', 'drop'] as const)
    window.addEventListener(type, onDrag, { signal: listening.signal })
})
onUnmounted(() => {
  listening.abort()
  importing.value?.abort()
})
</script>

<template>
  <ModalDialog
    :title="request.replaces ? `Read ${request.replaces.name} again` : 'Import a capture'"
    width="min(1500px, 96vw)"
    @close="$emit('close')"
  >
    <div class="columns">
      <div class="form">
        <FileFields
          v-for="role in roles"
          :key="role"
          :role
          :path="paths[role]"
          :settings="settings[role]"
          :preview
          :edit
          @choose="addFiles([$event], role)"
        />
        <SettingSection
          group="Frames"
          :usual="USUAL_FRAME_KEYS"
          :omitted="[isSearched ? 'start' : 'searchFrom']"
          :settings
          :decided="preview?.decided"
          :kind
          :edit
          :blamed
        >
          <FlagField
            v-if="kind === 'samples'"
            label="Find the start"
            help="Correlates the two files, and puts the earliest strong still path at range zero. Turn it off to keep that start and adjust it."
            :value="isSearched"
            :commit="(isOn) => edit({ start: isOn ? 'auto' : Math.round(preview?.frame?.startSample ?? 0) })"
          />
        </SettingSection>
        <SettingSection
          v-for="group in FOLDED_GROUPS"
          :key="group"
          :group
          :settings
          :decided="preview?.decided"
          :kind
          :edit
          :blamed
        />
      </div>
      <div class="form">
        <WaveformFields
          :model-value="scenario"
          :found="found.waveform.value"
          :decodes="settings.decode"
          @update:model-value="form.setScenario"
        />
      </div>
      <div class="previews" :aria-busy="!isCurrent">
        <section v-for="(title, key) in CHART_TITLES" :key>
          <h3>{{ title }}</h3>
          <ChartCanvas v-if="charts[key]" :chart="charts[key]" />
          <p v-else class="empty">{{ whyEmpty(key) }}</p>
        </section>
        <MessageList v-bind="messages" />
      </div>
    </div>
    <template #actions>
      <button class="button" :disabled="roles.length < 2 || (!paths.rx && !paths.tx)" @click="exchange">
        <ArrowUpDown :size="13" />Exchange the files
      </button>
      <button v-if="earlier && !request.replaces" class="button earlier" @click="form.takeSettings(earlier)">
        <Copy :size="13" /><span class="truncate">Use the settings of {{ earlier.name }}</span>
      </button>
      <span class="spacer" />
      <span class="muted" role="status">{{ status }}</span>
      <button class="button" @click="$emit('close')">Cancel</button>
      <button class="button primary" :disabled="isBlocked" @click="finish">Import</button>
    </template>
  </ModalDialog>
</template>

<style scoped>
.columns {
  display: grid;
  grid-template: minmax(0, 1fr) / 292px 292px minmax(0, 1fr);
  gap: 8px;
  height: min(760px, 100vh - 160px);
}

.form {
  overflow-y: auto;
  border: 1px solid var(--line);
  border-radius: 7px;
}

.form > :deep(section:first-child) {
  border-top: 0;
}

.previews {
  display: flex;
  flex-direction: column;
  gap: 8px;
}

.previews section {
  display: grid;
  flex: 1;
  grid-template: auto minmax(0, 1fr) / minmax(0, 1fr);
  min-height: 0;
  overflow: hidden;
  border: 1px solid var(--line);
  border-radius: 7px;
}

.earlier {
  max-width: 320px;
}

h3 {
  padding: 6px 10px 0;
}
</style>

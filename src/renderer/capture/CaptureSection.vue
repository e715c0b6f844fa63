<script setup lang="ts">
import { ChevronLeft, ChevronRight, Crosshair, FileInput, FolderOpen } from 'lucide-vue-next'
import { computed } from 'vue'
import { CAPTURE_FIELDS } from '../../core/capture/settings'
import type { CaptureItem } from '../../shared/project/capture-item'
import { counted, prefixed } from '../../core/messages/numbers'
import FormSection from '../components/FormSection.vue'
import IconButton from '../components/IconButton.vue'
import { useInspection } from '../scene/inspection'
import { useRuns } from '../scene/runs'
import { useScene, type Changes } from '../scene/store'
import { useNotices } from '../stores/notices'
import { useProject } from '../stores/project'
import { changedSettings } from './import-form'
import { useImportRequest } from './import-request'
import SettingFields from './SettingFields.vue'
import { namesOf, useSourceFiles } from './source-files'
import { useStepper } from './stepper'

/** A capture's files, its frames, and the settings that need no new reading. */
const { item } = defineProps<{ item: CaptureItem }>()

const scene = useScene()
const stepper = useStepper()
const files = useSourceFiles()
const inspection = useInspection()
const frames = computed(() => item.excerpt.frames)
const caption = computed(() => {
  const { index, timeS, startSample } = stepper.place ?? frames.value[0]
  const start = startSample === undefined ? '' : `, sample ${Math.round(startSample).toLocaleString('en')}`
  return `Frame ${index} at ${prefixed(timeS, 's')}${start}`
})

function edit(changes: Changes): void {
  const settings = changedSettings(item.settings, changes)
  useProject().update('captures', item.id, (before) => ({ ...before, settings }))
  useRuns().follow()
}

/** A file that has gone is chosen in the import dialog. */
async function reopen(): Promise<void> {
  const source = { ...item.source, ...(await files.reopen(item)) }
  if (!files.areOpen({ ...item, source })) useImportRequest().open({ replaces: item })
  else if (!files.areOpen(item)) useProject().record('captures', item.id, { source }, { unsaved: true })
}

function zeroAtCursor(): void {
  const shownM = scene.frame?.zeroRangeM ?? item.settings.zeroRangeM
  edit({ zeroRangeM: Number((shownM + inspection.cursor.rangeM).toFixed(3)) })
  inspection.chosenCursor = undefined
}
</script>

<template>
  <FormSection
    title="Capture"
    :summary="`${frames.length} of ${counted(item.excerpt.frameCount, 'frame')} stored`"
  >
    <div
      v-if="item.excerpt.frameCount > 1"
      class="row"
      data-help="Step through the recording. A step past the stored frames reads one more from the files."
    >
      <IconButton
        label="Previous frame"
        :icon="ChevronLeft"
        :disabled="!stepper.canShow(stepper.index - 1)"
        @click="stepper.show(stepper.index - 1)"
      />
      <input
        type="range"
        aria-label="Frame"
        :min="frames[0].index"
        :max="frames[frames.length - 1].index"
        :value="stepper.index"
        :disabled="!scene.run || frames.length < 2"
        @input="stepper.show(($event.target as HTMLInputElement).valueAsNumber)"
      />
      <IconButton
        label="Next frame"
        :icon="ChevronRight"
        :disabled="!stepper.canShow(stepper.index + 1)"
        @click="stepper.show(stepper.index + 1)"
      />
    </div>
    <p class="caption truncate" role="status">{{ caption }}</p>
    <button
      v-if="frames.length < item.excerpt.frameCount && !files.areOpen(item)"
      class="button reopen"
      :data-help="`Open ${Object.values(item.source).join(' and ')}, to step past the stored frames.`"
      @click="useNotices().guard(reopen)"
    >
      <FolderOpen :size="13" /><span class="truncate">Reopen {{ namesOf(item.source) }}</span>
    </button>
    <SettingFields
      :keys="['zeroRangeM', 'skipSymbols', ...(frames.length > 1 ? ['track'] : [])]"
      :fields="CAPTURE_FIELDS"
      :values="item.settings"
      :edit
    />
    <div class="row buttons">
      <button
        class="button"
        data-help="Take the cursor's range, such as that of the leakage or a loopback, as range zero."
        :disabled="!scene.run || scene.isStale"
        @click="zeroAtCursor"
      >
        <Crosshair :size="13" />Zero at cursor
      </button>
      <button
        class="button"
        :data-help="`Read ${namesOf(item.source)} with other settings.`"
        @click="useImportRequest().open({ replaces: item })"
      >
        <FileInput :size="13" />Read again…
      </button>
    </div>
  </FormSection>
</template>

<style scoped>
.row {
  display: flex;
  gap: 6px;
  align-items: center;
}

.row input,
.row .button {
  flex: 1;
  min-width: 0;
}

.reopen {
  min-width: 0;
  margin-bottom: 3px;
}

.buttons {
  margin: 3px 0;
}

.caption {
  padding-bottom: 3px;
  font-variant-numeric: tabular-nums;
  text-align: center;
}
</style>

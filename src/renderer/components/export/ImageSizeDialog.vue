<script setup lang="ts">
import { onUnmounted, shallowRef, watchEffect } from 'vue'
import type { Chart } from '../../../shared/charts/chart'
import { parse } from '../../../shared/schema/check'
import { integer } from '../../../shared/schema/fields'
import ChoiceField from '../fields/ChoiceField.vue'
import TextField from '../fields/TextField.vue'
import ModalDialog from '../ModalDialog.vue'
import { useNotices } from '../../stores/notices'
import { useSettings } from '../../stores/settings'
import { chartToPng, layoutSize } from './canvas'
import { exportPng } from './files'

const { chart } = defineProps<{ chart: Chart }>()
const emit = defineEmits<{ close: [] }>()

const SCALES = [1, 2, 3, 4].map((scale) => ({ value: String(scale), label: `${100 * scale}%` }))
const pixels = integer(200, 8000)
const settings = useSettings()
const preview = shallowRef<string>()

function show(url?: string): void {
  if (preview.value) URL.revokeObjectURL(preview.value)
  preview.value = url
}

watchEffect(async () =>
  show(URL.createObjectURL(await chartToPng(chart, { ...layoutSize(settings.png), scale: 1 }))),
)
onUnmounted(show)

function save(): void {
  void useNotices().guard(() => exportPng(chart, settings.png))
  emit('close')
}
</script>

<template>
  <ModalDialog title="Export as PNG" width="620px" @close="$emit('close')">
    <div class="fields">
      <TextField
        label="Width"
        unit="px"
        help="The image's width. Later exports and copies keep this size."
        :value="settings.png.width"
        :commit="(text) => (settings.png.width = parse(pixels, text))"
      />
      <TextField
        label="Height"
        unit="px"
        help="The image's height."
        :value="settings.png.height"
        :commit="(text) => (settings.png.height = parse(pixels, text))"
      />
      <ChoiceField
        label="Text size"
        help="How large text and lines are drawn."
        :choices="SCALES"
        :value="String(settings.png.scale)"
        :commit="(scale) => (settings.png.scale = Number(scale))"
      />
    </div>
    <img :src="preview" alt="Preview" />
    <template #actions>
      <button class="button" @click="$emit('close')">Cancel</button>
      <button class="button primary" @click="save">Export</button>
    </template>
  </ModalDialog>
</template>

<style scoped src="./export-dialog.css"></style>

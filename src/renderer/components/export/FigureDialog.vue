<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import type { Chart } from '../../../shared/charts/chart'
import { type FigureFormat, figureOf, printedLength } from '../../../shared/charts/figure'
import { parse } from '../../../shared/schema/check'
import { useNotices } from '../../stores/notices'
import { useSettings } from '../../stores/settings'
import FlagField from '../fields/FlagField.vue'
import TextField from '../fields/TextField.vue'
import ModalDialog from '../ModalDialog.vue'
import { exportFigure } from './files'

const { chart } = defineProps<{ chart: Chart }>()
const emit = defineEmits<{ close: [] }>()

const { figure: size } = useSettings()
const isGrey = shallowRef(false)
const figure = computed(() =>
  figureOf(chart, {
    widthPt: parse(printedLength, size.width),
    heightPt: parse(printedLength.optional(), size.height || undefined),
  }),
)

function checked(text: string): string {
  parse(printedLength, text)
  return text
}

function save(format: FigureFormat): void {
  void useNotices().guard(() => exportFigure(chart, figure.value, format))
  emit('close')
}
</script>

<template>
  <ModalDialog title="Figure for a paper" width="620px" @close="$emit('close')">
    <div class="fields">
      <TextField
        label="Width"
        help="As printed, in in, mm, cm or pt. Type is 8 pt at any size. IEEE's columns are 3.5 in, and 7.16 in for two."
        :value="size.width"
        :commit="(text) => (size.width = checked(text))"
      />
      <TextField
        label="Height"
        help="As printed. Leave it empty for one that suits the chart."
        placeholder="to suit"
        :value="size.height"
        :commit="(text) => (size.height = text && checked(text))"
      />
      <FlagField
        label="Preview in grey"
        help="How it looks from a black-and-white printer. The file keeps its colours."
        :value="isGrey"
        :commit="(isOn) => (isGrey = isOn)"
      />
    </div>
    <img
      :src="`data:image/svg+xml,${encodeURIComponent(figure.svg)}`"
      :class="{ grey: isGrey }"
      alt="Preview"
    />
    <template #actions>
      <span class="muted spacer">Its numbers go beside it, as CSV.</span>
      <button class="button" @click="$emit('close')">Cancel</button>
      <button class="button" @click="save('svg')">Export SVG</button>
      <button class="button primary" @click="save('pdf')">Export PDF</button>
    </template>
  </ModalDialog>
</template>

<style scoped src="./export-dialog.css"></style>

<script setup lang="ts">
import type { Waveform } from '../../../core/waveform/waveform'
import { WAVEFORM_PRESETS } from '../../../shared/schema/waveform-presets'
import type { Changes } from '../store'
import PresetField from './PresetField.vue'

const { waveform, edit } = defineProps<{ waveform: Waveform; edit: (changes: Changes) => void }>()

const timingOf = ({ constellation: _c, pattern: _p, ...timing }: Waveform): Partial<Waveform> => timing
const TIMINGS = Object.fromEntries(WAVEFORM_PRESETS.map(({ title, waveform }) => [title, timingOf(waveform)]))

function applyTiming(timing: Partial<Waveform>): void {
  const { constellation, pattern } = waveform
  edit({ waveform: { ...timing, constellation, pattern } })
}
</script>

<template>
  <PresetField
    help="Fills in the waveform, all but its constellation: the paper's, or one of 5G NR, LTE or Wi-Fi."
    :presets="TIMINGS"
    :value="timingOf(waveform)"
    :apply="applyTiming"
  />
</template>

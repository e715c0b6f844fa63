<script setup lang="ts">
import { computed } from 'vue'
import { type AntennaArray, ARRAY_KEYS } from '../../../core/geometry/array'
import type { Changes } from '../store'
import PresetField from './PresetField.vue'
import SectionFields from './SectionFields.vue'

const { array, edit } = defineProps<{ array: AntennaArray; edit: (changes: Changes) => void }>()

const PLACES = 'array.positionsWavelengths'

/** Half a wavelength apart, a row at a time. */
function panel(rows: number, columns: number): number[][] {
  return Array.from({ length: rows * columns }, (_, at) => [
    0,
    (at % columns) / 2,
    Math.floor(at / columns) / 2,
  ])
}

/** Level, with half a wavelength between neighbours. */
function circle(count: number): number[][] {
  const radius = 0.25 / Math.sin(Math.PI / count)
  return Array.from({ length: count }, (_, at) => {
    const turn = (2 * Math.PI * at) / count
    return [Math.cos(turn), Math.sin(turn), 0].map((share) => Number((radius * share).toFixed(4)) + 0)
  })
}

const SHAPES: Record<string, { places?: number[][] }> = {
  Line: {},
  'Panel, 2 × 4': { places: panel(2, 4) },
  'Panel, 4 × 8': { places: panel(4, 8) },
  'Circle of 5': { places: circle(5) },
  'Circle of 8': { places: circle(8) },
}

const shape = computed(() => (array.positionsWavelengths ? { places: array.positionsWavelengths } : {}))

/** New places bring their own count. */
function editArray(changes: Changes): void {
  edit(changes[PLACES] === undefined ? changes : { ...changes, 'array.antennas': undefined })
}
</script>

<template>
  <PresetField
    v-if="array.antennas > 1"
    label="Array"
    help="Fills in the antennas' places, half a wavelength apart."
    :presets="SHAPES"
    :value="shape"
    :apply="({ places }) => editArray({ [PLACES]: places })"
  />
  <SectionFields prefix="array." :fields="ARRAY_KEYS" :values="array" :edit="editArray" />
</template>

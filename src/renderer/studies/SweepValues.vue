<script setup lang="ts">
import { computed } from 'vue'
import type { Study, Sweep } from '../../core/study/study'
import { sweptParameter } from '../../shared/study/parameters'
import { splitValues, valuesText } from '../../shared/study/sweep-values'
import type { Commit } from '../components/fields/commit'
import TextField from '../components/fields/TextField.vue'

/** The values of a study's sweep or series. */
const { study, sweep } = defineProps<{ label: string; study: Study; sweep: Sweep; commit: Commit<object> }>()

/** The characters that fit beside the label. */
const VALUES_ROOM = 28

const unit = computed(() => sweptParameter(study, sweep).unit)
const value = computed(() => valuesText(sweep.values))
</script>

<template>
  <TextField
    :label
    :class="{ wide: value.length > VALUES_ROOM }"
    help="Separate them with commas. Units work, and so does first:step:last."
    :unit
    :value
    :commit="(text) => commit({ ...sweep, values: splitValues(text, unit) })"
  />
</template>

<style scoped>
.field.wide {
  grid-template-columns: minmax(0, 1fr);
  row-gap: 2px;
}
</style>

<script setup lang="ts">
import type { Commit } from './commit'
import FieldRow from './FieldRow.vue'
import TextInput from './TextInput.vue'

/** A name or a quantity. `commit` gets the text as typed, for a schema to read. */
defineProps<{
  label: string
  help: string
  value: string | number | undefined
  commit: Commit<string>
  unit?: string
  placeholder?: string
}>()
</script>

<template>
  <FieldRow v-slot="{ control }" :label :help>
    <TextInput v-bind="control" :value :commit :unit :placeholder />
  </FieldRow>
</template>

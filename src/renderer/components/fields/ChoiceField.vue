<script setup lang="ts">
import { computed } from 'vue'
import { useCommit, type Commit } from './commit'
import FieldRow from './FieldRow.vue'

const props = defineProps<{
  label: string
  help: string
  value: string
  choices: readonly (string | { value: string; label: string; disabled?: boolean })[]
  commit: Commit<string>
}>()

const options = computed(() =>
  props.choices.map((choice) => (typeof choice === 'string' ? { value: choice, label: choice } : choice)),
)
const { error, submit } = useCommit(
  () => props.value,
  (choice: string) => props.commit(choice),
)

function change({ target }: Event): void {
  const select = target as HTMLSelectElement
  if (!submit(select.value)) select.value = props.value
}
</script>

<template>
  <FieldRow v-slot="{ control }" :label :help :error>
    <select v-bind="control" :value @change="change">
      <option v-for="option in options" :key="option.value" :value="option.value" :disabled="option.disabled">
        {{ option.label }}
      </option>
    </select>
  </FieldRow>
</template>

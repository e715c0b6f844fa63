<script setup lang="ts">
import { useCommit, type Commit } from './commit'
import FieldRow from './FieldRow.vue'

const props = defineProps<{ label: string; help: string; value: boolean; commit: Commit<boolean> }>()
const { error, submit } = useCommit(
  () => props.value,
  (isOn: boolean) => props.commit(isOn),
)

function change({ target }: Event): void {
  const box = target as HTMLInputElement
  if (!submit(box.checked)) box.checked = props.value
}
</script>

<template>
  <FieldRow v-slot="{ control }" :label :help :error>
    <input v-bind="control" type="checkbox" :checked="value" @change="change" />
  </FieldRow>
</template>

<style scoped>
input {
  justify-self: start;
}
</style>

<script setup lang="ts">
import { methodsOf, type ComparedRun } from '../../shared/compare/runs'
import { useComparison } from './store'

const { compared } = defineProps<{ compared: ComparedRun }>()
const { ownMethods } = useComparison()
</script>

<template>
  <select
    :aria-label="`Method of ${compared.tag}`"
    data-help="The method that stands for this run."
    :value="compared.method"
    @change="ownMethods.set(compared.key, ($event.target as HTMLSelectElement).value)"
  >
    <option v-for="label in methodsOf(compared.run)" :key="label" :value="label">{{ label }}</option>
  </select>
</template>

<style scoped>
select {
  flex: none;
  width: 76px;
  height: 20px;
  font-size: 11px;
}
</style>

<script setup lang="ts">
import { useId } from 'vue'
import { useSearch } from './search'

/** A label and its control, which takes the slot's attributes. `--label-width` sets where the control starts. */
const { label } = defineProps<{ label: string; help: string; error?: string }>()
const { matches } = useSearch(() => label)
const id = useId()
</script>

<template>
  <div v-if="matches" class="field" :data-help="help">
    <label :for="id" :title="help">{{ label }}</label>
    <slot :control="{ id, 'aria-description': help }" />
    <p v-if="error" class="field-error" role="alert">{{ error }}</p>
  </div>
</template>

<style scoped>
.field {
  display: grid;
  grid-template-columns: var(--label-width, 45%) minmax(0, 1fr);
  column-gap: 8px;
  align-items: center;
  min-height: var(--control-height);
}

label {
  color: var(--muted);
  line-height: 1.1;
}
</style>

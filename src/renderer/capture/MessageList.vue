<script setup lang="ts">
import { CircleAlert, TriangleAlert } from 'lucide-vue-next'
import { withShortNames, type Paths } from './import-form'

/** What was noticed in reading a capture's files. */
defineProps<{ paths: Paths; warnings: readonly string[]; problem?: string }>()
</script>

<template>
  <div
    v-if="problem || warnings.length > 0"
    class="messages"
    role="group"
    aria-label="Notes on the files"
    tabindex="0"
  >
    <p v-if="problem" class="problem" role="alert">
      <CircleAlert :size="14" />{{ withShortNames(problem, paths) }}
    </p>
    <p v-for="warning in warnings" :key="warning">
      <TriangleAlert :size="14" />{{ withShortNames(warning, paths) }}
    </p>
  </div>
</template>

<style scoped>
.messages {
  max-height: 92px;
  overflow-y: auto;
  border-radius: var(--radius);
}

p {
  display: flex;
  gap: 7px;
  padding: 4px 8px;
  background: var(--warning-soft);
  color: var(--warning);
  overflow-wrap: anywhere;
  white-space: pre-line;
  user-select: text;
}

.problem {
  background: var(--danger-soft);
  color: var(--danger);
}

svg {
  margin-top: 1px;
}
</style>

<script setup lang="ts">
import { ChevronRight } from 'lucide-vue-next'
import { watch } from 'vue'
import { remembered } from '../stores/settings'
import { useSearch } from './fields/search'

/** A part of a sidebar that folds away, and remembers that. `summary` tells what it holds. */
const {
  title,
  keywords = '',
  folded,
  opened,
} = defineProps<{
  title: string
  summary?: string
  /** Finds it in a search, for what it holds besides fields. */
  keywords?: string
  /** It cannot be folded. */
  fixed?: boolean
  folded?: boolean
  /** Unfolds it on turning true, as when a field in it is at fault. */
  opened?: boolean
  disabled?: boolean
}>()
const { isSearching, matches } = useSearch(
  () => title,
  () => keywords,
)
const isOpen = remembered(`section ${title}`, !folded)
watch(
  () => opened,
  () => (isOpen.value ||= opened),
  { immediate: true },
)
</script>

<template>
  <section :aria-label="title" :class="{ matches }">
    <div class="bar">
      <h2 v-if="fixed || isSearching" class="fixed">{{ title }}</h2>
      <h2 v-else>
        <button :aria-expanded="isOpen" @click="isOpen = !isOpen">
          <ChevronRight :size="13" />{{ title }}
          <span class="summary truncate">{{ summary }}</span>
        </button>
      </h2>
      <fieldset :disabled @click="isOpen = true"><slot name="tools" /></fieldset>
    </div>
    <fieldset v-if="isOpen || fixed || isSearching" class="fields" :disabled><slot /></fieldset>
  </section>
</template>

<style scoped>
section {
  border-top: 1px solid var(--line);
}

.bar,
.bar fieldset,
h2 button {
  display: flex;
  align-items: center;
}

.bar {
  padding-right: 6px;
}

h2 {
  flex: 1;
  min-width: 0;
}

.fixed {
  padding-left: 10px;
  line-height: 30px;
}

h2 button {
  gap: 4px;
  width: 100%;
  height: 30px;
  padding: 0 4px 0 7px;
  white-space: nowrap;
}

h2 svg {
  color: var(--muted);
}

[aria-expanded='true'] svg {
  rotate: 90deg;
}

.summary {
  flex: 1;
  color: var(--muted);
  font-size: 11px;
  font-weight: 400;
  text-align: right;
}

.fields {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 3px;
  padding: 0 10px 10px;
}
</style>

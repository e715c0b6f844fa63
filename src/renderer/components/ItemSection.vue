<script setup lang="ts">
import { Plus } from 'lucide-vue-next'
import type { MenuItem } from './menu'
import MenuButton from './MenuButton.vue'

/** The top of a sidebar: a title and a menu for adding, over a list. It leaves room for an editor below it. */
defineProps<{ title: string; addLabel: string; addItems: MenuItem[] }>()
</script>

<template>
  <section :aria-label="title">
    <div class="bar">
      <h2>{{ title }}</h2>
      <MenuButton :label="addLabel" :icon="Plus" :items="addItems" />
    </div>
    <slot />
  </section>
</template>

<style scoped>
section {
  display: flex;
  flex: none;
  flex-direction: column;
}

section:not(:only-child) {
  max-height: 26%;
}

section:only-child {
  max-height: 100%;
}

.bar {
  display: flex;
  flex: none;
  align-items: center;
  justify-content: space-between;
  height: 34px;
  padding: 0 6px 0 12px;
}
</style>

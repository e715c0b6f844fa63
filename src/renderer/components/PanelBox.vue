<script setup lang="ts">
import { Maximize2, Minimize2 } from 'lucide-vue-next'
import { inject, onMounted, provide, shallowRef, useTemplateRef } from 'vue'
import IconButton from './IconButton.vue'
import { PANEL_TABS } from './panel-group'
import TabList from './TabList.vue'

/**
 * A titled card. Unless it is `fixed`, it can be enlarged over the nearest positioned ancestor. The `heading` slot
 * replaces the title, `badge` follows it, and `tools` sits at the right. In a `PanelGroup`, tabs replace both title and heading.
 */
defineProps<{ title: string; fixed?: boolean }>()
const tabs = inject(PANEL_TABS, undefined)
provide(PANEL_TABS, undefined)
const isEnlarged = tabs?.isEnlarged ?? shallowRef(false)
const bar = useTemplateRef('bar')

onMounted(() => {
  if (!tabs?.wantsFocus) return
  tabs.wantsFocus = false
  bar.value!.querySelector<HTMLElement>('[aria-selected="true"]')?.focus()
})
</script>

<template>
  <section class="panel" :class="{ enlarged: isEnlarged }" :aria-label="title">
    <div ref="bar" class="bar">
      <TabList
        v-if="tabs && tabs.names.value.length > 1"
        v-model="tabs.current.value"
        :label="tabs.label"
        :tabs="tabs.names.value"
      />
      <template v-else>
        <slot name="heading"
          ><h2 class="wrapped">{{ title }}</h2></slot
        >
        <span class="spacer" />
      </template>
      <slot name="badge" />
      <slot name="tools" />
      <IconButton
        v-if="!fixed"
        :label="`${isEnlarged ? 'Restore' : 'Enlarge'} ${title}`"
        :icon="isEnlarged ? Minimize2 : Maximize2"
        @click="isEnlarged = !isEnlarged"
      />
    </div>
    <div class="body"><slot /></div>
    <slot name="footer" />
  </section>
</template>

<style scoped>
.panel {
  display: flex;
  flex-direction: column;
  min-width: 0;
  min-height: 0;
  border: 1px solid var(--line);
  border-radius: 7px;
  background: var(--panel);
}

.panel.enlarged {
  position: absolute;
  inset: 0;
  z-index: 5;
  grid-area: auto;
  height: auto;
}

/* Covered panels leave the tab order. */
:global(:has(> .panel.enlarged) > .panel:not(.enlarged)) {
  visibility: hidden;
}

.bar {
  display: flex;
  flex: none;
  gap: 2px;
  align-items: center;
  min-height: 29px;
  padding: 0 3px 0 10px;
  border-bottom: 1px solid var(--line);
}

h2 {
  margin-right: 6px;
}

.body {
  flex: 1;
  min-height: 0;
  /* Clears the rounded corners: clipping a canvas to them is slow without a GPU. */
  margin: 0 2px 2px;
}
</style>

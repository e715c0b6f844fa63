<script setup lang="ts" generic="Name extends string">
import { Ellipsis } from 'lucide-vue-next'
import { computed, nextTick, useTemplateRef } from 'vue'
import { textWidth } from '../../shared/charts/frame'
import { useElementSize } from './element-size'
import MenuButton from './MenuButton.vue'

/** Tabs in one line. Those for which it has no room are in a menu at its end. */
const { tabs } = defineProps<{ label: string; tabs: readonly Name[] }>()
const current = defineModel<Name>({ required: true })

const WIDTHS = { gap: 13, menu: 24, ofBold: 1.12 }
const size = useElementSize(useTemplateRef('line'))

const shown = computed(() => {
  const widthOf = (names: readonly Name[]): number =>
    names.reduce((total, name) => total + WIDTHS.ofBold * textWidth(name) + WIDTHS.gap, 0)
  const room = size.value.width || Infinity
  if (widthOf(tabs) - WIDTHS.gap <= room) return tabs
  const first = (count: number): Name[] => tabs.filter((tab, at) => at < count || tab === current.value)
  let count = tabs.length
  while (count > 0 && widthOf(first(count)) + WIDTHS.menu > room) count--
  return first(count)
})
const others = computed(() =>
  tabs
    .filter((tab) => !shown.value.includes(tab))
    .map((tab) => ({ label: tab, action: () => (current.value = tab) })),
)

async function step({ currentTarget }: Event, by: number): Promise<void> {
  current.value = tabs[(tabs.indexOf(current.value) + by + tabs.length) % tabs.length]
  await nextTick()
  ;(currentTarget as HTMLElement).querySelector<HTMLElement>('[aria-selected="true"]')?.focus()
}
</script>

<template>
  <div ref="line" class="line">
    <div role="tablist" :aria-label="label" @keydown.left="step($event, -1)" @keydown.right="step($event, 1)">
      <button
        v-for="tab in shown"
        :key="tab"
        role="tab"
        :aria-selected="tab === current"
        :tabindex="tab === current ? 0 : -1"
        @click="current = tab"
      >
        {{ tab }}
      </button>
    </div>
    <MenuButton v-if="others.length > 0" :label="`More of ${label}`" :icon="Ellipsis" :items="others" />
  </div>
</template>

<style scoped>
.line {
  display: flex;
  flex: 1;
  align-items: center;
  align-self: stretch;
  min-width: 0;
}

[role='tablist'] {
  display: flex;
  gap: 0 13px;
  align-self: stretch;
  margin-right: 8px;
}

[role='tab'] {
  min-height: 22px;
  color: var(--muted);
  font-weight: 600;
  white-space: nowrap;
}

[role='tab']:hover,
[aria-selected='true'] {
  color: var(--text);
}

[aria-selected='true'] {
  box-shadow: inset 0 -2px var(--accent);
}
</style>

<script setup lang="ts">
import { nextTick, shallowRef, useTemplateRef, type Component } from 'vue'
import { useNotices } from '../stores/notices'
import IconButton from './IconButton.vue'
import type { MenuItem } from './menu'

defineProps<{ label: string; icon: Component; items: MenuItem[] }>()

const EDGE = 6
const anchor = useTemplateRef('anchor')
const menu = useTemplateRef('menu')
const isOpen = shallowRef(false)

function choices(): HTMLElement[] {
  return [...menu.value!.querySelectorAll<HTMLElement>('button:enabled')]
}

async function open(): Promise<void> {
  isOpen.value = true
  await nextTick()
  const popup = menu.value!
  popup.showPopover()
  const { left, top, bottom } = anchor.value!.getBoundingClientRect()
  const fitsBelow = bottom + popup.offsetHeight + EDGE < innerHeight
  popup.style.left = `${Math.min(left, innerWidth - popup.offsetWidth - EDGE)}px`
  popup.style.top = `${fitsBelow ? bottom + 2 : Math.max(EDGE, top - popup.offsetHeight - 2)}px`
  choices()[0]?.focus()
}

function close(): void {
  isOpen.value = false
  anchor.value!.querySelector('button')!.focus()
}

function step(by: number): void {
  const all = choices()
  all.at((all.indexOf(document.activeElement as HTMLElement) + by) % all.length)?.focus()
}

function choose(item: MenuItem): void {
  close()
  void useNotices().guard(item.action)
}
</script>

<template>
  <span ref="anchor" class="menu-button">
    <IconButton
      :label
      :icon
      aria-haspopup="menu"
      :aria-expanded="isOpen"
      @click="isOpen ? close() : open()"
    />
    <div
      v-if="isOpen"
      ref="menu"
      popover
      role="menu"
      :aria-label="label"
      @toggle="isOpen = $event.newState === 'open'"
      @keydown.stop
      @keydown.down.prevent="step(1)"
      @keydown.up.prevent="step(-1)"
      @keydown.esc.prevent="close"
      @keydown.tab="close"
    >
      <button
        v-for="(item, index) in items"
        :key="index"
        type="button"
        role="menuitem"
        :class="{ first: item.startsGroup }"
        :disabled="item.disabled"
        @click="choose(item)"
      >
        {{ item.label }}
        <small v-if="item.detail">{{ item.detail }}</small>
      </button>
    </div>
  </span>
</template>

<style scoped>
.menu-button {
  display: inline-flex;
}

[popover] {
  inset: auto;
  min-width: 170px;
  max-width: 560px;
  max-height: calc(100vh - 12px);
  margin: 0;
  padding: 4px;
  border: 1px solid var(--line-strong);
  border-radius: 7px;
  background: var(--raised);
  box-shadow: var(--shadow);
  color: var(--text);
  font-size: 12px;
  font-weight: 400;
  white-space: normal;
}

[role='menuitem'] {
  position: relative;
  display: block;
  width: 100%;
  padding: 4px 10px;
  border-radius: 4px;
  text-align: left;
  overflow-wrap: anywhere;
}

[role='menuitem']:is(:hover:enabled, :focus-visible) {
  outline: 0;
  background: var(--accent-soft);
}

.first {
  margin-top: 9px;
}

.first::before {
  position: absolute;
  inset: -5px -4px auto;
  border-top: 1px solid var(--line);
  content: '';
}

small {
  display: block;
  color: var(--muted);
  font-size: 11px;
}
</style>

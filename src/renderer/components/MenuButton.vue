<script setup lang="ts">
import { nextTick, shallowRef, useTemplateRef, type Component } from 'vue'
import { useNotices } from '../stores/notices'
import IconButton from './IconButton.vue'
import type { MenuItem } from './menu'
import { showBeside } from './popover'

defineProps<{ label: string; icon: Component; items: MenuItem[] }>()

const anchor = useTemplateRef('anchor')
const menu = useTemplateRef('menu')
const isOpen = shallowRef(false)

function choices(): HTMLElement[] {
  return [...menu.value!.querySelectorAll<HTMLElement>('button:enabled')]
}

async function open(): Promise<void> {
  isOpen.value = true
  await nextTick()
  showBeside(menu.value!, anchor.value!)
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
        :role="item.checked === undefined ? 'menuitem' : 'menuitemcheckbox'"
        :aria-checked="item.checked"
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

[role^='menuitem'] {
  position: relative;
  display: block;
  width: 100%;
  padding: 4px 10px;
  border-radius: 4px;
  text-align: left;
  overflow-wrap: anywhere;
}

[role^='menuitem']:is(:hover:enabled, :focus-visible) {
  outline: 0;
  background: var(--accent-soft);
}

[aria-checked] {
  padding-left: 26px;
}

[aria-checked='true']::after {
  position: absolute;
  left: 9px;
  content: '✓';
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

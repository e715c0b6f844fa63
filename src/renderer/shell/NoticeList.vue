<script setup lang="ts">
import { CircleAlert, CircleCheck, X } from 'lucide-vue-next'
import IconButton from '../components/IconButton.vue'
import { useNotices } from '../stores/notices'

const store = useNotices()
</script>

<template>
  <aside aria-label="Messages" aria-live="polite">
    <div
      v-for="notice in store.notices"
      :key="notice.text"
      :class="notice.kind"
      :role="notice.kind === 'error' ? 'alert' : 'status'"
    >
      <component :is="notice.kind === 'error' ? CircleAlert : CircleCheck" :size="16" />
      <p>{{ notice.text }}</p>
      <IconButton label="Dismiss" :icon="X" @click="store.dismiss(notice)" />
    </div>
  </aside>
</template>

<style scoped>
aside {
  position: fixed;
  right: 14px;
  bottom: 36px;
  z-index: 10;
  display: grid;
  gap: 6px;
  justify-items: end;
  max-width: 520px;
}

div {
  display: flex;
  gap: 8px;
  padding: 6px 6px 6px 10px;
  border: 1px solid var(--line-strong);
  border-radius: 7px;
  background: var(--raised);
  box-shadow: var(--shadow);
}

div > svg,
p {
  margin-top: 4px;
}

p {
  max-height: 30vh;
  overflow: auto;
  overflow-wrap: anywhere;
  white-space: pre-line;
  user-select: text;
}

/* Good news sits in the status bar, where it covers no results. */
.done {
  position: fixed;
  bottom: 0;
  left: 50%;
  align-items: center;
  height: 24px;
  padding: 0 0 0 10px;
  border: 0;
  border-radius: 0;
  background: var(--accent-soft);
  box-shadow: none;
  translate: -50%;
}

.done > svg,
.done p {
  max-width: 50vw;
  margin: 0;
  overflow: hidden;
  text-overflow: ellipsis;
  white-space: nowrap;
}

.error > svg {
  color: var(--danger);
}

.done > svg {
  color: var(--accent);
}
</style>

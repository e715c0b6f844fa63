<script setup lang="ts">
import type { Note } from '../../shared/project/note'
import { useProject } from '../stores/project'

const { note } = defineProps<{ note: Note }>()
const project = useProject()

/** Typing without a pause this long is one undo step. */
const PAUSE_MS = 1500
let burst = { lastMs: 0 }

function write({ target, timeStamp }: Event): void {
  if (timeStamp - burst.lastMs > PAUSE_MS) burst = { lastMs: timeStamp }
  burst.lastMs = timeStamp
  const text = (target as HTMLTextAreaElement).value
  project.update('notes', note.id, (before) => ({ ...before, text }), burst)
}
</script>

<template>
  <div class="note">
    <h1 class="truncate">{{ note.name }}</h1>
    <textarea
      aria-label="Text of the note"
      placeholder="What you tried, what you saw, what comes next."
      :value="note.text"
      @input="write"
    />
  </div>
</template>

<style scoped>
.note {
  display: grid;
  grid-template: 46px 1fr / minmax(0, 1fr);
  padding: 0 6px 6px;
}

h1 {
  align-self: center;
  padding: 0 6px;
  font-size: 14px;
}

textarea {
  padding: 16px 20px;
  border-radius: 7px;
  background: var(--panel);
  font-size: 14px;
  line-height: 1.55;
  resize: none;
}
</style>

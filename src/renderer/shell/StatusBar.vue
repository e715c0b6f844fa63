<script setup lang="ts">
import { CircleCheck, Hourglass, Redo2, Undo2, X } from 'lucide-vue-next'
import { shallowRef } from 'vue'
import IconButton from '../components/IconButton.vue'
import { paced } from '../stores/drag'
import { useNotices } from '../stores/notices'
import { useProject } from '../stores/project'
import { useProjectFile } from '../stores/project-file'
import { useTasks } from '../stores/tasks'
import { execute } from './commands'

const tasks = useTasks()
const running = paced(() => tasks.running)
const summary = paced(() => tasks.summary)
const notices = useNotices()
const project = useProject()
const file = useProjectFile()

/** The explanation of whatever was last pointed at or given the focus: its `data-help`. */
const hint = shallowRef('')
for (const type of ['pointerover', 'focusin']) {
  document.addEventListener(type, ({ target }) => {
    hint.value = (target as Element).closest<HTMLElement>('[data-help]')?.dataset.help ?? ''
  })
}
</script>

<template>
  <footer>
    <span class="project truncate" :title="file.path ?? 'Not saved yet'">{{ file.name }}</span>
    <span v-if="project.isUnsaved" class="badge">Unsaved</span>
    <span v-if="project.canUndo || project.canRedo" class="history">
      <IconButton label="Undo" :icon="Undo2" :disabled="!project.canUndo" @click="execute('undo')" />
      <IconButton label="Redo" :icon="Redo2" :disabled="!project.canRedo" @click="execute('redo')" />
    </span>
    <span class="spacer middle" aria-live="polite">
      <span v-if="notices.news" class="news" role="status">
        <component :is="notices.news.kind === 'wait' ? Hourglass : CircleCheck" :size="14" />
        <span class="lines">{{ notices.news.text }}</span>
        <IconButton label="Dismiss" :icon="X" @click="notices.dismiss(notices.news)" />
      </span>
      <span v-else class="lines" aria-hidden="true">{{ hint }}</span>
    </span>
    <span v-for="(task, index) in running" :key="index" class="task">
      <span class="truncate">{{ task.title }}{{ task.label && `: ${task.label}` }}</span>
      <progress :value="task.share" :aria-label="task.title" />
      <button @click="task.cancel">Cancel</button>
    </span>
    <span v-show="running.length === 0" class="summary truncate" data-testid="summary">{{ summary }}</span>
  </footer>
</template>

<style scoped>
footer {
  display: flex;
  grid-column: 1 / -1;
  gap: 10px;
  align-items: center;
  padding: 0 10px;
  border-top: 1px solid var(--line);
  color: var(--muted);
  font-size: 11px;
  font-variant-numeric: tabular-nums;
}

.middle {
  display: flex;
  min-width: 0;
}

.news {
  display: flex;
  gap: 6px;
  align-items: center;
  padding-left: 8px;
  background: var(--accent-soft);
  color: var(--text);
}

.lines {
  max-height: 24px;
  overflow: hidden;
  line-height: 12px;
  overflow-wrap: anywhere;
}

.project {
  max-width: 240px;
  color: var(--text);
  font-weight: 500;
}

.history,
.task {
  display: flex;
  align-items: center;
}

.task,
.summary {
  gap: 8px;
  max-width: 440px;
}

.task {
  min-width: 0;
}

.task button {
  color: var(--accent);
  font-weight: 500;
}
</style>

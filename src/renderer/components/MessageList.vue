<script setup lang="ts">
import { CircleAlert, Info, TriangleAlert } from 'lucide-vue-next'
import { computed, shallowRef } from 'vue'
import type { Diagnostic } from '../../core/diagnostics/catalogue'
import type { Fix } from '../../core/diagnostics/entry'
import { merged } from '../../core/diagnostics/merge'
import {
  type Advice,
  type AdviceContext,
  adviceOf,
  adviceText,
  withTitles,
} from '../../shared/diagnostics/window'
import { useNotices } from '../stores/notices'

/** What went wrong, what may be wrong and what FarEcho chose, in the window's words. With `apply`, a fix is a button. */
const {
  problem,
  diagnostics = [],
  scenario,
  paths,
  apply,
} = defineProps<{
  problem?: string
  diagnostics?: readonly Diagnostic[]
  scenario?: AdviceContext['scenario']
  paths?: AdviceContext['paths']
  apply?: (fix: Fix) => unknown
}>()

const KINDS = {
  problem: { icon: CircleAlert, role: 'alert', label: 'Problem' },
  warning: { icon: TriangleAlert, role: 'status', label: 'Warnings' },
  note: { icon: Info, role: 'status', label: 'Choices made for you' },
}
/** More than this many of a kind wait behind a button. */
const FEW = 2

const { guard } = useNotices()
const opened = shallowRef<string[]>([])

const groups = computed(() => {
  const context = { scenario, paths }
  const advice = merged(diagnostics).map((each) => adviceOf(each, context))
  const all: Record<keyof typeof KINDS, Advice[]> = {
    problem: problem ? [{ level: 'warning', text: withTitles(problem, context) }] : [],
    warning: advice.filter(({ level }) => level === 'warning'),
    note: advice.filter(({ level }) => level === 'note'),
  }
  return (['problem', 'warning', 'note'] as const)
    .filter((kind) => all[kind].length > 0)
    .map((kind) => {
      const lines = opened.value.includes(kind) ? all[kind] : all[kind].slice(0, FEW)
      return {
        kind,
        ...KINDS[kind],
        lines,
        isLong: all[kind].length > FEW,
        hidden: all[kind].length - lines.length,
      }
    })
})

function toggle(kind: string): void {
  const others = opened.value.filter((other) => other !== kind)
  opened.value = others.length < opened.value.length ? others : [...others, kind]
}
</script>

<template>
  <div v-if="groups.length > 0" class="messages" role="group" aria-label="Notes" tabindex="0">
    <div
      v-for="{ kind, icon, role, label, lines, isLong, hidden } in groups"
      :key="kind"
      :class="kind"
      :role
      :aria-label="label"
    >
      <p v-for="(line, index) in lines" :key="index">
        <component :is="icon" :size="14" />
        <span>
          {{ apply ? line.text : adviceText(line) }}
          <button v-if="line.fix && apply" class="fix" @click="guard(() => apply(line.fix!))">
            {{ line.fix.label }}
          </button>
        </span>
        <button
          v-if="isLong && index === FEW - 1"
          class="more"
          :aria-expanded="hidden === 0"
          @click="toggle(kind)"
        >
          {{ hidden > 0 ? `${hidden} more` : 'Fewer' }}
        </button>
      </p>
    </div>
  </div>
</template>

<style scoped>
.messages {
  flex: none;
  max-height: 30vh;
  overflow-y: auto;
  border-radius: 7px;
}

.messages > div {
  padding: 2px 10px;
}

p {
  display: flex;
  gap: 7px;
  align-items: start;
  padding: 1px 0;
  line-height: 18px;
}

span {
  flex: 1;
  min-width: 0;
  overflow-wrap: anywhere;
  white-space: pre-line;
  user-select: text;
}

svg {
  margin-top: 2px;
}

.problem {
  background: var(--danger-soft);
  color: var(--danger);
}

.warning {
  background: var(--warning-soft);
  color: var(--warning);
}

.note {
  color: var(--muted);
  font-size: 11px;
}

button {
  font-weight: 600;
  white-space: nowrap;
}

.fix {
  margin-left: 3px;
  padding: 0 7px;
  border-radius: var(--radius);
  box-shadow: inset 0 0 0 1px;
  white-space: normal;
}

.note .fix {
  padding: 0;
  box-shadow: none;
  color: var(--accent);
  font-weight: 500;
}

button:hover {
  text-decoration: underline;
}
</style>

<script setup lang="ts">
import { ChevronDown, ChevronUp, CircleAlert, Info, TriangleAlert } from 'lucide-vue-next'
import { computed } from 'vue'
import type { Diagnostic } from '../../core/diagnostics/catalogue'
import type { Fix } from '../../core/diagnostics/entry'
import { merged } from '../../core/diagnostics/merge'
import { counted } from '../../core/messages/numbers'
import {
  type Advice,
  type AdviceContext,
  adviceOf,
  adviceText,
  withTitles,
} from '../../shared/diagnostics/window'
import { useNotices } from '../stores/notices'
import { useSettings } from '../stores/settings'

/** What went wrong, what may be wrong and what FarEcho chose, in the window's words. With `apply`, a fix is a button. */
const {
  problem,
  diagnostics = [],
  scenario,
  paths,
  apply,
  isFoldable,
} = defineProps<{
  problem?: string
  diagnostics?: readonly Diagnostic[]
  scenario?: AdviceContext['scenario']
  paths?: AdviceContext['paths']
  apply?: (fix: Fix) => unknown
  /** Warnings and notes take one line until it is opened. */
  isFoldable?: boolean
}>()

const KINDS = {
  problem: { icon: CircleAlert, role: 'alert', label: 'Problem' },
  warning: { icon: TriangleAlert, role: 'status', label: 'Warnings' },
  note: { icon: Info, role: 'status', label: 'Choices made for you' },
}
const { guard } = useNotices()
const { detail } = useSettings()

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
    .map((kind) => ({ kind, ...KINDS[kind], lines: all[kind] }))
})

/** The one line: how many there are of each kind, and the most important. */
const summary = computed(() => {
  const said = groups.value.filter(({ kind }) => kind !== 'problem')
  const counts = said.map(({ kind, lines }) => counted(lines.length, kind)).join(', ')
  return isFoldable && said.length > 0 ? { ...said[0], counts } : undefined
})
const isFolded = computed(() => summary.value !== undefined && !detail.notes)
const listed = computed(() => groups.value.filter(({ kind }) => kind === 'problem' || !isFolded.value))
</script>

<template>
  <div v-if="groups.length > 0" class="messages" role="group" aria-label="Notes" tabindex="0">
    <button
      v-if="summary"
      class="summary"
      :class="summary.kind"
      :aria-expanded="!isFolded"
      @click="detail.notes = isFolded"
    >
      <component :is="summary.icon" :size="14" />
      {{ summary.counts }}
      <span class="truncate" data-abridged>{{ isFolded ? summary.lines[0].text : '' }}</span>
      <component :is="isFolded ? ChevronUp : ChevronDown" :size="14" />
    </button>
    <div
      v-for="{ kind, icon, role, label, lines } in listed"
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

p span {
  flex: 1;
  min-width: 0;
  overflow-wrap: anywhere;
  white-space: pre-line;
  user-select: text;
}

p svg {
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

.summary {
  position: sticky;
  top: 0;
  display: flex;
  gap: 7px;
  align-items: center;
  width: 100%;
  height: 24px;
  padding: 0 10px;
}

.summary.note {
  background: var(--ground);
}

.summary span {
  flex: 1;
  font-weight: 400;
  text-align: left;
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

.fix:hover {
  text-decoration: underline;
}
</style>

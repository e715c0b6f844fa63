<script setup lang="ts">
import { ListChecks, ListX, X } from 'lucide-vue-next'
import { computed } from 'vue'
import CheckRow from '../components/CheckRow.vue'
import IconButton from '../components/IconButton.vue'
import { fileName } from '../stores/project-file'
import type { Selection } from './selection'
import { useComparison } from './store'

/** The results to choose from, by group. The slot follows each one that is chosen, and gets its place. */
const { selection } = defineProps<{ selection: Selection<unknown> }>()
const comparison = useComparison()

const chosenKeys = computed(() => selection.chosen.value.map(({ key }) => key))
const groups = computed(() => {
  const rows = selection.candidates.value.map((row) => ({
    ...row,
    position: chosenKeys.value.indexOf(row.key),
  }))
  return [...new Set(rows.map(({ group }) => group))].map((group) => {
    const members = rows.filter((row) => row.group === group)
    return { group, title: fileName(group), members, keys: members.map(({ key }) => key) }
  })
})
</script>

<template>
  <section v-for="{ group, title, members, keys } in groups" :key="group" :aria-label="title">
    <div class="bar">
      <h2 class="truncate spacer" :title="group">{{ title }}</h2>
      <IconButton
        v-if="comparison.others.has(group)"
        :label="`Close ${title}`"
        :icon="X"
        @click="comparison.others.delete(group)"
      />
      <IconButton
        :label="`Choose all of ${title}`"
        :icon="ListChecks"
        @click="selection.choose([...chosenKeys, ...keys])"
      />
      <IconButton
        :label="`Choose none of ${title}`"
        :icon="ListX"
        @click="selection.choose(chosenKeys.filter((key) => !keys.includes(key)))"
      />
    </div>
    <CheckRow
      v-for="{ key, name, isStale, position } in members"
      :key
      :label="name"
      :is-stale
      :checked="position >= 0"
      @toggle="selection.toggle(key)"
    >
      <template v-if="position >= 0">
        <slot :position />
        <button
          class="tag"
          :aria-label="`${selection.chosen.value[position].tag}: make ${name} the baseline`"
          :aria-pressed="position === 0"
          data-help="A is the baseline. Click another letter to make that one the baseline."
          @click="selection.makeBaseline(key)"
        >
          {{ selection.chosen.value[position].tag }}
        </button>
      </template>
    </CheckRow>
  </section>
</template>

<style scoped>
section {
  padding: 0 10px 8px;
  border-top: 1px solid var(--line);
}

.bar {
  display: flex;
  align-items: center;
  height: 30px;
  margin: 0 -2px 0 2px;
}

.tag {
  flex: none;
  width: 24px;
  height: 20px;
  border: 1px solid var(--line-strong);
  border-radius: var(--radius);
  font-size: 10.5px;
  font-weight: 600;
}

.tag[aria-pressed='true'] {
  border-color: var(--accent);
  background: var(--accent);
  color: var(--on-accent);
}
</style>

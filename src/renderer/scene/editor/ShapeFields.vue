<script setup lang="ts">
import { computed } from 'vue'
import type { KeyInfo } from '../../../core/messages/keys'
import { ROTOR_KEYS, type Target, TARGET_KEYS } from '../../../core/scenario/target'
import type { Changes } from '../store'
import SectionFields from './SectionFields.vue'

/** The length and the rotors of a target. Unless it `showsAll`, only those that it has. */
const { shape, commit, showsAll } = defineProps<{
  shape: Pick<Target, 'lengthM' | 'rotors'>
  commit: (changes: Changes) => void
  showsAll: boolean
}>()

const LENGTH = { lengthM: { ...TARGET_KEYS.lengthM, rare: false } }
const COUNT = { count: { ...ROTOR_KEYS.count, whenAbsent: 'none' } }

const fields = computed((): Record<string, KeyInfo> => ({
  ...((showsAll || shape.lengthM !== undefined) && LENGTH),
  ...(shape.rotors ? { ...ROTOR_KEYS, ...COUNT } : showsAll && COUNT),
}))

/** A target with no count of rotors has none. */
function edit(changes: Changes): void {
  if ('lengthM' in changes) return commit(changes)
  const isCleared = 'count' in changes && changes.count === undefined
  commit({ rotors: isCleared ? undefined : { ...shape.rotors, ...changes } })
}
</script>

<template>
  <SectionFields prefix="" :fields :values="{ lengthM: shape.lengthM, ...shape.rotors }" :edit />
</template>

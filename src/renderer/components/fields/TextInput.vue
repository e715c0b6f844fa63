<script setup lang="ts">
import { computed, shallowRef, useId, watch } from 'vue'
import { useCommit, type Commit } from './commit'

/** Text that takes effect on Enter or on leaving, and reverts on Escape. Its error spans the parent grid. */
defineOptions({ inheritAttrs: false })
const props = defineProps<{ value: string | number | undefined; commit: Commit<string>; unit?: string }>()

/** A value may bring a unit of its own, as a period of "0.1 s" does. */
const shownUnit = computed(() => (/\d\s*\p{L}+$/u.test(String(props.value)) ? undefined : props.unit))
const errorId = useId()
const draft = shallowRef<string>()
const { error, submit } = useCommit(
  () => props.value,
  (text: string) => props.commit(text),
)
watch(
  () => props.value,
  () => (draft.value = undefined),
)

function enter(): void {
  if (draft.value !== undefined && submit(draft.value.trim())) draft.value = undefined
}

function revert(event: Event): void {
  // An Escape that has something to revert should not also close a dialog.
  if (draft.value !== undefined) event.preventDefault()
  draft.value = undefined
  error.value = ''
}
</script>

<template>
  <span class="input">
    <input
      v-bind="$attrs"
      type="text"
      :value="draft ?? value ?? ''"
      :style="shownUnit && { paddingRight: `calc(${shownUnit.length}ch + 10px)` }"
      :data-draft="draft === undefined ? undefined : ''"
      :aria-invalid="error !== ''"
      :aria-describedby="error ? errorId : undefined"
      @input="draft = ($event.target as HTMLInputElement).value"
      @change="enter"
      @keydown.enter="enter"
      @keydown.esc="revert"
    />
    <span v-if="shownUnit" class="unit" aria-hidden="true">{{ shownUnit }}</span>
  </span>
  <p v-if="error" :id="errorId" class="field-error" role="alert">{{ error }}</p>
</template>

<style scoped>
.input {
  position: relative;
  min-width: 0;
}

.unit {
  position: absolute;
  right: 7px;
  color: var(--muted);
  font-size: 11px;
  line-height: var(--control-height);
  pointer-events: none;
}
</style>

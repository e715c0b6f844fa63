<script setup lang="ts">
import { X } from 'lucide-vue-next'
import { onMounted, useId, useTemplateRef } from 'vue'
import IconButton from './IconButton.vue'

/** Shown while it is mounted: put it under a `v-if`, and clear that on `close`. */
defineProps<{ title: string; width?: string }>()
defineEmits<{ close: [] }>()

const dialog = useTemplateRef('dialog')
const titleId = useId()
onMounted(() => dialog.value!.showModal())
</script>

<template>
  <Teleport to="body">
    <dialog ref="dialog" :aria-labelledby="titleId" :style="{ width }" @close="$emit('close')">
      <h2 :id="titleId" class="truncate">{{ title }}</h2>
      <div class="content"><slot /></div>
      <div class="actions"><slot name="actions" /></div>
      <IconButton class="close" label="Close" :icon="X" @click="dialog!.close()" />
    </dialog>
  </Teleport>
</template>

<style scoped>
dialog {
  display: flex;
  flex-direction: column;
  width: 420px;
  padding: 0;
  border: 1px solid var(--line-strong);
  border-radius: 9px;
  background: var(--panel);
  box-shadow: var(--shadow);
  color: var(--text);
}

dialog::backdrop {
  background: rgb(8 12 20 / 45%);
}

h2 {
  flex: none;
  padding: 12px 44px 8px 16px;
  font-size: 14px;
}

.close {
  position: absolute;
  top: 10px;
  right: 10px;
}

.content {
  min-height: 0;
  padding: 4px 16px 14px;
  overflow: auto;
}

.actions {
  display: flex;
  gap: 8px;
  align-items: center;
  justify-content: flex-end;
  padding: 10px 16px;
  border-top: 1px solid var(--line);
}
</style>

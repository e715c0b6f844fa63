<script setup lang="ts">
import { ChevronDown } from 'lucide-vue-next'
import { computed, nextTick, shallowRef, useTemplateRef } from 'vue'
import { OVERLAYS, type OverlayName } from '../../../shared/charts/map/overlays'
import { showBeside } from '../../components/popover'
import { useInspection } from '../inspection'
import ColourScale from './ColourScale.vue'
import MapMark from './MapMark.vue'

/** Explains the marks on the maps, and opens to switch them and to set the colours. */
const { isScored } = defineProps<{ isScored: boolean }>()

const NEED_THE_TRUTH: OverlayName[] = ['targets', 'falseAlarms', 'misses']
const names = computed(() =>
  (Object.keys(OVERLAYS) as OverlayName[]).filter((name) => isScored || !NEED_THE_TRUTH.includes(name)),
)
const { overlays } = useInspection()
const [key, popup] = [useTemplateRef('key'), useTemplateRef('popup')]
const isOpen = shallowRef(false)

async function toggle(): Promise<void> {
  isOpen.value = !isOpen.value
  await nextTick()
  if (popup.value) showBeside(popup.value, key.value!)
}
</script>

<template>
  <button
    ref="key"
    class="key"
    data-help="Switch the marks on the maps, and set their colours."
    :aria-expanded="isOpen"
    @click="toggle"
  >
    <span v-for="name in names.filter((each) => overlays[each])" :key="name" class="check">
      <MapMark :name /><span class="name">{{ OVERLAYS[name].title }}</span>
    </span>
    <ChevronDown :size="13" role="img" aria-label="Marks and colours" :aria-hidden="false" />
  </button>
  <div
    v-if="isOpen"
    ref="popup"
    popover
    role="group"
    aria-label="Marks and colours"
    @toggle="isOpen = $event.newState === 'open'"
  >
    <label v-for="name in names" :key="name" class="check" :data-help="OVERLAYS[name].help">
      <input v-model="overlays[name]" type="checkbox" /><MapMark :name />{{ OVERLAYS[name].title }}
    </label>
    <ColourScale />
  </div>
</template>

<style scoped>
.key {
  display: flex;
  flex: none;
  gap: 11px;
  align-items: center;
  height: var(--control-height);
  padding: 0 4px 0 6px;
  border-radius: var(--radius);
  font-size: 11px;
}

.key:hover {
  background: var(--hover);
}

[popover] {
  display: grid;
  gap: 7px;
  padding: 10px;
}

@media (max-width: 1220px) {
  .name {
    display: none;
  }
}
</style>

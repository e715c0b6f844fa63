<script setup lang="ts">
import { Pause, Play, Route } from 'lucide-vue-next'
import { computed, shallowRef } from 'vue'
import { prefixed } from '../../core/messages/numbers'
import IconButton from '../components/IconButton.vue'
import { useScene } from '../scene/store'
import PathsDialog from './PathsDialog.vue'
import { usePlayback } from './playback'

const scene = useScene()
const playback = usePlayback()
const isEditingPaths = shallowRef(false)

const caption = computed(() => {
  const { index, timeS } = playback.moments[playback.position] ?? { index: 0, timeS: 0 }
  return `Frame ${index} at ${prefixed(timeS, 's')}`
})
</script>

<template>
  <div class="playback" role="group" aria-label="Playback">
    <IconButton
      :label="playback.isPlaying ? 'Pause' : 'Play'"
      :icon="playback.isPlaying ? Pause : Play"
      :disabled="playback.moments.length < 2"
      @click="playback.isPlaying ? playback.pause() : playback.play()"
    />
    <input
      type="range"
      aria-label="Time"
      :aria-valuetext="caption"
      data-help="Step through the frames. Maps, detections and the plan follow."
      min="0"
      :max="Math.max(1, playback.moments.length - 1)"
      :value="playback.position"
      :disabled="playback.moments.length < 2"
      @input="playback.seek(($event.target as HTMLInputElement).valueAsNumber)"
    />
    <span class="caption" data-testid="moment">{{ caption }}</span>
    <button
      v-if="scene.editable && scene.scenario!.targets.length > 0"
      class="button"
      data-help="Give the targets waypoints to fly through."
      @click="isEditingPaths = true"
    >
      <Route :size="13" />Paths…
    </button>
    <PathsDialog v-if="isEditingPaths" @close="isEditingPaths = false" />
  </div>
</template>

<style scoped>
.playback {
  --control-height: 22px;
  display: flex;
  flex: none;
  gap: 10px;
  align-items: center;
  margin-top: 6px;
  padding: 2px 3px;
  border: 1px solid var(--line);
  border-radius: 7px;
  background: var(--panel);
  font-size: 11px;
}

input {
  flex: 1;
  min-width: 0;
}

.caption {
  min-width: 124px;
  font-variant-numeric: tabular-nums;
}
</style>

<script setup lang="ts">
import { Plus, X } from 'lucide-vue-next'
import { computed } from 'vue'
import { type Mover, pathOf, stateAt, type Waypoint } from '../../core/scenario/motion'
import { MOTION_KEYS } from '../../core/scenario/motion-keys'
import { targetName } from '../../shared/text/target-name'
import TextInput from '../components/fields/TextInput.vue'
import IconButton from '../components/IconButton.vue'
import ModalDialog from '../components/ModalDialog.vue'
import { useScene } from '../scene/store'
import { useNotices } from '../stores/notices'

defineEmits<{ close: [] }>()

const FIELDS = MOTION_KEYS.waypoints.keys

const scene = useScene()
const targets = computed(() => scene.scenario?.targets ?? [])

/** A target that has a height may change it. */
function keysOf(target: Mover): (keyof Waypoint)[] {
  const hasHeight = pathOf(target).some(({ heightM }) => heightM !== undefined)
  return ['timeS', 'rangeM', 'azimuthDeg', ...(hasHeight ? (['heightM'] as const) : [])]
}

function setWaypoints(index: number, waypoints: Waypoint[]): void {
  const path = `targets.${index}.waypoints`
  void useNotices().guard(() => scene.edit({ [path]: waypoints.length > 0 ? waypoints : undefined }))
}

/** Where the target would be anyway: halfway from its last waypoint to the end of the run, or a second later. */
function add(index: number): void {
  const { waypoints = [] } = targets.value[index]
  const lastS = waypoints.at(-1)?.timeS ?? 0
  const endS = scene.run?.tracking?.moments.at(-1)?.timeS ?? 0
  const timeS = Number((endS > 1.01 * lastS ? (lastS + endS) / 2 : lastS + 1).toPrecision(5))
  const { rangeM, azimuthDeg } = stateAt(targets.value[index], timeS, scene.scenario)
  setWaypoints(index, [
    ...waypoints,
    { timeS, rangeM: Number(rangeM.toFixed(2)), azimuthDeg: Number(azimuthDeg.toFixed(2)) },
  ])
}
</script>

<template>
  <ModalDialog title="Paths" width="480px" @close="$emit('close')">
    <p class="muted">
      A target starts at its own range and azimuth, flies straight to each waypoint, and carries on after the
      last. With no waypoints it moves along the beam at its velocity.
    </p>
    <div
      v-for="(target, index) in targets"
      :key="index"
      class="target"
      role="group"
      :aria-label="targetName(target, index)"
    >
      <div class="heading">
        <h3 class="truncate">{{ targetName(target, index) }}</h3>
        <button class="button" @click="add(index)"><Plus :size="13" />Add a waypoint</button>
      </div>
      <div
        v-for="(waypoint, at) in target.waypoints"
        :key="at"
        class="waypoint"
        :style="{ '--fields': keysOf(target).length }"
      >
        <TextInput
          v-for="key in keysOf(target)"
          :key
          :aria-label="`${FIELDS[key].title} of waypoint ${at + 1}`"
          :placeholder="FIELDS[key].title"
          :unit="FIELDS[key].unit"
          :value="waypoint[key]"
          :commit="(text) => scene.edit({ [`targets.${index}.waypoints.${at}.${key}`]: text || undefined })"
        />
        <IconButton
          :label="`Remove waypoint ${at + 1}`"
          :icon="X"
          @click="
            setWaypoints(
              index,
              target.waypoints!.filter((other) => other !== waypoint),
            )
          "
        />
      </div>
    </div>
    <template #actions
      ><button class="button primary" autofocus @click="$emit('close')">Done</button></template
    >
  </ModalDialog>
</template>

<style scoped>
.target {
  display: grid;
  gap: 4px;
  margin-top: 12px;
}

.heading {
  display: flex;
  gap: 8px;
  align-items: center;
  justify-content: space-between;
  min-width: 0;
}

.waypoint {
  display: grid;
  grid-auto-flow: dense;
  grid-template-columns: repeat(var(--fields), 1fr) auto;
  gap: 0 4px;
}
</style>

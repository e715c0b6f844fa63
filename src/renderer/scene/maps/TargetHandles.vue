<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import { contains, length, toPixel, type MapPoint } from '../../../shared/charts/map/geometry'
import { targetName } from '../../../shared/tables/frame'
import { decimalsFor } from '../../../shared/text/numbers'
import { useNotices } from '../../stores/notices'
import { useInspection } from '../inspection'
import { useScene } from '../store'
import { followPointer, pointAt, stepped } from './gestures'
import { clampedTo } from './zoom'

/** Something to grab over each target of one map. The chart draws the targets themselves. */
const { step } = defineProps<{ step: MapPoint; focusable: boolean }>()

const PERCENT = { x: 0, y: 0, width: 100, height: 100 }
/** About how many pixels a map is across. A moved target keeps no more decimals than they can tell. */
const POSITIONS_ACROSS = 400

const scene = useScene()
const inspection = useInspection()
const dragged = shallowRef<number>()

const handles = computed(() =>
  scene.scenario!.targets.flatMap((target, index) => {
    if (!contains(inspection.view, target) && index !== dragged.value) return []
    const [left, top] = toPixel(PERCENT, inspection.view, target)
    return { target, index, style: { left: `${left}%`, top: `${top}%` } }
  }),
)

function move(index: number, to: MapPoint, gesture: unknown): void {
  const point = clampedTo(inspection.view, to)
  const rounded = (axis: keyof MapPoint): number =>
    Number(
      point[axis].toFixed(
        decimalsFor(Math.min(step[axis], length(inspection.view[axis]) / POSITIONS_ACROSS)),
      ),
    )
  // The radar equation has no answer at range 0.
  const nearestM = scene.scenario!.targets[index].rcsM2 === undefined ? 0 : 1
  const place = {
    [`targets.${index}.rangeM`]: Math.max(nearestM, rounded('rangeM')),
    [`targets.${index}.velocityMps`]: rounded('velocityMps'),
  }
  inspection.chosenCursor = index
  void useNotices().guard(() => scene.edit(place, gesture))
}

function grab(down: PointerEvent, index: number): void {
  const plot = (down.currentTarget as Element).parentElement!
  inspection.chosenCursor = dragged.value = index
  followPointer(
    down,
    (event) => move(index, pointAt(event, plot, inspection.view), down),
    () => (dragged.value = undefined),
  )
}

function nudge(event: KeyboardEvent, index: number): void {
  const to = stepped(event, scene.scenario!.targets[index], step)
  if (!to) return
  event.stopPropagation()
  event.preventDefault()
  move(index, to, event.currentTarget)
}
</script>

<template>
  <button
    v-for="{ target, index, style } in handles"
    :key="index"
    :class="{ dragged: index === dragged }"
    :style
    :tabindex="focusable ? 0 : -1"
    :aria-label="`Move ${targetName(target, index)}`"
    data-help="Drag to move this target, or use the arrow keys."
    @pointerdown.left.stop="grab($event, index)"
    @keydown="nudge($event, index)"
    @click="inspection.chosenCursor = index"
  />
</template>

<style scoped>
button {
  position: absolute;
  width: 24px;
  height: 24px;
  border-radius: 50%;
  cursor: grab;
  translate: -50% -50%;
}

button:hover,
button:focus-visible,
.dragged {
  outline: 1.5px solid #fff;
  background: rgb(255 255 255 / 18%);
}

.dragged {
  cursor: grabbing;
}
</style>

<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import type { Bearing } from '../../core/geometry/paths'
import { pathOf } from '../../core/scenario/motion'
import {
  bearingOf,
  isAllRound,
  isInPlot,
  pixelOf,
  planPoint,
  type PlanPoint,
  type PlanScale,
  pointAtPixel,
} from '../../shared/charts/plan/geometry'
import { clamp } from '../../core/numeric/scalar'
import { decimalsFor } from '../../core/messages/numbers'
import { targetName } from '../../shared/text/target-name'
import { followPointer, stepped } from '../scene/maps/gestures'
import { useRuns } from '../scene/runs'
import { useScene } from '../scene/store'
import { useDrag } from '../stores/drag'
import { useNotices } from '../stores/notices'

/** Something to grab where each target starts, and at each of its waypoints. */
const { scale, pointOf } = defineProps<{ scale: PlanScale; pointOf: (event: MouseEvent) => PlanPoint }>()

/** The radar equation has no answer at range 0. */
const NEAREST_M = 1
const KEY_PIXELS = 2

const scene = useScene()
const runs = useRuns()
const drag = useDrag()
const dragged = shallowRef<string>()

const handles = computed(() =>
  scene.scenario!.targets.flatMap((target, index) =>
    pathOf(target).flatMap((bearing, corner) => {
      const path = corner === 0 ? `targets.${index}` : `targets.${index}.waypoints.${corner - 1}`
      const pixel = pixelOf(scale, planPoint(bearing, scene.scenario!.site))
      if (!isInPlot(scale, pixel) && path !== dragged.value) return []
      const label = `Move ${corner === 0 ? '' : `waypoint ${corner} of `}${targetName(target, index)} on the plan`
      return {
        path,
        bearing,
        label,
        isCorner: corner > 0 || scene.position > 0,
        transform: `translate(${pixel[0]}px, ${pixel[1]}px)`,
      }
    }),
  ),
)

function move(path: string, { heightM }: Bearing, to: PlanPoint, gesture: unknown): void {
  const { plot, metresPerPixel } = scale
  const [x, y] = pixelOf(scale, { xM: to.xM, yM: isAllRound(scene.scenario!) ? to.yM : Math.max(0, to.yM) })
  const inside = pointAtPixel(
    scale,
    clamp(x, plot.x + 1, plot.x + plot.width - 1),
    clamp(y, plot.y + 1, plot.y + plot.height - 1),
  )
  const bearing = bearingOf(inside, scene.scenario!.site, heightM)
  const rangeM = Math.max(NEAREST_M, Number(bearing.rangeM.toFixed(decimalsFor(metresPerPixel))))
  const azimuthDeg = Number(
    bearing.azimuthDeg.toFixed(decimalsFor(((180 / Math.PI) * metresPerPixel) / rangeM)),
  )
  void useNotices().guard(() =>
    scene.edit({ [`${path}.rangeM`]: rangeM, [`${path}.azimuthDeg`]: azimuthDeg }, gesture),
  )
}

function grab(down: PointerEvent, path: string, bearing: Bearing): void {
  followPointer(
    down,
    (event) => {
      dragged.value = path
      runs.startDrafts()
      move(path, bearing, pointOf(event), down)
      drag.start()
    },
    (hasMoved) => {
      if (!hasMoved) return
      runs.endDrafts()
      dragged.value = undefined
      drag.end()
    },
  )
}

function nudge(event: KeyboardEvent, path: string, bearing: Bearing): void {
  const stepM = KEY_PIXELS * scale.metresPerPixel
  const by = stepped(event, { rangeM: 0, velocityMps: 0 }, { rangeM: stepM, velocityMps: stepM })
  if (!by) return
  event.preventDefault()
  const { xM, yM } = planPoint(bearing, scene.scenario!.site)
  move(path, bearing, { xM: xM + by.rangeM, yM: yM + by.velocityMps }, event.currentTarget)
}
</script>

<template>
  <button
    v-for="{ path, bearing, label, isCorner, transform } in handles"
    :key="path"
    :class="{ corner: isCorner, dragged: path === dragged }"
    :style="{ transform }"
    :aria-label="label"
    data-help="Drag to move this, or use the arrow keys."
    @pointerdown.left.stop="grab($event, path, bearing)"
    @keydown="nudge($event, path, bearing)"
  />
</template>

<style scoped>
button {
  position: absolute;
  top: -12px;
  left: -12px;
  width: 24px;
  height: 24px;
  border-radius: 50%;
  cursor: grab;
}

.corner::after {
  position: absolute;
  inset: 9px;
  border: 1px solid var(--muted);
  background: var(--panel);
  content: '';
}

button:hover,
button:focus-visible,
.dragged {
  outline: 1.5px solid var(--accent);
}

.dragged {
  cursor: grabbing;
}
</style>

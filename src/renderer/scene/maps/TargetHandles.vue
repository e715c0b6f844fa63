<script setup lang="ts">
import { computed, shallowRef, watch } from 'vue'
import { clamp } from '../../../core/numeric/scalar'
import { coverage } from '../../../core/waveform/coverage'
import type { Box } from '../../../shared/charts/chart'
import { contains, fromPixel, length, toPixel, type MapPoint } from '../../../shared/charts/map/geometry'
import { targetName } from '../../../shared/text/target-name'
import { decimalsFor } from '../../../core/messages/numbers'
import { announceMovement } from '../../components/draw-queue'
import { useDrag } from '../../stores/drag'
import { useNotices } from '../../stores/notices'
import { useInspection } from '../inspection'
import { useRuns } from '../runs'
import { type Changes, useScene } from '../store'
import { followPointer, stepped } from './gestures'
import { usePreviews } from './previews'
import { around, clampedTo } from './zoom'

/** Something to grab over each target of one map. The chart draws the targets themselves. */
const { step } = defineProps<{ step: MapPoint; focusable: boolean; small: boolean }>()

const PERCENT = { x: 0, y: 0, width: 100, height: 100 }
/** About how many pixels a map is across. A moved target keeps no more decimals than they can tell. */
const POSITIONS_ACROSS = 400
/** The longest that the scenario lags behind the pointer. */
const MAX_LAG_MS = 150
/** Between edits of the scenario this far apart, only the maps follow. */
const EDIT_MS = 280
/** A pointer that has been still for this long gets a full run in place of a draft. */
const REST_MS = 200

const scene = useScene()
const inspection = useInspection()
const runs = useRuns()
const drag = useDrag()
const previews = usePreviews()
/** The index of the target that is being dragged. */
const dragged = shallowRef<number>()

const placed = computed(() =>
  scene.scenario!.targets.flatMap((target, index) => {
    if (!contains(inspection.view, target) && index !== dragged.value) return []
    const [left, top] = toPixel(PERCENT, inspection.view, target)
    return { target, index, style: { transform: `translate(${left}cqw, ${top}cqh)` } }
  }),
)

// The chart's own marks follow a drag. Moving the handles too would cost a second painting of each step.
const handles = computed<typeof placed.value>((previous) =>
  drag.isActive && !runs.showsStale && previous ? previous : placed.value,
)

function changesFor(index: number, to: MapPoint): Changes {
  // Short of the edge, so that rounding cannot take the target out of sight.
  const { view } = inspection
  const inner = around([fromPixel(PERCENT, view, 0.3, 0.3), fromPixel(PERCENT, view, 99.7, 99.7)])
  const point = clampedTo(inner, to)
  // A map's lowest row reaches half a bin past the unambiguous velocity.
  const limitMps = coverage(scene.scenario!.waveform).maxVelocityMps - step.velocityMps / 4
  point.velocityMps = clamp(point.velocityMps, -limitMps, limitMps)
  const rounded = (axis: keyof MapPoint): number =>
    Number(
      point[axis].toFixed(
        decimalsFor(Math.min(step[axis], length(inspection.view[axis]) / POSITIONS_ACROSS)),
      ),
    )
  // The radar equation has no answer at range 0.
  const nearestM = scene.scenario!.targets[index].rcsM2 === undefined ? 0 : 1
  return {
    [`targets.${index}.rangeM`]: Math.max(nearestM, rounded('rangeM')),
    [`targets.${index}.velocityMps`]: rounded('velocityMps'),
  }
}

function move(index: number, changes: Changes, gesture: unknown): void {
  inspection.chosenCursor = index
  void useNotices().guard(() => scene.edit(changes, gesture))
}

/** The target nearest to the pointer, since handles may cover each other. */
function nearest({ clientX, clientY }: PointerEvent, plot: Box): number {
  const gap = ({ target }: { target: MapPoint }): number => {
    const [x, y] = toPixel(plot, inspection.view, target)
    return Math.hypot(x - clientX, y - clientY)
  }
  return handles.value.reduce((best, other) => (gap(other) < gap(best) ? other : best)).index
}

/**
 * The pointer itself turns into a ring, which costs no painting. The maps follow it whenever the worker is free, and the
 * scenario and the tables a few times a second.
 */
function grab(down: PointerEvent): void {
  // Measured once: asking again would force a layout on every move.
  const plot = (down.currentTarget as Element).parentElement!.getBoundingClientRect()
  const index = nearest(down, plot)
  const needsFullRuns =
    inspection.iteration !== undefined || inspection.showsConvergence || inspection.overlays.mask
  /** Where the pointer is, if the scenario is not there yet. */
  let changes: Changes | undefined
  let lastPlace: string | undefined
  /** It runs for as long as no maps have been asked for there. */
  let lagTimer: number | undefined
  let restTimer: number | undefined
  let editedMs = performance.now()
  const endLag = (): void => (lagTimer = void clearTimeout(lagTimer))
  const edit = (): void => {
    endLag()
    if (!changes) return
    previews.cancel()
    move(index, changes, down)
    ;[changes, editedMs] = [undefined, performance.now()]
  }
  const isBusy = (): boolean => Boolean(runs.active ?? previews.active)
  const catchUp = (): void => {
    if (lagTimer === undefined || isBusy()) return
    if (needsFullRuns || performance.now() - editedMs > EDIT_MS || !previews.isPossible()) return edit()
    endLag()
    void previews.show(changes!)
  }
  const rest = (): void => {
    clearTimeout(restTimer)
    edit()
    runs.endDrafts()
  }
  const watching = [
    watch(isBusy, catchUp, { flush: 'sync' }),
    watch(
      () => scene.run,
      () => drag.isActive && !needsFullRuns && previews.isPossible() && drag.beatNow(),
    ),
  ]
  inspection.chosenCursor = index
  followPointer(
    down,
    (event) => {
      const wanted = changesFor(index, fromPixel(plot, inspection.view, event.clientX, event.clientY))
      if (JSON.stringify(wanted) === lastPlace) return
      ;[changes, lastPlace] = [wanted, JSON.stringify(wanted)]
      dragged.value = index
      announceMovement()
      drag.start()
      if (!needsFullRuns) runs.startDrafts()
      clearTimeout(restTimer)
      restTimer = window.setTimeout(rest, REST_MS)
      lagTimer ??= window.setTimeout(edit, MAX_LAG_MS)
      catchUp()
    },
    () => {
      for (const stop of watching) stop()
      rest()
      dragged.value = undefined
      drag.end()
    },
    { isEager: true },
  )
}

function nudge(event: KeyboardEvent, index: number): void {
  const to = stepped(event, scene.scenario!.targets[index], step)
  if (!to) return
  event.stopPropagation()
  event.preventDefault()
  move(index, changesFor(index, to), event.currentTarget)
}
</script>

<template>
  <!-- The keyboard and screen readers need each target once, however many maps show it. -->
  <component
    :is="focusable ? 'button' : 'span'"
    v-for="{ target, index, style } in handles"
    :key="index"
    class="handle"
    :class="{ dragged: index === dragged, ahead: runs.showsStale, small }"
    :style
    :aria-label="focusable ? `Move ${targetName(target, index)}` : undefined"
    data-help="Drag to move this target, or use the arrow keys."
    @pointerdown.left.stop="grab"
    @keydown="nudge($event, index)"
    @click="$event.detail === 0 && (inspection.chosenCursor = index)"
  />
</template>

<style scoped>
.handle {
  position: absolute;
  top: -12px;
  left: -12px;
  width: 24px;
  height: 24px;
  border-radius: 50%;
  cursor: grab;
}

.small {
  top: -5px;
  left: -5px;
  width: 10px;
  height: 10px;
}

/* The chart's own marks still show the last run. */
.ahead {
  outline: 1.5px dashed #fff;
}

button:hover,
button:focus-visible {
  outline: 1.5px solid #fff;
  background: rgb(255 255 255 / 18%);
}

button.dragged {
  outline-style: none;
  background: none;
  cursor:
    url('data:image/svg+xml,<svg xmlns="http://www.w3.org/2000/svg" width="28" height="28" fill="none"><circle cx="14" cy="14" r="12" stroke="black" stroke-width="3.5"/><circle cx="14" cy="14" r="12" stroke="white" stroke-width="1.5"/></svg>')
      14 14,
    grabbing;
}

button.dragged.ahead {
  outline-style: dashed;
}
</style>

<script setup lang="ts">
import { Focus, ZoomOut } from 'lucide-vue-next'
import { computed, shallowRef, useTemplateRef, watch } from 'vue'
import { clamp } from '../../core/numeric/scalar'
import { planChart } from '../../shared/charts/plan/chart'
import { planOf, wholePlan } from '../../shared/charts/plan/contents'
import {
  bearingOf,
  errorOutline,
  planPoint,
  type PlanPoint,
  planScale,
  type PlanView,
  pointAtPixel,
  zoomed,
} from '../../shared/charts/plan/geometry'
import { decimalsFor, fixed } from '../../core/messages/numbers'
import ChartCanvas from '../components/ChartCanvas.vue'
import ChartMenu from '../components/ChartMenu.vue'
import { useElementSize } from '../components/element-size'
import IconButton from '../components/IconButton.vue'
import PanelBox from '../components/PanelBox.vue'
import { useInspection } from '../scene/inspection'
import { followPointer } from '../scene/maps/gestures'
import { useScene } from '../scene/store'
import { useDrag } from '../stores/drag'
import MethodSelect from './MethodSelect.vue'
import PlanHandles from './PlanHandles.vue'

const ZOOM_PER_WHEEL_PIXEL = 0.003
const ZOOM_PER_KEY = 1.5
/** The least and the most of the plan that a view may span. */
const [NARROWEST_M, WIDEST_M] = [0.01, 1e8]
/** A close-up spans this many times the distance from a detection to its target and its ellipse. */
const CLOSE_UP = 5

const scene = useScene()
const inspection = useInspection()
const drag = useDrag()
const stage = useTemplateRef('stage')
const size = useElementSize(stage)
const zoom = shallowRef<PlanView>()
const hovered = shallowRef<PlanPoint>()
let closeUps = 0

const plan = computed(() =>
  planOf(scene.scenario!, scene.run!, inspection.method ?? '', scene.position, inspection.chosenCursor),
)
// The ground holds still under a drag.
const whole = computed<PlanView>((previous) =>
  drag.isActive && previous ? previous : wholePlan(plan.value, scene.scenario!),
)
const view = computed(() => zoom.value ?? whole.value)
const scale = computed(() => planScale(view.value, size.value))
const chart = computed(() => planChart(plan.value, view.value))
const readout = computed(() => {
  if (!hovered.value || (hovered.value.yM < 0 && !plan.value.isAllRound)) return ''
  const { rangeM, azimuthDeg } = bearingOf(hovered.value, plan.value.site)
  return `${fixed(rangeM, decimalsFor(scale.value.metresPerPixel))} m · ${fixed(azimuthDeg, 1)}°`
})

watch(
  () => scene.selectedId,
  () => (zoom.value = undefined),
)

function pointOf({ clientX, clientY }: MouseEvent): PlanPoint {
  const { x, y } = stage.value!.getBoundingClientRect()
  return pointAtPixel(scale.value, clientX - x, clientY - y)
}

function zoomAbout(pivot: PlanPoint, factor: number): void {
  const { heightM } = view.value
  zoom.value = zoomed(view.value, pivot, clamp(factor, heightM / WIDEST_M, heightM / NARROWEST_M))
}

function pan(down: PointerEvent): void {
  // The legend lies above the plot, and takes its own clicks.
  if (down.clientY - stage.value!.getBoundingClientRect().y < scale.value.plot.y) return
  const held = pointOf(down)
  followPointer(down, (event) => {
    const [{ centre }, now] = [view.value, pointOf(event)]
    zoom.value = {
      ...view.value,
      centre: { xM: centre.xM + held.xM - now.xM, yM: centre.yM + held.yM - now.yM },
    }
  })
}

function press({ key, ctrlKey, metaKey }: KeyboardEvent): void {
  if (ctrlKey || metaKey) return
  if (key === '0') zoom.value = undefined
  else if ('+=-'.includes(key)) zoomAbout(view.value.centre, key === '-' ? 1 / ZOOM_PER_KEY : ZOOM_PER_KEY)
}

/** Each detection in turn, close enough for its ellipse to show. */
function closeUp(): void {
  const { site, detections, targets } = plan.value
  const detection = detections[closeUps++ % detections.length]
  const centre = planPoint(detection, site)
  const truth = targets[detection.target ?? -1]?.place
  const reachM = [...errorOutline(detection, site), ...(truth ? [truth] : [])].map(({ xM, yM }) =>
    Math.hypot(xM - centre.xM, yM - centre.yM),
  )
  const spanM = Math.max(NARROWEST_M, CLOSE_UP * Math.max(0, ...reachM) || whole.value.heightM / 10)
  zoom.value = { centre, widthM: spanM, heightM: spanM }
}
</script>

<template>
  <PanelBox title="Plan view">
    <template #tools>
      <span class="readout muted">{{ readout }}</span>
      <MethodSelect />
      <IconButton
        label="Zoom to the next detection"
        :icon="Focus"
        :disabled="plan.detections.length === 0"
        @click="closeUp"
      />
      <IconButton label="Show the whole plan" :icon="ZoomOut" :disabled="!zoom" @click="zoom = undefined" />
      <ChartMenu :chart />
    </template>
    <div
      ref="stage"
      class="stage"
      tabindex="0"
      role="group"
      aria-label="Plan"
      data-help="The wheel zooms, and so do +, − and 0. Drag the ground to pan."
      @wheel.prevent="zoomAbout(pointOf($event), Math.exp(-ZOOM_PER_WHEEL_PIXEL * $event.deltaY))"
      @pointerdown.left="pan"
      @pointermove="hovered = pointOf($event)"
      @pointerleave="hovered = undefined"
      @keydown="press"
    >
      <ChartCanvas :chart urgent />
      <PlanHandles v-if="scene.editable" :scale :point-of />
    </div>
  </PanelBox>
</template>

<style scoped>
.stage {
  position: relative;
  height: 100%;
  overflow: hidden;
}

.readout {
  margin-right: 8px;
  font-size: 11px;
  font-variant-numeric: tabular-nums;
}
</style>

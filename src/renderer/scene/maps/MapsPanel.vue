<script setup lang="ts">
import { Focus, ZoomOut } from 'lucide-vue-next'
import { computed, shallowRef } from 'vue'
import { length, levelAt, type MapPoint } from '../../../shared/charts/map/geometry'
import { levelName, mapsChart } from '../../../shared/charts/map/maps'
import { subjectsOf } from '../../../shared/charts/map/panel'
import { decimalsFor, fixed, level } from '../../../core/messages/numbers'
import PickedObject from '../../capture/PickedObject.vue'
import ChartMenu from '../../components/ChartMenu.vue'
import IconButton from '../../components/IconButton.vue'
import PanelBox from '../../components/PanelBox.vue'
import { paced, steady } from '../../stores/drag'
import { useInspection } from '../inspection'
import { useRuns } from '../runs'
import { useScene } from '../store'
import { mapExportItems } from './export-map'
import type { MapControls } from './gestures'
import MapControlsBar from './MapControlsBar.vue'
import MapKey from './MapKey.vue'
import MapStage from './MapStage.vue'
import { usePreviews } from './previews'
import TargetHandles from './TargetHandles.vue'
import { around, confined } from './zoom'

/** Bins left around the targets when the view is fitted to them. */
const FIT_MARGIN_BINS = 10
/** More targets would leave no room to zoom or pick, so only the chosen method's map has handles then. */
const MAX_HANDLES_ON_ALL_MAPS = 32

const scene = useScene()
const runs = useRuns()
const inspection = useInspection()
const previews = usePreviews()
const hovered = shallowRef<{ index: number; point: MapPoint }>()

const labels = steady(() => inspection.panels.map(({ label }) => label))
const current = computed(
  () => inspection.panels.find(({ label }) => label === inspection.method) ?? inspection.panels[0],
)
const step = steady(() => ({
  rangeM: current.value.map.rangeM.step,
  velocityMps: current.value.map.velocityMps.step,
}))
const chart = computed(() => {
  const { view, scale, overlays } = inspection
  return mapsChart(previews.panels, {
    view,
    scale,
    overlays: { ...overlays },
    levelName: levelName(scene.isCapture),
  })
})

const controls: MapControls = {
  view: () => inspection.view,
  wholeView: () => inspection.wholeView,
  setZoom: (zoom) => (inspection.zoom = zoom),
  cursor: () => inspection.cursor,
  setCursor: (point) => (inspection.chosenCursor = point),
  step: () => step.value,
}

const readout = paced(() => {
  const point = hovered.value?.point ?? inspection.cursor
  const { label, map } = inspection.panels[hovered.value?.index ?? -1] ?? current.value
  const value = (axis: keyof MapPoint): string =>
    fixed(point[axis], decimalsFor(length(inspection.view[axis]) / 2000))
  return `${value('rangeM')} m · ${value('velocityMps')} m/s · ${level(levelAt(map, point))} dB in ${label}`
})

const points = computed(() => subjectsOf(current.value))

const isCrowded = computed(() => current.value.targets.length > MAX_HANDLES_ON_ALL_MAPS)

const hasHandles = steady(() => {
  const isLaterFrame = scene.run?.tracking !== undefined && scene.position > 0
  const isMovable = scene.editable !== undefined && !isLaterFrame && inspection.overlays.targets
  return labels.value.map((label) => isMovable && (label === inspection.method || !isCrowded.value))
})
const tools = paced(() => ({
  isScored: current.value.isScored,
  hasPoints: points.value.length > 0,
  menu: { chart: chart.value, extraItems: mapExportItems(current.value) },
}))

function fitTargets(): void {
  const { rangeResolutionM, velocityResolutionMps } = scene.resultCoverage!
  const margin = {
    rangeM: FIT_MARGIN_BINS * rangeResolutionM,
    velocityMps: FIT_MARGIN_BINS * velocityResolutionMps,
  }
  inspection.zoom = confined(around(points.value, margin), inspection.wholeView)
}

/** Marks the page's timeline, for the benchmark and the developer tools, with the targets now on the screen. */
function markDrawn(): void {
  if (performance.getEntriesByName('first-map').length === 0) {
    requestAnimationFrame(() => setTimeout(() => performance.mark('first-map')))
  }
  performance.clearMarks('maps drawn')
  performance.mark('maps drawn', { detail: previews.panels[0].targets })
}
</script>

<template>
  <PanelBox title="Range-Doppler maps">
    <template #badge>
      <span v-if="runs.showsStale" class="badge" title="The parameters have changed since this run."
        >Stale</span
      >
    </template>
    <template #tools>
      <MapKey :is-scored="tools.isScored" />
      <IconButton
        v-if="inspection.zoom"
        label="Show the whole map"
        :icon="ZoomOut"
        @click="inspection.zoom = undefined"
      />
      <IconButton
        v-else
        label="Zoom to the targets"
        :icon="Focus"
        :disabled="!tools.hasPoints"
        @click="fitTargets"
      />
      <ChartMenu v-bind="tools.menu" />
    </template>
    <MapStage
      v-slot="{ index }"
      :chart
      :labels
      :controls
      @hover="hovered = $event"
      @pick="inspection.chosenMethod = labels[$event]"
      @drawn="markDrawn"
    >
      <TargetHandles
        v-if="hasHandles[index]"
        :step
        :focusable="index === 0 || isCrowded"
        :small="isCrowded"
      />
      <PickedObject v-if="inspection.isFocused" />
    </MapStage>
    <template #footer><MapControlsBar :readout /></template>
  </PanelBox>
</template>

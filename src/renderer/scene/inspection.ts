import { defineStore } from 'pinia'
import { computed, ref, shallowRef, watch } from 'vue'
import type { Interval } from '../../shared/charts/chart'
import { autoLevelsDb, type ColourScale, type Palette } from '../../shared/charts/map/colours'
import { contains, fullView, length, type MapPoint, type MapView } from '../../shared/charts/map/geometry'
import { DEFAULT_OVERLAYS } from '../../shared/charts/map/overlays'
import {
  closeView,
  fittedView,
  lastIteration,
  mapPanels,
  subjectsOf,
  wholeView,
  type MapPanel,
} from '../../shared/charts/map/panel'
import { bestLabel, foundObjects } from '../../shared/tables/found-objects'
import { rotorObjects } from '../../shared/tables/objects'
import { paced, steady, useDrag } from '../stores/drag'
import { remembered, useSettings } from '../stores/settings'
import { useScene } from './store'

/** A click on a map selects an object within a bin, or within this share of the view. */
const PICK_SHARE = 0.02

/** How the results are being looked at. None of it is part of the project. */
export const useInspection = defineStore('inspection', () => {
  const scene = useScene()
  const drag = useDrag()
  const overlays = ref({ ...DEFAULT_OVERLAYS })
  const palette = remembered<Palette>('palette', 'viridis')
  // Each of these is automatic while it is undefined.
  const iteration = shallowRef<number>()
  const zoom = shallowRef<MapView>()
  const levelsDb = shallowRef<Interval>()
  const chosenMethod = shallowRef<string>()
  /** A point, or the index of a target to follow. */
  const chosenCursor = shallowRef<MapPoint | number>()

  const showsConvergence = shallowRef(false)

  const { detail } = useSettings()
  /** A capture asks what is out there, so it shows one receiver until the user compares them. */
  const isFocused = computed(() => scene.isCapture && !detail.methods)
  const labels = steady(() => Object.keys(scene.frame?.methods ?? {}))
  /** The method whose detections are listed and whose threshold the cuts show. The first frame's best serves a whole capture. */
  const method = computed(() => {
    const best = scene.isCapture && scene.run ? bestLabel(scene.run.frames[0]) : undefined
    return [chosenMethod.value, best].find((label) => labels.value.includes(label!)) ?? labels.value.at(-1)
  })

  function panelsAt(step?: number): MapPanel[] {
    const all = scene.frame && scene.resultScenario ? mapPanels(scene.resultScenario, scene.frame, step) : []
    return isFocused.value ? all.filter(({ label }) => label === method.value) : all
  }
  const finalPanels = computed(() => panelsAt())
  const panels = computed(() =>
    iteration.value === undefined || isFocused.value ? finalPanels.value : panelsAt(iteration.value),
  )

  const finalMaps = computed(() => finalPanels.value.map(({ map }) => map))
  const iterations = paced(() => (scene.frame ? lastIteration(scene.frame) : 0))
  const whole = steady(() => wholeView(finalPanels.value))
  const view = computed(() => zoom.value ?? whole.value)
  // The colours hold still under a drag, so that what changes is the map.
  const scale = computed<ColourScale>((previous) =>
    drag.isActive && previous
      ? previous
      : { palette: palette.value, levelsDb: levelsDb.value ?? autoLevelsDb(finalMaps.value) },
  )

  const objects = computed(() => {
    const { frame, resultCoverage, resultScenario } = scene
    if (!frame || method.value === undefined) return undefined
    return foundObjects(frame, method.value, resultCoverage!, resultScenario!.targets)
  })

  const cursor = computed((): MapPoint => {
    const chosen = chosenCursor.value
    if (typeof chosen === 'object') return chosen
    const panel = finalPanels.value.at(-1)
    const first = isFocused.value ? objects.value?.detections[0] : panel?.detections[0]
    const { rangeM = 0, velocityMps = 0 } = panel?.targets[chosen ?? 0] ?? first ?? {}
    return { rangeM, velocityMps }
  })

  /** The point that the cursor has selected, if it is near one. */
  function nearest<Point extends MapPoint>(points: Point[]): Point | undefined {
    const { rangeResolutionM, velocityResolutionMps } = scene.resultCoverage!
    const reach = (axis: keyof MapPoint, bin: number): number =>
      Math.max(bin, PICK_SHARE * length(view.value[axis]))
    const gap = ({ rangeM, velocityMps }: MapPoint): number =>
      Math.hypot(
        (rangeM - cursor.value.rangeM) / reach('rangeM', rangeResolutionM),
        (velocityMps - cursor.value.velocityMps) / reach('velocityMps', velocityResolutionMps),
      )
    return points
      .filter((point) => gap(point) <= 1)
      .sort((a, b) => gap(a) - gap(b))
      .at(0)
  }

  /** The object with rotors that is selected: the target that the cursor follows, or the nearest to the cursor. */
  const rotors = paced(() => {
    if (!scene.frame) return undefined
    const objects = rotorObjects(scene.frame, scene.resultScenario?.targets ?? [], method.value)
    if (objects.length === 0) return undefined
    const chosen = chosenCursor.value
    return typeof chosen === 'number' ? objects.find(({ target }) => target === chosen) : nearest(objects)
  })

  watch(
    () => scene.selectedId,
    () => {
      iteration.value = levelsDb.value = chosenCursor.value = undefined
      if (scene.isCapture) chosenMethod.value = undefined
    },
  )
  const openingOf = (shown: MapPanel[]): MapView | undefined =>
    isFocused.value && shown.length > 0 ? fittedView(shown[0]) : closeView(shown)
  let opening: MapView | undefined
  // A new waveform can leave a zoom or a cursor outside the maps.
  watch(
    () => JSON.stringify([scene.selectedId, isFocused.value, fullView(finalMaps.value)]),
    () => {
      zoom.value = opening = openingOf(finalPanels.value)
      if (typeof chosenCursor.value === 'object') chosenCursor.value = undefined
    },
    { immediate: true },
  )
  // A view that the user did not choose must hide nothing that later results hold.
  watch(finalPanels, (now) => {
    const isInSight = (panel: MapPanel): boolean =>
      subjectsOf(panel).every((point) => contains(view.value, point))
    if (opening && zoom.value === opening && !now.every(isInSight)) zoom.value = opening = openingOf(now)
  })

  return {
    overlays,
    palette,
    iteration,
    showsConvergence,
    zoom,
    levelsDb,
    chosenMethod,
    chosenCursor,
    panels,
    iterations,
    wholeView: whole,
    view,
    scale,
    labels,
    method,
    isFocused,
    objects,
    cursor,
    nearest,
    rotors,
  }
})

<script setup lang="ts">
import { computed } from 'vue'
import { isFalseAlarm } from '../../../core/results/frame-result'
import { uncertaintyEllipse } from '../../../shared/charts/map/overlays'
import { stateAt } from '../../../shared/charts/map/panel'
import { length, type MapPoint } from '../../../shared/charts/map/geometry'
import { detectionTable, outcomes, snrNote, type Outcome } from '../../../shared/tables/frame'
import TablePanel from '../../components/TablePanel.vue'
import { paced } from '../../stores/drag'
import { useInspection } from '../inspection'
import { around, confined } from '../maps/zoom'
import { useScene } from '../store'

/** Bins shown on each side of a detection that has no ellipse. */
const CLOSE_UP_BINS = 3

const scene = useScene()
const inspection = useInspection()

const targets = computed(() => scene.resultScenario?.targets ?? [])
const result = computed(() =>
  inspection.method === undefined ? undefined : scene.frame?.methods[inspection.method],
)
const rows = computed(() =>
  result.value
    ? outcomes(stateAt(result.value, inspection.iteration).detections, result.value.missed && targets.value)
    : [],
)
const cursorOf = ({ detection, target }: Omit<Outcome, 'name'>): MapPoint | number | undefined =>
  target ? targets.value.indexOf(target) : detection
const pickedRow = computed(() =>
  rows.value.findIndex(
    ({ detection, target }) => cursorOf({ detection, target }) === inspection.chosenCursor,
  ),
)

/** Angles, places and objects' figures take the room of other columns. */
function minorColumns(): string[] {
  const found = rows.value.flatMap(({ detection }) => detection ?? [])
  const hasAzimuths = found.some(({ azimuthDeg }) => azimuthDeg !== undefined)
  const hasObjects = found.some(({ extentM, microDoppler }) => extentM !== undefined || microDoppler)
  const details = ['ΔR', 'σR', 'Δv', 'σv', 'σaz', 'Excess']
  if (found.some(({ heightM }) => heightM !== undefined)) return [...details, 'σel', 'Forward', 'Right']
  if (hasObjects || scene.resultScenario?.site.transmitter) return details
  return hasAzimuths ? ['σR', 'σv'] : []
}

const detections = paced(() => ({
  table: {
    ...detectionTable(inspection.method ?? 'no method', rows.value),
    note: result.value && snrNote(scene.frame!, [inspection.method!]),
  },
  flagged: rows.value.map(
    ({ detection, isPart }) =>
      result.value?.missed !== undefined && !isPart && (!detection || isFalseAlarm(detection)),
  ),
  pickedRow: pickedRow.value,
  minor: minorColumns(),
}))

/** Moves the cursor to a row. Picked again, the row fills the maps, so that its ellipse can be seen. */
function pick(row: number): void {
  const { detection, target } = rows.value[row]
  if (row !== pickedRow.value) {
    inspection.chosenCursor = cursorOf({ detection, target })
    return
  }
  const ellipse = detection ? uncertaintyEllipse(detection) : []
  const points = [
    ...ellipse,
    ...((detection?.extentM && detection.parts) || []).map(({ rangeM }) => ({ ...detection!, rangeM })),
    ...[detection, target].filter((point): point is MapPoint => point !== undefined),
  ]
  const extent = around(points)
  const { rangeResolutionM, velocityResolutionMps } = scene.resultCoverage!
  const margin =
    ellipse.length > 0
      ? { rangeM: length(extent.rangeM), velocityMps: length(extent.velocityMps) }
      : { rangeM: CLOSE_UP_BINS * rangeResolutionM, velocityMps: CLOSE_UP_BINS * velocityResolutionMps }
  inspection.zoom = confined(around(points, margin), inspection.wholeView)
}
</script>

<template>
  <TablePanel
    v-bind="detections"
    :pick
    pick-help="Click to cut through this row, or to see its rotors' spectrogram. Click again to zoom in on it and its 95% ellipse."
  >
    Nothing was detected.
  </TablePanel>
</template>

<script setup lang="ts">
import { onUnmounted, shallowRef, useTemplateRef, watch } from 'vue'
import type { Chart, Raster, Size } from '../../shared/charts/chart'
import { init, type EChartsType } from '../../shared/charts/echarts'
import type { Shape } from '../../shared/charts/map/drawing'
import { rasterToCanvas } from './export/canvas'
import { useSettings } from '../stores/settings'
import { requestDraw } from './draw-queue'
import { useElementSize } from './element-size'
import { ShapeLayer } from './shape-layer'

/** Draws a chart over the whole of its parent, which must have a height. */
const { chart, urgent } = defineProps<{ chart: Chart; urgent?: boolean }>()
const emit = defineEmits<{ drawn: [chart: Chart] }>()

const settings = useSettings()
const host = useTemplateRef('host')
const surface = useTemplateRef('surface')
const size = useElementSize(host)
const drawing = shallowRef<Shape[]>()
let instance: EChartsType | undefined
/** All of the option on the screen but its series. */
let drawnFrame: object | undefined
/** The images on the screen, whose canvases the next drawing reuses. */
const canvases: HTMLCanvasElement[] = []
/** Each image is painted here and then copied to its canvas. New pixels for each would keep the collector busy. */
let scratch = new ArrayBuffer(0)
/** The series that the user switched off in the legend. */
let selected: Record<string, boolean> = {}

function isSame(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return a === b
  return Object.keys({ ...a, ...b }).every((key) => isSame(Reflect.get(a, key), Reflect.get(b, key)))
}

function scratchRaster({ width, height }: Size): Raster {
  const bytes = 4 * width * height
  if (scratch.byteLength < bytes) scratch = new ArrayBuffer(bytes)
  return { width, height, pixels: new Uint8ClampedArray(scratch, 0, bytes) }
}

function instanceToFit(): EChartsType {
  const { width, height } = size.value
  if (instance && instance.getDevicePixelRatio() !== devicePixelRatio) instance.dispose()
  if (!instance || instance.isDisposed()) {
    instance = init(surface.value, null, { width, height, devicePixelRatio })
    drawnFrame = undefined
    instance.on('legendselectchanged', (event) => {
      selected = (event as { selected: typeof selected }).selected
      requestDraw(draw, urgent)
    })
  } else if (instance.getWidth() !== width || instance.getHeight() !== height) {
    instance.clear()
    drawnFrame = undefined
    instance.resize({ width, height })
  }
  return instance
}

function draw(): void {
  if (!surface.value || size.value.width === 0 || size.value.height === 0) return
  let used = 0
  const { series, ...frame } = chart.option({
    ...size.value,
    theme: settings.chartTheme,
    pixelRatio: devicePixelRatio,
    standalone: false,
    selected,
    raster: scratchRaster,
    stretchesImages: true,
    image: (raster) => (canvases[used] = rasterToCanvas(raster, canvases[used++])),
  })
  canvases.length = used
  const target = instanceToFit()
  const shapes =
    Array.isArray(series) && series.length === 1 && 'shapes' in series[0]
      ? (series[0].shapes as () => Shape[])()
      : undefined
  const legend = frame.legend && { legend: [frame.legend].flat().map((part) => ({ ...part, selected })) }
  drawing.value = shapes
  // Rebuilding axes, legend and tooltip costs more than the data does, and they seldom change.
  if (!isSame(frame, drawnFrame))
    target.setOption({ ...frame, ...legend, series: shapes ? [] : series }, { notMerge: true })
  else if (!shapes) target.setOption({ series }, { replaceMerge: 'series' })
  drawnFrame = frame
  emit('drawn', chart)
}

watch([() => chart, size, () => settings.chartTheme], () => requestDraw(draw, urgent))
onUnmounted(() => instance?.dispose())
</script>

<template>
  <div ref="host" class="chart" role="img" :aria-label="chart.title">
    <div ref="surface" class="surface" />
    <ShapeLayer v-if="drawing" :shapes="drawing" />
  </div>
</template>

<style scoped>
.chart {
  position: relative;
  height: 100%;
  contain: strict;
}

.surface {
  position: absolute;
  inset: 0;
}
</style>

<script setup lang="ts">
import { onUnmounted, useTemplateRef, watch } from 'vue'
import type { Chart } from '../../shared/charts/chart'
import { init, type EChartsType } from '../../shared/charts/echarts'
import { rasterToCanvas } from '../export/canvas'
import { useSettings } from '../stores/settings'
import { requestDraw } from './draw-queue'
import { useElementSize } from './element-size'

/** Draws a chart over the whole of its parent, which must have a height. */
const { chart, urgent } = defineProps<{ chart: Chart; urgent?: boolean }>()
const emit = defineEmits<{ drawn: [chart: Chart] }>()

const settings = useSettings()
const host = useTemplateRef('host')
const surface = useTemplateRef('surface')
const size = useElementSize(host)
let instance: EChartsType | undefined
/** The series that the user switched off in the legend. */
let selected: Record<string, boolean> = {}

function instanceToFit(): EChartsType {
  const { width, height } = size.value
  if (instance && instance.getDevicePixelRatio() !== devicePixelRatio) instance.dispose()
  if (!instance || instance.isDisposed()) {
    instance = init(surface.value, null, { width, height, devicePixelRatio })
    instance.on(
      'legendselectchanged',
      (event) => void ({ selected } = event as { selected: typeof selected }),
    )
  } else if (instance.getWidth() !== width || instance.getHeight() !== height) {
    instance.clear()
    instance.resize({ width, height })
  }
  return instance
}

function draw(): void {
  if (!surface.value || size.value.width === 0 || size.value.height === 0) return
  const { chartTheme: theme } = settings
  const option = chart.option({
    ...size.value,
    theme,
    pixelRatio: devicePixelRatio,
    standalone: false,
    image: rasterToCanvas,
  })
  const legend = option.legend && { legend: { ...option.legend, selected } }
  instanceToFit().setOption({ ...option, ...legend }, { notMerge: true })
  emit('drawn', chart)
}

watch([() => chart, size, () => settings.chartTheme], () => requestDraw(draw, urgent))
onUnmounted(() => instance?.dispose())
</script>

<template>
  <div ref="host" class="chart" role="img" :aria-label="chart.title">
    <div ref="surface" class="surface" />
  </div>
</template>

<style scoped>
.chart {
  position: relative;
  height: 100%;
  overflow: hidden;
}

.surface {
  position: absolute;
  inset: 0;
}
</style>

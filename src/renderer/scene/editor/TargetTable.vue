<script setup lang="ts">
import { ChevronLeft, ChevronRight, ListPlus, Plus, Shapes } from 'lucide-vue-next'
import { computed, shallowRef, watch } from 'vue'
import { CROSS_SECTIONS, TARGET_CLASSES } from '../../../core/scenario/cross-sections'
import { LIMITS, type Scenario, type Target } from '../../../core/scenario/scenario'
import { coverage } from '../../../core/waveform/coverage'
import { predict } from '../../../core/theory/predict'
import { useSearch } from '../../components/fields/search'
import FormSection from '../../components/FormSection.vue'
import IconButton from '../../components/IconButton.vue'
import type { MenuItem } from '../../components/menu'
import MenuButton from '../../components/MenuButton.vue'
import { useInspection } from '../inspection'
import type { Changes } from '../store'
import TargetRow from './TargetRow.vue'

const { scenario, edit } = defineProps<{
  scenario: Scenario
  edit: (changes: Changes) => void
  disabled?: boolean
  isCapture?: boolean
  /** Only the numbers can be changed. */
  isBrief?: boolean
}>()

/** Steps of the golden ratio spread any number of new targets evenly over the map. */
const GOLDEN_STEP = (Math.sqrt(5) - 1) / 2

/** More targets than fit on two pages are listed a page at a time, so that the rest of the editor stays in reach. */
const PAGE_ROWS = 6

const inspection = useInspection()
/** The page holds this target. It follows the one that is picked in a table or on a map. */
const anchor = shallowRef(0)
watch(
  () => inspection.chosenCursor,
  (cursor) => typeof cursor === 'number' && (anchor.value = cursor),
)
const page = computed(() => {
  const count = scenario.targets.length
  if (count <= 2 * PAGE_ROWS) return { first: 0, end: count }
  const first = PAGE_ROWS * Math.floor(Math.min(anchor.value, count - 1) / PAGE_ROWS)
  return { first, end: Math.min(count, first + PAGE_ROWS) }
})
const predictions = computed(() => predict(scenario).targets)
const { isSearching } = useSearch()
const showsShapes = shallowRef(false)
const hasAzimuth = computed(() => scenario.array.antennas > 1)

function add(strength: Partial<Target>): void {
  const { maxRangeM, maxVelocityMps } = coverage(scenario.waveform)
  const count = scenario.targets.length + 1
  const rounded = (value: number): number => Number(value.toPrecision(2))
  const rangeM = rounded(maxRangeM * (0.1 + 0.7 * ((count * GOLDEN_STEP) % 1)))
  const velocityMps = rounded(maxVelocityMps * 0.4 * (((count * Math.SQRT2) % 1) - 0.5))
  edit({ targets: [...scenario.targets, { rangeM, velocityMps, ...strength }] })
  anchor.value = count - 1
}

const CLASS_ITEMS: MenuItem[] = TARGET_CLASSES.map((kind) => {
  const { title, meanDbsm, spreadDb } = CROSS_SECTIONS[kind]
  return {
    label: title,
    detail: `${meanDbsm} dBsm, spread by ${spreadDb} dB`,
    action: () => add({ class: kind }),
  }
})
</script>

<template>
  <FormSection
    title="Targets"
    keywords="name range velocity azimuth strength snr rcs class"
    :fixed="isBrief"
    :class="{ azimuth: hasAzimuth }"
    :summary="isCapture ? 'for scoring only' : ''"
    :disabled
  >
    <template #tools>
      <IconButton
        v-if="scenario.targets.length > 0 && !isBrief"
        label="Lengths and rotors"
        :icon="Shapes"
        :aria-expanded="showsShapes"
        @click="showsShapes = !showsShapes"
      />
      <MenuButton v-if="!isCapture" label="Add a 3GPP class" :icon="ListPlus" :items="CLASS_ITEMS" />
      <IconButton
        label="Add a target"
        :icon="Plus"
        :disabled="scenario.targets.length >= LIMITS.targets"
        @click="add({ snrDb: 0 })"
      />
    </template>
    <p v-if="scenario.targets.length === 0" class="muted">
      {{ isCapture ? 'Add what you know is there, to score the detections.' : 'No fixed targets.' }}
    </p>
    <div v-else class="headings" aria-hidden="true">
      <span>Name</span><span><b>Range</b> m</span><span><b>Vel.</b> m/s</span
      ><span v-if="hasAzimuth"><b>Az.</b> °</span><span><b>Strength</b></span>
    </div>
    <TargetRow
      v-for="(prediction, row) in predictions.slice(page.first, page.end)"
      :key="page.first + row"
      :prediction
      :scenario
      :index="page.first + row"
      :edit
      :is-capture
      :has-azimuth
      :is-brief
      :shows-shape="showsShapes || isSearching"
    />
  </FormSection>
  <div
    v-if="page.end - page.first < predictions.length"
    class="pager"
    role="group"
    aria-label="Pages of targets"
  >
    <IconButton
      label="Earlier targets"
      :icon="ChevronLeft"
      :disabled="page.first === 0"
      @click="anchor = page.first - 1"
    />
    <input
      v-model.number="anchor"
      type="range"
      aria-label="Targets shown"
      min="0"
      :max="predictions.length - 1"
      :step="PAGE_ROWS"
    />
    <IconButton
      label="Later targets"
      :icon="ChevronRight"
      :disabled="page.end === predictions.length"
      @click="anchor = page.end"
    />
    <span class="muted">{{ page.first + 1 }} to {{ page.end }} of {{ predictions.length }}</span>
  </div>
</template>

<style scoped>
section {
  --numbers: 3;
  --target-columns: minmax(0, 1.15fr) minmax(0, 1.1fr) minmax(0, 1fr) minmax(0, 0.9fr) 27px 18px;
}

section.azimuth {
  --numbers: 4;
  --target-columns: minmax(0, 1.2fr) minmax(0, 1.1fr) minmax(0, 1fr) minmax(0, 0.8fr) minmax(0, 1fr) 23px 16px;
}

section:has(.two-lines) {
  --target-columns: repeat(var(--numbers), minmax(0, 1fr)) 27px 18px;
}

section:has(.two-lines) .target > :deep(:first-child) {
  grid-column: 1 / -1;
}

section:has(.two-lines) .headings > :first-child {
  display: none;
}

.pager {
  display: flex;
  gap: 4px;
  align-items: center;
  padding: 0 10px 8px;
  font-size: 11px;
  font-variant-numeric: tabular-nums;
}

.pager input {
  flex: 1;
  min-width: 0;
}

.pager span {
  min-width: 96px;
  text-align: right;
}

.headings {
  display: grid;
  grid-template-columns: var(--target-columns);
  gap: 3px;
  color: var(--muted);
  font-size: 10.5px;
  white-space: nowrap;
}

.headings span {
  padding-left: 2px;
}

b,
.headings :first-child {
  font-weight: 600;
}
</style>

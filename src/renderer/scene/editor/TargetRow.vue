<script setup lang="ts">
import { X } from 'lucide-vue-next'
import { computed } from 'vue'
import { measures } from '../../../core/geometry/aperture'
import { fromDb } from '../../../core/numeric/decibels'
import { CROSS_SECTIONS } from '../../../core/scenario/cross-sections'
import type { Scenario } from '../../../core/scenario/scenario'
import { TARGET_KEYS } from '../../../core/scenario/target'
import { crossSectionM2, targetSnr } from '../../../core/simulation/link-budget'
import type { TargetPrediction } from '../../../core/theory/predict'
import { textWidth } from '../../../shared/charts/frame'
import { targetName } from '../../../shared/text/target-name'
import { fixed } from '../../../core/messages/numbers'
import TextInput from '../../components/fields/TextInput.vue'
import IconButton from '../../components/IconButton.vue'
import { useNotices } from '../../stores/notices'
import type { Changes } from '../store'
import ScenarioField from './ScenarioField.vue'
import ShapeFields from './ShapeFields.vue'

const { scenario, index, edit, prediction, isCapture, hasAzimuth } = defineProps<{
  scenario: Scenario
  index: number
  prediction: TargetPrediction
  edit: (changes: Changes) => void
  isCapture?: boolean
  hasAzimuth: boolean
  showsShape: boolean
  isBrief?: boolean
}>()

/** The room for text in each cell at the sidebar's least width, and the share of it that an azimuth's column leaves. */
const CELL_WIDTHS = { name: 50, rangeM: 47, velocityMps: 42, azimuthDeg: 33, snrDb: 37, rcsM2: 37 }
const WITH_AZIMUTH = 0.75
const STRENGTH_HELP = 'An SNR in each cell, such as -10 dB, or a cross-section, such as -13 dBsm or 0.05 m².'

const target = computed(() => scenario.targets[index])
const name = computed(() => targetName(target.value, index))
const showsHeight = computed(() => target.value.heightM !== undefined || measures(scenario, 'elevationDeg'))
const strength = computed(() => (target.value.snrDb === undefined ? 'rcsM2' : 'snrDb'))
type Column = 'name' | 'rangeM' | 'velocityMps' | 'azimuthDeg' | 'snrDb' | 'rcsM2'
const keys = computed((): Column[] => [
  'name',
  'rangeM',
  'velocityMps',
  ...(hasAzimuth ? ['azimuthDeg' as const] : []),
  strength.value,
])

/** Where a cell would cut something off, the table gives names a line of their own, and the numbers their room. */
const isTwoLines = computed(() =>
  keys.value.some(
    (key) => textWidth(String(shown(key) ?? '')) > CELL_WIDTHS[key] * (hasAzimuth ? WITH_AZIMUTH : 1),
  ),
)

const outlook = computed(() => {
  const { excess, lossDb, snrDb } = prediction
  const delay = excess > 0 ? `Excess delay ${fixed(100 * excess, 0)}%` : 'Within the prefix'
  if (isCapture) return delay
  const loss = excess < 1 ? `loss ${fixed(lossDb, 1)} dB` : 'no peak'
  const kind = target.value.class ? [CROSS_SECTIONS[target.value.class].title] : []
  return [...kind, delay, loss, ...(strength.value === 'rcsM2' ? [`SNR ${fixed(snrDb, 1)} dB`] : [])].join(
    ' · ',
  )
})

/** A converted unit leaves more digits than a cell has room for. They stay in the scenario. */
function shown(key: Column): string | number | undefined {
  if (key === 'rcsM2' && target.value.class) return Number(crossSectionM2(target.value)!.toPrecision(3))
  const value = target.value[key]
  return typeof value === 'number' && String(value).length > 6 && !Number.isInteger(value)
    ? Number(value.toPrecision(hasAzimuth && value < 0 ? 4 : 5))
    : value
}

/** A strength replaces the one before, and its unit may say that it is of the other kind. */
function commit(key: Column, text: string): void {
  if (key !== strength.value) {
    const isCleared = text === '' && (key === 'name' || key === 'azimuthDeg')
    return edit({ [`targets.${index}.${key}`]: isCleared ? undefined : text })
  }
  const { snrDb: _snr, rcsM2: _rcs, class: _class, ...place } = target.value
  const kind = /(sm|²|\^2)\s*$/i.test(text) ? 'rcsM2' : /db\s*$/i.test(text) ? 'snrDb' : key
  edit({ [`targets.${index}`]: { ...place, [kind]: text } })
}

/** Restates the strength the other way, as the same echo. */
function switchStrength(): void {
  const { snrDb, rcsM2, class: _, ...place } = target.value
  const snrOfOneM2 = targetSnr(scenario.waveform, scenario.radio, { ...place, rcsM2: 1 }, scenario.site)
  const restated =
    strength.value === 'rcsM2'
      ? { snrDb: Number(prediction.snrDb.toFixed(2)) }
      : { rcsM2: Number((fromDb(prediction.snrDb) / snrOfOneM2).toPrecision(3)) || 1 }
  void useNotices().guard(() => edit({ [`targets.${index}`]: { ...place, ...restated } }))
}
</script>

<template>
  <div class="target" :class="{ 'two-lines': isTwoLines }" role="group" :aria-label="name">
    <span v-if="isBrief" class="plain wrapped">{{ name }}</span>
    <TextInput
      v-for="key in keys.slice(isBrief ? 1 : 0)"
      :key
      :aria-label="`${TARGET_KEYS[key].title} of ${name}`"
      :aria-description="TARGET_KEYS[key].help"
      :data-help="key === strength ? STRENGTH_HELP : TARGET_KEYS[key].help"
      :placeholder="key === 'name' ? `No. ${index + 1}` : key === 'azimuthDeg' ? '0' : undefined"
      :readonly="key === 'velocityMps' && !!target.waypoints?.length"
      :value="shown(key)"
      :commit="(text) => commit(key, text)"
    />
    <span v-if="isBrief" class="plain muted">{{ TARGET_KEYS[strength].unit }}</span>
    <button
      v-else
      class="unit"
      :aria-label="`${TARGET_KEYS[strength].unit}: give ${name} by ${strength === 'snrDb' ? 'RCS' : 'SNR'}`"
      data-help="Switch between SNR in dB and radar cross-section in m²."
      @click="switchStrength"
    >
      {{ TARGET_KEYS[strength].unit }}
    </button>
    <IconButton
      class="remove"
      :label="`Remove ${name}`"
      :icon="X"
      @click="edit({ targets: scenario.targets.filter((other) => other !== target) })"
    />
    <p
      class="prediction"
      data-help="The share of the FFT window that the echo spends in the symbol before, and how much higher its peak would stand over the floor with a sufficient prefix."
    >
      {{ outlook }}
    </p>
    <div v-if="showsShape || showsHeight || target.lengthM !== undefined || target.rotors" class="shape">
      <ScenarioField
        v-if="showsShape || showsHeight"
        :info="TARGET_KEYS.heightM"
        :value="target.heightM"
        :commit="(heightM) => edit({ [`targets.${index}.heightM`]: heightM })"
      />
      <ShapeFields
        :shape="target"
        :shows-all="showsShape"
        :commit="(shape) => edit({ [`targets.${index}`]: { ...target, ...shape } })"
      />
    </div>
  </div>
</template>

<style scoped>
.target {
  display: grid;
  grid-template-columns: var(--target-columns);
  gap: 1px 3px;
}

.target :deep(input) {
  padding: 0 2px 0 5px;
}

.plain {
  align-self: center;
  padding-left: 2px;
}

.plain:first-child {
  font-weight: 500;
}

.unit {
  border: 1px solid var(--line);
  border-radius: var(--radius);
  color: var(--muted);
  font-size: 11px;
}

.unit:hover:enabled {
  background: var(--hover);
}

.target .remove {
  width: 20px;
}

.shape {
  display: grid;
  grid-column: 1 / -1;
  gap: 2px;
  order: 3;
  margin: 0 0 4px 2px;
  padding-left: 8px;
  border-left: 2px solid var(--line);
}

.shape:not(:has(.field)) {
  display: none;
}

.prediction {
  grid-column: 1 / -1;
  order: 2;
  padding: 0 0 2px 2px;
  color: var(--muted);
  font-size: 10.5px;
  font-variant-numeric: tabular-nums;
}
</style>

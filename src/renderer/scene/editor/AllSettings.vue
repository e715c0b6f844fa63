<script setup lang="ts">
import { computed } from 'vue'
import { hasBudget } from '../../../core/scenario/has-budget'
import { defaultsOf, type KeyInfo } from '../../../core/messages/keys'
import { type Impairments, RADIO_PRESETS } from '../../../core/scenario/impairments'
import { asSimulated, SCENE_KEYS, type Scenario, SECTIONS } from '../../../core/scenario/scenario'
import { sampleRateHz } from '../../../core/waveform/waveform'
import { counted, prefixed, significant } from '../../../core/messages/numbers'
import { useSearch } from '../../components/fields/search'
import FormSection from '../../components/FormSection.vue'
import type { Changes } from '../store'
import ArrayFields from './ArrayFields.vue'
import MethodList from './MethodList.vue'
import PatternSection from './PatternSection.vue'
import PresetField from './PresetField.vue'
import SectionFields from './SectionFields.vue'
import SiteSection from './SiteSection.vue'
import TargetTable from './TargetTable.vue'
import { TIMING_FIELDS } from './timing-fields'
import WaveformPreset from './WaveformPreset.vue'

/** Every key of a scenario. For a capture it leaves out those that only a simulation reads. */
const { scenario, edit, isCapture, decodes } = defineProps<{
  scenario: Scenario
  edit: (changes: Changes) => void
  disabled?: boolean
  isCapture?: boolean
  /** Whether a capture's unknown data are decoded. */
  decodes?: boolean
  /** Whether a capture's detections are joined into tracks. */
  isTracked?: boolean
}>()

const { isSearching } = useSearch()

const CAPTURE_MODEL = { echoModel: SCENE_KEYS.echoModel }
const SIMULATION = { ...SCENE_KEYS, echoModel: { ...SCENE_KEYS.echoModel, whenAbsent: undefined } }
const { frames, intervalS } = SCENE_KEYS.time.keys
const TIME = {
  frames: { ...frames, default: undefined, whenAbsent: 'one' },
  intervalS: { ...intervalS, needs: 'frames' },
}

const FLAWS = Object.keys(Object.assign({}, ...Object.values(RADIO_PRESETS)))
const flawsOf = (impairments: Impairments): Impairments =>
  Object.fromEntries(FLAWS.map((key) => [key, Reflect.get(impairments, key)]))

/** A scenario with no count of frames has no time at all. */
function editTime(changes: Changes): void {
  edit('time.frames' in changes && changes['time.frames'] === undefined ? { time: undefined } : changes)
}

/** Of a capture, only decoding and the theory of its stated targets read the constellation. */
const waveformFields = computed(() =>
  isCapture && !decodes && scenario.targets.length === 0 ? TIMING_FIELDS : SECTIONS.waveform,
)

const summaries = computed(() => {
  const { waveform, array, radio, detector, impairments, time } = scenario
  const rateHz = sampleRateHz(waveform)
  const impaired = Object.entries<KeyInfo>(SECTIONS.impairments).filter(
    ([key, { whenAbsent }]) => whenAbsent === 'off' && Reflect.get(impairments, key) !== undefined,
  )
  const antennas = array.antennas > 1 ? `, ${array.antennas} antennas` : ''
  return {
    waveform: `${prefixed(rateHz, 'S/s')}, prefix ${prefixed(waveform.cpSamples / rateHz, 's', 3)}`,
    radio:
      (hasBudget(scenario) ? `EIRP ${significant(radio.txPowerDbm + radio.txGainDbi)} dBm` : 'power unused') +
      antennas,
    detector: `${significant(detector.pfa)}, ${detector.window}`,
    model: (scenario.echoModel ?? 'auto') + antennas,
    simulation: asSimulated(scenario).echoModel + (time ? `, ${counted(time.frames, 'frame')}` : ''),
    impairments: impaired.map(([, { title }]) => title).join(', ') || 'none',
  }
})
</script>

<template>
  <TargetTable :scenario :edit :disabled :is-capture />
  <FormSection v-if="!isCapture" title="Radio" :summary="summaries.radio" :disabled>
    <SectionFields prefix="radio." :fields="SECTIONS.radio" :values="scenario.radio" :edit />
    <p v-if="isSearching && !hasBudget(scenario)" class="muted wrapped">
      Power and gains do not change a target that is given by its SNR. Type its strength in dBsm or m².
    </p>
    <ArrayFields :array="scenario.array" :edit />
  </FormSection>
  <FormSection title="Waveform" :summary="summaries.waveform" :disabled>
    <WaveformPreset :waveform="scenario.waveform" :edit />
    <SectionFields prefix="waveform." :fields="waveformFields" :values="scenario.waveform" :edit />
  </FormSection>
  <PatternSection
    v-if="!isCapture || scenario.waveform.pattern"
    :waveform="scenario.waveform"
    :edit
    :disabled
  />
  <SiteSection :site="scenario.site" :edit :disabled :is-capture />
  <FormSection v-if="!isCapture" title="Impairments" :summary="summaries.impairments" :disabled>
    <PresetField
      label="Flaws"
      help="Fills in the flaws of a kind of radio. Clutter, leakage and the carrier offset stay."
      :presets="RADIO_PRESETS"
      :value="flawsOf(scenario.impairments)"
      :apply="(flaws) => edit({ impairments: { ...scenario.impairments, ...flawsOf(flaws) } })"
    />
    <SectionFields
      prefix="impairments."
      :fields="SECTIONS.impairments"
      :values="scenario.impairments"
      :edit
    />
  </FormSection>
  <MethodList :methods="scenario.methods" :edit :disabled :is-capture />
  <FormSection title="Detector" :summary="summaries.detector" :disabled>
    <SectionFields prefix="detector." :fields="SECTIONS.detector" :values="scenario.detector" :edit />
  </FormSection>
  <FormSection v-if="scenario.time || isTracked" title="Tracker" :disabled>
    <SectionFields
      prefix="tracker."
      :fields="SCENE_KEYS.tracker.keys"
      :values="scenario.tracker ?? defaultsOf(SCENE_KEYS.tracker.keys)"
      :edit
    />
  </FormSection>
  <FormSection v-if="isCapture" title="Model" :summary="summaries.model" :disabled>
    <SectionFields prefix="" :fields="CAPTURE_MODEL" :values="scenario" :edit />
    <ArrayFields :array="scenario.array" :edit />
  </FormSection>
  <FormSection v-else title="Simulation" :summary="summaries.simulation" :disabled>
    <SectionFields prefix="" :fields="SIMULATION" :values="asSimulated(scenario)" :edit />
    <SectionFields prefix="time." :fields="TIME" :values="scenario.time ?? {}" :edit="editTime" />
  </FormSection>
</template>

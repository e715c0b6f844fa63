<script setup lang="ts">
import { computed } from 'vue'
import { significant } from '../../core/messages/numbers'
import { CROSS_SECTIONS, TARGET_CLASSES } from '../../core/scenario/cross-sections'
import { type Scenario, SECTIONS } from '../../core/scenario/scenario'
import { TARGET_KEYS } from '../../core/scenario/target'
import { questionOf } from '../../core/theory/reach'
import { frameSeconds } from '../../core/waveform/schedule'
import { PATTERN_PRESETS } from '../../shared/schema/waveform-presets'
import ChoiceField from '../components/fields/ChoiceField.vue'
import TextField from '../components/fields/TextField.vue'
import FormSection from '../components/FormSection.vue'
import ArrayFields from '../scene/editor/ArrayFields.vue'
import MethodList from '../scene/editor/MethodList.vue'
import PresetField from '../scene/editor/PresetField.vue'
import SectionFields from '../scene/editor/SectionFields.vue'
import SiteSection from '../scene/editor/SiteSection.vue'
import WaveformPreset from '../scene/editor/WaveformPreset.vue'
import type { Changes } from '../scene/store'

/** The keys of a scenario that its coverage turns on most. The Scene view has the rest. */
const { scenario, edit } = defineProps<{ scenario: Scenario; edit: (changes: Changes) => void }>()

const { heightM, velocityMps, azimuthDeg } = TARGET_KEYS
const PLACE = {
  heightM: { ...heightM, rare: false },
  velocityMps,
  azimuthDeg: { ...azimuthDeg, whenAbsent: '0' },
}
const SIGNAL = { carrierHz: SECTIONS.waveform.carrierHz, constellation: SECTIONS.waveform.constellation }
const RADIO = { ...SECTIONS.radio, isolationDb: { ...SECTIONS.radio.isolationDb, rare: false } }
const { clutter, pfa, window } = SECTIONS.detector
const KINDS = [
  ...TARGET_CLASSES.map((value) => ({ value, label: CROSS_SECTIONS[value].title })),
  { value: '', label: 'By its RCS' },
]

const question = computed(() => questionOf(scenario))

function restate(strength: { class: string } | { rcsM2: number | string }): void {
  const { target } = question.value
  const cleared = Object.entries({ snrDb: undefined, rcsM2: undefined, class: undefined, ...strength })
  edit(Object.fromEntries(cleared.map(([key, value]) => [`targets.${target}.${key}`, value])))
}
</script>

<template>
  <FormSection v-if="question.target !== undefined" title="Weakest target" :summary="question.subject.name">
    <ChoiceField
      label="Kind"
      :help="TARGET_KEYS.class.help"
      :choices="KINDS"
      :value="question.subject.class ?? ''"
      :commit="(kind) => restate(kind ? { class: kind } : { rcsM2: question.rcsM2 })"
    />
    <TextField
      v-if="!question.subject.class"
      label="RCS"
      unit="m²"
      :help="TARGET_KEYS.rcsM2.help"
      :value="significant(question.rcsM2)"
      :commit="(rcsM2) => restate({ rcsM2 })"
    />
    <SectionFields :prefix="`targets.${question.target}.`" :fields="PLACE" :values="question.subject" :edit />
  </FormSection>
  <FormSection title="Signal">
    <WaveformPreset :waveform="scenario.waveform" :edit />
    <PresetField
      label="Cells"
      help="Which cells carry data, a reference signal or nothing."
      :presets="PATTERN_PRESETS"
      :value="scenario.waveform.pattern"
      :apply="(pattern) => edit({ 'waveform.pattern': pattern })"
    />
    <SectionFields prefix="waveform." :fields="SIGNAL" :values="scenario.waveform" :edit />
    <TextField
      label="Integration"
      unit="ms"
      help="The length of a frame, to the nearest symbol."
      :value="significant(1e3 * frameSeconds(scenario.waveform), 4)"
      :commit="(time) => edit({ 'waveform.symbols': /s$/.test(time.trim()) ? time : `${time} ms` })"
    />
  </FormSection>
  <SiteSection :site="scenario.site" :edit />
  <FormSection title="Radio">
    <SectionFields prefix="radio." :fields="RADIO" :values="scenario.radio" :edit />
    <ArrayFields :array="scenario.array" :edit />
  </FormSection>
  <FormSection title="Detector">
    <SectionFields prefix="detector." :fields="{ clutter, pfa, window }" :values="scenario.detector" :edit />
  </FormSection>
  <MethodList :methods="scenario.methods" :edit />
</template>

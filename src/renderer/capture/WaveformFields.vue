<script setup lang="ts">
import { computed } from 'vue'
import { SCENE_KEYS, SECTIONS, type Scenario } from '../../core/scenario/scenario'
import { frameSamples } from '../../core/waveform/schedule'
import { sampleRateHz, type Waveform } from '../../core/waveform/waveform'
import { sameParameters } from '../../shared/schema/same-parameters'
import { parse } from '../../shared/schema/check'
import { quantity } from '../../shared/schema/fields'
import { WAVEFORM_PRESETS } from '../../shared/schema/waveform-presets'
import { counted, prefixed } from '../../core/messages/numbers'
import ChoiceField from '../components/fields/ChoiceField.vue'
import TextField from '../components/fields/TextField.vue'
import FormSection from '../components/FormSection.vue'
import ArrayFields from '../scene/editor/ArrayFields.vue'
import SectionFields from '../scene/editor/SectionFields.vue'
import { TIMING_FIELDS } from '../scene/editor/timing-fields'
import { changedScenario, type Changes } from '../scene/store'
import { useProject } from '../stores/project'
import { asCaptureScenario, asRadioScenario } from './import-form'

/** The waveform that a capture is read by: found in the files, typed in, or taken from a preset or an item. */
const { found, decodes } = defineProps<{ found?: Waveform; decodes?: boolean }>()
const scenario = defineModel<Scenario>({ required: true })

const MODEL = { echoModel: SCENE_KEYS.echoModel }
const CUSTOM = { value: '', label: 'Custom', disabled: true }

interface Source {
  value: string
  label: string
  waveform: Waveform
  apply(): void
}

function itemSource(id: string, label: string, taken: Scenario): Source {
  const apply = (): void => void (scenario.value = { ...taken, name: scenario.value.name })
  return { value: id, label, waveform: taken.waveform, apply }
}

function waveformSource(label: string, waveform: Waveform): Source {
  return { value: label, label, waveform, apply: () => edit({ waveform }) }
}

const { scenarios, captures, pinnedRuns } = useProject().document
const others = [
  ...captures.map((item) => itemSource(item.id, item.name, asCaptureScenario(item.scenario))),
  ...scenarios.map((item) => itemSource(item.id, item.name, asRadioScenario(item.scenario))),
  ...pinnedRuns.map((item) => itemSource(item.id, item.name, asRadioScenario(item.run.scenario))),
  ...WAVEFORM_PRESETS.map(({ title, waveform }) => waveformSource(title, waveform)),
]
const sources = computed(() => (found ? [waveformSource('The files', found), ...others] : others))
const source = computed(() =>
  sources.value.find(({ waveform }) => sameParameters(waveform, scenario.value.waveform)),
)
const modelSummary = computed(() => {
  const { echoModel = 'auto', array } = scenario.value
  return `${echoModel}, ${counted(array.antennas, 'antenna')}`
})

function edit(changes: Changes): void {
  scenario.value = changedScenario(scenario.value, changes)
}

function setRate(text: string): void {
  edit({ 'waveform.spacingHz': parse(quantity('Hz', 1, 1e15), text) / scenario.value.waveform.subcarriers })
}
</script>

<template>
  <FormSection
    title="Waveform"
    :summary="`${frameSamples(scenario.waveform).toLocaleString('en')} samples a frame`"
  >
    <ChoiceField
      label="Take from"
      help="The files' own samples, a preset, or an item of the project, which also gives the detector and the methods."
      :choices="[CUSTOM, ...sources]"
      :value="source?.value ?? ''"
      :commit="(chosen) => sources.find(({ value }) => value === chosen)!.apply()"
    />
    <TextField
      label="Sample rate"
      help="Subcarriers × spacing. Entering it sets the spacing."
      :value="prefixed(sampleRateHz(scenario.waveform), 'Hz', 12)"
      :commit="setRate"
    />
    <SectionFields
      prefix="waveform."
      :fields="decodes ? SECTIONS.waveform : TIMING_FIELDS"
      :values="scenario.waveform"
      :edit
    />
  </FormSection>
  <FormSection title="Echoes and antennas" :summary="modelSummary" folded>
    <SectionFields prefix="" :fields="MODEL" :values="scenario" :edit />
    <ArrayFields :array="scenario.array" :edit />
  </FormSection>
</template>

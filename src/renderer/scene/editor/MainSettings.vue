<script setup lang="ts">
import { computed } from 'vue'
import { hasBudget } from '../../../core/scenario/has-budget'
import { isAtDefault, type KeyInfo } from '../../../core/messages/keys'
import { type Scenario, SECTIONS } from '../../../core/scenario/scenario'
import FormSection from '../../components/FormSection.vue'
import type { Changes } from '../store'
import MethodChoice from './MethodChoice.vue'
import ScenarioField from './ScenarioField.vue'
import TargetTable from './TargetTable.vue'
import WaveformPreset from './WaveformPreset.vue'

/** The dozen values that matter for an item, as people think of them: what is out there, what is sent, what is in the way, and what listens. */
const { scenario, isCapture } = defineProps<{
  scenario: Scenario
  edit: (changes: Changes) => void
  disabled?: boolean
  isCapture?: boolean
}>()

type Section = keyof typeof SECTIONS
const MOST_SURROUNDINGS = 4
const FOREMOST = [
  'site.heightM',
  'site.terrain',
  'site.windMps',
  'impairments.clutterDb',
  'impairments.windMps',
  'impairments.leakageDb',
]

const fieldAt = (path: string): KeyInfo => {
  const [section, key] = path.split('.')
  return Reflect.get(SECTIONS[section as Section], key)
}
const valueAt = (path: string): never => {
  const [section, key] = path.split('.')
  return Reflect.get(scenario[section as Section], key) as never
}
const stated = (section: Section): string[] =>
  Object.entries<KeyInfo>(SECTIONS[section]).flatMap(([key, info]) =>
    'keys' in info || isAtDefault(SECTIONS[section], scenario[section], key) ? [] : `${section}.${key}`,
  )

/** A value that was shown stays, so that clearing it does not take its field from under the hand. */
const surroundings = computed<string[]>((before = []) => {
  const all = isCapture ? [] : [...stated('site'), ...stated('impairments')]
  const now = [...new Set([...FOREMOST.filter((path) => all.includes(path)), ...all])]
  return [...new Set([...before, ...now.slice(0, MOST_SURROUNDINGS)])]
})

const groups = computed(() => {
  const { array } = scenario
  if (isCapture) return { signal: [], receiver: ['detector.clutter', 'detector.pfa'] }
  return {
    signal: ['waveform.cpSamples', hasBudget(scenario) ? 'radio.txPowerDbm' : 'waveform.constellation'],
    receiver: [
      ...(array.antennas > 1 && !array.positionsWavelengths ? ['array.antennas'] : []),
      ...(surroundings.value.length > 0 ? ['detector.clutter'] : []),
    ],
  }
})
</script>

<template>
  <TargetTable
    v-if="!isCapture || scenario.targets.length > 0"
    :scenario
    :edit
    :disabled
    :is-capture
    is-brief
  />
  <template
    v-for="(paths, title) in {
      Signal: groups.signal,
      Surroundings: surroundings,
      Receivers: groups.receiver,
    }"
    :key="title"
  >
    <FormSection v-if="paths.length > 0 || title === 'Receivers'" :title :disabled fixed>
      <WaveformPreset v-if="title === 'Signal'" :waveform="scenario.waveform" :edit />
      <MethodChoice v-if="title === 'Receivers'" :methods="scenario.methods" :edit :disabled />
      <ScenarioField
        v-for="path in paths"
        :key="path"
        :info="fieldAt(path)"
        :value="valueAt(path)"
        :commit="(value) => edit({ [path]: value })"
      />
    </FormSection>
  </template>
</template>

<script setup lang="ts">
import { ChartSpline, Shapes } from 'lucide-vue-next'
import { computed, shallowRef } from 'vue'
import { measures } from '../../core/geometry/aperture'
import { CROSS_SECTIONS, TARGET_CLASSES } from '../../core/scenario/cross-sections'
import { TARGET_KEYS } from '../../core/scenario/target'
import { SPREADS } from '../../core/study/random-targets'
import { REQUIRED_METRICS, REQUIREMENT_KEYS } from '../../core/study/requirements'
import { pointCount, type Study } from '../../core/study/study'
import { type SweepParameter, sweepParameters } from '../../shared/study/parameters'
import { seriesParameters, suggestedSeries, suggestedSweep } from '../../shared/study/sweep-values'
import { counted } from '../../core/messages/numbers'
import ChoiceField from '../components/fields/ChoiceField.vue'
import FlagField from '../components/fields/FlagField.vue'
import TextField from '../components/fields/TextField.vue'
import FormSection from '../components/FormSection.vue'
import IconButton from '../components/IconButton.vue'
import ScenarioField from '../scene/editor/ScenarioField.vue'
import ShapeFields from '../scene/editor/ShapeFields.vue'
import { useStudies } from './store'
import SweepValues from './SweepValues.vue'

/** What a study adds to its scenario. */
const { study } = defineProps<{ study: Study }>()
const { edit } = useStudies()

const CLASSES = [
  { value: '', label: 'By SNR' },
  ...TARGET_CLASSES.map((value) => ({ value, label: CROSS_SECTIONS[value].title })),
]

const hasHeights = computed(() => measures(study.scenario, 'elevationDeg'))
const limits = computed(() => REQUIRED_METRICS.filter((key) => key !== 'heightP90M' || hasHeights.value))
const spans = computed(() =>
  (['rangeM', 'velocityMps', 'azimuthDeg', 'heightM', 'snrDb'] as const).filter(
    (key) =>
      study.randomTargets?.[key] !== undefined ||
      (key === 'azimuthDeg' && study.scenario.array.antennas > 1) ||
      (key === 'heightM' && hasHeights.value),
  ),
)
const asChoice = ({ path, title }: SweepParameter): { value: string; label: string } => ({
  value: path,
  label: title,
})
const choices = computed(() => sweepParameters(study).map(asChoice))
const seriesChoices = computed(() => [{ value: '', label: 'None' }, ...seriesParameters(study).map(asChoice)])
const offersSeries = shallowRef(false)
const showsShape = shallowRef(false)

function chooseSeries(path: string): void {
  edit({ series: path ? suggestedSeries(study, path) : undefined })
}

function editRandom(key: string, value: unknown): void {
  edit({ randomTargets: { ...study.randomTargets, [key]: value } })
}

function editSpan(key: string, text: string): void {
  const ends = text.split(/\s+to\s+|[,;:]/)
  editRandom(key, text === '' && key === 'heightM' ? undefined : ends.length === 1 ? text : ends)
}
</script>

<template>
  <FormSection
    title="Sweep"
    :summary="counted(pointCount(study), study.series ? 'point' : 'value')"
    class="narrow-labels"
  >
    <template v-if="!study.series" #tools>
      <IconButton
        label="A second parameter"
        :icon="ChartSpline"
        :aria-expanded="offersSeries"
        @click="offersSeries = !offersSeries"
      />
    </template>
    <ChoiceField
      label="Parameter"
      help="What changes along the charts. Its value in the sections below is ignored."
      :choices
      :value="study.sweep.parameter"
      :commit="(path) => edit({ sweep: suggestedSweep(study, path) })"
    />
    <SweepValues label="Values" :study :sweep="study.sweep" :commit="(sweep) => edit({ sweep })" />
    <ChoiceField
      v-if="study.series || offersSeries"
      label="Series"
      help="A second parameter. Each method gets a curve for each of its values."
      :choices="seriesChoices"
      :value="study.series?.parameter ?? ''"
      :commit="chooseSeries"
    />
    <SweepValues
      v-if="study.series"
      label="Its values"
      :study
      :sweep="study.series"
      :commit="(series) => edit({ series })"
    />
    <TextField
      label="Trials"
      help="Frames at each value. Raise it and resume, to narrow the intervals."
      :value="study.trials"
      :commit="(trials) => edit({ trials })"
    />
    <TextField
      label="Within"
      unit="bins"
      help="A detection finds a target if it is this near in range and in velocity. At most 1."
      :value="study.toleranceBins"
      :commit="(toleranceBins) => edit({ toleranceBins })"
    />
  </FormSection>
  <FormSection
    title="Random targets"
    :summary="String(study.randomTargets?.count ?? 'none')"
    class="narrow-labels"
  >
    <template v-if="study.randomTargets" #tools>
      <IconButton
        label="Their length and rotors"
        :icon="Shapes"
        :aria-expanded="showsShape"
        @click="showsShape = !showsShape"
      />
    </template>
    <FlagField
      label="Draw them"
      help="Each trial places these anew, beside any fixed targets."
      :value="study.randomTargets !== undefined"
      :commit="(isOn) => edit({ randomTargets: isOn ? {} : undefined })"
    />
    <template v-if="study.randomTargets">
      <TextField
        label="Count"
        help="Random targets in each trial."
        :value="study.randomTargets.count"
        :commit="(count) => editRandom('count', count)"
      />
      <TextField
        v-for="key in spans"
        :key
        :label="TARGET_KEYS[key].title"
        :unit="TARGET_KEYS[key].unit"
        help="One value, or “low to high” for a uniform draw."
        :placeholder="key === 'heightM' ? TARGET_KEYS.heightM.whenAbsent : undefined"
        :value="[...new Set(study.randomTargets[key] ?? (key === 'heightM' ? [] : [0]))].join(' to ')"
        :commit="(text) => editSpan(key, text)"
      />
      <ChoiceField
        label="Strength"
        help="An SNR, or a cross-section class of 3GPP TR 38.901, which the radar equation turns into one."
        :choices="CLASSES"
        :value="study.randomTargets.class ?? ''"
        :commit="
          (kind) =>
            edit({ randomTargets: { ...study.randomTargets, snrDb: undefined, class: kind || undefined } })
        "
      />
      <ChoiceField
        label="Evenly in"
        help="Evenly over the area puts more of them far away, as in a cell."
        :choices="SPREADS"
        :value="study.randomTargets.spread ?? 'range'"
        :commit="(spread) => editRandom('spread', spread === 'area' ? spread : undefined)"
      />
      <ShapeFields
        :shape="study.randomTargets"
        :shows-all="showsShape"
        :commit="(shape) => edit({ randomTargets: { ...study.randomTargets, ...shape } })"
      />
    </template>
  </FormSection>
  <FormSection
    title="Requirements"
    folded
    :summary="study.requirements ? 'on' : 'none'"
    class="narrow-labels"
  >
    <FlagField
      label="Judge"
      help="Say where each method meets limits on misses, false detections and errors. They start as 3GPP's for drones."
      :value="study.requirements !== undefined"
      :commit="(isOn) => edit({ requirements: isOn ? {} : undefined })"
    />
    <template v-if="study.requirements">
      <ScenarioField
        v-for="key in limits"
        :key
        :info="REQUIREMENT_KEYS[key]"
        :value="study.requirements[key]"
        :commit="(text) => edit({ requirements: { ...study.requirements, [key]: text } })"
      />
    </template>
    <TextField
      v-if="study.requirements || study.blindRangeM !== undefined"
      label="Blind to"
      unit="m"
      help="Stray detections nearer than this, such as the transmitter's leakage, are not counted."
      :value="study.blindRangeM"
      :commit="(text) => edit({ blindRangeM: text || undefined })"
    />
  </FormSection>
</template>

<style scoped>
.narrow-labels {
  --label-width: 66px;
}
</style>
